//! What waits in this loop's calendar.

use crate::list::Entry;

/// Within one instant, messages go in this order, and then in the order of their bursts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Release,
    Nack,
    MarkedNack,
    Ack,
    /// Before setups, so that a winner is not refused for its victim's reservation.
    Cancel,
    Setup,
    /// An assembly timer, whose subject is a flow and not a burst.
    Timer,
}

const KINDS: [Kind; 7] = [
    Kind::Release,
    Kind::Nack,
    Kind::MarkedNack,
    Kind::Ack,
    Kind::Cancel,
    Kind::Setup,
    Kind::Timer,
];
const SUBJECT_BITS: u32 = 61;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Message {
    pub(super) at: u64,
    rank: u64,
    /// The switch that it reaches, by its place on the burst's route.
    pub(super) hop: u32,
    /// The switch that first sent it, likewise.
    pub(super) origin: u32,
}

impl Message {
    #[inline(always)]
    pub(super) fn new(kind: Kind, subject: u64, at: u64, hop: u32, origin: u32) -> Message {
        Message { at, rank: (kind as u64) << SUBJECT_BITS | subject, hop, origin }
    }

    /// A mark that follows every message of an instant.
    #[inline(always)]
    pub(super) fn after(at: u64) -> Message {
        Message { at, rank: u64::MAX, hop: 0, origin: 0 }
    }

    #[inline(always)]
    pub(super) fn kind(&self) -> Kind {
        KINDS[(self.rank >> SUBJECT_BITS) as usize]
    }

    #[inline(always)]
    pub(super) fn subject(&self) -> u64 {
        self.rank & ((1 << SUBJECT_BITS) - 1)
    }
}

impl Entry for Message {
    #[inline(always)]
    fn at(&self) -> u64 {
        self.at
    }

    #[inline(always)]
    fn lane(&self) -> usize {
        0
    }

    #[inline(always)]
    fn precedes(&self, other: &Message) -> bool {
        self < other
    }
}
