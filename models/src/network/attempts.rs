//! Keeps a burst's attempts apart, so that each is judged afresh.
//!
//! The network itself knows nothing of attempts: all of them have one label. Only the monitors mark
//! what is *stale*, as [`Host::retry`](burstcheck_spec::Host::retry) defines it. A burst's own
//! monitors are about its latest attempt, and [`Earlier`] has the little that is judged of the rest.

use super::Step;
use crate::breach::Breach;
use crate::fact::{At, Observer};
use crate::witness::Shown;
use crate::world::{DestinationStage as Destination, Earlier, Service, Small, SourceStage};
use burstcheck_spec::{Event, Notice};

impl<O: Observer> Step<'_, O> {
    #[inline]
    pub(super) fn earlier(&mut self, slot: u8) -> &mut Earlier {
        &mut self.world.services[usize::from(slot)].earlier
    }

    /// Whether a machine works for an earlier attempt.
    #[inline]
    pub(super) fn is_stale(&self, at: At) -> bool {
        self.world.services[usize::from(at.slot)].earlier.is_stale(at.depth)
    }

    /// Whether the light that reaches a node during this tick left its source before the last retry.
    /// No switch delays light, so the time since then tells.
    #[inline]
    pub(super) fn has_stale_light(&self, at: At) -> bool {
        let burst = self.world.burst(at.slot);
        burst.stale_for != 0 && {
            let [_, hops_left] = self.plan.route(burst.route).hops(at.depth);
            burst.stale_for > hops_left * self.plan.t_link
        }
    }

    /// The source gives an attempt up.
    pub(super) fn retry(&mut self, at: At) {
        let (slot, exit) = (at.slot, self.world.depths - 1);
        let burst = *self.world.burst(slot);
        if !burst.is_open() {
            return;
        }
        self.breach_if(!burst.is_excused(), at, Breach::RETRIED);
        self.world.show(Shown::Retry);

        let Service { destination, spoiled, freed_in, mut earlier, .. } =
            self.world.services[usize::from(slot)];
        if !earlier.is_stale(exit) {
            let is_live = self.world.place(slot, exit).memory.is_live();
            let is_cut = spoiled == 1 || burst.is_unsent();
            earlier.set_destination(if is_live { destination } else { Destination::UNAWARE });
            earlier.set_spoiled(is_cut && !burst.has_lost_a_message());
        }
        for depth in 1..=exit {
            // The destination's close was a refusal after all, and must still free each switch.
            let is_fresh = !earlier.is_stale(depth);
            let hold = &mut self.world.place_mut(slot, depth).hold;
            if is_fresh && hold.is_reserved() {
                hold.deadline.tighten(freed_in);
            }
            earlier.set_stale(depth, self.world.place(slot, depth).memory.is_live());
        }
        self.world.services[usize::from(slot)] =
            Service { source: SourceStage::SENDING, earlier, ..Service::default() };
        self.world.make_mail_stale(slot);
        self.forget_facts_of_attempt(slot);

        self.world.burst_mut(slot).start_over();
        if self.world.has_light_for(slot, exit) {
            let [hops, _] = self.plan.route(burst.route).hops(0);
            self.world.burst_mut(slot).stale_for = hops * self.plan.t_link;
        }
    }

    /// A message is about to be offered to a machine, which may make that stale or fresh.
    pub(super) fn note_attempt_of_message(&mut self, at: At, event: Event, is_stale: bool) {
        if at.depth == 0 {
            return;
        }
        if !self.world.place(at.slot, at.depth).memory.is_live() {
            self.earlier(at.slot).set_stale(at.depth, is_stale);
        } else if !is_stale
            && self.is_stale(at)
            && self.plan.machine_at(self.world, at).wakes(event)
        {
            self.earlier(at.slot).set_stale(at.depth, false);
            self.world.place_mut(at.slot, at.depth).hold.deadline = Small::NONE;
        }
    }

    /// The loss lets earlier attempts off what they were owed, and excuses nothing else.
    pub(super) fn note_stale_loss(&mut self, slot: u8) {
        self.earlier(slot).set_spoiled(false);
        for depth in 1..self.world.depths {
            if self.is_stale(At { slot, depth }) {
                self.world.place_mut(slot, depth).hold.deadline = Small::NONE;
            }
        }
    }

    /// Judges a destination's notice if it is about an earlier attempt. Returns whether it was.
    ///
    /// In the row that makes it fresh, a machine may still report the end of the earlier one.
    pub(super) fn judge_stale_notice(&mut self, at: At, notice: Notice) -> bool {
        let earlier = *self.earlier(at.slot);
        let stage = earlier.destination();
        if !self.is_stale(at) && !stage.is_waiting() {
            return false;
        }
        let next = match notice {
            Notice::Open if !self.is_stale(at) => {
                self.breach(at, Breach::OFFERED_AGAIN);
                self.earlier(at.slot).set_destination(Destination::UNAWARE);
                return false;
            }
            Notice::Open => {
                self.breach_if(stage != Destination::UNAWARE, at, Breach::OFFERED_AGAIN);
                Destination::OFFERED
            }
            Notice::TransmissionComplete | Notice::Failure | Notice::Close => {
                let is_false = notice == Notice::TransmissionComplete && earlier.is_spoiled();
                self.breach_if(is_false, at, Breach::COMPLETED_CUT);
                let is_unasked = [Destination::UNAWARE, Destination::ENDED].contains(&stage);
                self.breach_if(is_unasked, at, Breach::ENDED_AGAIN);
                Destination::ENDED
            }
            _ => stage,
        };
        self.earlier(at.slot).set_destination(next);
        true
    }

    /// A row has run. An offer that still stands at a fresh destination is now the new attempt's.
    pub(super) fn note_attempt_after_row(&mut self, at: At) {
        let is_live = self.world.place(at.slot, at.depth).memory.is_live();
        if is_live && self.is_stale(at) {
            return;
        }
        self.earlier(at.slot).set_stale(at.depth, false);
        if at.depth + 1 == self.world.depths {
            let stage = self.earlier(at.slot).destination();
            self.earlier(at.slot).set_destination(Destination::UNAWARE);
            self.earlier(at.slot).set_spoiled(false);
            if stage.is_waiting() && is_live {
                self.world.services[usize::from(at.slot)].destination = stage;
            }
            self.breach_if(stage.is_waiting() && !is_live, at, Breach::FORGOTTEN);
        }
    }
}
