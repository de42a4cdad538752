//! 64 keys of 31 bits that stay in vector registers, and the two picks over them.
//!
//! Each pick also books its choice, with no branch and no step outside the vector unit, because the
//! next decision has to wait for that.

use pulp::cast;
use pulp::x86::{V3, V4};
use std::arch::x86_64::{__m256i, __m512i};

/// The key of a lane that stands for nothing. It is greater than the key of any time.
pub(crate) const UNUSED: u32 = i32::MAX as u32;

pub(crate) trait Wide: Copy {
    type Keys;

    fn load(self, keys: [u32; 64]) -> Self::Keys;

    /// Sets the lowest lane that is not above `key` to `new`, and returns it: 64 or more if none.
    fn take_first(self, keys: &mut Self::Keys, key: u32, new: u32) -> u32;

    /// Sets the greatest lanes that are not above `key` to `new`, and returns a bit for each.
    fn take_latest(self, keys: &mut Self::Keys, key: u32, new: u32) -> u64;
}

/// Each lane's own number.
const LANES: [u32; 64] = {
    let (mut lanes, mut lane) = ([0; 64], 0);
    while lane < 64 {
        lanes[lane] = lane as u32;
        lane += 1;
    }
    lanes
};

/// The least of all lanes, in every lane.
#[inline(always)]
fn least(simd: V3, [a, b, c, d, e, f, g, h]: [__m256i; 8]) -> __m256i {
    let x = simd.avx2;
    let low = x._mm256_min_epu32(x._mm256_min_epu32(a, b), x._mm256_min_epu32(c, d));
    let high = x._mm256_min_epu32(x._mm256_min_epu32(e, f), x._mm256_min_epu32(g, h));
    spread_least(simd, x._mm256_min_epu32(low, high))
}

#[inline(always)]
fn spread_least(simd: V3, eight: __m256i) -> __m256i {
    let x = simd.avx2;
    let four = x._mm256_min_epu32(eight, x._mm256_permute2x128_si256::<1>(eight, eight));
    let two = x._mm256_min_epu32(four, x._mm256_shuffle_epi32::<0b01_00_11_10>(four));
    x._mm256_min_epu32(two, x._mm256_shuffle_epi32::<0b10_11_00_01>(two))
}

/// One bit for each lane of four comparisons.
#[inline(always)]
fn bits(simd: V3, [a, b, c, d]: [__m256i; 4]) -> u64 {
    let x = simd.avx2;
    // Packing interleaves the halves of its operands, and the permutation undoes that.
    let packed = x._mm256_packs_epi16(x._mm256_packs_epi32(a, b), x._mm256_packs_epi32(c, d));
    let ordered = x._mm256_permutevar8x32_epi32(packed, cast([0, 4, 1, 5, 2, 6, 3, 7]));
    u64::from(x._mm256_movemask_epi8(ordered) as u32)
}

#[inline(always)]
fn blend(simd: V3, old: __m256i, new: u32, chosen: __m256i) -> __m256i {
    cast(simd.avx._mm256_blendv_ps(cast(old), cast([new; 8]), cast(chosen)))
}

impl Wide for V3 {
    type Keys = [__m256i; 8];

    #[inline(always)]
    fn load(self, keys: [u32; 64]) -> Self::Keys {
        cast(keys)
    }

    #[inline(always)]
    fn take_first(self, keys: &mut Self::Keys, key: u32, new: u32) -> u32 {
        let x = self.avx2;
        let lanes: [__m256i; 8] = cast(LANES);
        let mut free = lanes;
        for (free, keys) in free.iter_mut().zip(&*keys) {
            *free = x._mm256_or_si256(*free, x._mm256_cmpgt_epi32(*keys, cast([key; 8])));
        }
        let first = least(self, free);
        for (keys, lanes) in keys.iter_mut().zip(lanes) {
            *keys = blend(self, *keys, new, x._mm256_cmpeq_epi32(lanes, first));
        }
        cast::<_, [u32; 8]>(first)[0]
    }

    #[inline(always)]
    fn take_latest(self, keys: &mut Self::Keys, key: u32, new: u32) -> u64 {
        let x = self.avx2;
        let mut gaps = *keys;
        for gaps in &mut gaps {
            *gaps = x._mm256_sub_epi32(cast([key; 8]), *gaps);
        }
        // If every lane is above, this makes the latest -1, which no lane has.
        gaps[0] = x._mm256_min_epu32(gaps[0], cast([key + 1; 8]));
        let latest = x._mm256_sub_epi32(cast([key; 8]), least(self, gaps));
        let mut chosen = *keys;
        for (keys, chosen) in keys.iter_mut().zip(&mut chosen) {
            *chosen = x._mm256_cmpeq_epi32(*keys, latest);
            *keys = blend(self, *keys, new, *chosen);
        }
        let [low, high] = cast(chosen);
        bits(self, low) | bits(self, high) << 32
    }
}

impl Wide for V4 {
    type Keys = [__m512i; 4];

    #[inline(always)]
    fn load(self, keys: [u32; 64]) -> Self::Keys {
        cast(keys)
    }

    #[inline(always)]
    fn take_first(self, keys: &mut Self::Keys, key: u32, new: u32) -> u32 {
        let x = self.avx512f;
        let mut free = [0_u16; 4];
        for (free, keys) in free.iter_mut().zip(&*keys) {
            *free = x._mm512_cmple_epu32_mask(*keys, cast([key; 16]));
        }
        let free: u64 = cast(free);
        let first: [u16; 4] = cast(free & free.wrapping_neg());
        for (keys, first) in keys.iter_mut().zip(first) {
            *keys = x._mm512_mask_blend_epi32(first, *keys, cast([new; 16]));
        }
        free.trailing_zeros()
    }

    #[inline(always)]
    fn take_latest(self, keys: &mut Self::Keys, key: u32, new: u32) -> u64 {
        let x = self.avx512f;
        let mut gaps = *keys;
        for gaps in &mut gaps {
            *gaps = x._mm512_sub_epi32(cast([key; 16]), *gaps);
        }
        let [a, b, c, d] = gaps;
        let sixteen = x._mm512_min_epu32(x._mm512_min_epu32(a, b), x._mm512_min_epu32(c, d));
        // If every lane is above, this leaves a gap that no lane has.
        let [low, high] = cast(x._mm512_min_epu32(sixteen, cast([key + 1; 16])));
        let least = cast([spread_least(*self, self.avx2._mm256_min_epu32(low, high)); 2]);
        let mut chosen = [0_u16; 4];
        for index in 0..4 {
            chosen[index] = x._mm512_cmpeq_epu32_mask(gaps[index], least);
            keys[index] = x._mm512_mask_blend_epi32(chosen[index], keys[index], cast([new; 16]));
        }
        cast(chosen)
    }
}
