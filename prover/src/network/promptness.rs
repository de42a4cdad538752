//! Judges how soon a burst is let go after its last bit, or after a close, as `check` does.
//!
//! A burst counts the time since each. Every node has its own limit, by its own clock, and only a
//! node that is still busy is compared with it. So a protocol that is in time splits no case.

use super::world::{Destination, Hold, Processing};
use super::{Observer, Step};
use crate::time::{Number, Time};
use burstcheck_models::Property;
use burstcheck_models::parts::{At, Breach, Lane};
use burstcheck_spec::property::BurstFact;

impl<V: Number, T: Time<V>, O: Observer<V>> Step<'_, V, T, O> {
    /// Whether an end's upper layer is still waiting, or a switch still has a reservation.
    fn is_busy(&self, at: At) -> bool {
        let burst = self.world.burst(at.slot);
        match at.depth {
            0 => burst.is_open,
            depth if depth == self.exit() => burst.service.destination.is_waiting(),
            _ => self.world.place(at).hold.is_some(),
        }
    }

    fn is_an_end(&self, at: At) -> bool {
        at.depth == 0 || at.depth == self.exit()
    }

    /// The sum of something over the links from a burst's source to a depth.
    fn along(&self, at: At, each: impl Fn(u8) -> V) -> V {
        (self.route(at.slot).entry..=at.depth)
            .fold(V::ZERO, |sum, link| self.time.sum(sum, each(link)))
    }

    /// The longest that a message really takes over a link.
    fn latest(&self, link: u8) -> V {
        self.time.sum(self.plan.t_link(link), self.plan.delays.jitter)
    }

    fn whole_route(&self, slot: u8) -> V {
        self.along(At { slot, depth: self.exit() }, |link| self.latest(link))
    }

    fn lead(&self, at: At) -> V {
        self.plan.lead(self.time, self.route(at.slot), at.depth)
    }

    /// How long after the last bit leaves its source a node may still have the burst. By default it
    /// has a round trip of the route to spare.
    fn let_go_by(&self, at: At) -> V {
        let mut spare = self.plan.free_within(self.route(at.slot), at.depth).unwrap_or(V::ZERO);
        if self.plan.shape.protocol.allows_round_trip() {
            let one_way = self.whole_route(at.slot);
            spare = self.time.sum(spare, self.time.sum(one_way, one_way));
        }
        self.time
            .sum(spare, self.along(at, |link| self.plan.latest(self.time, link, Lane::Downstream)))
    }

    /// When the destination's time is up, by the clock of a node. Nothing later is judged.
    fn last_judged(&self, at: At) -> V {
        let exit = At { depth: self.exit(), ..at };
        self.time.sum(self.let_go_by(exit), self.time.subtract(self.lead(exit), self.lead(at)))
    }

    /// The last bit leaves the source, `now` after the start of a wait. Returns whether the time
    /// since then is to be counted.
    pub(super) fn note_last_bit(&mut self, slot: u8, now: V) -> bool {
        self.remember(slot, BurstFact::Sent);
        let booked_for = std::mem::replace(&mut self.service(slot).booked_for, V::NONE);
        if !self.plan.wants(Property::FreedPromptly)
            || !self.may_be_blameless(At { slot, depth: 0 })
        {
            return false;
        }
        if self.world.burst(slot).left.is_some() {
            self.judge_bookings(slot, booked_for, now);
        }
        true
    }

    /// A booking that goes on long after the last bit would turn others away.
    fn judge_bookings(&mut self, slot: u8, booked_for: V, now: V) {
        for at in (1..self.exit()).map(|depth| At { slot, depth }) {
            let Some(hold) = self.world.place(at).hold.filter(|hold| hold.end.is_some()) else {
                continue;
            };
            if self.time.less(self.time.sum(now, self.let_go_by(at)), hold.end) {
                self.breach_unless_folded(at, Breach::BOOKED_TOO_LONG);
            }
        }
        if booked_for.is_some() && self.time.less(now, booked_for) {
            self.doubt(Property::FreedPromptly);
        }
    }

    /// With folded links, a reservation that ends now may really outlast the last bit.
    pub(super) fn note_freed(&mut self, at: At, hold: &Hold<V>) {
        let is_judged =
            self.plan.wants(Property::FreedPromptly) && self.plan.frame.level(at.depth) > 0;
        let burst = *self.world.burst(at.slot);
        let is_announced = burst.left.is_some();
        if is_judged
            && is_announced
            && hold.end.is_some()
            && self.may_be_blameless(At { depth: 0, ..at })
        {
            let booked_for = self.time.subtract(hold.end, self.let_go_by(at));
            let before = burst.service.booked_for;
            if booked_for != V::ZERO && (!before.is_some() || self.time.less(before, booked_for)) {
                self.service(at.slot).booked_for = booked_for;
            }
        }
    }

    /// `passed` goes by, from `dark_for` after the last bit. Returns whether any is still to be judged.
    pub(super) fn pass_darkness(&mut self, slot: u8, dark_for: V, passed: V) -> bool {
        let time = self.time;
        let until = if passed.is_some() { time.sum(dark_for, passed) } else { V::NONE };
        for at in self.route(slot).depths().map(|depth| At { slot, depth }) {
            if self.is_busy(at)
                && self.may_be_blameless(at)
                && time.less(self.let_go_by(at), until)
                && time.at_most(dark_for, self.last_judged(at))
                && time.less(V::ZERO, passed)
            {
                self.blame(
                    at,
                    if self.is_an_end(at) { Breach::REPORTED_LATE } else { Breach::HELD_TOO_LONG },
                );
            }
        }
        time.at_most(until, self.last_judged(At { slot, depth: 0 }))
    }

    /// An upper layer closes a burst, whose destination was at this stage. A second close at one end
    /// allows more time than the first, and so adds nothing.
    pub(super) fn time_the_close(&mut self, at: At, stage: Destination) {
        let readers = [Property::CloseTravels, Property::DestinationInformed];
        // A retry turns the close into a refusal.
        let is_read = self.plan.shape.retries || readers.iter().any(|&one| self.plan.wants(one));
        if self.has_lost_a_message(at.slot) || self.is_stale(at) || !is_read {
            return;
        }
        let is_folded = !self.plan.frame.is_global();
        let service = self.service(at.slot);
        if at.depth == 0 {
            service.processing = match stage {
                Destination::Unaware => Processing::Allowed,
                _ if is_folded => Processing::MayBeAllowed,
                _ => Processing::None,
            };
        }
        let closed_for = &mut service.closed_for[usize::from(at.depth > 0)];
        if !closed_for.is_some() {
            *closed_for = V::ZERO;
        }
    }

    /// How long after a close at `closer` a node may still be busy. A switch may wait for the far
    /// end's answer before it lets go.
    pub(super) fn close_by(&self, closer: At, at: At) -> V {
        let (time, one_way) = (self.time, self.whole_route(at.slot));
        let back = || time.subtract(one_way, self.latest(self.route(at.slot).entry));
        let really = if self.is_an_end(at) { one_way } else { time.sum(one_way, back()) };
        time.subtract(time.sum(really, self.lead(closer)), self.lead(at))
    }

    /// News from the source may have to follow its setup, which each switch takes time over.
    fn processing(&self, slot: u8) -> V {
        let each_once =
            self.along(At { slot, depth: self.exit() - 1 }, |depth| self.plan.t_setup(depth));
        let setups = if self.plan.shape.bounds.queueing { self.world.bursts.len() } else { 1 };
        (0..setups).fold(V::ZERO, |sum, _| self.time.sum(sum, each_once))
    }

    /// `passed` goes by, from `closed_for` after a close. Returns whether any is still to be judged.
    pub(super) fn pass_close(&mut self, closer: At, closed_for: V, passed: V) -> bool {
        let (time, slot) = (self.time, closer.slot);
        let until = if passed.is_some() { time.sum(closed_for, passed) } else { V::NONE };
        let is_passed = |limit: V| time.less(limit, until) && time.at_most(closed_for, limit);
        let processing =
            if closer.depth == 0 { self.service(slot).processing } else { Processing::None };
        let more = if processing == Processing::None { V::ZERO } else { self.processing(slot) };
        for at in self.route(slot).depths().map(|depth| At { slot, depth }) {
            // A close need not find what an earlier attempt left behind.
            if !self.is_busy(at) || self.is_stale(at) {
                continue;
            }
            let limit = self.close_by(closer, at);
            if is_passed(time.sum(limit, more)) {
                self.breach(
                    at,
                    if self.is_an_end(at) { Breach::CLOSE_UNHEARD } else { Breach::CLOSE_UNFREED },
                );
            } else if processing == Processing::MayBeAllowed && is_passed(limit) {
                self.doubt(Property::CloseTravels);
            }
        }
        let round_trip = time.sum(self.whole_route(slot), self.whole_route(slot));
        time.at_most(until, time.sum(time.sum(round_trip, self.lead(closer)), more))
    }

    /// Stops counting once no node is busy, or can become so.
    pub(super) fn note_quiet(&mut self, slot: u8) {
        let burst = *self.world.burst(slot);
        if !burst.is_unsent {
            self.service(slot).booked_for = V::NONE;
        }
        let is_quiet = !burst.is_open
            && !self.world.places_of(slot).iter().any(|place| place.is_live())
            && self
                .world
                .mail
                .iter()
                .all(|letter| letter.to.slot != slot || letter.lane == Lane::Upstream);
        // Where links are folded, no message from downstream wakes a machine.
        if is_quiet && !self.plan.frame.is_global() {
            let service = self.service(slot);
            service.dark_for = V::NONE;
            service.closed_for = [V::NONE; 2];
            service.processing = Processing::None;
        }
    }
}
