//! The time that Horizon wastes in voids (Teng, appendix A).
//!
//! Take one wavelength with setups at rate `r`, closed until `s` after the last accepted setup. Let
//! `G` be the distribution of offsets, and `m(y)` the mean excess of an offset over `y`. Equations
//! A.2 and A.3 then give the mean idle gap as `1/r + w(s)`, where
//!
//! `w(s) = m(s) + integral up to s of r m(y) G(y) exp(-r (m(y) - m(s))) dy`.
//!
//! The integrand vanishes outside the range of the offsets, so only that range needs a grid.

use crate::lengths;
use crate::offsets::Offsets;
use burstcheck_network::Scenario;

const STEPS: usize = 180;

#[derive(Default)]
pub(crate) struct Voids {
    steps: Vec<Slice>,
}

struct Slice {
    /// The integral of `m G` over the step.
    area: f64,
    /// How much `m` falls over it.
    fall: f64,
    /// `m` at its end.
    excess: f64,
    /// The chance that `s` ends in this step, or beyond the last.
    chance: f64,
}

impl Voids {
    pub(crate) fn new(scenario: &Scenario, offsets: &Offsets) -> Voids {
        if !offsets.differ() {
            return Voids::default();
        }
        let width = (offsets.most() - offsets.least()) as f64 / STEPS as f64;
        let edge = |step: usize| offsets.least() as f64 + step as f64 * width;
        let excess = |y: f64| {
            offsets.shares().map(|(offset, share)| share * (offset - y).max(0.0)).sum::<f64>()
        };
        let lasts_beyond = |y: f64| {
            let beyond = |offset| lengths::tail(scenario, y - offset - scenario.t_oxc.0 as f64).0;
            offsets.shares().map(|(offset, share)| share * beyond(offset)).sum::<f64>()
        };
        let step = |i: usize| {
            let (before, after) = (excess(edge(i)), excess(edge(i + 1)));
            let later = if i + 1 < STEPS { lasts_beyond(edge(i + 1)) } else { 0.0 };
            // The slope of m is G - 1.
            let area = (before + after) / 2.0 * (width - (before - after));
            Slice {
                area,
                fall: before - after,
                excess: after,
                chance: lasts_beyond(edge(i)) - later,
            }
        };
        Voids { steps: (0..STEPS).map(step).collect() }
    }

    /// The mean of `w(s)`, in ticks, for `rate` setups a tick on one wavelength.
    pub(crate) fn waste(&self, rate: f64) -> f64 {
        let mut integral = 0.0;
        let mut waste = 0.0;
        for step in &self.steps {
            let half = (-rate * step.fall / 2.0).exp();
            integral = (integral * half + rate * step.area) * half;
            waste += step.chance * (step.excess + integral);
        }
        waste
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstcheck_network::Network;

    /// Equations A.2 and A.3 summed as they are printed, for constant lengths.
    fn printed_gap(offsets: &Offsets, holding: f64, rate: f64) -> f64 {
        let below = |y: f64| offsets.shares().filter(|(o, _)| *o <= y).map(|(_, p)| p).sum::<f64>();
        let given = |s: f64| {
            let dt = 0.05;
            let mut passed = 0.0;
            let mut gap = 0.0;
            for t in (0..200_000).map(|i| (f64::from(i) + 0.5) * dt) {
                let over_u: f64 = offsets.shares().map(|(o, p)| p * (o - (s - t)).max(0.0)).sum();
                let here = below(s - t) * dt;
                gap += rate * (-rate * (t - passed - here / 2.0)).exp() * over_u * dt;
                passed += here;
            }
            gap
        };
        offsets.shares().map(|(offset, share)| share * given(offset + holding)).sum()
    }

    #[test]
    fn the_reduced_integral_is_the_printed_one() {
        for (length, rate) in [(1000, 0.002), (50, 0.002), (50, 0.01)] {
            let text = format!(
                "lengths='constant'\nmean-burst='{length}ps'\nt-setup='100ps'\nt-oxc='30ps'"
            );
            let scenario = Scenario::from_toml(&text).unwrap();
            let offsets = &Offsets::on_each_fibre(&Network::new(&scenario).unwrap(), &|_| {})[0];
            let printed = printed_gap(offsets, f64::from(length + 30), rate) - 1.0 / rate;
            let reduced = Voids::new(&scenario, offsets).waste(rate);
            assert!((reduced / printed - 1.0).abs() < 0.01, "{reduced} against {printed}");
        }
    }
}
