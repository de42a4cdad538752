//! Comparing 64 keys at once, with the instructions that the processor turns out to have.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
mod scalar;
#[cfg(target_arch = "x86_64")]
pub(crate) mod wide;

pub(crate) use scalar::Scalar;
#[cfg(target_arch = "x86_64")]
pub(crate) use wide::Wide;

burstcheck_spec::named_enum! {
    /// The instructions that a port compares with. All give the same answers.
    ///
    /// ```
    /// use burstcheck_engine::*;
    ///
    /// for set in InstructionSet::available() {
    ///     let port = Port::new(Scheme::Jet, Timing::new(Ticks(1), Ticks(2)), 64)?;
    ///     let setup = Setup::new(BurstId(1), Ticks(0), Ticks(5), Some(Ticks(7)));
    ///     assert_eq!(port.with_instructions(set)?.setup(&setup, 0)?, Some(Wavelength(0)));
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[non_exhaustive]
    pub enum InstructionSet: "instruction set" {
        /// AVX-512 on x86-64.
        Avx512 = "avx512",
        /// AVX2 on x86-64.
        Avx2 = "avx2",
        /// NEON on AArch64.
        Neon = "neon",
        /// Plain Rust, on any processor.
        Scalar = "scalar",
    }
}

impl InstructionSet {
    /// Those that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = InstructionSet> {
        Self::ALL.iter().copied().filter(|set| Backend::new(*set).is_some())
    }
}

/// 64 keys of 15 bits each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Block(pub(crate) [u16; 64]);

impl Block {
    /// The key of a lane that stands for nothing. It is greater than the key of any time.
    pub(crate) const UNUSED: u16 = 0x7fff;
    pub(crate) const EMPTY: Block = Block([Self::UNUSED; 64]);
}

/// The operations on a block. Bit `i` of a mask stands for lane `i`.
pub(crate) trait Kernel: Copy {
    /// The lanes whose key is greater than `key`.
    fn above(self, block: &Block, key: u16) -> u64;

    /// The least wrapping difference `key - lane`. It has its top bit set if all lanes are above.
    fn least_gap(self, block: &Block, key: u16) -> u16;

    /// The lanes whose wrapping difference `key - lane` is `gap`.
    fn with_gap(self, block: &Block, key: u16, gap: u16) -> u64;

    /// Sets one lane. A vector load stalls on a narrower store, so kernels store a whole vector.
    #[inline(always)]
    fn store(self, block: &mut Block, lane: usize, key: u16) {
        block.0[lane % 64] = key;
    }

    /// The lowest lane that is not above `key`, nor above the other key in the other block.
    /// It is 64 or more if there is none.
    #[inline(always)]
    fn first_not_above(self, block: &Block, key: u16, other: Option<(&Block, u16)>) -> u16 {
        let mut above = self.above(block, key);
        if let Some((block, key)) = other {
            above |= self.above(block, key);
        }
        above.trailing_ones() as u16
    }

    /// [`Kernel::store`] for a lane that [`Kernel::first_not_above`] has just found.
    #[inline(always)]
    fn replace_lane(self, block: &mut Block, lane: u16, key: u16) {
        self.store(block, lane.into(), key);
    }

    /// Sets one lane to its key in `source`.
    #[inline(always)]
    fn copy_lane(self, block: &mut Block, lane: u16, source: &Block) {
        self.store(block, lane.into(), source.0[usize::from(lane % 64)]);
    }

    /// Sets the one lane that [`Kernel::with_gap`] finds to `new`.
    #[inline(always)]
    fn replace_gap(self, block: &mut Block, key: u16, gap: u16, new: u16) {
        self.store(block, self.with_gap(block, key, gap).trailing_zeros() as usize, new);
    }
}

/// Proof that the processor has an instruction set.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
    Scalar,
}

impl Backend {
    pub(crate) fn new(set: InstructionSet) -> Option<Backend> {
        match set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => pulp::x86::V4::try_new().map(Backend::Avx512),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => pulp::x86::V3::try_new().map(Backend::Avx2),
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => pulp::aarch64::Neon::try_new().map(Backend::Neon),
            InstructionSet::Scalar => Some(Backend::Scalar),
            _ => None,
        }
    }

    pub(crate) fn fastest() -> Backend {
        InstructionSet::ALL.iter().find_map(|set| Backend::new(*set)).unwrap_or(Backend::Scalar)
    }
}

/// Evaluates `$body` compiled for the backend's instructions, with `$kernel` bound to its kernel.
/// Whatever the body calls with the kernel must be `#[inline(always)]`.
macro_rules! dispatch {
    ($backend:expr, |$kernel:ident| $body:expr) => {
        match $backend {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Avx512($kernel) => $kernel.vectorize(
                #[inline(always)]
                move || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Avx2($kernel) => $kernel.vectorize(
                #[inline(always)]
                move || $body,
            ),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Backend::Neon($kernel) => $kernel.vectorize(
                #[inline(always)]
                move || $body,
            ),
            $crate::simd::Backend::Scalar => {
                let $kernel = $crate::simd::Scalar;
                $kernel.outline(move || $body)
            }
        }
    };
}
pub(crate) use dispatch;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_of_this_processor_meets_the_definitions() {
        let keys = [0, 1, 2, 255, 256, 0x3fff, 0x7ffd, 0x7ffe];
        for backend in InstructionSet::available().filter_map(Backend::new) {
            let (mut block, mut model) = (Block::EMPTY, Block::EMPTY.0);
            for step in 0..1000 {
                let (lane, new, key) =
                    (step * 37 % 64, keys[step * step / 7 % 8], keys[step / 3 % 8]);
                model[lane] = new;
                let least = model.iter().map(|lane| key.wrapping_sub(*lane)).min().unwrap();
                let mask = |test: &dyn Fn(u16) -> bool| {
                    (0..64).map(|i| u64::from(test(model[i])) << i).sum()
                };
                let expected = (
                    mask(&|lane| lane > key),
                    least,
                    mask(&|lane| key.wrapping_sub(lane) == least),
                );
                let target = &mut block;
                let got = dispatch!(backend, |kernel| {
                    kernel.store(target, lane, new);
                    (
                        kernel.above(target, key),
                        kernel.least_gap(target, key),
                        kernel.with_gap(target, key, least),
                    )
                });
                assert_eq!((block.0, got), (model, expected), "{backend:?} at step {step}");
            }
        }
    }
}
