//! This loop against `reservation`, which a run with an observer takes.

use super::Layout;
use crate::loops::Round;
use crate::plan::Plan;
use crate::traffic::{Law, mix};
use crate::{Progress, Simulation, Step};
use burstcheck_network::{Network, Scenario};
use std::sync::atomic::AtomicBool;

/// Times are a few ticks, so that ties abound. A kilometre is 5 million.
const CHOICES: [(&str, &[&str]); 12] = [
    ("topology", &["port", "line:4", "ring:7", "torus:3x4", "D3T(1,15,5)"]),
    ("scheme", &["jit", "e-jit", "jit+", "e-jit+", "horizon", "jet", "jet"]),
    ("pick", &["auto", "auto", "auto", "first-fit", "lauc", "random", "best-fit", "next-fit"]),
    ("wavelengths", &["1", "3", "8", "64", "70"]),
    ("t-setup", &["0", "1ps", "40ps", "900ps"]),
    ("t-oxc", &["0", "2ps", "500ps"]),
    ("access-delay", &["0", "0", "777ps"]),
    ("offset", &["least", "least", "constant"]),
    ("rejects", &["true", "true", "false"]),
    ("lengths", &["exponential", "hyperexponential", "constant"]),
    ("link-km", &["0.0001", "0.0004", "0.002"]),
    ("warm-up", &["0", "3ns"]),
];

fn random_network(seed: u64) -> Network {
    let mut scenario = Scenario::from_toml("bursts = 3000\nreplications = 1\nthreads = 1").unwrap();
    for ((key, choices), draw) in CHOICES.iter().zip(0..) {
        scenario.set(key, choices[mix(seed, draw) as usize % choices.len()]).unwrap();
    }
    let ports = if scenario.topology == "port" { 1 } else { 9 };
    scenario.load = f64::from(ports * scenario.wavelengths);
    scenario.mean_burst.0 = 12 * scenario.load as u64;
    scenario.seed = seed;
    Network::new(&scenario).unwrap()
}

fn suits(network: &Network) -> bool {
    let round = Round {
        network,
        plan: &Plan::new(network, network.scenario().bursts, 0, 0).unwrap(),
        law: Law::new(network),
        schedulers: None,
        progress: &Progress::default(),
        stop: &AtomicBool::new(false),
    };
    Layout::new(&round).is_some()
}

#[test]
fn it_gives_the_report_of_one_calendar() {
    let mut compared = 0;
    let mut with_rejects = 0;
    for network in (0..300).map(random_network).filter(suits) {
        let mut freed = false;
        let observer = |step: &Step| freed |= matches!(step, Step::Release { .. });
        let expected = Simulation::new(&network).observe(observer).run();
        assert_eq!(Simulation::new(&network).run(), expected, "{:?}", network.scenario());
        compared += 1;
        with_rejects += u32::from(freed);
    }
    assert!(compared > 200 && with_rejects > 30, "{compared}, {with_rejects}");
}

#[test]
fn short_links_suit_it_and_links_with_no_delay_do_not() {
    let suits = |km| {
        let text = format!("topology = 'torus:5x5'\nload = 1200\nlink-km = {km}");
        suits(&Network::new(&Scenario::from_toml(&text).unwrap()).unwrap())
    };
    assert_eq!([100, 2, 0].map(suits), [true, true, false]);
}
