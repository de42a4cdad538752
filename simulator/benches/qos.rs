//! Bursts a second under ERPS, beside plain JET on the same scenario.
//!
//! Contenders take turns, so that a busy machine slows all alike, and each keeps its best round.
//! An argument keeps to the scenarios that contain it.

use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::Simulation;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 11;
const COMMON: &str = "scheme=jet bursts=1e6 threads=1 replications=1";
const LUI_LINK: &str = "0.1:0.002,0.3:0.005,0.6";
const LUI_NETWORK: &str = "0.2:0.05,0.3:0.1,0.5";
const SCENARIOS: [(&str, &str); 6] = [
    ("wavelengths=16 load=9.6 t-setup=0 t-oxc=0", LUI_LINK),
    ("wavelengths=16 load=16 t-setup=0 t-oxc=0", LUI_LINK),
    ("wavelengths=64 load=48", LUI_LINK),
    ("topology=nsfnet wavelengths=8 load=80 routing=hops t-setup=0 t-oxc=0", LUI_NETWORK),
    ("topology=nsfnet wavelengths=8 load=80", LUI_NETWORK),
    ("topology=nsfnet wavelengths=64 load=400", LUI_NETWORK),
];

/// Millions of counted bursts a second, and the loss.
fn run(settings: &str) -> Result<(f64, f64)> {
    let (started, mut scenario) = (Instant::now(), Scenario::default());
    for (key, value) in settings.split_whitespace().filter_map(|pair| pair.split_once('=')) {
        scenario.set(key, value)?;
    }
    let overall = Simulation::new(&Network::new(&scenario)?).run()?.overall;
    Ok((overall.offered as f64 / started.elapsed().as_secs_f64() / 1e6, overall.loss.mean))
}

fn main() -> Result<()> {
    println!("million bursts/s: JET with no classes, JET with classes, and ERPS");
    println!("{:<68}   loss  plain  classes   erps  /plain  /classes", "");
    let only = std::env::args().nth(1).filter(|word| !word.starts_with('-')).unwrap_or_default();
    for (scenario, classes) in SCENARIOS.into_iter().filter(|(name, _)| name.contains(&only)) {
        let extras =
            [String::new(), format!("classes={classes}"), format!("classes={classes} qos=erps")];
        let (mut best, mut loss) = ([0.0_f64; 3], 0.0);
        for _ in 0..ROUNDS {
            for (extra, best) in extras.iter().zip(&mut best) {
                let (rate, lost) = run(&format!("{COMMON} {scenario} {extra}"))?;
                (*best, loss) = (best.max(rate), lost);
            }
        }
        let [plain, classes, erps] = best;
        println!(
            "{scenario:<68} {loss:>6.3} {plain:>6.2} {classes:>8.2} {erps:>6.2} {:>7.2} {:>9.2}",
            erps / plain,
            erps / classes
        );
    }
    Ok(())
}
