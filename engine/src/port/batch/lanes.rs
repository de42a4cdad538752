//! The exact horizons while batches are decided, which have the last word on every proposal.

use super::claims::Claims;
use super::marks::REFUSED;
use super::ruler::Ruler;
use crate::port::Port;
use pulp::{cast, x86::V3};

/// Times by lane, with room for any byte, so that no index needs a check. Those of [`REFUSED`]
/// stay 0, so that a refusal is confirmed like any other proposal.
pub(super) struct Lanes {
    horizons: [u64; 256],
    previous: [u64; 256],
}

impl Lanes {
    pub(super) const EMPTY: Lanes = Lanes { horizons: [0; _], previous: [0; _] };

    #[inline(always)]
    pub(super) fn load(&mut self, port: &Port) {
        let columns = port.horizons.iter().chain(&port.previous);
        for (column, times) in columns.zip([&mut self.horizons, &mut self.previous]) {
            times[..64].copy_from_slice(&column.times);
        }
    }

    #[inline(always)]
    pub(super) fn store(&self, port: &mut Port) {
        let columns = port.horizons.iter_mut().chain(&mut port.previous);
        for (column, times) in columns.zip([&self.horizons, &self.previous]) {
            column.times.copy_from_slice(&times[..64]);
            column.rescale(&port.scale);
        }
    }

    #[inline(always)]
    pub(super) fn horizons(&self) -> &[u64] {
        &self.horizons[..64]
    }

    #[inline(always)]
    pub(super) fn keys(&self, simd: V3, ruler: Ruler) -> [[i16; 16]; 4] {
        let mut keys = [[0; 16]; 4];
        for (keys, mut times) in keys.iter_mut().zip(self.horizons.as_chunks().0.iter().copied()) {
            for time in &mut times {
                *time = ruler.start.max(*time);
            }
            *keys = ruler.keys(simd, &times);
        }
        keys
    }

    /// The lowest lane that admits a claim, or [`REFUSED`].
    #[inline(always)]
    pub(super) fn first_fit(&self, simd: V3, claims: &Claims, index: usize) -> u8 {
        let (x, mut blocked) = (simd.avx2, 0);
        let (free_by, at) = (cast([claims.free_by[index]; 4]), cast([claims.ats[index]; 4]));
        for four in (0..16).rev() {
            let horizons = cast(self.horizons.as_chunks::<4>().0[four]);
            let previous = cast(self.previous.as_chunks::<4>().0[four]);
            // A claim's times are far below 2^63, so a later time sets one of these signs.
            let busy = x._mm256_or_si256(x._mm256_sub_epi64(free_by, horizons), horizons);
            let deep = x._mm256_or_si256(x._mm256_sub_epi64(at, previous), previous);
            let signs = simd.avx._mm256_movemask_pd(cast(x._mm256_or_si256(busy, deep)));
            blocked = blocked << 4 | signs as u64;
        }
        blocked.trailing_ones() as u8
    }

    /// Whether a lane is free in time for a claim, and yet has two live reservations when it comes.
    #[inline(always)]
    pub(super) fn is_two_deep(&self, claims: &Claims, index: usize, on: u8) -> bool {
        let lane = usize::from(on);
        (self.horizons[lane] <= claims.free_by[index]) & (self.previous[lane] > claims.ats[index])
    }

    /// Books a claim if it is admissible on the lane, and says whether it was.
    #[inline(always)]
    pub(super) fn book(&mut self, two_deep: bool, claims: &Claims, index: usize, on: u8) -> bool {
        let lane = usize::from(on);
        let horizon = self.horizons[lane];
        if horizon > claims.free_by[index] || (two_deep && self.previous[lane] > claims.ats[index])
        {
            return false;
        }
        if two_deep {
            self.previous[lane] = horizon;
        }
        self.horizons[lane] = claims.ends[index];
        self.horizons[usize::from(REFUSED)] = 0;
        true
    }
}
