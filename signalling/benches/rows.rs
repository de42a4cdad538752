//! Bursts a second when a protocol's rows are run, beside the C++ simulator on a heap, and the memory
//! of a short run and a long one.
//!
//! `BURSTCHECK_SHARED` names the folder that holds `baseline/`. It needs g++, and Linux's `/proc`.
//! Each contender runs on one thread, and is timed by the processor time that it uses.

use burstcheck_network::{Network, Scenario};
use std::error::Error;
use std::path::Path;
use std::process::Command;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Unless a number is given as an argument.
const BURSTS: u64 = 10_000_000;
const ROUNDS: usize = 2;
const PROTOCOLS: [&str; 3] = ["e-jit+", "jumpstart", "jet"];
const SETTINGS: &str =
    "scheme = 'horizon' \n wavelengths = 64 \n load = 400 \n mean-burst = '100us'
    t-setup = '1us' \n t-oxc = '20us' \n run-rows = true \n replications = 1";

/// The seconds of processor time that this process and the children that it has waited for have used.
fn used() -> Result<f64> {
    const TICKS_A_SECOND: f64 = 100.0;
    let stat = std::fs::read_to_string("/proc/self/stat")?;
    let (_, fields) = stat.rsplit_once(')').ok_or("/proc/self/stat has no name")?;
    let times = fields.split_whitespace().skip(11).take(4).map(str::parse::<f64>);
    Ok(times.sum::<std::result::Result<f64, _>>()? / TICKS_A_SECOND)
}

fn peak_memory() -> Result<String> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    Ok(peak.ok_or("/proc/self/status has no VmHWM")?.trim().to_owned())
}

/// Returns the loss. The time includes the warm-up, and only counted bursts count.
fn rows(edges: &Path, protocol: &str, bursts: u64) -> Result<f64> {
    let mut scenario = Scenario::from_toml(SETTINGS)?;
    scenario.topology = edges.display().to_string();
    scenario.bursts = bursts;
    scenario.set("protocol", protocol)?;
    Ok(burstcheck_signalling::simulation(&Network::new(&scenario)?).run()?.overall.loss.mean)
}

/// Returns the loss.
fn heap(program: &Path, edges: &Path, bursts: u64) -> Result<f64> {
    let settings = ["horizon", "64", "400", "100", "1", "20", &bursts.to_string()];
    let printed = Command::new(program).arg(edges).args(settings).output()?.stdout;
    let printed = String::from_utf8(printed)?;
    let loss = printed.split([' ', ',']).find_map(|word| word.parse().ok());
    loss.ok_or_else(|| format!("the baseline printed {printed:?}").into())
}

fn main() -> Result<()> {
    let bursts = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(BURSTS);
    let shared = std::env::var_os("BURSTCHECK_SHARED").ok_or("set BURSTCHECK_SHARED")?;
    let folder = Path::new(&shared).join("baseline");
    let edges = folder.join("nsfnet-untied.txt");
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("heap-beside-rows");
    let mut compile = Command::new("g++");
    compile.args(["-O3", "-march=native", "-o"]).arg(&program).arg(folder.join("obs_baseline.cpp"));
    if !compile.status()?.success() {
        return Err("g++ could not build the baseline".into());
    }
    for bursts in [bursts / 10, bursts] {
        rows(&edges, PROTOCOLS[0], bursts)?;
        println!("peak memory after {bursts} bursts: {}", peak_memory()?);
    }
    println!("\n{:<10} {:>16} {:>11} {:>9}", "", "million bursts/s", "times heap", "loss");
    let mut heap_rate = None;
    for name in ["heap"].into_iter().chain(PROTOCOLS) {
        let mut rate = 0.0_f64;
        let mut loss = 0.0;
        for _ in 0..ROUNDS {
            let before = used()?;
            loss = match name {
                "heap" => heap(&program, &edges, bursts)?,
                protocol => rows(&edges, protocol, bursts)?,
            };
            rate = rate.max(bursts as f64 / (used()? - before));
        }
        let ratio = rate / *heap_rate.get_or_insert(rate);
        println!("{name:<10} {:>16.2} {ratio:>11.2} {loss:>9.5}", rate / 1e6);
    }
    Ok(())
}
