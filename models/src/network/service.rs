//! Judges the service: what upper layers are told, and how soon a burst is let go.
//!
//! The rest of a step reports to the `note_` functions. They forget whatever can no longer matter,
//! so that runs with the same future meet in one state.

use super::Step;
use crate::breach::Breach;
use crate::fact::{At, Observer};
use crate::witness::Shown;
use crate::world::{DestinationStage as Destination, Service, Small, SourceStage as Source};
use burstcheck_spec::property::BurstFact;
use burstcheck_spec::{Event, Notice};

impl<O: Observer> Step<'_, O> {
    #[inline]
    fn service(&mut self, slot: u8) -> &mut Service {
        &mut self.world.services[usize::from(slot)]
    }

    #[inline]
    fn exit(&self) -> u8 {
        self.world.depths - 1
    }

    pub(super) fn note_open(&mut self, slot: u8) {
        self.service(slot).source = Source::SENDING;
    }

    /// The burst has met a fault, contention or a close. A loss excuses more than the others.
    pub(super) fn excuse(&mut self, slot: u8, by_loss: bool) {
        self.world.burst_mut(slot).excuse(by_loss);
        let service = self.service(slot);
        service.dark_for = Small::NONE;
        if by_loss {
            service.spoiled = 0;
            service.heard_in = Small::NONE;
            service.freed_in = Small::NONE;
        }
    }

    pub(super) fn note_refusal(&mut self, slot: u8) {
        self.remember(slot, BurstFact::Refused);
        self.spoil(slot);
        if self.service(slot).source == Source::SENDING {
            self.service(slot).source = Source::REFUSED;
        }
    }

    /// Some of the light will never arrive.
    pub(super) fn note_cut(&mut self, slot: u8) {
        self.remember(slot, BurstFact::Cut);
        self.spoil(slot);
    }

    fn spoil(&mut self, slot: u8) {
        let is_lossless = !self.world.burst(slot).has_lost_a_message();
        let service = self.service(slot);
        service.spoiled = u8::from(is_lossless && service.destination != Destination::ENDED);
    }

    /// A destination's upper layer speaks, about the attempt that its machine works for.
    pub(super) fn note_answer(&mut self, at: At, next: fn(Destination) -> Destination) {
        let is_stale = self.is_stale(at);
        let Service { destination, earlier, .. } = self.service(at.slot);
        match is_stale {
            true => earlier.set_destination(next(earlier.destination())),
            false => *destination = next(*destination),
        }
    }

    #[inline]
    pub(super) fn note_light_taken(&mut self, at: At) {
        let stage = match self.has_stale_light(at) {
            true => self.earlier(at.slot).destination(),
            false => self.service(at.slot).destination,
        };
        self.breach_if(stage == Destination::UNAWARE, at, Breach::UNOFFERED);
    }

    pub(super) fn note_last_bit(&mut self, slot: u8) {
        self.remember(slot, BurstFact::Sent);
        if !self.world.burst(slot).is_excused() {
            self.service(slot).dark_for = Small::ZERO;
        }
    }

    /// An upper layer says `Close`, early or at the end of an unannounced burst.
    pub(super) fn note_close(&mut self, at: At) {
        let burst = *self.world.burst(at.slot);
        let stage = self.service(at.slot).destination;
        if at.depth > 0 {
            self.note_answer(at, Destination::closed);
        } else if burst.is_unsent() && !burst.is_endless() {
            self.service(at.slot).source = Source::STOPPED;
            self.note_cut(at.slot);
        }
        if burst.has_lost_a_message() || self.is_stale(at) {
            return;
        }
        let links = self.plan.route(burst.route).hops_to(self.exit());
        let latest = u64::from(self.plan.latest);
        // News from the source may have to follow its setup, which each switch takes time over.
        let setups = if self.plan.bounds.queueing { u64::from(self.world.slots) } else { 1 };
        let is_behind_setup = at.depth == 0 && stage == Destination::UNAWARE;
        let processing =
            u64::from(is_behind_setup) * (links - 1) * setups * self.plan.timing.t_setup.0;
        let heard_in = self.small(links * latest + processing);
        // A switch may wait for the far end's answer before it lets go.
        let freed_in = self.small((2 * links - 1) * latest + processing);
        self.service(at.slot).heard_in.tighten(heard_in);
        self.service(at.slot).freed_in.tighten(freed_in);
    }

    /// A machine tells its upper layer something, in answer to `event`.
    #[inline]
    pub(super) fn judge_notice(&mut self, at: At, notice: Notice, event: Event) {
        if at.depth == 0 {
            self.judge_source(at, notice, event);
        } else if at.depth == self.exit() && !self.judge_stale_notice(at, notice) {
            self.judge_destination(at, notice, event);
        }
    }

    fn judge_source(&mut self, at: At, notice: Notice, event: Event) {
        let burst = *self.world.burst(at.slot);
        let Service { source, destination, .. } = *self.service(at.slot);
        let breach = match notice {
            Notice::Connected => {
                let untaken = [Destination::UNAWARE, Destination::OFFERED, Destination::DECLINED];
                return self.breach_if(untaken.contains(&destination), at, Breach::CONNECTED_EARLY);
            }
            Notice::Failure => {
                return self.breach_if(!burst.is_excused(), at, Breach::FALSE_FAILURE);
            }
            Notice::TransmissionComplete | Notice::ConnectionFailure if source == Source::DONE => {
                Some(Breach::ENDED_AGAIN)
            }
            Notice::TransmissionComplete if burst.is_unsent() || source == Source::STOPPED => {
                Some(Breach::COMPLETED_EARLY)
            }
            // A source may finish before it can know of a refusal, but not because it has heard.
            Notice::TransmissionComplete => (source == Source::REFUSED
                && matches!(event, Event::Receive(..)))
            .then_some(Breach::COMPLETED_CUT),
            Notice::ConnectionFailure => {
                self.show_if_alone(Shown::Failure);
                (!burst.is_excused() && source == Source::SENDING).then_some(Breach::FALSE_FAILURE)
            }
            _ => return,
        };
        breach.into_iter().for_each(|breach| self.breach(at, breach));
        self.service(at.slot).source = Source::DONE;
    }

    fn judge_destination(&mut self, at: At, notice: Notice, event: Event) {
        let Service { destination, spoiled, heard_in, .. } = *self.service(at.slot);
        let is_faultless = !self.world.burst(at.slot).is_excused() && spoiled == 0;
        let burst = self.world.burst(at.slot);
        // A loss can keep a source from ever starting, which its destination cannot know.
        let is_to_start = burst.is_unsent() && !burst.has_lost_a_message();
        let is_due = !is_to_start && !self.world.has_light_for(at.slot, at.depth);
        match notice {
            Notice::Open => {
                self.breach_if(destination != Destination::UNAWARE, at, Breach::OFFERED_AGAIN);
                return self.service(at.slot).destination = Destination::OFFERED;
            }
            Notice::TransmissionComplete if !is_due => self.breach(at, Breach::COMPLETED_EARLY),
            Notice::TransmissionComplete => self.breach_if(spoiled == 1, at, Breach::COMPLETED_CUT),
            Notice::Failure => {
                self.show_if_alone(Shown::Failure);
                self.breach_if(is_faultless, at, Breach::FALSE_FAILURE);
            }
            // A timer tells of no close, unless the machine has been waiting since it heard of one.
            Notice::Close if matches!(event, Event::Timeout(_)) && destination.is_waiting() => {
                let is_unclosed = burst.is_open() || is_faultless && !heard_in.is_some();
                self.breach_if(is_unclosed, at, Breach::CLOSED_BY_NOBODY);
            }
            Notice::Close if destination.is_waiting() => {
                self.breach_if(is_faultless && burst.is_unsent(), at, Breach::CLOSED_BY_NOBODY);
            }
            Notice::Close => {}
            _ => return,
        }
        if is_faultless && is_due && notice != Notice::Failure {
            self.show_if_alone(Shown::Completion);
        }
        let is_unasked = [Destination::UNAWARE, Destination::ENDED].contains(&destination);
        self.breach_if(is_unasked, at, Breach::ENDED_AGAIN);
        self.end_at_destination(at.slot);
    }

    fn end_at_destination(&mut self, slot: u8) {
        self.service(slot).destination = Destination::ENDED;
        self.service(slot).spoiled = 0;
    }

    /// Marking a state makes a copy of it, so only the plainest runs are marked.
    fn show_if_alone(&mut self, shown: Shown) {
        if self.world.used_slots().count() == 1 {
            self.world.show(shown);
        }
    }

    /// A machine that is idle again has said all that it will.
    #[inline]
    pub(super) fn note_row_ended(&mut self, at: At) {
        if self.plan.retries {
            self.note_attempt_after_row(at);
        }
        if self.world.place(at.slot, at.depth).memory.is_live() {
            return;
        }
        if at.depth == 0 && !self.world.burst(at.slot).is_open() {
            self.service(at.slot).source = Source::DONE;
        } else if at.depth == self.exit() {
            match self.service(at.slot).destination {
                Destination::UNAWARE => {}
                Destination::DECLINED => self.service(at.slot).destination = Destination::UNAWARE,
                stage => {
                    self.breach_if(stage.is_waiting(), at, Breach::FORGOTTEN);
                    self.end_at_destination(at.slot);
                }
            }
        }
    }

    /// How long after the last bit leaves its source a node may still have the burst. By default it
    /// has a round trip of the route to spare.
    fn let_go_by(&self, at: At) -> u64 {
        let route = self.plan.route_of(self.world, at.slot);
        let latest = u64::from(self.plan.latest);
        let round_trips = u64::from(self.plan.protocol.allows_round_trip());
        let hops = route.hops_to(at.depth) + round_trips * 2 * route.hops_to(self.exit());
        self.plan.free_within.saturating_add(hops * latest)
    }

    /// The last bit of an announced burst has just left. A longer booking would turn others away.
    pub(super) fn judge_bookings(&mut self, slot: u8) {
        for at in (1..self.exit()).map(|depth| At { slot, depth }) {
            let end = self.world.place(slot, at.depth).hold.end.get();
            let is_too_long = end.is_some_and(|end| u64::from(end) > self.let_go_by(at));
            self.breach_if(
                is_too_long && !self.world.burst(slot).is_excused(),
                at,
                Breach::BOOKED_TOO_LONG,
            );
        }
    }

    /// One tick passes, with the burst as it is now.
    #[inline]
    pub(super) fn count_service_down(&mut self, slot: u8) {
        let places = (0..=self.exit()).map(|depth| At { slot, depth });
        if self.service(slot).heard_in.lapses() {
            self.judge_busy(places.clone(), Some(Breach::CLOSE_UNHEARD), None);
        }
        if self.service(slot).freed_in.lapses() {
            // A close need not find what an earlier attempt left behind.
            let earlier = *self.earlier(slot);
            let fresh = places.clone().filter(|at| !earlier.is_stale(at.depth));
            self.judge_busy(fresh, None, Some(Breach::CLOSE_UNFREED));
        }
        if let Some(ticks) = self.service(slot).dark_for.get().map(u64::from) {
            let overdue = places.take_while(|&at| self.let_go_by(at) <= ticks).count() as u8;
            let places = (0..overdue).map(|depth| At { slot, depth });
            self.judge_busy(places, Some(Breach::REPORTED_LATE), Some(Breach::HELD_TOO_LONG));
            let is_over = overdue == self.world.depths;
            self.service(slot).dark_for = if is_over { Small::NONE } else { self.small(ticks + 1) };
        }
    }

    /// Raises a breach at each end whose upper layer is still waiting, and at each switch that
    /// still has a reservation.
    fn judge_busy(
        &mut self,
        places: impl Iterator<Item = At>,
        at_an_end: Option<Breach>,
        at_a_switch: Option<Breach>,
    ) {
        for at in places {
            let breach = if at.depth == 0 {
                at_an_end.filter(|_| self.world.burst(at.slot).is_open())
            } else if at.depth == self.exit() {
                at_an_end.filter(|_| self.service(at.slot).destination.is_waiting())
            } else {
                at_a_switch.filter(|_| self.world.place(at.slot, at.depth).hold.is_reserved())
            };
            breach.into_iter().for_each(|breach| self.breach(at, breach));
        }
    }
}
