//! The passing of time.
//!
//! While no move is made, cross-connects start and finish, and light begins and ends. These changes
//! take effect once the moves of their instant have settled. So one that is due just as a wait
//! ends is left for the next, and that case needs no path of its own.

use super::light::Stretch;
use super::world::{Cell, Service};
use super::{Observer, Outcome, Step};
use crate::time::{Number, Time};
use burstcheck_models::parts::{At, MAX_SLOTS};

#[derive(Clone, Copy)]
enum Change {
    Starts(At),
    Ready(At),
    GoesDark {
        slot: u8,
    },
    /// The edge of light at this position reaches the end of its link.
    Arrives(usize),
}

impl<V: Number, T: Time<V>, O: Observer<V>> Step<'_, V, T, O> {
    /// Lets time pass, up to no later than any deadline. With none, `duration` may be `none`.
    ///
    /// Until the end, every countdown still counts from the start of the wait.
    pub(crate) fn wait(mut self, duration: V) -> Outcome {
        let mut now = V::ZERO;
        // When each source went dark, if the time since then is to be counted.
        let mut went_dark = [V::NONE; MAX_SLOTS];
        loop {
            let next = self.shine_until_a_change(now, duration);
            let stretch = Stretch { from: now, until: next.map_or(duration, |(when, _)| when) };
            if self.plan.is_watching() && self.lasts(stretch) {
                self.watch_stretch(stretch);
            }
            let Some((when, change)) = next else { break };
            now = when;
            if let Change::GoesDark { slot } = change
                && self.note_last_bit(slot, now)
            {
                went_dark[usize::from(slot)] = now;
            }
            self.apply(change, now);
            if self.plan.is_watching() && self.ends_its_instant(change, now, duration) {
                self.settle_midway(now);
            }
        }
        self.miss_deadlines(duration);
        self.world.slots().for_each(|slot| self.pass_service(slot, duration));
        self.count(duration);
        for (slot, when) in self.world.slots().zip(went_dark).filter(|(_, when)| when.is_some()) {
            let passed =
                if duration.is_some() { self.time.count_down(duration, when) } else { V::NONE };
            if self.pass_darkness(slot, V::ZERO, passed) {
                self.service(slot).dark_for = passed;
            }
        }
        self.settle();
        self.outcome
    }

    /// Whether a change is the last of those that come before the moves of its instant.
    fn ends_its_instant(&self, change: Change, now: V, duration: V) -> bool {
        let is_early = |change| !matches!(change, Change::Starts(_));
        let is_with_it = |(when, next)| is_early(next) && self.time.at_most(when, now);
        is_early(change) && !self.next_change(duration).is_some_and(is_with_it)
    }

    /// Judges the service over a wait, and stops the clocks that have no more to tell.
    fn pass_service(&mut self, slot: u8, duration: V) {
        self.pass_completion(slot, duration);
        let Service { dark_for, closed_for, .. } = *self.service(slot);
        if dark_for.is_some() && !self.pass_darkness(slot, dark_for, duration) {
            self.service(slot).dark_for = V::NONE;
        }
        for (end, depth) in [0, self.exit()].into_iter().enumerate() {
            if closed_for[end].is_some()
                && !self.pass_close(At { slot, depth }, closed_for[end], duration)
            {
                self.service(slot).closed_for[end] = V::NONE;
            }
        }
    }

    /// How long the light would stay as it is at the start of a wait. This spoils the world.
    pub(crate) fn steady_for(mut self, duration: V) -> V {
        loop {
            match self.shine_until_a_change(V::ZERO, duration) {
                Some((when, change)) if when == V::ZERO => self.apply(change, when),
                next => return next.map_or(duration, |(when, _)| when),
            }
        }
    }

    fn shine_until_a_change(&mut self, now: V, duration: V) -> Option<(V, Change)> {
        let next = self.next_change(duration);
        let edges = self.world.edges.len();
        self.shine(Stretch { from: now, until: next.map_or(duration, |(when, _)| when) });
        // An edge that has just left may arrive first.
        if self.world.edges.len() > edges { self.next_change(duration) } else { next }
    }

    /// The first change within a wait, and when it comes.
    fn next_change(&self, duration: V) -> Option<(V, Change)> {
        let mut first: Option<(V, Change)> = None;
        let mut consider = |when: V, change: Change, is_before_moves: bool| {
            let is_within = || match is_before_moves {
                true => self.time.at_most(when, duration),
                false => self.time.less(when, duration),
            };
            let is_first = || first.is_none_or(|(other, _)| self.time.less(when, other));
            if when.is_some() && is_within() && is_first() {
                first = Some((when, change));
            }
        };
        for (at, place) in self.world.live_places() {
            let Some(hold) = &place.hold else { continue };
            if hold.ready_in != V::ZERO {
                consider(hold.ready_in, Change::Ready(at), self.plan.is_watching());
            }
        }
        for slot in self.world.slots().filter(|&slot| self.world.burst(slot).light.is_some()) {
            let left = self.world.burst(slot).left;
            consider(left, Change::GoesDark { slot }, self.plan.frame.is_global());
        }
        for (position, edge) in self.world.edges.iter().enumerate() {
            consider(edge.arrives_in, Change::Arrives(position), true);
        }
        // Last, so that they come after whatever else changes at their instant.
        for (at, place) in self.world.live_places() {
            place.hold.iter().for_each(|hold| consider(hold.starts_in, Change::Starts(at), false));
        }
        first
    }

    fn apply(&mut self, change: Change, now: V) {
        match change {
            Change::Starts(at) => self.start_configuring(at.depth, now),
            Change::Ready(at) => {
                self.world.place_mut(at).hold.iter_mut().for_each(|hold| hold.ready_in = V::ZERO);
            }
            Change::GoesDark { slot } => self.world.burst_mut(slot).go_dark(),
            Change::Arrives(position) => {
                let edge = self.world.edges.remove(position);
                self.world.place_mut(edge.to).arriving = edge.light;
                self.world.place_mut(edge.to).stale.arriving = edge.is_stale;
            }
        }
    }

    fn count(&mut self, duration: V) {
        let time = self.time;
        // Only the ends of reservations can have been passed, and they stop at 0.
        for slot in self.world.slots() {
            if time.less(self.service(slot).booked_for, duration) {
                self.service(slot).booked_for = V::NONE;
            }
            for depth in 1..self.world.depths - 1 {
                let Some(hold) = &mut self.world.place_mut(At { slot, depth }).hold else {
                    continue;
                };
                for bound in [&mut hold.from, &mut hold.end] {
                    if *bound != V::ZERO && time.less(*bound, duration) {
                        *bound = V::ZERO;
                    }
                }
            }
        }
        self.world.each_cell(|value, cell| match cell {
            Cell::CountsDown if *value != V::ZERO => *value = time.count_down(*value, duration),
            Cell::CountsUp => *value = time.count_up(*value, duration),
            Cell::CountsDown | Cell::Stays => {}
        });
    }
}
