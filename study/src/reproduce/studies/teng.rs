//! What the studies of Teng's second chapter share.

use crate::reproduce::variant::Variant;
use burstcheck_network::Scenario;
use burstcheck_spec::rules::{Pick, Scheme};

pub(super) const SCHEMES: [&str; 4] = ["JIT", "JIT+", "Horizon", "JET"];

pub(super) const PICKS: &[Variant] = &[
    Variant::named("JIT+ picking a wavelength at random (§2.3)"),
    Variant::new("JIT+ picking the first that is free (§2.1.4)", |to| pick(to, Pick::FirstFit)),
    Variant::new("JIT+ picking the next that is free (§2.1.4)", |to| pick(to, Pick::NextFit)),
];

pub(super) const DELAYED_JIT: Variant = Variant::new("JIT allowed a second reservation", |to| {
    if to.scheme == Scheme::Jit {
        to.scheme = Scheme::JitPlus;
    }
});

fn pick(scenario: &mut Scenario, pick: Pick) {
    if scenario.scheme == Scheme::JitPlus {
        scenario.pick = Some(pick);
    }
}

/// The opening of a sentence about one point.
pub(super) fn there(scenario: u32, wavelengths: u32) -> String {
    format!("In scenario {scenario} with {wavelengths} wavelengths")
}

/// The times of Table 2.1.
pub(super) fn times(scenario: u32) -> String {
    let bursts = ["50 ms", "10 ms", "100 µs", "20 µs", "2.5 µs", "500 ns"][scenario as usize - 1];
    let t_oxc = ["10 ms", "20 µs", "500 ns"][(scenario as usize - 1) / 2];
    format!("Bursts of {bursts}, t_oxc {t_oxc}")
}
