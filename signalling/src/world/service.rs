//! The upper layers, and the judging of what they are told and of how soon a burst is let go.
//!
//! The rules are those of the checker's network. A deadline needs no event here: it is looked at
//! when what it waits for is done, or when the burst is over and that has never been done.

use super::World;
use crate::burst::{DestinationStage as Destination, Service, SourceStage as Source};
use crate::event::{Kind, NEVER, Phase};
use crate::pool::NOBODY;
use crate::quantity::Quantity;
use crate::station::{ANSWER, At, Hold};
use burstcheck_models::Breach;
use burstcheck_simulator::Cause;
use burstcheck_spec::{Event, Notice, Request};

/// Whether something that was done at `when` missed a deadline, from which nothing had freed it.
#[inline(always)]
fn is_missed(deadline: u64, when: u64, excused_at: u64) -> bool {
    deadline < when && deadline < excused_at
}

impl World<'_, '_> {
    #[inline(always)]
    fn service(&mut self, slot: u32) -> &mut Service {
        &mut self.bursts[slot].service
    }

    /// How the destination stands with the present attempt, or else with an earlier one.
    #[inline(always)]
    fn stage(&mut self, slot: u32, is_fresh: bool) -> &mut Destination {
        let service = self.service(slot);
        if is_fresh { &mut service.destination } else { &mut service.earlier.destination }
    }

    /// Whether the source has yet to send the last bit, and has not stopped.
    #[inline(always)]
    fn is_unsent(&self, slot: u32) -> bool {
        let burst = &self.bursts[slot];
        burst.service.is_open && !burst.is_sent(self.plan.is_announced, self.now)
    }

    /// The longest that a message takes between a burst's source and a place.
    #[inline(always)]
    fn latest(&self, at: At) -> u64 {
        let jitter = u64::from(at.place).saturating_mul(self.plan.jitter);
        self.bursts[at.slot].leg(at.place).distance.saturating_add(jitter)
    }

    fn destination(&self, slot: u32) -> At {
        At { slot, place: self.bursts[slot].exit() }
    }

    /// A switch has refused the burst. Only contention is an excuse: the protocol chose the offset.
    /// The source and each holder have until the news can reach them.
    #[cold]
    pub(super) fn note_refusal(&mut self, at: At, cause: Cause, is_contention: bool) {
        let now = self.now;
        self.bursts[at.slot].mishaps.refused.get_or_insert((at.place, cause));
        self.spoil(at.slot);
        let reaches_source = (now + self.plan.timing.t_setup.0).saturating_add(self.latest(at));
        let service = self.service(at.slot);
        if is_contention {
            service.excused_at = service.excused_at.min(now);
        }
        if service.source == Source::Sending {
            service.source = Source::Refused;
        }
        if service.has_lost_a_message() {
            return;
        }
        service.stopped_by = service.stopped_by.min(reaches_source);
        for place in 1..=at.place {
            // The node that refuses has as long as the one before it.
            let deadline =
                reaches_source - self.latest(At { place: place.min(at.place - 1), ..at });
            let station = self.bursts[at.slot].leg(place).station;
            if station != NOBODY
                && let Some(hold) = &mut self.stations[station].hold
            {
                hold.deadline = hold.deadline.min(deadline);
            }
        }
    }

    /// Some of the light will never arrive.
    pub(super) fn note_cut(&mut self, at: At) {
        self.bursts[at.slot].mishaps.cut.get_or_insert(at.place);
        self.spoil(at.slot);
    }

    fn spoil(&mut self, slot: u32) {
        let service = self.service(slot);
        service.is_spoiled =
            !service.has_lost_a_message() && service.destination != Destination::Ended;
    }

    #[inline(always)]
    pub(super) fn note_light_taken(&mut self, at: At, is_fresh: bool) {
        if *self.stage(at.slot, is_fresh) == Destination::Unaware {
            self.breach(at, Breach::UNOFFERED);
        }
    }

    /// A destination's upper layer takes the burst, and wants that confirmed.
    #[inline(always)]
    pub(super) fn accept(&mut self, at: At, station: u32) {
        let stage = self.stage(at.slot, self.is_fresh(station));
        if *stage == Destination::Offered {
            *stage = Destination::Taken;
        }
        self.offer(at, Event::Upper(Request::SetupComplete), &[Quantity::number(1)], 0, 0);
    }

    /// An unannounced burst comes to its end, unless its source has stopped or started again.
    pub(super) fn end(&mut self, slot: u32) {
        let now = self.now;
        if !self.service(slot).is_open || self.service(slot).last_bit != now {
            return;
        }
        let exit = self.destination(slot);
        // News from the source may have to follow its setup, which each switch takes time over.
        let is_behind_setup = self.service(slot).destination == Destination::Unaware;
        let switches = u64::from(is_behind_setup) * u64::from(exit.place - 1);
        let heard_by =
            (now + switches * self.plan.timing.t_setup.0).saturating_add(self.latest(exit));
        // A switch may wait for the far end's answer before it lets go.
        let back = self.latest(exit) - self.latest(At { slot, place: 1 });
        self.service(slot).heard_by = heard_by;
        self.service(slot).freed_by = heard_by.saturating_add(back);
        self.finish(slot, now);
        self.offer(At { slot, place: 0 }, Event::Upper(Request::Close), &[], 0, 0);
    }

    /// The source's upper layer is done with the burst at `when`, or never is.
    #[inline]
    pub(super) fn finish(&mut self, slot: u32, when: u64) {
        let source = At { slot, place: 0 };
        let Service { is_open, stopped_by, lost_at, last_bit, excused_at, .. } =
            *self.service(slot);
        if !is_open {
            return;
        }
        if is_missed(stopped_by, when, lost_at) {
            self.breach(source, Breach::UNTOLD);
        }
        if last_bit < when && is_missed(self.let_go_by(source), when, excused_at) {
            self.breach(source, Breach::REPORTED_LATE);
        }
        if last_bit > self.now {
            self.service(slot).last_bit = NEVER;
            self.go_dark(slot);
        }
        self.service(slot).is_open = false;
    }

    /// A source's machine tells its upper layer something, in answer to `event`.
    #[inline(never)]
    pub(super) fn hear_at_source(&mut self, at: At, notice: Notice, field: Quantity, event: Event) {
        let Service { destination, excused_at, .. } = *self.service(at.slot);
        match notice {
            Notice::ClearToSend => self.start_light(at, field),
            Notice::Connected
                if matches!(destination, Destination::Unaware | Destination::Offered) =>
            {
                self.breach(at, Breach::CONNECTED_EARLY);
            }
            Notice::Failure if excused_at == NEVER => self.breach(at, Breach::FALSE_FAILURE),
            Notice::TransmissionComplete | Notice::ConnectionFailure => {
                self.end_at_source(at, notice == Notice::ConnectionFailure, event);
            }
            _ => {}
        }
    }

    /// With no wavelength there is no light.
    #[inline]
    fn start_light(&mut self, at: At, field: Quantity) {
        let Some(wavelength) = field.as_wavelength().filter(|_| self.is_unsent(at.slot)) else {
            return;
        };
        let burst = &self.bursts[at.slot];
        if let Some(ray) = burst.rays.get(burst.service.root as usize) {
            if ray.lane.wavelength != wavelength {
                let until = burst.service.last_bit;
                self.go_dark(at.slot);
                self.note_cut(at);
                self.emit(at.slot, wavelength, until);
            }
            return;
        }
        let until = self.now + burst.arrival.length;
        self.service(at.slot).last_bit = until;
        self.emit(at.slot, wavelength, until);
        if !self.plan.is_announced {
            self.bursts[at.slot].pending += 1;
            self.schedule(Kind::End, until, Phase::Ordinary, at, 0);
        }
    }

    #[inline]
    fn end_at_source(&mut self, at: At, is_failure: bool, event: Event) {
        let service = *self.service(at.slot);
        let is_unsent = self.is_unsent(at.slot);
        if service.source == Source::Done {
            self.breach(at, Breach::ENDED_AGAIN);
        } else if is_failure {
            if !service.is_excused() && service.source == Source::Sending {
                self.breach(at, Breach::FALSE_FAILURE);
            }
        } else if is_unsent {
            self.breach(at, Breach::COMPLETED_EARLY);
        } else if service.source == Source::Refused && matches!(event, Event::Receive(..)) {
            // A source may finish before it can know of a refusal, but not because it has heard.
            self.breach(at, Breach::COMPLETED_CUT);
        }
        self.service(at.slot).source = Source::Done;
        if (is_failure && service.is_open || is_unsent) && !service.is_excused() {
            self.breach(at, Breach::ABANDONED);
        }
        if is_unsent {
            self.note_cut(at);
        }
        self.finish(at.slot, self.now);
    }

    /// A destination's machine tells its upper layer something, in answer to `event`.
    #[inline(never)]
    pub(super) fn hear_at_destination(&mut self, station: u32, notice: Notice, event: Event) {
        let at = self.stations[station].at;
        if notice == Notice::Open {
            self.stations[station].clocks[ANSWER] = self.now;
        }
        if self.bursts[at.slot].attempt > 0 && self.judge_stale_notice(station, notice) {
            return;
        }
        let destination = self.service(at.slot).destination;
        match notice {
            Notice::Open => {
                if destination != Destination::Unaware {
                    self.breach(at, Breach::OFFERED_AGAIN);
                }
                self.service(at.slot).destination = Destination::Offered;
            }
            Notice::TransmissionComplete | Notice::Failure | Notice::Close => {
                self.judge_ending(at, notice, event);
                if !destination.is_waiting() {
                    self.breach(at, Breach::ENDED_AGAIN);
                }
                self.end_at_destination(at, self.now);
            }
            _ => {}
        }
    }

    #[inline]
    fn judge_ending(&mut self, at: At, notice: Notice, event: Event) {
        let service = *self.service(at.slot);
        let is_faultless = !service.is_excused() && !service.is_spoiled;
        // A loss can keep a source from ever starting, which its destination cannot know.
        let is_to_start = self.is_unsent(at.slot) && !service.has_lost_a_message();
        let breach = match notice {
            Notice::TransmissionComplete
                if is_to_start || self.bursts[at.slot].has_light_for(at.place, self.now) =>
            {
                Breach::COMPLETED_EARLY
            }
            Notice::TransmissionComplete if service.is_spoiled => Breach::COMPLETED_CUT,
            Notice::Failure if is_faultless => Breach::FALSE_FAILURE,
            Notice::Close if service.destination.is_waiting() => {
                // A timer tells of no close, unless the machine has waited since it heard of one.
                let is_heard = service.heard_by != NEVER && service.heard_by >= self.now;
                let is_unclosed = match event {
                    Event::Timeout(_) => service.is_open || is_faultless && !is_heard,
                    _ => is_faultless && self.is_unsent(at.slot),
                };
                if is_unclosed { Breach::CLOSED_BY_NOBODY } else { return }
            }
            _ => return,
        };
        self.breach(at, breach);
    }

    /// The destination's upper layer stops waiting at `when`, or never does.
    #[inline]
    pub(super) fn end_at_destination(&mut self, at: At, when: u64) {
        let service = *self.service(at.slot);
        if service.destination.is_waiting() {
            if is_missed(service.heard_by.saturating_add(service.waited), when, service.lost_at) {
                self.breach(at, Breach::CLOSE_UNHEARD);
            }
            if is_missed(self.let_go_by(at), when, service.excused_at) {
                self.breach(at, Breach::REPORTED_LATE);
            }
        }
        self.service(at.slot).destination = Destination::Ended;
        self.service(at.slot).is_spoiled = false;
    }

    /// A machine that is idle again has said all that it will.
    #[inline]
    pub(super) fn note_idle(&mut self, at: At) {
        let Service { is_open, destination, .. } = *self.service(at.slot);
        if at.place == 0 && !is_open {
            self.service(at.slot).source = Source::Done;
        } else if at.place == self.bursts[at.slot].exit() {
            if destination.is_waiting() {
                self.breach(at, Breach::FORGOTTEN);
                self.end_at_destination(at, self.now);
            }
            self.look_again_at(at);
        }
    }

    /// Until when a node may have the burst. By default it has a round trip of the route to spare.
    #[inline]
    fn let_go_by(&self, at: At) -> u64 {
        let burst = &self.bursts[at.slot];
        let mut allowed = self.plan.constants[burst.constants as usize].free_within;
        if self.plan.protocol.allows_round_trip() {
            let round_trip = self.latest(self.destination(at.slot)).saturating_mul(2);
            allowed = allowed.saturating_add(round_trip);
        }
        burst.service.last_bit.saturating_add(allowed).saturating_add(self.latest(at))
    }

    /// A switch frees a reservation at `when`, or never does.
    #[inline(always)]
    pub(super) fn judge_release(&mut self, station: u32, hold: &Hold, when: u64) {
        let at = self.stations[station].at;
        let burst = &self.bursts[at.slot];
        let passed = burst.service.last_bit.saturating_add(burst.leg(at.place).distance);
        if hold.deadline < when || passed < when || passed < hold.end && hold.end != NEVER {
            self.judge_late_release(station, hold, when);
        }
    }

    fn judge_late_release(&mut self, station: u32, hold: &Hold, when: u64) {
        let at = self.stations[station].at;
        let Service { lost_at, excused_at, freed_by, waited, .. } = *self.service(at.slot);
        if hold.deadline < when {
            self.breach(at, Breach::STILL_HELD);
        }
        // A close need not find what an earlier attempt left behind.
        if is_missed(freed_by.saturating_add(waited), when, lost_at) && self.is_fresh(station) {
            self.breach(at, Breach::CLOSE_UNFREED);
        }
        let deadline = self.let_go_by(at);
        if is_missed(deadline, when, excused_at) {
            self.breach(at, Breach::HELD_TOO_LONG);
        } else if hold.end != NEVER && hold.end > deadline && excused_at == NEVER {
            self.breach(at, Breach::BOOKED_TOO_LONG);
        }
    }
}
