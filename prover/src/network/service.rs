//! Judges what upper layers are told, as `check` does.
//!
//! With folded links, a node's clock is ahead of those upstream: what they do next may really have
//! happened already. And it is behind those downstream: what they have done is sure to have
//! happened only once a message says so. Where that leaves the answer open, it is in doubt.

use super::light::Stretch;
use super::world::{Destination, Excuse, Service, Source};
use super::{Observer, Step};
use crate::time::{Number, Time};
use burstcheck_models::Property;
use burstcheck_models::parts::{At, Breach};
use burstcheck_spec::property::BurstFact;
use burstcheck_spec::{Event, Notice};

impl<V: Number, T: Time<V>, O: Observer<V>> Step<'_, V, T, O> {
    pub(super) fn service(&mut self, slot: u8) -> &mut Service<V> {
        &mut self.world.burst_mut(slot).service
    }

    pub(super) fn has_lost_a_message(&self, slot: u8) -> bool {
        self.world.burst(slot).excuse == Excuse::Loss
    }

    pub(super) fn note_refused(&mut self, slot: u8) {
        self.remember(slot, BurstFact::Refused);
        self.spoil(slot);
        if self.service(slot).source == Source::Sending {
            self.service(slot).source = Source::Refused;
        }
    }

    /// Some of the light will never arrive.
    pub(super) fn note_cut(&mut self, slot: u8) {
        self.remember(slot, BurstFact::Cut);
        self.spoil(slot);
        if self.service(slot).completed_in.is_some() && !self.has_lost_a_message(slot) {
            self.note_completed_early(slot);
        }
    }

    fn would_spoil(&self, slot: u8) -> bool {
        !self.has_lost_a_message(slot)
            && self.world.burst(slot).service.destination != Destination::Ended
    }

    fn spoil(&mut self, slot: u8) {
        self.service(slot).is_spoiled = self.would_spoil(slot);
    }

    /// Light is dropped, if the stretch lasts.
    pub(super) fn note_light_lost(&mut self, at: At, stretch: Stretch<V>) {
        let burst = *self.world.burst(at.slot);
        let is_pending = burst.service.completed_in.is_some();
        let is_news = burst.service.is_spoiled != self.would_spoil(at.slot)
            || self.plan.watch.facts & !burst.facts & 1 << BurstFact::Cut as u8 != 0;
        if (is_news || is_pending) && self.lasts(stretch) {
            self.note_cut(at.slot);
            self.doubt_completion(at.slot);
        }
    }

    /// Light reaches the end of its route, if the stretch lasts.
    pub(super) fn note_light_arrives(&mut self, at: At, is_taken: bool, stretch: Stretch<V>) {
        let Service { destination, earlier, completed_in, .. } = *self.service(at.slot);
        let stage = if self.has_stale_light(at) { earlier } else { destination };
        if is_taken && stage == Destination::Unaware && self.lasts(stretch) {
            self.breach(at, Breach::UNOFFERED);
        }
        if self.time.less(stretch.from, completed_in)
            && completed_in.is_some()
            && self.lasts(stretch)
        {
            self.note_completed_early(at.slot);
        }
    }

    /// A destination's upper layer speaks, about the attempt that its machine works for.
    pub(super) fn note_answer(&mut self, at: At, next: fn(Destination) -> Destination) {
        let is_stale = self.is_stale(at);
        let Service { destination, earlier, .. } = self.service(at.slot);
        let stage = if is_stale { earlier } else { destination };
        *stage = next(*stage);
    }

    /// Whether a message that a node sends upstream now shows that the destination took the burst.
    pub(super) fn knows_it_was_taken(&self, at: At) -> bool {
        let has_taken = !self.world.burst(at.slot).service.destination.is_untaken();
        !self.plan.frame.is_global()
            && (self.has_heard_of_taking || (at.depth == self.exit() && has_taken))
    }

    /// An upper layer says `Close`, early or at the end of an unannounced burst.
    pub(super) fn note_close(&mut self, at: At) {
        let stage = self.service(at.slot).destination;
        if at.depth > 0 {
            self.note_answer(at, Destination::closed);
        } else if !self.world.burst(at.slot).is_endless() && self.is_unsent(at.slot) {
            self.service(at.slot).source = Source::Stopped;
            self.note_cut(at.slot);
        }
        self.time_the_close(at, stage);
    }

    /// A machine tells its upper layer something, in answer to `event`.
    pub(super) fn judge_notice(&mut self, at: At, notice: Notice, event: Event) {
        if at.depth == 0 {
            self.judge_source(at, notice, event);
        } else if at.depth == self.exit() && !self.judge_stale_notice(at, notice) {
            self.judge_destination(at, notice, event);
        }
    }

    fn judge_source(&mut self, at: At, notice: Notice, event: Event) {
        let Service { source, destination, .. } = *self.service(at.slot);
        let is_folded = !self.plan.frame.is_global();
        match notice {
            Notice::Connected if destination.is_untaken() => {
                return self.breach(at, Breach::CONNECTED_EARLY);
            }
            Notice::Connected if is_folded && !self.has_heard_of_taking => {
                return self.doubt(Property::NoFalseSuccess);
            }
            Notice::ClearToSend => return self.doubt_completion(at.slot),
            Notice::Failure if self.may_be_blameless(at) => {
                return self.blame(at, Breach::FALSE_FAILURE);
            }
            Notice::TransmissionComplete | Notice::ConnectionFailure if source == Source::Done => {
                self.breach(at, Breach::ENDED_AGAIN);
            }
            Notice::TransmissionComplete => {
                if self.is_unsent(at.slot) || source == Source::Stopped {
                    self.breach(at, Breach::COMPLETED_EARLY);
                // A source may finish before it can know of a refusal, but not because it has heard.
                } else if source == Source::Refused && matches!(event, Event::Receive(..)) {
                    self.breach_unless_folded(at, Breach::COMPLETED_CUT);
                }
            }
            Notice::ConnectionFailure => match source {
                _ if !self.may_be_blameless(at) => {}
                Source::Sending => self.blame(at, Breach::FALSE_FAILURE),
                Source::Refused if is_folded => self.doubt(Property::NoFalseFailure),
                _ => {}
            },
            _ => return,
        }
        self.service(at.slot).source = Source::Done;
    }

    fn judge_destination(&mut self, at: At, notice: Notice, event: Event) {
        let Service { destination, is_spoiled, .. } = *self.service(at.slot);
        match notice {
            Notice::Open => {
                if destination != Destination::Unaware {
                    self.breach(at, Breach::OFFERED_AGAIN);
                    // The monitors at other nodes take it that a destination never goes back.
                    self.doubt_if_folded(Property::NoFalseSuccess);
                    self.doubt_if_folded(Property::CloseTravels);
                }
                return self.service(at.slot).destination = Destination::Offered;
            }
            Notice::TransmissionComplete => self.judge_completion(at, is_spoiled),
            // A cut that is still to come upstream may really have come first.
            Notice::Failure if self.may_be_blameless(at) && !is_spoiled => {
                match self.is_light_to_come(at) {
                    true => self.breach_unless_folded(at, Breach::FALSE_FAILURE),
                    false => self.breach(at, Breach::FALSE_FAILURE),
                }
            }
            Notice::Close if destination.is_waiting() && self.is_unclosed(at, event) => {
                self.breach_unless_folded(at, Breach::CLOSED_BY_NOBODY);
            }
            Notice::Failure | Notice::Close => {}
            _ => return,
        }
        if [Destination::Unaware, Destination::Ended].contains(&destination) {
            self.breach(at, Breach::ENDED_AGAIN);
        }
        self.end_at_destination(at.slot);
    }

    /// Whether a destination that reports a close, in answer to `event`, cannot have heard of one.
    fn is_unclosed(&mut self, at: At, event: Event) -> bool {
        let Service { is_spoiled, closed_for, .. } = *self.service(at.slot);
        let is_faultless = self.may_be_blameless(at) && !is_spoiled;
        let is_closing = closed_for.iter().any(|since| since.is_some());
        match event {
            Event::Timeout(_) => self.world.burst(at.slot).is_open || is_faultless && !is_closing,
            _ => is_faultless && self.is_unsent(at.slot),
        }
    }

    fn is_light_to_come(&mut self, at: At) -> bool {
        self.is_unsent(at.slot) || self.world.has_light_for(at)
    }

    /// A loss can keep a source from ever starting, which its destination cannot know.
    fn is_early(&mut self, at: At) -> bool {
        (self.is_unsent(at.slot) && !self.has_lost_a_message(at.slot))
            || self.world.has_light_for(at)
    }

    fn judge_completion(&mut self, at: At, is_spoiled: bool) {
        if self.plan.frame.is_global() && self.is_early(at) {
            self.breach(at, Breach::COMPLETED_EARLY);
        } else if is_spoiled {
            self.breach(at, Breach::COMPLETED_CUT);
        } else if !self.plan.frame.is_global()
            && self.plan.wants(Property::NoFalseSuccess)
            && self.is_light_to_come(at)
        {
            // It is judged by what happens upstream until the source's clock reaches this instant.
            self.doubt_completion(at.slot);
            self.service(at.slot).completed_in =
                self.plan.lead(self.time, self.route(at.slot), at.depth);
        }
    }

    /// The source's clock passes, within `duration`, the instant at which the destination completed.
    pub(super) fn pass_completion(&mut self, slot: u8, duration: V) {
        let completed_in = self.service(slot).completed_in;
        if completed_in.is_some() && self.time.at_most(completed_in, duration) {
            let burst = *self.world.burst(slot);
            if burst.is_unsent && !burst.light.is_some() && !self.has_lost_a_message(slot) {
                self.note_completed_early(slot);
            } else if self.world.has_light_for(At { slot, depth: self.exit() }) {
                self.doubt_completion(slot);
            }
            if self.time.less(completed_in, duration) {
                self.service(slot).completed_in = V::NONE;
            }
        }
    }

    fn note_completed_early(&mut self, slot: u8) {
        self.service(slot).completed_in = V::NONE;
        self.breach(At { slot, depth: self.exit() }, Breach::COMPLETED_EARLY);
    }

    fn doubt_completion(&mut self, slot: u8) {
        if std::mem::replace(&mut self.service(slot).completed_in, V::NONE).is_some() {
            self.doubt(Property::NoFalseSuccess);
        }
    }

    fn end_at_destination(&mut self, slot: u8) {
        self.service(slot).destination = Destination::Ended;
        self.service(slot).is_spoiled = false;
    }

    /// A machine that is idle again has said all that it will.
    pub(super) fn note_row_ended(&mut self, at: At) {
        self.note_attempt_after_row(at);
        if self.world.place(at).is_live() {
            return;
        }
        if at.depth == 0 && !self.world.burst(at.slot).is_open {
            self.service(at.slot).source = Source::Done;
        } else if at.depth == self.exit() {
            match self.service(at.slot).destination {
                Destination::Unaware => {}
                Destination::Declined => self.service(at.slot).destination = Destination::Unaware,
                stage => {
                    if stage.is_waiting() {
                        self.breach(at, Breach::FORGOTTEN);
                    }
                    self.end_at_destination(at.slot);
                }
            }
        }
    }
}
