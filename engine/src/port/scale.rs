//! Squeezing 64-bit times into 15-bit keys, so that one instruction compares 16 or 32 of them.
//!
//! A key never decreases with its time. So keys that differ order their times, and only equal
//! keys need the times themselves. The scale decides how often that happens, and never an answer.

use crate::simd::Block;

/// How many keys stand for times before the moment of rescaling.
const PAST: u64 = 0x1000;
/// How many keys the clock may advance through before the next rescaling.
const RUN: u64 = 0x4000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    shift: u32,
    base: u64,
    /// The scale is stale after this instant, or when `left` more setups have come.
    until: u64,
    left: u64,
    since: u64,
    granted: u64,
}

impl Scale {
    pub(super) const START: Scale =
        Scale { shift: 0, base: 0, until: RUN, left: 4, since: 0, granted: 4 };

    #[inline(always)]
    pub(super) fn key(&self, time: u64) -> u16 {
        (time >> self.shift).saturating_sub(self.base).min(u64::from(Block::UNUSED - 1)) as u16
    }

    /// [`Scale::key`] for a time that is not in the past.
    #[inline(always)]
    pub(super) fn key_ahead(&self, time: u64) -> u16 {
        ((time >> self.shift) - self.base).min(u64::from(Block::UNUSED - 1)) as u16
    }

    /// Whether a setup at `at` can do without rescaling.
    #[inline(always)]
    pub(super) fn lasts(&self, at: u64) -> bool {
        self.left > 1 && at <= self.until
    }

    /// Counts a setup, and says whether it is time to rescale.
    #[inline(always)]
    pub(super) fn tick(&mut self, at: u64) -> bool {
        self.left -= 1;
        self.left == 0 || at > self.until
    }

    /// Counts setups that were decided without this scale. If it is stale, the next tick says so.
    #[cfg(target_arch = "x86_64")]
    pub(super) fn skip(&mut self, setups: u64) {
        let covered = setups.min(self.left - 1);
        self.left -= covered;
        self.granted += setups - covered;
    }

    /// A scale that should last for `setups` more at the recent rate, and see `ahead` beyond them.
    pub(super) fn next(&self, at: u64, ahead: u64, setups: u64) -> Scale {
        let seen = self.granted - self.left;
        let span = ((at - self.since).saturating_mul(setups) / seen).max(ahead.saturating_mul(4));
        let shift = (span / RUN).checked_ilog2().map_or(0, |bits| bits + 1);
        // A rate guessed from a few setups is not trusted for long.
        let granted = 4 * seen.min(setups);
        let base = (at >> shift).saturating_sub(PAST);
        let until = at.saturating_add(RUN << shift.min(49));
        Scale { shift, base, until, left: granted, since: at, granted }
    }
}

/// Keys of 31 bits, for one run of setups.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(super) struct Ruler {
    shift: u32,
    base: u64,
}

#[cfg(target_arch = "x86_64")]
impl Scale {
    /// A ruler that is 4,096 times as fine, and 16 times as long. A quarter of it is before `now`.
    #[inline(always)]
    pub(super) fn finer(&self, now: u64) -> Ruler {
        let shift = self.shift.saturating_sub(12);
        Ruler { shift, base: (now >> shift).saturating_sub(1 << 29) }
    }
}

#[cfg(target_arch = "x86_64")]
impl Ruler {
    const LAST: u64 = crate::simd::wide::UNUSED as u64 - 1;

    /// For a time that is not in the past.
    #[inline(always)]
    pub(super) fn key(self, time: u64) -> u32 {
        ((time >> self.shift) - self.base).min(Self::LAST) as u32
    }

    #[inline(always)]
    pub(super) fn keys(self, times: &[u64; 64]) -> [u32; 64] {
        let mut keys = [0; 64];
        for (key, &time) in keys.iter_mut().zip(times) {
            let along = (time >> self.shift).saturating_sub(self.base).min(Self::LAST);
            *key = along as u32 | (u32::from(time == u64::MAX) * crate::simd::wide::UNUSED);
        }
        keys
    }
}
