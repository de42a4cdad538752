//! What waits in this loop's calendar.

use crate::list::Entry;
use crate::loops::switches::Terms;
use burstcheck_engine::{BurstId, Setup, Ticks};

/// A message on its way to an output port. Events are ordered by time, then releases before setups,
/// then by burst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Event {
    pub(crate) at: u64,
    /// The burst's number, with [`Event::SETUP`] set for a setup.
    pub(crate) rank: u64,
    pub(crate) offset: u64,
    pub(crate) length: u64,
    pub(crate) fibre: u32,
    pub(crate) flow: u32,
    pub(crate) tree: u16,
    /// The wavelength that a setup comes on, or that a release frees.
    pub(crate) wavelength: u16,
    pub(crate) has_wavelength: bool,
    /// The batch that counts this burst, or 0 if none does.
    pub(crate) batch: u8,
}

impl Event {
    pub(crate) const SETUP: u64 = 1 << 63;

    #[inline(always)]
    pub(crate) fn is_setup(&self) -> bool {
        self.rank & Event::SETUP != 0
    }

    #[inline(always)]
    pub(crate) fn id(&self) -> u64 {
        self.rank & !Event::SETUP
    }
}

impl Entry for Event {
    #[inline(always)]
    fn at(&self) -> u64 {
        self.at
    }

    #[inline(always)]
    fn lane(&self) -> usize {
        self.fibre as usize
    }

    #[inline(always)]
    fn precedes(&self, other: &Event) -> bool {
        self.at < other.at || self.at == other.at && self.rank < other.rank
    }
}

impl Terms {
    /// The setup and its draw, which depends on the burst and the port but not on the order of work.
    #[inline(always)]
    pub(crate) fn request(self, event: &Event) -> (Setup, u64) {
        let announced = (!self.explicit).then_some(Ticks(event.length));
        let setup =
            Setup::new(BurstId(event.id()), Ticks(event.at), Ticks(event.offset), announced);
        (setup, self.draw(event.id(), event.fibre))
    }
}
