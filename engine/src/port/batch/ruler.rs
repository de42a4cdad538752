//! Spreading the stretch of time that one batch covers over 16-bit keys.
//!
//! As with the port's own scale, a key never decreases with its time, and that is all that the
//! answers rest on.

use super::marks::{REFUSED, mark};
use pulp::{cast, x86::V3};
use std::arch::x86_64::__m256i;

/// The key of the ruler's start. No mark is above it.
const LEAST_KEY: i16 = mark(REFUSED);
/// The last key and its limit must still fit in 16 bits.
const KEYS: u32 = (i16::MAX as i32 - 1 - LEAST_KEY as i32) as u32;

#[derive(Clone, Copy)]
pub(super) struct Ruler {
    pub(super) start: u64,
    shift: u32,
    /// The ruler's length after shifting, below 2^20. Later times share the last key.
    length: u32,
    /// Keys per unit of length, with 16 bits after the point.
    factor: u32,
}

impl Ruler {
    /// A ruler on which the last key belongs only to times after `latest`.
    #[inline(always)]
    pub(super) fn new(start: u64, latest: u64) -> Ruler {
        let span = (latest - start).saturating_add((latest - start) / 1024 + 1);
        let shift = span.ilog2().saturating_sub(19);
        let length = (span >> shift) as u32;
        Ruler { start, shift, length, factor: (KEYS << 16) / length }
    }

    /// The keys of times that are not before the start.
    #[inline(always)]
    pub(super) fn keys(self, simd: V3, times: &[u64; 16]) -> [i16; 16] {
        self.sixteen(simd, times, true, LEAST_KEY)
    }

    /// One more than the keys of times from the start to `latest`.
    #[inline(always)]
    pub(super) fn limits(self, simd: V3, times: &[u64; 16]) -> [i16; 16] {
        self.sixteen(simd, times, false, LEAST_KEY + 1)
    }

    #[inline(always)]
    fn sixteen(self, simd: V3, times: &[u64; 16], clamp: bool, least: i16) -> [i16; 16] {
        let ([a, b, c, d], x) = (cast(*times), simd.avx2);
        let packed =
            x._mm256_packus_epi32(self.eight(simd, a, b, clamp), self.eight(simd, c, d, clamp));
        let ordered = x._mm256_permutevar8x32_epi32(packed, cast([0, 4, 1, 5, 2, 6, 3, 7]));
        cast(x._mm256_add_epi16(ordered, cast([least; 16])))
    }

    /// Keys counted from 0, in the order 0, 1, 4, 5, 2, 3, 6, 7.
    #[inline(always)]
    fn eight(self, simd: V3, a: __m256i, b: __m256i, clamp: bool) -> __m256i {
        let x = simd.avx2;
        let start = cast([self.start; 4]);
        let shift = cast([u64::from(self.shift); 4]);
        let a = cast(x._mm256_srlv_epi64(x._mm256_sub_epi64(a, start), shift));
        let b = cast(x._mm256_srlv_epi64(x._mm256_sub_epi64(b, start), shift));
        let mut along = cast(simd.avx._mm256_shuffle_ps::<0b10_00_10_00>(a, b));
        if clamp {
            let high = cast(simd.avx._mm256_shuffle_ps::<0b11_01_11_01>(a, b));
            let (near, length) = (x._mm256_cmpeq_epi32(high, cast([0; 8])), cast([self.length; 8]));
            along = x._mm256_blendv_epi8(length, x._mm256_min_epu32(along, length), near);
        }
        x._mm256_srli_epi32::<16>(x._mm256_mullo_epi32(along, cast([self.factor; 8])))
    }
}
