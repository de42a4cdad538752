//! Time and memory at ten times the bursts and ten times the nodes, and the speed of each scheme.
//!
//! Each case runs on one thread in a process of its own, whose peak memory Linux reports.

use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::Simulation;
use std::error::Error;
use std::process::Command;
use std::time::Instant;

const CASES: [&str; 11] = [
    "topology=torus:10x10 load=3400 bursts=2e6",
    "topology=torus:10x10 load=3400 bursts=2e7",
    "topology=torus:25x40 load=8500 bursts=2e6",
    "topology=nsfnet load=400 scheme=jit",
    "topology=nsfnet load=400 scheme=jit+",
    "topology=nsfnet load=400 scheme=e-jit+",
    "topology=nsfnet load=400 scheme=jet",
    "topology=nsfnet load=400 converters=none",
    "topology=nsfnet load=400 converters=32",
    "topology=nsfnet load=400 release=explicit",
    "topology=nsfnet load=400 mean-burst=50ms t-oxc=10ms",
];

fn measure(case: &str) -> Result<(), Box<dyn Error>> {
    let mut scenario = Scenario::from_toml("threads = 1\nreplications = 1")?;
    for (key, value) in case.split(' ').filter_map(|pair| pair.split_once('=')) {
        scenario.set(key, value)?;
    }
    let (started, mut first_step) = (Instant::now(), None);
    let network = Network::new(&scenario)?;
    let routed = started.elapsed();
    let report = Simulation::new(&network).run()?;
    let took = started.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")).map_or("unknown", str::trim);
    // A second, short run shows how long the simulator takes to reach its first decision.
    scenario.set("bursts", "1").and_then(|()| scenario.set("warm-up", "0"))?;
    let (short, again) = (Network::new(&scenario)?, Instant::now());
    Simulation::new(&short)
        .observe(|_| _ = first_step.get_or_insert_with(|| again.elapsed()))
        .run()?;
    let start = (routed + first_step.unwrap_or_default()).as_secs_f64();
    let rate = report.simulated as f64 / took / 1e6;
    println!(
        "{case:<52} {start:>7.2} {took:>7.2} {rate:>9.2} {peak:>10} {:>8.4}",
        report.overall.loss.mean
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(case) = std::env::args().find(|argument| argument.starts_with("topology=")) {
        return measure(&case);
    }
    println!(
        "{:<52} {:>7} {:>7} {:>9} {:>10} {:>8}",
        "", "start s", "all s", "million/s", "peak", "loss"
    );
    for case in CASES {
        if !Command::new(std::env::current_exe()?).arg(case).status()?.success() {
            return Err(format!("{case} failed").into());
        }
    }
    Ok(())
}
