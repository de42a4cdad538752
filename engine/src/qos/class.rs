//! One class on one port: its promise, its wavelengths and its counts.

use super::{BILLION, Counts, Guarantee};
use std::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Class {
    pub(super) counts: Counts,
    threshold: u64,
    guard: u64,
    /// The wavelengths allocated to it.
    pub(super) set: Range<u32>,
    /// How many it may occupy, under the schemes that count them.
    pub(super) limit: u32,
    /// It got fewer than it asked for, and the scheme lends it others.
    pub(super) borrows: bool,
    /// The end of the sets that it may borrow from, which come first.
    pub(super) lent_below: u32,
    pub(super) is_best_effort: bool,
}

impl Class {
    /// The guaranteed classes, and then best effort.
    pub(super) fn all(guarantees: &[Guarantee], wavelengths: u32, lends: bool) -> Vec<Class> {
        let (mut start, mut lent) = (0u32, 0);
        let class = |guarantee: Option<&Guarantee>| {
            let asked = guarantee.map_or(wavelengths - start, |own| own.wavelengths);
            let set = start..start.saturating_add(asked).min(wavelengths);
            let size = set.end - set.start;
            let borrows = lends && size < asked;
            if !borrows && size > 0 {
                lent = set.end;
            }
            start = set.end;
            Class {
                counts: Counts::default(),
                threshold: guarantee.map_or(0, |own| own.threshold.into()),
                guard: guarantee.map_or(0, |own| own.guard.into()),
                set,
                limit: if borrows { asked } else { size },
                borrows,
                lent_below: if borrows { lent } else { 0 },
                is_best_effort: guarantee.is_none(),
            }
        };
        guarantees.iter().map(Some).chain([None]).map(class).collect()
    }

    #[inline(always)]
    pub(super) fn count(&mut self, dropped: bool, memory: u64) {
        let Counts { offered, lost } = &mut self.counts;
        *offered += 1;
        *lost += u64::from(dropped);
        if *offered >= memory {
            (*offered, *lost) = (*offered - *offered / 2, *lost - *lost / 2);
        }
    }

    /// How far the loss is below the threshold, in billionths.
    #[inline]
    pub(super) fn slack(&self) -> u64 {
        let Counts { offered, lost } = self.counts;
        let loss = match lost.checked_mul(BILLION.into()) {
            Some(scaled) => scaled / offered.max(1),
            None => (u128::from(lost) * u128::from(BILLION) / u128::from(offered.max(1))) as u64,
        };
        self.threshold.saturating_sub(loss)
    }

    /// Whether the class, with this slack, accepts a loss on this draw.
    #[inline]
    pub(super) fn yields(&self, slack: u64, chance: u32) -> bool {
        u64::from(chance) * self.guard < slack * u64::from(BILLION)
    }
}
