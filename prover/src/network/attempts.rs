//! Keeps a burst's attempts apart, as `check` does. No link is folded if a source may try again.

use super::world::{Burst, Destination, Service, Source, Stale};
use super::{Observer, Step};
use crate::time::{Number, Time};
use burstcheck_models::parts::{At, Breach, Happening};
use burstcheck_spec::property::BurstFact;
use burstcheck_spec::{Event, Notice};

impl<V: Number, T: Time<V>, O: Observer<V>> Step<'_, V, T, O> {
    /// Whether a machine works for an earlier attempt.
    pub(super) fn is_stale(&self, at: At) -> bool {
        self.world.place(at).stale.machine
    }

    pub(super) fn has_stale_light(&self, at: At) -> bool {
        self.world.place(at).stale.arriving
    }

    /// The source gives an attempt up.
    pub(super) fn retry(&mut self, at: At) {
        self.see(at, Happening::Retry);
        if !self.world.burst(at.slot).is_open {
            return;
        }
        if self.may_be_blameless(at) {
            self.breach(at, Breach::RETRIED);
        }
        let exit = At { depth: self.exit(), ..at };
        self.keep_the_close_owed(exit);
        let is_unsent = self.is_unsent(at.slot);
        let Burst { route, length, service: old, facts, .. } = *self.world.burst(at.slot);
        let mut service = Service { source: Source::Sending, ..Burst::UNUSED.service };
        if self.is_stale(exit) {
            service.earlier = old.earlier;
            service.earlier_is_spoiled = old.earlier_is_spoiled;
        } else {
            if self.world.place(exit).is_live() {
                service.earlier = old.destination;
            }
            service.earlier_is_spoiled =
                (old.is_spoiled || is_unsent) && !self.has_lost_a_message(at.slot);
        }
        let facts = facts & 1 << BurstFact::Announced as u8;
        *self.world.burst_mut(at.slot) =
            Burst { length, service, facts, ..Burst::opened(route, length) };
        self.make_stale(at.slot);
    }

    /// The destination's close was a refusal after all, and must still free each switch.
    fn keep_the_close_owed(&mut self, closer: At) {
        let (time, since) = (self.time, self.service(closer.slot).closed_for[1]);
        for at in (1..closer.depth).map(|depth| At { depth, ..closer }) {
            if !since.is_some() || self.is_stale(at) || self.world.place(at).hold.is_none() {
                continue;
            }
            let limit = self.close_by(closer, at);
            let left =
                if time.at_most(since, limit) { time.subtract(limit, since) } else { V::NONE };
            let hold = self.world.place_mut(at).hold.as_mut();
            if let Some(hold) = hold.filter(|hold| time.less(left, hold.deadline)) {
                hold.deadline = left;
            }
        }
    }

    fn make_stale(&mut self, slot: u8) {
        for depth in 0..self.world.depths {
            let place = self.world.place_mut(At { slot, depth });
            place.stale = Stale {
                machine: depth > 0 && place.is_live(),
                leaving: place.leaving.is_some(),
                arriving: place.arriving.is_some(),
            };
        }
        for letter in self.world.mail.iter_mut().filter(|letter| letter.to.slot == slot) {
            letter.is_stale = true;
        }
        for edge in self.world.edges.iter_mut().filter(|edge| edge.to.slot == slot) {
            edge.is_stale = edge.light.is_some();
        }
    }

    /// A message is about to be offered to a machine, which may make that stale or fresh.
    pub(super) fn note_attempt_of_message(&mut self, at: At, event: Event, is_stale: bool) {
        let machine = self.plan.machine_at(self.world, at);
        let place = self.world.place_mut(at);
        if !place.is_live() {
            place.stale.machine = is_stale && at.depth > 0;
        } else if !is_stale && place.stale.machine && machine.wakes(event) {
            place.stale.machine = false;
            place.hold.iter_mut().for_each(|hold| hold.deadline = V::NONE);
        }
    }

    /// The loss lets earlier attempts off what they were owed, and excuses nothing else.
    pub(super) fn note_stale_loss(&mut self, slot: u8) {
        self.service(slot).earlier_is_spoiled = false;
        for depth in 1..self.world.depths {
            let place = self.world.place_mut(At { slot, depth });
            if let Some(hold) = place.hold.as_mut().filter(|_| place.stale.machine) {
                hold.deadline = V::NONE;
            }
        }
    }

    /// Judges a destination's notice if it is about an earlier attempt. Returns whether it was.
    ///
    /// In the row that makes it fresh, a machine may still report the end of the earlier one.
    pub(super) fn judge_stale_notice(&mut self, at: At, notice: Notice) -> bool {
        let Service { earlier, earlier_is_spoiled, .. } = *self.service(at.slot);
        let is_stale = self.is_stale(at);
        if !is_stale && !earlier.is_waiting() {
            return false;
        }
        match notice {
            Notice::Open => {
                if earlier != Destination::Unaware {
                    self.breach(at, Breach::OFFERED_AGAIN);
                }
                self.service(at.slot).earlier =
                    if is_stale { Destination::Offered } else { Destination::Unaware };
                return is_stale;
            }
            Notice::TransmissionComplete if earlier_is_spoiled => {
                self.breach(at, Breach::COMPLETED_CUT);
            }
            Notice::TransmissionComplete | Notice::Failure | Notice::Close => {}
            _ => return true,
        }
        if [Destination::Unaware, Destination::Ended].contains(&earlier) {
            self.breach(at, Breach::ENDED_AGAIN);
        }
        self.service(at.slot).earlier = Destination::Ended;
        true
    }

    /// A row has run. An offer that still stands at a fresh destination is now the new attempt's.
    pub(super) fn note_attempt_after_row(&mut self, at: At) {
        let is_live = self.world.place(at).is_live();
        self.world.place_mut(at).stale.machine &= is_live;
        if at.depth != self.exit() || self.is_stale(at) {
            return;
        }
        let service = self.service(at.slot);
        let stage = std::mem::replace(&mut service.earlier, Destination::Unaware);
        service.earlier_is_spoiled = false;
        match (stage.is_waiting(), is_live) {
            (true, true) => service.destination = stage,
            (true, false) => self.breach(at, Breach::FORGOTTEN),
            (false, _) => {}
        }
    }
}
