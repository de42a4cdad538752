//! What is remembered of each burst in order to judge it: its excuse, and what it is owed by when.
//!
//! These compare what happens at different nodes, and folding links changes the order of that.
//!
//! - A loss, an error or a close counts for every node at once. That may excuse a cut which really
//!   came first. But then the fault had no part in the cut, and the run without it shows the cut.
//! - Contention cannot be left out of a run. It is in the past for the nodes downstream, and for
//!   those upstream that have since had a message. A cut at any other node is in doubt.
//! - A deadline is set by the clock of the node that must meet it.

use super::light::Stretch;
use super::world::{Excuse, Processing, World};
use super::{Observer, Plan, Step};
use crate::time::{Number, Time};
use burstcheck_models::parts::{At, Breach, Lane};

impl<V: Number, T: Time<V>, O: Observer<V>> Step<'_, V, T, O> {
    pub(super) fn note_fault(&mut self, at: At) {
        if self.world.burst(at.slot).excuse != Excuse::Loss && !self.is_stale(at) {
            self.excuse(at.slot, Excuse::Fault);
        }
    }

    pub(super) fn note_loss(&mut self, slot: u8) {
        self.excuse(slot, Excuse::Loss);
        self.each_deadline(slot, |deadline, _, _| *deadline = V::NONE);
        let service = self.service(slot);
        service.is_spoiled = false;
        service.closed_for = [V::NONE; 2];
        service.processing = Processing::None;
    }

    /// A node finds no wavelength for a burst, or has a message from one that knew of that.
    pub(super) fn note_contention(&mut self, at: At) {
        if self.plan.frame.level(at.depth) == 0 {
            self.note_fault(at);
        } else if self.may_be_blameless(at) {
            self.world.burst_mut(at.slot).excuse = Excuse::Contention { known_from: at.depth };
        }
    }

    fn excuse(&mut self, slot: u8, excuse: Excuse) {
        self.world.burst_mut(slot).excuse = excuse;
        self.service(slot).dark_for = V::NONE;
        self.service(slot).booked_for = V::NONE;
        let own = self.world.mail.iter_mut().filter(|letter| letter.to.slot == slot);
        own.for_each(|letter| letter.tells_of_contention = false);
    }

    pub(super) fn knows_of_contention(&self, at: At) -> bool {
        let excuse = self.world.burst(at.slot).excuse;
        matches!(excuse, Excuse::Contention { known_from } if known_from <= at.depth)
    }

    /// Whether, for all that a node can tell, the burst has met no fault, contention or close.
    pub(super) fn may_be_blameless(&self, at: At) -> bool {
        match self.world.burst(at.slot).excuse {
            Excuse::None => true,
            Excuse::Contention { known_from } => at.depth < known_from,
            Excuse::Fault | Excuse::Loss => false,
        }
    }

    /// A node does to a burst that may be blameless what only an excuse allows.
    pub(super) fn blame(&mut self, at: At, breach: Breach) {
        match self.world.burst(at.slot).excuse {
            Excuse::None => self.breach(at, breach),
            _ => self.doubt(breach.0),
        }
    }

    pub(super) fn note_drop(&mut self, at: At, stretch: Stretch<V>) {
        if self.has_stale_light(at) {
            return;
        }
        self.note_light_lost(at, stretch);
        if self.may_be_blameless(at) && self.lasts(stretch) {
            self.blame(at, Breach::DROPPED);
        }
    }

    /// Light that is ahead of its setup may yet be excused here, before it is cut further on.
    pub(super) fn note_stray(&mut self, at: At, stretch: Stretch<V>) {
        if !self.plan.frame.is_global() && self.may_be_blameless(at) && self.lasts(stretch) {
            self.outcome.is_approximate = true;
        }
    }

    /// Gives the source and each upstream holder until the news of a refusal can reach it, if that
    /// leaves `at` after `delay`. The node that refuses has as long as the one before it.
    pub(super) fn note_refusal(&mut self, at: At, delay: V) {
        if self.is_stale(at) {
            return;
        }
        self.note_refused(at.slot);
        if self.world.burst(at.slot).excuse == Excuse::Loss {
            return;
        }
        let (time, plan) = (self.time, self.plan);
        let route = plan.route_of(self.world, at.slot);
        if let Some(hold) = &mut self.world.place_mut(at).hold {
            let own = time.sum(delay, time.sum(plan.t_link(at.depth), plan.delays.jitter));
            if time.less(own, hold.deadline) {
                hold.deadline = own;
            }
        }
        let mut reaches = delay;
        for from in (route.entry..=at.depth).rev() {
            reaches = time.sum(reaches, plan.latest(time, from, Lane::Upstream));
            let deadline = match route.previous(from) {
                0 => Some(self.world.burst_mut(at.slot))
                    .filter(|burst| burst.is_open)
                    .map(|burst| &mut burst.deadline),
                depth => (self.world.place_mut(At { depth, ..at }).hold.as_mut())
                    .map(|hold| &mut hold.deadline),
            };
            if let Some(deadline) = deadline.filter(|deadline| time.less(reaches, **deadline)) {
                *deadline = reaches;
            }
        }
    }

    /// Judges the deadlines that fall within a wait. One that falls at its end can still be met.
    pub(super) fn miss_deadlines(&mut self, duration: V) {
        let (time, mut missed) = (self.time, Vec::new());
        for slot in self.world.slots() {
            self.each_deadline(slot, |deadline, at, breach| {
                if time.less(*deadline, duration) {
                    *deadline = V::NONE;
                    missed.push((at, breach));
                }
            });
        }
        missed.into_iter().for_each(|(at, breach)| self.breach(at, breach));
    }

    /// Visits a burst's deadlines, each with the node that must meet it and what missing it breaks.
    fn each_deadline(&mut self, slot: u8, mut visit: impl FnMut(&mut V, At, Breach)) {
        visit(&mut self.world.burst_mut(slot).deadline, At { slot, depth: 0 }, Breach::UNTOLD);
        for at in (1..self.world.depths).map(|depth| At { slot, depth }) {
            if let Some(hold) = &mut self.world.place_mut(at).hold {
                visit(&mut hold.deadline, at, Breach::STILL_HELD);
            }
        }
    }
}

impl<V: Number> Plan<V> {
    /// Whether no move can ever be made, although some machine is not idle.
    pub(crate) fn is_deadlocked(&self, world: &World<V>) -> bool {
        world.live_places().next().is_some() && self.offers(world).is_empty()
    }
}
