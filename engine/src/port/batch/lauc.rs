//! The pick `lauc` over a batch: one setup at a time, with the horizons' keys in registers.

use super::claims::Claims;
use super::marks::{REFUSED, mark};
use super::ruler::Ruler;
use super::{BATCH, Work};
use crate::set::ones;
use crate::simd::{Block, Kernel};
use pulp::{cast, x86::V3};
use std::hint::cold_path;

impl Work {
    /// Decides and books every claim.
    #[inline(always)]
    pub(super) fn lauc(&mut self, simd: V3) {
        let Work { claims, keys, lanes, .. } = self;
        // Horizons of the recent past must be told apart too.
        let start = claims.ats[0].saturating_sub((claims.latest - claims.ats[0]) / 4);
        let ruler = Ruler::new(start, claims.latest);
        keys.load(simd, ruler, claims);
        // Gaps are differences, so it does not matter that a block takes the keys as unsigned.
        let mut horizons = Block(cast(lanes.keys(simd, ruler)));
        for index in 0..claims.count.min(BATCH) {
            let (key, end) = (keys.limits[index] - 1, keys.ends[index] as u16);
            let gap = simd.least_gap(&horizons, key as u16);
            let nearest = simd.with_gap(&horizons, key as u16, gap);
            let mut lane = nearest.trailing_zeros() as u8;
            if gap > key.abs_diff(i16::MIN) {
                lane = REFUSED;
            } else if nearest & (nearest - 1) == 0 && lanes.book(false, claims, index, lane) {
                simd.replace_gap(&mut horizons, key as u16, gap, end);
            } else {
                cold_path();
                lane = settle_tie(lanes.horizons(), nearest, claims, index);
                lanes.book(false, claims, index, lane);
                simd.replace_lane(&mut horizons, lane.into(), end);
            }
            keys.marks[index] = mark(lane);
        }
    }
}

/// The right lane by the exact times. It is one of `nearest`, unless all of those are too late.
#[inline(always)]
fn settle_tie(horizons: &[u64], nearest: u64, claims: &Claims, index: usize) -> u8 {
    for candidates in [nearest, !nearest] {
        let (mut best, mut least_gap) = (REFUSED, u64::MAX);
        for lane in ones(0, candidates) {
            let gap = claims.free_by[index].checked_sub(horizons[lane]).unwrap_or(u64::MAX);
            (best, least_gap) = if gap < least_gap { (lane as u8, gap) } else { (best, least_gap) };
        }
        if best != REFUSED {
            return best;
        }
    }
    REFUSED
}
