//! Poisson traffic with exponential lengths, at the load that loses 5% of it. A tick is 1 ns.

use burstcheck_engine::{BurstId, Port, Scheme, Setup, Ticks, Timing};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Too many for a branch predictor to learn.
pub(crate) const SETUPS: u64 = 50_000;
const MEAN_LENGTH: f64 = 100_000.0;

/// Offsets are `k * t_setup + t_oxc`, with `k` uniform in 1..=10.
fn poisson(timing: Timing, erlangs: f64) -> Vec<Setup> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut uniform = || ((rng.next_u64() >> 11) as f64 + 0.5) / (1u64 << 53) as f64;
    let mut at = 0.0;
    let setups = (0..SETUPS).map(|id| {
        at -= uniform().ln() * MEAN_LENGTH / erlangs;
        let offset = (uniform() * 10.0).ceil() as u64 * timing.t_setup.0 + timing.t_oxc.0;
        let length = (-uniform().ln() * MEAN_LENGTH).ceil() as u64;
        Setup::new(BurstId(id), Ticks(at as u64), Ticks(offset), Some(Ticks(length)))
    });
    setups.collect()
}

pub(crate) fn losing_five_percent(scheme: Scheme, timing: Timing, wavelengths: u32) -> Vec<Setup> {
    let (mut low, mut high) = (0.0, 2.0 * f64::from(wavelengths));
    for _ in 0..12 {
        let (middle, mut port) =
            ((low + high) / 2.0, Port::new(scheme, timing, wavelengths).unwrap());
        let setups = poisson(timing, middle);
        let lost = setups.iter().filter(|setup| port.setup(setup, 0) == Ok(None)).count();
        *(if lost as u64 * 20 > SETUPS { &mut high } else { &mut low }) = middle;
    }
    poisson(timing, low)
}
