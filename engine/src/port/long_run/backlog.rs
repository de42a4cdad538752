//! The setups of a long run that the ledger has yet to hear of.
//!
//! Nothing reads the ledger during a run, and most bursts are finished before 256 more setups have
//! come. Those never enter it: only the latest finished end of each wavelength does.

use crate::port::ledger::{Entry, Ledger};

const SLOTS: usize = 256;

/// The wavelength of a setup that was refused.
pub(super) const REFUSED: u8 = 64;

/// A ring of the latest setups on up to 64 wavelengths.
pub(super) struct Backlog {
    slots: [Slot; SLOTS],
    count: usize,
    /// By wavelength, with room for [`REFUSED`].
    finished: [u64; 128],
}

#[derive(Clone, Copy, Default)]
struct Slot {
    entry: Entry,
    wavelength: u8,
}

impl Backlog {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Backlog { slots: [Slot::default(); SLOTS], count: 0, finished: [0; 128] }
    }

    /// Adds a setup, and returns where its wavelength must be written. The ends on one wavelength
    /// must not decrease.
    #[inline(always)]
    pub(super) fn push(&mut self, ledger: &mut Ledger, entry: Entry, at: u64) -> &mut u8 {
        let slot = &mut self.slots[self.count % SLOTS];
        if slot.entry.end > at {
            slot.record_while_live(ledger, at);
        } else {
            self.finished[usize::from(slot.wavelength % 128)] = slot.entry.end;
        }
        slot.entry = entry;
        self.count += 1;
        &mut slot.wavelength
    }

    /// Brings the ledger up to date, at the end of the run.
    pub(super) fn settle(&self, ledger: &mut Ledger, at: u64) {
        for index in self.count.saturating_sub(SLOTS)..self.count {
            self.slots[index % SLOTS].record(ledger, at);
        }
        ledger.forget(&self.finished[..usize::from(REFUSED)]);
    }
}

impl Slot {
    #[inline(always)]
    fn record(&self, ledger: &mut Ledger, at: u64) {
        if self.wavelength != REFUSED {
            ledger.record(self.wavelength.into(), self.entry, at);
        }
    }

    #[cold]
    #[inline(never)]
    fn record_while_live(&self, ledger: &mut Ledger, at: u64) {
        self.record(ledger, at);
    }
}
