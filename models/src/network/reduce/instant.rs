//! Every way through one instant, without trying each order of steps that commute.
//!
//! A step is *independent* if it commutes with all that other nodes may yet do. Any run in which it
//! is its node's next step can then be reordered to begin with it. So it is tried first, and falls
//! *asleep* for the other runs, until its node has taken some other step.

use super::agenda::{Agenda, Offer};
use super::course::Course;
use super::debts::{Costs, Debts};
use super::footprint::{Footprint, Recorder};
use super::lookout::Lookout;
use super::offers::{Kinds, Offers};
use super::symmetry;
use crate::fact::At;
use crate::goal::Reads;
use crate::network::Move;
use crate::{Action, Network, World};
use burstcheck_search::Unreducible;
use foldhash::fast::FixedState;
use std::collections::HashMap;

/// A longer run within an instant is taken for an endless one.
const MAX_STEPS: usize = 400;
/// The most moments of an instant that are remembered.
const MAX_KEPT: usize = 1 << 14;
/// The most that one leaper visits in its few hundred leaps. Leaps that take more repeat each
/// other's work, and a search that stores every state is quicker.
const MAX_VISITS: usize = 1 << 25;

/// Hears of the states of an instant, each with the actions that led to it.
pub(super) trait Visitor {
    /// A state that may meet a goal, with the marks of the step into it.
    fn pass(&mut self, world: &World, trail: &[Action]);
    /// A state in which the next instant begins, or in which nothing more can happen.
    fn land(&mut self, world: &mut World, course: &Course, trail: &[Action]);
}

#[derive(Clone, Copy)]
struct Moment {
    world: World,
    course: Course,
    asleep: Offers,
    /// The offers that have been seen to touch the monitors.
    monitored: Offers,
}

pub(super) struct Instant<'a> {
    network: &'a Network,
    /// Whether any step can be independent.
    pub(super) may_reorder: bool,
    watches_holds: bool,
    /// Whether something sought tells one error code from another.
    watches_codes: bool,
    /// Those before `used` are on the trail or finished.
    moments: Vec<Moment>,
    used: usize,
    /// The finished moments, by their digests.
    finished: HashMap<u64, usize, FixedState>,
    /// The offers of each moment on the trail.
    offers: Vec<Offer>,
    trail: Vec<Action>,
    visits: usize,
}

impl Moment {
    #[inline]
    fn key(&self) -> (&World, &Course, &Offers) {
        (&self.world, &self.course, &self.asleep)
    }

    /// Quick rather than thorough: moments that share one are merely not seen to be the same.
    #[inline]
    fn digest(&self) -> u64 {
        let mix = |digest: u64, word: &u64| digest.rotate_left(7).wrapping_add(*word);
        let of_part = |part: &[u64]| part.iter().fold(0, mix);
        let parts = self.world.parts().map(of_part);
        parts.iter().fold(self.asleep.digest(), |digest, part| mix(digest.rotate_left(4), part))
    }
}

impl<'a> Instant<'a> {
    pub(super) fn new(network: &'a Network, lookout: &Lookout<'_>) -> Instant<'a> {
        Instant {
            network,
            may_reorder: network.plan().watch.is_local(),
            watches_holds: lookout.watches(Reads::HoldsAndMonitors),
            watches_codes: lookout.watches(Reads::ErrorMarks) || network.transcript.is_some(),
            moments: Vec::new(),
            used: 0,
            finished: HashMap::default(),
            offers: Vec::new(),
            trail: Vec::new(),
            visits: 0,
        }
    }

    pub(super) fn cross(
        &mut self,
        from: &World,
        course: Course,
        visitor: &mut impl Visitor,
    ) -> Result<(), Unreducible> {
        let none = Offers::default();
        let first = Moment { world: *from, course, asleep: none, monitored: none };
        match self.moments.first_mut() {
            Some(moment) => *moment = first,
            None => self.moments.push(first),
        }
        self.used = 1;
        self.finished.clear();
        self.explore(0, visitor)
    }

    fn explore(&mut self, here: usize, visitor: &mut impl Visitor) -> Result<(), Unreducible> {
        self.visits += 1;
        if self.trail.len() > MAX_STEPS || self.visits > MAX_VISITS {
            return Err(Unreducible);
        }
        let first = self.offers.len();
        let world = &self.moments[here].world;
        let agenda = Agenda::of(self.network.plan(), world, self.watches_codes, &mut self.offers);
        let asleep = self.moments[here].asleep;
        if self.take_independent_steps(here, first, &agenda, visitor)? {
            for position in first..self.offers.len() {
                let offer = self.offers[position];
                if !self.moments[here].asleep.contains(&self.moments[here].world, &offer) {
                    self.take(here, offer, |_, _| true, visitor)?;
                }
            }
            if agenda.urgent == 0 {
                self.let_time_pass(here, &agenda, visitor)?;
            }
        }
        self.moments[here].asleep = asleep;
        self.offers.truncate(first);
        Ok(())
    }

    /// Returns whether any run is left that begins otherwise.
    #[inline]
    fn take_independent_steps(
        &mut self,
        here: usize,
        first: usize,
        agenda: &Agenda,
        visitor: &mut impl Visitor,
    ) -> Result<bool, Unreducible> {
        let watches_holds = self.watches_holds;
        let mut nodes = if self.may_reorder { agenda.busy } else { 0 };
        let mut debts = Debts::default();
        // Sources have the most choices. Taking them last shares the others' steps among those.
        while let Some(depth) = nodes.checked_ilog2().map(|depth| depth as u8) {
            nodes ^= 1 << depth;
            let is_independent = |world: &World, footprint: Footprint| {
                agenda.is_independent(world, depth, footprint, watches_holds)
            };
            let mut taken = Kinds::default();
            let mut left = Kinds::default();
            let mut ways_out = Costs::default();
            for position in first..self.offers.len() {
                let mut offer = self.offers[position];
                let Moment { world, asleep, monitored, .. } = &self.moments[here];
                if offer.at.depth != depth || asleep.contains(world, &offer) {
                    continue;
                }
                offer.is_monitored |= monitored.contains(world, &offer);
                let may_be = is_independent(world, offer.least_footprint());
                if may_be && self.take(here, offer, is_independent, visitor)? {
                    taken.insert(&offer);
                } else {
                    left.insert(&offer);
                    ways_out.insert(&offer);
                }
            }
            let Moment { world, asleep, .. } = &mut self.moments[here];
            let must_take_one =
                agenda.urgent >> depth & 1 == 1 && !agenda.may_gain_a_move(world, depth);
            if must_take_one && !debts.can_add(world, ways_out) {
                return Ok(false);
            }
            asleep.add_to_node(world, depth, taken.without(left));
        }
        Ok(true)
    }

    /// Takes an offer with each pick, and explores on if `is_wanted`. Returns whether all were.
    #[inline]
    fn take(
        &mut self,
        here: usize,
        offer: Offer,
        is_wanted: impl Fn(&World, Footprint) -> bool,
        visitor: &mut impl Visitor,
    ) -> Result<bool, Unreducible> {
        let plan = self.network.plan();
        for pick in 0..if plan.any_pick { plan.wavelengths } else { 1 } {
            let action = Action { what: offer.what, pick };
            let network = self.network;
            let (now, next) = self.copy(here);
            let exit = now.world.depths - 1;
            let mut recorder = Recorder { exit, footprint: offer.least_footprint() };
            if !network.take(&mut next.world, action, &mut recorder) {
                break;
            }
            let mut footprint = recorder.footprint;
            let At { slot, depth } = offer.at;
            // The monitors hear when the machine at either end starts or stops. If a source may
            // try again, they follow which attempt every message and machine belongs to.
            let is_idle = |world: &World| !world.place(slot, depth).memory.is_live();
            let is_at_an_end = depth == 0 || depth == exit;
            let is_new = matches!(offer.what, Move::Open { .. });
            let starts_or_stops = is_at_an_end && (is_idle(&now.world) || is_idle(&next.world));
            if !is_new && (starts_or_stops || plan.retries) {
                footprint.monitors |= 1 << slot;
            }
            if !is_wanted(&now.world, footprint) {
                if footprint.monitors != 0 {
                    now.monitored.insert(&now.world, &offer);
                }
                return Ok(false);
            }
            next.asleep.remove_node(&now.world, depth);
            next.monitored.remove_node(&now.world, depth);
            self.arrive(here, action, footprint.is_empty(), visitor)?;
            self.explore_newest(visitor)?;
            self.trail.pop();
        }
        Ok(true)
    }

    /// Returns a moment, and a copy of it in the first unused place.
    #[inline]
    fn copy(&mut self, here: usize) -> (&mut Moment, &mut Moment) {
        if self.used == self.moments.len() {
            self.moments.push(self.moments[here]);
        }
        let (earlier, unused) = self.moments.split_at_mut(self.used);
        unused[0] = earlier[here];
        (&mut earlier[here], &mut unused[0])
    }

    /// An action has been taken on the copy. One with no footprint can meet a goal only by a mark,
    /// or by leaving a state that lasts until the end of the instant.
    #[inline]
    fn arrive(
        &mut self,
        here: usize,
        action: Action,
        is_silent: bool,
        visitor: &mut impl Visitor,
    ) -> Result<(), Unreducible> {
        let (earlier, unused) = self.moments.split_at_mut(self.used);
        let Moment { world, course, .. } = &mut unused[0];
        // A run that cannot go on to the end of its instant cannot be reordered.
        if world.totals.overflowed != 0 {
            return Err(Unreducible);
        }
        self.trail.push(action);
        if !is_silent || world.is_marked() {
            visitor.pass(world, &self.trail);
        }
        world.forget_built_in_marks();
        course.follow(&earlier[here].world, world);
        Ok(())
    }

    /// Explores on from the copy, unless that has been done.
    #[inline]
    fn explore_newest(&mut self, visitor: &mut impl Visitor) -> Result<(), Unreducible> {
        let newest = self.used;
        let key = self.moments[newest].key();
        let digest = self.moments[newest].digest();
        if self.finished.get(&digest).is_some_and(|&other| self.moments[other].key() == key) {
            return Ok(());
        }
        self.used += 1;
        self.explore(newest, visitor)?;
        if newest < MAX_KEPT {
            self.finished.insert(digest, newest);
        } else {
            self.used = newest;
        }
        Ok(())
    }

    #[inline]
    fn let_time_pass(
        &mut self,
        here: usize,
        agenda: &Agenda,
        visitor: &mut impl Visitor,
    ) -> Result<(), Unreducible> {
        let network = self.network;
        let steps = self.trail.len();
        let (now, next) = self.copy(here);
        if symmetry::is_about_to_break(network.plan(), &now.world) {
            return Err(Unreducible);
        }
        if agenda.busy != 0 || network.plan().is_changed_by_time(&now.world) {
            let tick = Action { what: Move::Tick, pick: 0 };
            network.take(&mut next.world, tick, &mut ());
            self.arrive(here, tick, false, visitor)?;
        } else if steps == 0 {
            return Ok(());
        } else {
            // The step into this dead end may have had no footprint, and so not been shown.
            visitor.pass(&self.moments[here].world, &self.trail);
        }
        let Moment { world, course, .. } = &mut self.moments[self.used];
        visitor.land(world, course, &self.trail);
        self.trail.truncate(steps);
        Ok(())
    }
}
