//! Deciding setups one after another with the horizons' keys in registers, on up to 64 wavelengths.
//!
//! The keys propose a wavelength, and its exact horizon confirms it. They have 31 bits, so they
//! hardly ever tie. A run ends at the first setup that is at all unusual, and leaves it untouched.

use super::column::NEVER;
use super::ledger::Entry;
use super::{Choice, Port, Rule};
use crate::simd::{Backend, Wide};
use crate::{Setup, Wavelength};
use std::hint::cold_path;

/// How a run ended.
pub(super) struct Ending<T> {
    pub(super) decided: usize,
    /// The item that it left undecided, with its setup and draw. `None` if there were no more.
    pub(super) unusual: Option<(T, Setup, u64)>,
}

impl Port {
    /// Whether [`Port::run`] can decide anything on this port.
    pub(super) fn has_runs(&self) -> bool {
        let is_usual = matches!(
            (self.rule, self.choice),
            (Rule::Horizon | Rule::TwoDeep, Choice::FirstFit)
                | (Rule::Horizon | Rule::FillVoids, Choice::Lauc)
        );
        is_usual && self.wavelengths <= 64 && !matches!(self.backend, Backend::Scalar)
    }

    /// Decides items until one is unusual, or there is none left.
    #[inline]
    pub(super) fn run<T>(
        &mut self,
        items: &mut impl Iterator<Item = T>,
        request: &mut impl FnMut(&T) -> (Setup, u64),
        decided: &mut impl FnMut(T, Option<Wavelength>),
    ) -> Ending<T> {
        macro_rules! on {
            ($simd:ident) => {
                match (self.rule, self.choice) {
                    (Rule::Horizon, Choice::FirstFit) => on!($simd, Horizon, FirstFit),
                    (Rule::Horizon, _) => on!($simd, Horizon, Lauc),
                    (Rule::TwoDeep, _) => on!($simd, TwoDeep, FirstFit),
                    (Rule::FillVoids, _) => on!($simd, FillVoids, Lauc),
                }
            };
            ($simd:ident, $rule:ident, $choice:ident) => {
                $simd.vectorize(
                    #[inline(always)]
                    move || {
                        self.run_on($simd, (Rule::$rule, Choice::$choice), items, request, decided)
                    },
                )
            };
        }
        match self.backend {
            Backend::Avx512(simd) => on!(simd),
            Backend::Avx2(simd) => on!(simd),
            Backend::Scalar => unreachable!("such a port has no runs"),
        }
    }

    #[inline(always)]
    fn run_on<T>(
        &mut self,
        simd: impl Wide,
        (rule, choice): (Rule, Choice),
        items: &mut impl Iterator<Item = T>,
        request: &mut impl FnMut(&T) -> (Setup, u64),
        decided: &mut impl FnMut(T, Option<Wavelength>),
    ) -> Ending<T> {
        let Port { t_oxc, least_offset, patience, brief, mut now, .. } = *self;
        let ruler = self.scale.finer(now);
        let horizons = &mut self.horizons[0].times;
        let previous = self.previous.first_mut().map_or(&mut [][..], |ends| &mut ends.times);
        let mut ledger = self.ledger.pen();
        let mut keys = simd.load(ruler.keys(horizons));
        let mut count = 0;
        let unusual = loop {
            let Some(item) = items.next() else { break None };
            let (setup, draw) = request(&item);
            let answer = 'usual: {
                let (at, offset) = (setup.at.0, setup.offset.0);
                let length = setup.length.map_or(0, |length| length.0);
                // With the top two bits clear, no sum below overflows.
                if (at | offset | length) >> 62 != 0 || at < now || offset < least_offset {
                    break 'usual None;
                }
                let end = if setup.length.is_some() { at + offset + length } else { NEVER };
                let lead = offset - t_oxc;
                if rule == Rule::FillVoids && self.voids.may_fit(end) {
                    break 'usual None;
                }
                let free_by = at + if rule == Rule::Horizon { lead.min(patience) } else { lead };
                let lane = if choice == Choice::FirstFit {
                    simd.take_first(&mut keys, ruler.key(free_by), ruler.key(end))
                } else {
                    let latest = simd.take_latest(&mut keys, ruler.key(free_by), ruler.key(end));
                    if latest & latest.wrapping_sub(1) != 0 {
                        break 'usual None;
                    }
                    latest.trailing_zeros()
                };
                let Some(horizon) = horizons.get_mut(lane as usize) else {
                    break 'usual Some(None);
                };
                let from = at + lead;
                if *horizon > free_by
                    || rule == Rule::TwoDeep && previous[lane as usize] > at
                    || rule == Rule::FillVoids && lead >= least_offset && from - *horizon >= t_oxc
                {
                    break 'usual None;
                }
                if rule == Rule::Horizon && end - at < brief {
                    ledger.keep_only_end(lane as usize, end);
                } else if !ledger.record(lane as usize, Entry { id: setup.id, from, end }, at) {
                    break 'usual None;
                }
                if rule == Rule::TwoDeep {
                    previous[lane as usize] = *horizon;
                }
                *horizon = end;
                Some(Some(Wavelength(lane)))
            };
            let Some(answer) = answer else {
                cold_path();
                break Some((item, setup, draw));
            };
            now = setup.at.0;
            count += 1;
            decided(item, answer);
        };
        self.now = now;
        self.scale.skip(count as u64);
        for column in self.horizons.iter_mut().chain(&mut self.previous) {
            column.rescale(&self.scale);
        }
        Ending { decided: count, unusual }
    }
}
