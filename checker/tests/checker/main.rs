//! Tests of checks and their traces.

mod constructs;
mod equivalence;
mod mechanisms;
mod mutants;
mod protocols;
mod reduction;
mod traces;

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..proptest::test_runner::Config::default()
    }
}
