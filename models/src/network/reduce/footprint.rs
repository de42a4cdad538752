//! What a step touches that a step at another node could touch in the same instant.
//!
//! A message takes at least a tick, so within an instant no machine can affect another node's.
//! What nodes share is each burst's monitors: its `Burst`, its `Service` and its holds' deadlines.

use crate::actor::Report;
use crate::fact::{At, Fact, Observer};

/// Each field has a bit for each slot.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Footprint {
    /// It may have read or written the burst's monitors.
    pub(super) monitors: u8,
    /// It made a reservation. A refusal further on sets a deadline only on those already made.
    pub(super) reserved: u8,
    /// It ended a reservation.
    pub(super) freed: u8,
}

impl Footprint {
    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.monitors | self.reserved | self.freed == 0
    }
}

/// Takes a step's footprint from the facts that it reports.
pub(super) struct Recorder {
    /// The depth of the destinations.
    pub(super) exit: u8,
    pub(super) footprint: Footprint,
}

impl Observer for Recorder {
    #[inline]
    fn see(&mut self, at: At, fact: Fact) {
        let (footprint, burst) = (&mut self.footprint, 1 << at.slot);
        match fact {
            Fact::Reported(Report::Reserved(_)) => footprint.reserved |= burst,
            Fact::Reported(Report::Freed(_)) => footprint.freed |= burst,
            Fact::Reported(Report::Evicted { slot }) => footprint.freed |= 1 << slot,
            Fact::Notified(_) if at.depth != 0 && at.depth != self.exit => {}
            Fact::Offered { .. }
            | Fact::Reported(Report::Fired(_) | Report::NoRow | Report::Available(_))
            | Fact::Sent { .. }
            | Fact::Lost(_)
            | Fact::Queued(_)
            | Fact::TimerStarted(..)
            | Fact::TimerStopped(_) => {}
            // A kind of fact that is not known to be harmless is taken not to be.
            _ => footprint.monitors |= burst,
        }
    }

    #[inline]
    fn tick(&mut self) {}
}
