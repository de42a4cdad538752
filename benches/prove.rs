//! How long proofs take, on one thread and on two: `cargo bench --bench prove`.
//!
//! Beside each is the time that a prototype in C++ took on one thread, with a simplex in place of
//! rays and for the first seven properties only. It is not in this repository, so that time is a
//! record and not part of the run. Give part of a row's name after `--` to run only that row.

use serde_json::Value;
use std::process::Command;
use std::time::Instant;

const BINARY: &str = env!("CARGO_BIN_EXE_burstcheck");
const REAL: &str = "--t-setup 12.5us --t-oxc 10ms --set KA_Time=20ms --set KA_Hold=21ms";
const FAULTS: &str = "--losses 1 --errors 1 --closes 1";
const SIX: &str = "offset,t_setup,t_oxc,t_link,KA_Time,KA_Hold";
const ELEVEN: &str =
    "offset,t_setup1,t_setup2,t_setup3,t_oxc,t_link1,t_link2,t_link3,t_link4,KA_Time,KA_Hold";

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn rows() -> Vec<(&'static str, String, Option<f64>)> {
    let two = format!("e-jit+ {REAL} --t-link 1ms,5ms,12.5ms --cores 2 --bursts 2");
    let three = format!("e-jit+ {REAL} --t-link 1ms,5ms,12.5ms,3ms --cores 3");
    let merge =
        "e-jit+ --layout merge --cores 2 --bursts 2 --free t_setup,t_oxc,t_link,KA_Time,KA_Hold";
    let jitter =
        format!("e-jit+ --with guard-time --free {SIX},jitter,Guard --where jitter<KA_Time");
    vec![
        ("real, line of 3, faults", format!("{three} {FAULTS}"), Some(0.04)),
        ("real, merge", format!("{two} --layout merge"), Some(0.25)),
        ("real, fork, faults", format!("{two} --layout fork {FAULTS}"), Some(19.0)),
        ("6 names, 6 cores", format!("e-jit+ --cores 6 --free {SIX}"), Some(0.6)),
        ("11 names, 3 cores", format!("e-jit+ --cores 3 --free {ELEVEN}"), Some(0.09)),
        ("6 names, 3 cores, faults", format!("e-jit+ --cores 3 --free {SIX} {FAULTS}"), Some(1.1)),
        ("5 names, merge", merge.into(), Some(5.0)),
        ("jitter, 1 core", format!("{jitter} --cores 1"), Some(0.8)),
        ("jitter, 2 cores", format!("{jitter} --cores 2"), None),
        ("both built-ins", String::new(), None),
    ]
}

/// The seconds that a proof took, and its report.
fn prove(flags: &str, threads: &str, traces: &std::path::Path) -> Result<(f64, Value)> {
    let mut command = Command::new(BINARY);
    command.args(["prove", "--json", "--threads", threads]).args(flags.split_whitespace());
    let start = Instant::now();
    let output = command.arg("--traces").arg(traces).output()?;
    let seconds = start.elapsed().as_secs_f64();
    match serde_json::from_slice::<Value>(&output.stdout) {
        Ok(report) if !report["safe_when"].is_null() => Ok((seconds, report)),
        _ => Err(format!(
            "prove {flags} did not finish: {}",
            String::from_utf8_lossy(&output.stderr)
        )
        .into()),
    }
}

fn main() -> Result<()> {
    let named: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let traces = tempfile::tempdir()?;
    println!("{:<26}{:>9}{:>10}{:>11}{:>11}", "", "states", "1 thread", "2 threads", "prototype");
    for (name, flags, prototype) in rows() {
        if !named.is_empty() && !named.iter().any(|word| name.contains(word)) {
            continue;
        }
        let (one, report) = prove(&flags, "1", traces.path())?;
        let (two, again) = prove(&flags, "2", traces.path())?;
        if report != again {
            return Err(format!("{name}: the report depends on the number of threads").into());
        }
        let runs = report["runs"].as_array().into_iter().flatten();
        let states: u64 = runs.filter_map(|run| run["states"].as_u64()).sum();
        let prototype = prototype.map_or(String::new(), |seconds| format!("{seconds:.2} s"));
        println!("{name:<26}{states:>9}{one:>8.2} s{two:>9.2} s{prototype:>11}");
    }
    Ok(())
}
