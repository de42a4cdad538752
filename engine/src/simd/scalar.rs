//! The kernel in plain Rust, which defines what the others must return.

use super::{Block, Kernel};

#[derive(Clone, Copy)]
pub(crate) struct Scalar;

impl Scalar {
    /// Keeps the scalar code out of the function that dispatches, which can then stay small.
    #[inline(never)]
    pub(crate) fn outline<T>(self, body: impl FnOnce() -> T) -> T {
        body()
    }
}

#[inline(always)]
fn mask(block: &Block, test: impl Fn(u16) -> bool) -> u64 {
    // The product gathers the low bit of each of eight bytes into the top byte.
    let gather = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080);
    let flags = block.0.map(|lane| u8::from(test(lane)));
    flags.as_chunks().0.iter().fold(0, |mask, bytes| mask >> 8 | gather(bytes) & 0xff << 56)
}

impl Kernel for Scalar {
    #[inline(always)]
    fn above(self, block: &Block, key: u16) -> u64 {
        mask(block, |lane| lane > key)
    }

    #[inline(always)]
    fn least_gap(self, block: &Block, key: u16) -> u16 {
        block.0.iter().fold(u16::MAX, |least, lane| least.min(key.wrapping_sub(*lane)))
    }

    #[inline(always)]
    fn with_gap(self, block: &Block, key: u16, gap: u16) -> u64 {
        mask(block, |lane| lane == key.wrapping_sub(gap))
    }
}
