//! The pick `first-fit` over a batch.
//!
//! The pipeline never passes over an admissible wavelength, so a proposal that the exact times allow
//! is the answer. One that they do not is a *miss*: its key tied with an earlier time, or the
//! wavelength was already two deep, which is too rare to be worth keys of its own.

use super::marks::{REFUSED, mark};
use super::ruler::Ruler;
use super::{Work, with_avx2};
use crate::Setup;
use pulp::x86::V3;
use std::hint::select_unpredictable;

/// The pipeline repays its refills only if it has fewer misses than one in this many setups.
const SETUPS_A_MISS: usize = 24;
/// How many misses beyond that are put down to chance.
const SPARE_MISSES: usize = 8;

impl Work {
    /// Decides and books the claims, or at least the first, and returns how many. Meanwhile the
    /// batch at `next` is fetched into the cache, if there is one.
    #[inline(always)]
    pub(super) fn first_fit(&mut self, simd: V3, two_deep: bool, next: *const Setup) -> usize {
        let ruler = Ruler::new(self.claims.ats[0], self.claims.latest);
        let count = self.claims.count;
        self.keys.load(simd, ruler, &self.claims);
        self.pipeline.load(&mut self.keys, count);
        let (mut decided, mut misses) = (0, 0);
        while decided < count && misses <= SPARE_MISSES + decided / SETUPS_A_MISS {
            let miss = match two_deep {
                true => self.until_miss::<true>(simd, ruler, decided, next),
                false => self.until_miss::<false>(simd, ruler, decided, next),
            };
            let Some(index) = miss else { return count };
            (decided, misses) = (index + 1 + self.repeats(index), misses + 1);
            for index in index..decided {
                let timely = self.keys.limits[index] != mark(REFUSED);
                let lane =
                    if timely { self.lanes.first_fit(simd, &self.claims, index) } else { REFUSED };
                self.lanes.book(two_deep, &self.claims, index, lane);
                self.keys.marks[index] = mark(lane);
            }
        }
        decided
    }

    /// How many setups after a miss to decide without the pipeline. One miss in four on a wavelength
    /// that is two deep would come again at once, and cost another refill.
    #[inline(always)]
    fn repeats(&self, miss: usize) -> usize {
        let (lane, mut repeats) = (self.keys.marks[miss] as u8, 0);
        for later in 1..=3 {
            let index = (miss + later).min(self.claims.count - 1);
            let again = self.lanes.is_two_deep(&self.claims, index, lane);
            repeats = select_unpredictable(again, index - miss, repeats);
        }
        repeats
    }

    #[inline(always)]
    fn until_miss<const TWO_DEEP: bool>(
        &mut self,
        simd: V3,
        ruler: Ruler,
        start: usize,
        next: *const Setup,
    ) -> Option<usize> {
        with_avx2(
            simd,
            #[inline(always)]
            move || {
                let Work { claims, keys, pipeline, lanes } = self;
                let horizons = lanes.keys(simd, ruler);
                let confirm = |index, lane| lanes.book(TWO_DEEP, claims, index, lane);
                pipeline.run(simd, keys, horizons, start, next, confirm)
            },
        )
    }
}
