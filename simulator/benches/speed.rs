//! Bursts a second, beside the simulator that a researcher would write, on a heap and on ns-3.
//!
//! `BURSTCHECK_SHARED` names the folder that holds `baseline/`. It needs g++, and Debian's
//! libns3-dev and libgsl-dev. Contenders take turns, so that a busy machine slows all alike.

use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::Simulation;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const BURSTS: u64 = 10_000_000;
const ROUNDS: usize = 2;

#[derive(Clone, Copy, Default)]
struct Run {
    rate: f64,
    loss: f64,
}

/// Compiles the baseline, unless that was done since its source last changed.
fn build(source: &Path, name: &str, flags: &[&str]) -> Result<PathBuf> {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let changed = |path: &Path| path.metadata().and_then(|data| data.modified()).ok();
    let mut compile = Command::new("g++");
    compile
        .args(["-O3", "-march=native", "-std=c++17"])
        .arg(source)
        .args(flags)
        .arg("-o")
        .arg(&program);
    if changed(&program) <= changed(source) && !compile.status()?.success() {
        return Err(format!("g++ could not build the {name} baseline").into());
    }
    Ok(program)
}

fn baseline(program: &Path, edges: &Path) -> Result<Run> {
    let output = Command::new(program)
        .arg(edges)
        .args(["horizon", "64", "400", "100", "1", "20", &BURSTS.to_string()])
        .output()?;
    let text = String::from_utf8(output.stdout)?;
    match text.split([' ', ',', '}']).filter_map(|word| word.parse().ok()).collect::<Vec<f64>>()[..]
    {
        [loss, rate] => Ok(Run { rate, loss }),
        _ => Err(format!("the baseline printed {text:?}").into()),
    }
}

/// The time includes reading, routing and warm-up, and only counted bursts count.
fn ours(edges: &Path, threads: u32) -> Result<Run> {
    let started = Instant::now();
    let mut scenario = Scenario::from_toml(
        "scheme = 'horizon'\nwavelengths = 64\nload = 400\nmean-burst = '100us'\nt-setup = '1us'\nt-oxc = '20us'",
    )?;
    (scenario.topology, scenario.bursts, scenario.threads) =
        (edges.display().to_string(), BURSTS, Some(threads));
    // One warm-up for each thread; the baseline has none.
    (scenario.replications, scenario.batches) = (2, 16);
    let report = Simulation::new(&Network::new(&scenario)?).run()?;
    Ok(Run {
        rate: BURSTS as f64 / started.elapsed().as_secs_f64(),
        loss: report.overall.loss.mean,
    })
}

fn main() -> Result<()> {
    let shared = std::env::var_os("BURSTCHECK_SHARED").ok_or("set BURSTCHECK_SHARED")?;
    let folder = Path::new(&shared).join("baseline");
    let (source, edges) = (folder.join("obs_baseline.cpp"), folder.join("nsfnet-untied.txt"));
    let heap = build(&source, "heap", &[])?;
    let ns3 = build(&source, "ns3", &["-DWITH_NS3", "-lns3-core"])?;
    let contenders: [(&str, &dyn Fn() -> Result<Run>); 4] = [
        ("heap", &|| baseline(&heap, &edges)),
        ("burstcheck, 1 thread", &|| ours(&edges, 1)),
        ("burstcheck, 2 threads", &|| ours(&edges, 2)),
        ("ns-3", &|| baseline(&ns3, &edges)),
    ];
    let mut best = [Run::default(); 4];
    for _ in 0..ROUNDS {
        for ((_, contender), best) in contenders.iter().zip(&mut best) {
            let run = contender()?;
            *best = if run.rate > best.rate { run } else { *best };
        }
    }
    println!("{:<22} {:>16} {:>11} {:>9}", "", "million bursts/s", "times heap", "loss");
    for ((name, _), run) in contenders.iter().zip(best) {
        println!(
            "{name:<22} {:>16.2} {:>11.2} {:>9.5}",
            run.rate / 1e6,
            run.rate / best[0].rate,
            run.loss
        );
    }
    println!("two threads are {:.2} times one", best[2].rate / best[1].rate);
    Ok(())
}
