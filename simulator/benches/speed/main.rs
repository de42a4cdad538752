//! Bursts a second, beside the simulator that a researcher would write, on a heap and on ns-3.
//!
//! `BURSTCHECK_SHARED` names the folder that holds `baseline/`. It needs g++, and for ns-3 Debian's
//! libns3-dev and libgsl-dev. Contenders take turns, so that a busy machine slows all alike, and
//! each keeps its better round. An argument keeps to the rows whose names contain it.

mod mesh;

use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::Simulation;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const BURSTS: u64 = 20_000_000;
const MECHANISM_BURSTS: u64 = 4_000_000;
/// The baseline has no warm-up to spread over a long run.
const BASELINE_BURSTS: u64 = 1_000_000;
const ROUNDS: usize = 2;
/// What the baseline is given too. Everything else has its default.
const COMMON: &str = "scheme=horizon wavelengths=64 mean-burst=100us t-setup=1us t-oxc=20us";
/// The nodes of each mesh, and the kilometres across it.
const MESHES: [(usize, f64); 3] = [(20, 4000.0), (35, 2000.0), (50, 1000.0)];
/// On NSFNET, each with its load.
const MECHANISMS: [(&str, f64, &str); 4] = [
    ("learning, pwa", 200.0, "converters=none assign=pwa"),
    ("learning, lwa", 200.0, "converters=none assign=lwa"),
    ("deflection", 500.0, "deflection=1"),
    ("adaptive qos", 400.0, "classes=0.2:0.005,0.3:0.02,0.5 qos=erps grouping=opg-nc adapt=both"),
];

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

/// A network, and the Erlangs offered to it.
#[derive(Clone, Copy)]
struct Case<'a> {
    edges: &'a Path,
    load: f64,
}

impl Case<'_> {
    fn baseline(self, program: &Path) -> Result<Run> {
        let output = Command::new(program)
            .arg(self.edges)
            .args(["horizon", "64", &self.load.to_string(), "100", "1", "20"])
            .arg(BASELINE_BURSTS.to_string())
            .output()?;
        let text = String::from_utf8(output.stdout)?;
        let numbers = text.split([' ', ',', '}']).filter_map(|word| word.parse().ok());
        match Vec::<f64>::from_iter(numbers)[..] {
            [loss, rate] => Ok(Run { rate, loss }),
            _ => Err(format!("the baseline printed {text:?}").into()),
        }
    }

    /// The time includes reading, routing and warm-up, and only counted bursts count.
    fn ours(self, bursts: u64, settings: &str) -> Result<Run> {
        let started = Instant::now();
        let mut scenario = Scenario::default();
        scenario.topology = self.edges.display().to_string();
        scenario.load = self.load;
        scenario.bursts = bursts;
        let pairs = COMMON.split(' ').chain(settings.split(' '));
        for (key, value) in pairs.filter_map(|pair| pair.split_once('=')) {
            scenario.set(key, value)?;
        }
        let loss = Simulation::new(&Network::new(&scenario)?).run()?.overall.loss.mean;
        Ok(Run { rate: bursts as f64 / started.elapsed().as_secs_f64(), loss })
    }
}

/// The load at which a network loses about this share, found by halving.
fn losing(edges: &Path, loss: f64) -> Result<Case<'_>> {
    let mut loads = [100.0, 1380.0];
    let middle = |[low, high]: [f64; 2]| Case { edges, load: (low + high) / 2.0 };
    for _ in 0..7 {
        let is_over = middle(loads).ours(200_000, "replications=1")?.loss > loss;
        loads[usize::from(is_over)] = middle(loads).load;
    }
    Ok(middle(loads))
}

/// Times a contender and its peer in turns, and prints their row.
fn compare(name: &str, load: f64, contenders: [&dyn Fn() -> Result<Run>; 2]) -> Result<()> {
    let mut best = [Run::default(); 2];
    for _ in 0..ROUNDS {
        for (contender, best) in contenders.iter().zip(&mut best) {
            let run = contender()?;
            *best = if run.rate > best.rate { run } else { *best };
        }
    }
    let [own, peer] = best.map(|run| run.rate / 1e6);
    println!(
        "{name:<30} {load:>7} {:>7.4} {own:>7.2} {peer:>7.2} {:>7.2}",
        best[0].loss,
        own / peer
    );
    Ok(())
}

fn main() -> Result<()> {
    let shared = std::env::var_os("BURSTCHECK_SHARED").ok_or("set BURSTCHECK_SHARED")?;
    let only = std::env::args().nth(1).filter(|word| !word.starts_with('-')).unwrap_or_default();
    let folder = Path::new(&shared).join("baseline");
    let source = folder.join("obs_baseline.cpp");
    let nsfnet = folder.join("nsfnet-untied.txt");
    let heap = build(&source, "heap", &[])?;
    let mut networks = vec![("nsfnet".to_owned(), nsfnet.clone())];
    for (nodes, km) in MESHES {
        let edges = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("mesh-{nodes}.txt"));
        std::fs::write(&edges, mesh::edge_list(nodes, km))?;
        networks.push((format!("mesh of {nodes}, {km} km"), edges));
    }
    println!("million bursts/s, on one thread and beside the heap unless the row says otherwise");
    println!("{:<30} Erlangs    loss     own    peer   ratio", "");
    for (network, edges) in &networks {
        for percent in [1.0, 5.0] {
            let name = format!("{network}, {percent}%");
            if name.contains(&only) {
                let case = losing(edges, percent / 100.0)?;
                compare(
                    &name,
                    case.load,
                    [&|| case.ours(BURSTS, "threads=1"), &|| case.baseline(&heap)],
                )?;
            }
        }
    }
    for (name, load, settings) in MECHANISMS.into_iter().filter(|row| row.0.contains(&only)) {
        let case = Case { edges: &nsfnet, load };
        let ours = || case.ours(MECHANISM_BURSTS, &format!("threads=1 {settings}"));
        compare(name, load, [&ours, &|| case.baseline(&heap)])?;
    }
    let case = Case { edges: &nsfnet, load: 400.0 };
    let name = "two threads beside one";
    if name.contains(&only) {
        let on = |threads: u32| case.ours(BURSTS, &format!("threads={threads}"));
        compare(name, case.load, [&|| on(2), &|| on(1)])?;
    }
    let name = "beside ns-3";
    if name.contains(&only) {
        let ns3 = build(&source, "ns3", &["-DWITH_NS3", "-lns3-core"])?;
        compare(name, case.load, [&|| case.ours(BURSTS, "threads=1"), &|| case.baseline(&ns3)])?;
    }
    Ok(())
}
