//! The kernel for NEON: a block is eight vectors.

use super::{Block, Kernel};
use pulp::{aarch64::Neon, cast};
use std::arch::aarch64::uint16x8_t;

/// One bit for each lane that passes `test`.
#[inline(always)]
fn mask(simd: Neon, block: &Block, test: impl Fn(uint16x8_t) -> uint16x8_t) -> u64 {
    // NEON has no move-mask: weigh each lane by its bit, and add neighbours until bytes remain.
    let (n, weights) = (simd.neon, cast([1u16, 2, 4, 8, 16, 32, 64, 128]));
    let vectors: [uint16x8_t; 8] = cast(block.0);
    let [a, b, c, d, e, f, g, h] = vectors.map(|vector| n.vandq_u16(test(vector), weights));
    let low = n.vpaddq_u16(n.vpaddq_u16(a, b), n.vpaddq_u16(c, d));
    let high = n.vpaddq_u16(n.vpaddq_u16(e, f), n.vpaddq_u16(g, h));
    u64::from_le_bytes(cast(n.vmovn_u16(n.vpaddq_u16(low, high))))
}

impl Kernel for Neon {
    #[inline(always)]
    fn above(self, block: &Block, key: u16) -> u64 {
        let key = self.neon.vdupq_n_u16(key);
        mask(self, block, |vector| self.neon.vcgtq_u16(vector, key))
    }

    #[inline(always)]
    fn least_gap(self, block: &Block, key: u16) -> u16 {
        let (n, vectors): (_, [uint16x8_t; 8]) = (self.neon, cast(block.0));
        let gaps = vectors.map(|vector| n.vsubq_u16(n.vdupq_n_u16(key), vector));
        n.vminvq_u16(gaps.into_iter().fold(gaps[0], |least, gap| n.vminq_u16(least, gap)))
    }

    #[inline(always)]
    fn with_gap(self, block: &Block, key: u16, gap: u16) -> u64 {
        let wanted = self.neon.vdupq_n_u16(key.wrapping_sub(gap));
        mask(self, block, |vector| self.neon.vceqq_u16(vector, wanted))
    }
}
