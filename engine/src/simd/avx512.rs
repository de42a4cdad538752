//! The kernel for AVX-512: a block is two vectors, and a comparison yields its mask directly.

use super::{Block, Kernel};
use pulp::{cast, x86::V4};
use std::arch::x86_64::__m512i;

#[inline(always)]
fn splat(simd: V4, key: u16) -> __m512i {
    simd.avx512f._mm512_set1_epi16(key as i16)
}

impl Kernel for V4 {
    #[inline(always)]
    fn above(self, block: &Block, key: u16) -> u64 {
        let ([low, high], key, x) = (cast(block.0), splat(self, key), self.avx512bw);
        u64::from(x._mm512_cmpgt_epu16_mask(low, key))
            | u64::from(x._mm512_cmpgt_epu16_mask(high, key)) << 32
    }

    #[inline(always)]
    fn least_gap(self, block: &Block, key: u16) -> u16 {
        // The reduction ends in a 128-bit instruction, so wider vectors would save nothing.
        Kernel::least_gap(*self, block, key)
    }

    #[inline(always)]
    fn with_gap(self, block: &Block, key: u16, gap: u16) -> u64 {
        let ([low, high], x) = (cast(block.0), self.avx512bw);
        let wanted = splat(self, key.wrapping_sub(gap));
        u64::from(x._mm512_cmpeq_epu16_mask(low, wanted))
            | u64::from(x._mm512_cmpeq_epu16_mask(high, wanted)) << 32
    }

    #[inline(always)]
    fn store(self, block: &mut Block, lane: usize, key: u16) {
        let vector = &mut block.0.as_chunks_mut::<32>().0[lane % 64 / 32];
        let (mask, key) = (1 << (lane % 32), splat(self, key));
        *vector = cast(self.avx512bw._mm512_mask_blend_epi16(mask, cast(*vector), key));
    }
}
