//! What waits in the calendar.

use burstcheck_simulator::guest::Entry;
use burstcheck_spec::MessageId;
use std::cmp::Ordering;

/// An instant that never comes.
pub(crate) const NEVER: u64 = u64::MAX;

const NUMBER_BITS: u32 = 62;

/// The order within one instant. Within a phase, events go by burst and then as they were made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    /// Timers, and messages that reserve nothing.
    Ordinary,
    /// Last of the signalling, so that a setup finds free whatever is freed at its instant.
    Setup,
    CrossConnect,
    /// Light is judged once all else has settled, which makes intervals half-open.
    Light,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The item holds the message's fields.
    FromUpstream(MessageId),
    FromDownstream(MessageId),
    /// The item is a station, one of whose timers may be due.
    #[default]
    Wake,
    /// An unannounced burst comes to its end.
    End,
    /// The item is a node, whose processor may be free.
    Serve,
    /// The item is a station, whose cross-connect starts beside another.
    Start,
    /// The item is a ray, which arrives or may have to change its way.
    Look,
    /// The burst may be over, or one of the file's properties may have changed.
    Settle,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Event {
    pub(crate) at: u64,
    pub(crate) rank: u64,
    /// Tells apart the events of one rank and instant.
    pub(crate) order: u32,
    /// Its burst's slot.
    pub(crate) slot: u32,
    pub(crate) item: u32,
    pub(crate) place: u16,
    pub(crate) kind: Kind,
}

impl Event {
    #[inline(always)]
    pub(crate) fn new(kind: Kind, at: u64, phase: Phase, number: u64) -> Event {
        Event { at, rank: (phase as u64) << NUMBER_BITS | number, kind, ..Event::default() }
    }

    /// A mark that follows every event of an instant.
    #[inline(always)]
    pub(crate) fn after(at: u64) -> Event {
        Event { at, rank: u64::MAX, order: u32::MAX, ..Event::default() }
    }

    /// A mark that follows the signalling of an instant.
    #[inline(always)]
    pub(crate) fn after_signalling(at: u64) -> Event {
        Event::new(Kind::default(), at, Phase::Setup, (1 << NUMBER_BITS) - 1)
    }

    /// The number of the burst that it was made for.
    #[inline(always)]
    pub(crate) fn number(&self) -> u64 {
        self.rank & ((1 << NUMBER_BITS) - 1)
    }
}

impl Entry for Event {
    #[inline(always)]
    fn at(&self) -> u64 {
        self.at
    }

    #[inline(always)]
    fn lane(&self) -> usize {
        0
    }

    #[inline(always)]
    fn precedes(&self, other: &Event) -> bool {
        self < other
    }
}

impl Ord for Event {
    #[inline(always)]
    fn cmp(&self, other: &Event) -> Ordering {
        (self.at, self.rank, self.order).cmp(&(other.at, other.rank, other.order))
    }
}

impl PartialOrd for Event {
    #[inline(always)]
    fn partial_cmp(&self, other: &Event) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    #[inline(always)]
    fn lt(&self, other: &Event) -> bool {
        if self.at == other.at { self.cmp(other).is_lt() } else { self.at < other.at }
    }

    #[inline(always)]
    fn le(&self, other: &Event) -> bool {
        !other.lt(self)
    }
}

impl PartialEq for Event {
    fn eq(&self, other: &Event) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Event {}
