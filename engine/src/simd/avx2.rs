//! The kernel for AVX2: a block is four vectors.

use super::{Block, Kernel};
use pulp::{cast, x86::V3};
use std::arch::x86_64::__m256i;

#[inline(always)]
fn splat(simd: V3, key: u16) -> __m256i {
    simd.avx._mm256_set1_epi16(key as i16)
}

/// One bit for each 16-bit lane of two comparisons.
#[inline(always)]
fn bits(simd: V3, low: __m256i, high: __m256i) -> u64 {
    // Packing interleaves the halves of its operands, and the permutation undoes that.
    let packed = simd.avx2._mm256_packs_epi16(low, high);
    let ordered = simd.avx2._mm256_permute4x64_epi64::<0b11_01_10_00>(packed);
    u64::from(simd.avx2._mm256_movemask_epi8(ordered) as u32)
}

#[inline(always)]
fn gaps(simd: V3, block: &Block, key: u16) -> [__m256i; 4] {
    let ([a, b, c, d], key, x): ([__m256i; 4], _, _) = (cast(block.0), splat(simd, key), simd.avx2);
    let (a, b) = (x._mm256_sub_epi16(key, a), x._mm256_sub_epi16(key, b));
    [a, b, x._mm256_sub_epi16(key, c), x._mm256_sub_epi16(key, d)]
}

#[inline(always)]
fn least(simd: V3, [a, b, c, d]: [__m256i; 4]) -> u16 {
    let x = simd.avx2;
    let [low, high] = cast(x._mm256_min_epu16(x._mm256_min_epu16(a, b), x._mm256_min_epu16(c, d)));
    cast::<_, [u16; 8]>(simd.sse4_1._mm_minpos_epu16(simd.sse4_1._mm_min_epu16(low, high)))[0]
}

/// Each lane's own number.
const LANES: [u16; 64] = {
    let (mut lanes, mut lane) = ([0; 64], 0);
    while lane < 64 {
        lanes[lane] = lane as u16;
        lane += 1;
    }
    lanes
};

/// Sets all bits of the lanes of `numbers` where `block` is above `key`.
#[inline(always)]
fn strike_out(simd: V3, numbers: &mut [__m256i; 4], block: &Block, key: u16) {
    let (keys, key): ([__m256i; 4], _) = (cast(block.0), splat(simd, key));
    for index in 0..4 {
        let above = simd.avx2._mm256_cmpgt_epi16(keys[index], key);
        numbers[index] = simd.avx2._mm256_or_si256(numbers[index], above);
    }
}

/// Takes `new` in the lanes where `tags` has `wanted`. No address depends on which those are.
#[inline(always)]
fn replace(simd: V3, block: &mut Block, tags: [__m256i; 4], wanted: u16, new: [__m256i; 4]) {
    let (mut keys, wanted): ([__m256i; 4], _) = (cast(block.0), splat(simd, wanted));
    for index in 0..4 {
        let chosen = simd.avx2._mm256_cmpeq_epi16(tags[index], wanted);
        keys[index] = simd.avx2._mm256_blendv_epi8(keys[index], new[index], chosen);
    }
    block.0 = cast(keys);
}

impl Kernel for V3 {
    #[inline(always)]
    fn first_not_above(self, block: &Block, key: u16, other: Option<(&Block, u16)>) -> u16 {
        let mut numbers = cast(LANES);
        strike_out(self, &mut numbers, block, key);
        if let Some((block, key)) = other {
            strike_out(self, &mut numbers, block, key);
        }
        least(self, numbers)
    }

    #[inline(always)]
    fn replace_lane(self, block: &mut Block, lane: u16, key: u16) {
        replace(self, block, cast(LANES), lane, [splat(self, key); 4]);
    }

    #[inline(always)]
    fn copy_lane(self, block: &mut Block, lane: u16, source: &Block) {
        replace(self, block, cast(LANES), lane, cast(source.0));
    }

    #[inline(always)]
    fn replace_gap(self, block: &mut Block, key: u16, gap: u16, new: u16) {
        replace(self, block, gaps(self, block, key), gap, [splat(self, new); 4]);
    }

    #[inline(always)]
    fn above(self, block: &Block, key: u16) -> u64 {
        let [a, b, c, d]: [__m256i; 4] = cast(block.0);
        let (key, x) = (splat(self, key), self.avx2);
        bits(self, x._mm256_cmpgt_epi16(a, key), x._mm256_cmpgt_epi16(b, key))
            | bits(self, x._mm256_cmpgt_epi16(c, key), x._mm256_cmpgt_epi16(d, key)) << 32
    }

    #[inline(always)]
    fn least_gap(self, block: &Block, key: u16) -> u16 {
        least(self, gaps(self, block, key))
    }

    #[inline(always)]
    fn with_gap(self, block: &Block, key: u16, gap: u16) -> u64 {
        let ([a, b, c, d], gap, x) = (gaps(self, block, key), splat(self, gap), self.avx2);
        bits(self, x._mm256_cmpeq_epi16(a, gap), x._mm256_cmpeq_epi16(b, gap))
            | bits(self, x._mm256_cmpeq_epi16(c, gap), x._mm256_cmpeq_epi16(d, gap)) << 32
    }

    #[inline(always)]
    fn store(self, block: &mut Block, lane: usize, key: u16) {
        static ONE_HOT: [[u16; 16]; 16] = {
            let (mut masks, mut lane) = ([[0; 16]; 16], 0);
            while lane < 16 {
                masks[lane][lane] = u16::MAX;
                lane += 1;
            }
            masks
        };
        let vector = &mut block.0.as_chunks_mut::<16>().0[lane % 64 / 16];
        let mask = cast(ONE_HOT[lane % 16]);
        *vector = cast(self.avx2._mm256_blendv_epi8(cast(*vector), splat(self, key), mask));
    }
}
