//! Keeps a burst's attempts apart, so that each is judged afresh, as the checker does.
//!
//! Messages, stations and rays carry the number of their attempt. Those of an earlier one are stale,
//! and little is judged of them.

use super::World;
use crate::burst::{DestinationStage as Destination, Earlier, Mishaps, Service};
use crate::event::NEVER;
use crate::pool::NOBODY;
use crate::station::At;
use burstcheck_models::Breach;
use burstcheck_spec::Notice;

impl World<'_, '_> {
    /// Whether a station belongs to its burst's present attempt.
    #[inline(always)]
    pub(super) fn is_fresh(&self, station: u32) -> bool {
        let station = &self.stations[station];
        station.attempt == self.bursts[station.at.slot].attempt
    }

    /// The source at this station gives its attempt up.
    pub(super) fn retry(&mut self, source: u32) {
        let at = self.stations[source].at;
        let burst = &self.bursts[at.slot];
        let service = burst.service;
        if !service.is_open {
            return;
        }
        let mut earlier = service.earlier;
        let destination = burst.leg(burst.exit()).station;
        if destination == NOBODY || self.is_fresh(destination) {
            let is_cut = service.is_spoiled || !burst.is_sent(self.plan.is_announced, self.now);
            earlier = Earlier {
                destination: if destination == NOBODY {
                    Destination::Unaware
                } else {
                    service.destination
                },
                is_spoiled: is_cut && !service.has_lost_a_message(),
            };
        }
        if !service.is_excused() {
            self.breach(at, Breach::RETRIED);
        }
        self.go_dark(at.slot);
        let burst = &mut self.bursts[at.slot];
        burst.attempt += 1;
        burst.mishaps = Mishaps { refused: None, cut: None, ..burst.mishaps };
        burst.service = Service { earlier, ..Service::default() };
        self.stations[source].attempt = burst.attempt;
        self.trace(at, || "begins a new attempt".into());
    }

    /// A message of this attempt is lost. A stale one excuses only what is stale.
    pub(super) fn note_loss(&mut self, slot: u32, attempt: u32) {
        let now = self.now;
        let burst = &mut self.bursts[slot];
        let is_fresh = attempt == burst.attempt;
        if is_fresh {
            burst.service.excused_at = burst.service.excused_at.min(now);
            burst.service.lost_at = burst.service.lost_at.min(now);
            burst.service.is_spoiled = false;
        } else {
            burst.service.earlier.is_spoiled = false;
        }
        for leg in burst.legs.iter().filter(|leg| leg.station != NOBODY) {
            let station = &mut self.stations[leg.station];
            let is_excused = is_fresh || station.attempt != burst.attempt;
            if let Some(hold) =
                station.hold.as_mut().filter(|hold| is_excused && hold.deadline >= now)
            {
                hold.deadline = NEVER;
            }
        }
    }

    /// Judges a destination's notice if it is about an earlier attempt. Returns whether it was.
    ///
    /// In the row that makes it fresh, a machine may still report the end of the earlier one.
    pub(super) fn judge_stale_notice(&mut self, station: u32, notice: Notice) -> bool {
        let at = self.stations[station].at;
        let is_fresh = self.is_fresh(station);
        let Earlier { destination, is_spoiled } = self.bursts[at.slot].service.earlier;
        if is_fresh && !destination.is_waiting() {
            return false;
        }
        let next = match notice {
            Notice::Open => {
                if destination != Destination::Unaware {
                    self.breach(at, Breach::OFFERED_AGAIN);
                }
                if is_fresh { Destination::Unaware } else { Destination::Offered }
            }
            Notice::TransmissionComplete | Notice::Failure | Notice::Close => {
                if notice == Notice::TransmissionComplete && is_spoiled {
                    self.breach(at, Breach::COMPLETED_CUT);
                }
                if !destination.is_waiting() {
                    self.breach(at, Breach::ENDED_AGAIN);
                }
                Destination::Ended
            }
            _ => destination,
        };
        self.bursts[at.slot].service.earlier.destination = next;
        !(is_fresh && notice == Notice::Open)
    }

    /// A destination has run a row. An offer that still stands at a fresh one is the new attempt's.
    pub(super) fn note_attempt_after_row(&mut self, at: At) {
        let station = self.bursts[at.slot].leg(at.place).station;
        if station != NOBODY && !self.is_fresh(station) {
            return;
        }
        let service = &mut self.bursts[at.slot].service;
        let stage = std::mem::take(&mut service.earlier).destination;
        if stage.is_waiting() && station != NOBODY {
            service.destination = stage;
        } else if stage.is_waiting() {
            self.breach(at, Breach::FORGOTTEN);
        }
    }
}
