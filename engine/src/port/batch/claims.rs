//! Checking a batch of setups and working out their times, four at once.

use super::BATCH;
use crate::Setup;
use crate::port::Port;
use crate::port::column::NEVER;
use pulp::{cast, x86::V3};
use std::arch::x86_64::__m256i;
use std::hint::cold_path;

/// Times from here on are left to the ordinary code, so that no sum overflows, and the sign
/// of a difference orders its terms.
const HUGE: u64 = 1 << 61;

/// What a port asks of a setup. One may wait `(offset & waits) + more` for a wavelength, which
/// gives every scheme the same code.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    least_offset: u64,
    waits: u64,
    more: u64,
}

impl Terms {
    /// `None` if the port's own times are huge.
    #[inline(always)]
    pub(super) fn of(port: &Port) -> Option<Terms> {
        // A finite patience is at most `t_setup`, so it ends before a timely burst's `from`.
        let (waits, more) = match port.patience {
            NEVER => (u64::MAX, port.t_oxc.wrapping_neg()),
            patience => (0, patience),
        };
        let terms = Terms { least_offset: port.least_offset, waits, more };
        ((port.now | port.least_offset) < HUGE).then_some(terms)
    }

    #[inline(always)]
    fn wait(self, offset: u64) -> u64 {
        (offset & self.waits).wrapping_add(self.more)
    }
}

/// The exact times of a batch.
#[repr(C, align(32))]
pub(super) struct Claims {
    pub(super) ats: [u64; BATCH],
    /// The latest horizon that each burst may follow.
    pub(super) free_by: [u64; BATCH],
    pub(super) ends: [u64; BATCH],
    /// A bit for each setup whose offset is too small.
    pub(super) late: [u64; BATCH.div_ceil(64)],
    /// No `free_by` is later than this.
    pub(super) latest: u64,
    pub(super) count: usize,
}

impl Claims {
    pub(super) const EMPTY: Claims =
        Claims { ats: [0; _], free_by: [0; _], ends: [0; _], late: [0; _], latest: 0, count: 0 };

    /// Reads the setups, and says whether all were in order and had no huge time.
    #[inline(always)]
    pub(super) fn read(&mut self, simd: V3, terms: Terms, now: u64, setups: &[Setup]) -> bool {
        let before = |index: usize| index.checked_sub(1).map_or(now, |last| setups[last].at.0);
        let (mut next, mut seen) = (0, Seen::default());
        (self.late, self.count) = ([0; _], setups.len());
        while next < setups.len() {
            next += self.read_fours(simd, terms, before(next), setups, next, &mut seen);
            for setup in setups[next..].iter().take(4) {
                if setup.at.0 < before(next) {
                    return false;
                }
                self.read_one(terms, setup, next, &mut seen);
                next += 1;
            }
        }
        let longest_wait = terms.wait(seen.offsets.max(terms.least_offset));
        self.latest = before(setups.len()).wrapping_add(longest_wait);
        (seen.offsets | seen.others) < HUGE
    }

    #[inline(always)]
    fn read_one(&mut self, terms: Terms, setup: &Setup, index: usize, seen: &mut Seen) {
        let (at, offset) = (setup.at.0, setup.offset.0);
        let (first, late) = (at.wrapping_add(offset), offset < terms.least_offset);
        self.late[index / 64] |= u64::from(late) << (index % 64);
        self.ats[index] = at;
        self.free_by[index] = if late { at } else { at.wrapping_add(terms.wait(offset)) };
        self.ends[index] = setup.length.map_or(NEVER, |length| first.wrapping_add(length.0));
        seen.offsets |= offset;
        seen.others |= at | setup.length.map_or(0, |length| length.0);
    }

    /// Reads from `start`, a multiple of four, while all of four setups are in order, timely and of
    /// announced length. Returns how many it read.
    #[inline(always)]
    fn read_fours(
        &mut self,
        simd: V3,
        terms: Terms,
        now: u64,
        all: &[Setup],
        start: usize,
        seen: &mut Seen,
    ) -> usize {
        let x = simd.avx2;
        let splat = |value: u64| -> __m256i { cast([value; 4]) };
        let (mut earlier, mut offsets, mut others) = (splat(now), splat(0), splat(0));
        let (fours, mut group) = (all.as_chunks::<4>().0, start / 4);
        while group < fours.len().min(BATCH / 4) {
            let Some([at, offset, length]) = fields(simd, &fours[group]) else {
                cold_path();
                break;
            };
            let turned = x._mm256_permute4x64_epi64::<0b10_01_00_11>(at);
            let gap = x._mm256_sub_epi64(at, x._mm256_blend_epi32::<0b11>(turned, earlier));
            let slack = x._mm256_sub_epi64(offset, splat(terms.least_offset));
            if simd.avx._mm256_movemask_pd(cast(x._mm256_or_si256(gap, slack))) != 0 {
                cold_path();
                break;
            }
            let wait = x._mm256_and_si256(offset, splat(terms.waits));
            let wait = x._mm256_add_epi64(wait, splat(terms.more));
            let end = x._mm256_add_epi64(x._mm256_add_epi64(at, offset), length);
            self.ats.as_chunks_mut::<4>().0[group] = cast(at);
            self.free_by.as_chunks_mut::<4>().0[group] = cast(x._mm256_add_epi64(at, wait));
            self.ends.as_chunks_mut::<4>().0[group] = cast(end);
            offsets = x._mm256_or_si256(offsets, offset);
            others = x._mm256_or_si256(others, x._mm256_or_si256(at, length));
            (earlier, group) = (turned, group + 1);
        }
        let any = |bits: __m256i| cast::<_, [u64; 4]>(bits).iter().fold(0, |any, bits| any | bits);
        seen.offsets |= any(offsets);
        seen.others |= any(others);
        group * 4 - start
    }
}

/// Every bit that has been set in any value: a cheap upper bound.
#[derive(Default)]
struct Seen {
    offsets: u64,
    /// Lengths and arrivals.
    others: u64,
}

/// The `at`, `offset` and `length` of four setups, if all have a length.
#[inline(always)]
fn fields(simd: V3, [a, b, c, d]: &[Setup; 4]) -> Option<[__m256i; 3]> {
    // The two lie side by side in a setup, so this makes one load of them.
    let pair = |s: &Setup| u128::from(s.at.0) | u128::from(s.offset.0) << 64;
    let (even, odd) = (cast([pair(a), pair(c)]), cast([pair(b), pair(d)]));
    Some([
        simd.avx2._mm256_unpacklo_epi64(even, odd),
        simd.avx2._mm256_unpackhi_epi64(even, odd),
        cast([a.length?.0, b.length?.0, c.length?.0, d.length?.0]),
    ])
}
