//! The seed of a point.
//!
//! Published numbers depend on this rule, so it is closed: a key that is added later takes no part,
//! even if it shapes the traffic. Points that differ only in such a key share their random numbers,
//! which biases neither.

use crate::digest::Digest;
use burstcheck_network::{Demands, Lengths, Scenario};

/// Spreadsheets keep 15 digits.
const BITS: u32 = 48;

/// Mixes the scenario's own seed with what shapes its traffic. A file counts only as "a file", so
/// that moving, renaming or re-encoding it changes no number.
pub(crate) fn of(scenario: &Scenario) -> u64 {
    let topology = match scenario.files().iter().any(|(key, _)| *key == "topology") {
        true => "file".to_owned(),
        false => scenario.topology.to_ascii_lowercase().replace(' ', ""),
    };
    let demands = match scenario.demands {
        Demands::Uniform => "uniform",
        Demands::Cross => "cross",
        _ => "file",
    };
    let shape = match scenario.lengths {
        Lengths::Hyperexponential => [scenario.short_share, scenario.long_ratio],
        Lengths::Pareto => [scenario.pareto_shape, 0.0],
        Lengths::Exponential | Lengths::Constant => [0.0; 2],
    };
    let hops = scenario.hops.clone().unwrap_or(1..=10);
    let numbers = [
        scenario.seed,
        scenario.load.to_bits(),
        scenario.mean_burst.0,
        shape[0].to_bits(),
        shape[1].to_bits(),
        u64::from(*hops.start()),
        u64::from(*hops.end()),
    ];
    let numbers = numbers.map(u64::to_le_bytes).concat();
    let names = [topology.as_str(), demands, scenario.lengths.name()].map(str::as_bytes);
    Digest::of([&numbers[..]].into_iter().chain(names)).folded() & ((1 << BITS) - 1)
}
