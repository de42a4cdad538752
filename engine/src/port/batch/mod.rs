//! Deciding a slice of setups with AVX2, on a port of up to 64 wavelengths that fills no voids.
//!
//! The slice is taken a batch at a time. [`Claims`] checks the setups and works out their times, and
//! a ruler turns those into [`Keys`]. The keys propose a wavelength for each setup, and the exact
//! times of the [`Lanes`] confirm it. The ledger is written once, at the end.

mod claims;
mod first_fit;
mod keys;
mod lanes;
mod lauc;
mod marks;
mod pipeline;
mod record;
mod ruler;

use super::{Choice, Port, Rule};
use crate::simd::Backend;
use crate::{Error, Setup, Wavelength};
use claims::{Claims, Terms};
use keys::Keys;
use lanes::Lanes;
use pipeline::Pipeline;
use pulp::x86::V3;

/// A longer batch has coarser keys, and a shorter one spends more of its time filling the pipeline.
const BATCH: usize = 384;
/// How many setups the ordinary code decides before batches are tried again.
const REST: usize = 8 * BATCH;

type Answer = Option<Wavelength>;

impl Port {
    /// The instructions for [`Port::decide_in_batches`], if that suits this port.
    pub(super) fn batch_instructions(&self) -> Option<V3> {
        let suits = matches!(
            (self.rule, self.choice),
            (Rule::Horizon, Choice::FirstFit | Choice::Lauc) | (Rule::TwoDeep, Choice::FirstFit)
        );
        match self.backend {
            _ if !suits || self.wavelengths > 64 => None,
            Backend::Avx512(simd) => Some(*simd),
            Backend::Avx2(simd) => Some(simd),
            Backend::Scalar => None,
        }
    }

    pub(super) fn decide_in_batches(
        &mut self,
        simd: V3,
        mut setups: &[Setup],
        answers: &mut Vec<Answer>,
    ) -> Result<(), Error> {
        while !setups.is_empty() {
            let done = with_avx2(
                simd,
                #[inline(always)]
                || self.batches(simd, setups, answers),
            );
            // Whatever stopped the batches, be it an error, is for the ordinary code.
            let (rest, later) = setups[done..].split_at(REST.min(setups.len() - done));
            self.decide_in_turn(rest, answers)?;
            setups = later;
        }
        Ok(())
    }

    /// Decides and books setups for as long as that goes well, and returns how many.
    #[inline(always)]
    fn batches(&mut self, simd: V3, setups: &[Setup], answers: &mut Vec<Answer>) -> usize {
        let Some(terms) = Terms::of(self) else { return 0 };
        let (mut work, mut done) = (Work::EMPTY, 0);
        work.lanes.load(self);
        for batch in setups.chunks(BATCH) {
            if !work.claims.read(simd, terms, self.now, batch) {
                break;
            }
            let decided = if self.choice == Choice::Lauc {
                work.lauc(simd);
                batch.len()
            } else {
                let next = setups.as_ptr().wrapping_add(done + BATCH);
                work.first_fit(simd, self.rule == Rule::TwoDeep, next)
            };
            answers.extend(work.keys.answers(decided));
            (self.now, done) = (batch[decided - 1].at.0, done + decided);
            if decided < batch.len() {
                break;
            }
        }
        self.batched += done as u64;
        self.scale.skip(done as u64);
        work.lanes.store(self);
        self.record(&setups[..done], &answers[answers.len() - done..]);
        done
    }
}

/// About 16 KB, on the stack, so that ports stay small.
struct Work {
    claims: Claims,
    keys: Keys,
    pipeline: Pipeline,
    lanes: Lanes,
}

impl Work {
    const EMPTY: Work = Work {
        claims: Claims::EMPTY,
        keys: Keys::EMPTY,
        pipeline: Pipeline::EMPTY,
        lanes: Lanes::EMPTY,
    };
}

/// Runs `body` compiled for AVX2, in a function with the registers to itself. Whatever it calls with
/// `simd` must be `#[inline(always)]`.
#[inline(never)]
fn with_avx2<T>(simd: V3, body: impl FnOnce() -> T) -> T {
    simd.vectorize(body)
}
