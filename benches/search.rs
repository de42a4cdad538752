//! The search beside its peers, in one run: `cargo bench --bench search`.
//!
//! Name `two-phase`, `large`, `suite`, `widest` or `unreduced` after `--` to run only that part. The
//! last takes most of an hour, and runs only if named; `unreduced=1,2` picks among its instances.
//! The first needs SPIN, gcc
//! and `baseline/two_phase.pml` in the folder that `BURSTCHECK_SHARED` names. Memory is read from
//! Linux's `/proc`.

use burstcheck_checker::search::{Limits, Search, second_opinion};
use burstcheck_models::{Bounds, Bursts, Layout, Network};
use burstcheck_spec::{ProtocolFile, Selection};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const BINARY: &str = env!("CARGO_BIN_EXE_burstcheck");
const THREADS: usize = 2;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Part = fn() -> Result<()>;

fn main() -> Result<()> {
    let named: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    // `large` comes first, so that the process's peak memory is its own.
    let parts: [(&str, Part); 4] =
        [("large", large), ("two-phase", two_phase), ("suite", suite), ("widest", widest)];
    let is_named = |name: &str| named.is_empty() || named.iter().any(|word| word == name);
    parts.iter().filter(|(name, _)| is_named(name)).try_for_each(|(_, part)| part())?;
    named.iter().filter_map(|word| word.strip_prefix("unreduced")).try_for_each(unreduced)
}

/// The median time of several runs of a command, and what it printed.
fn time(command: &mut Command, runs: usize) -> Result<(f64, String)> {
    let (mut times, mut printed) = (Vec::new(), String::new());
    for _ in 0..runs {
        let start = Instant::now();
        let output =
            command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
        times.push(start.elapsed().as_secs_f64());
        if !output.status.success() {
            return Err(
                format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into()
            );
        }
        printed = String::from_utf8(output.stdout)?;
    }
    times.sort_by(f64::total_cmp);
    Ok((times[runs / 2], printed))
}

fn two_phase() -> Result<()> {
    let shared = std::env::var_os("BURSTCHECK_SHARED").ok_or("two-phase: set BURSTCHECK_SHARED")?;
    let (model, folder) = (
        PathBuf::from(shared).join("baseline/two_phase.pml").canonicalize()?,
        tempfile::tempdir()?,
    );
    time(Command::new("spin").args(["-o2", "-a"]).arg(model).current_dir(&folder), 1)?;
    time(
        Command::new("gcc")
            .args(["-O2", "-DSAFETY", "-DNOREDUCE", "-o", "pan", "pan.c"])
            .current_dir(&folder),
        1,
    )?;
    time(
        Command::new(env!("CARGO")).args([
            "build",
            "--release",
            "-p",
            "burstcheck-search",
            "--example",
            "two_phase",
        ]),
        1,
    )?;
    let example = Path::new(BINARY).with_file_name("examples").join("two_phase");

    let (spin, printed) =
        time(Command::new(folder.path().join("pan")).arg("-w22").current_dir(&folder), 5)?;
    let stored = printed
        .lines()
        .find_map(|line| line.trim().strip_suffix(" states, stored"))
        .ok_or("SPIN gave no count")?;
    println!("two-phase commit, 8 managers, {stored} states\n  SPIN                  {spin:6.2} s");
    for (label, arguments) in [
        ("ours, 2 threads", "8 2"),
        ("ours, 1 thread", "8 1"),
        ("stateright, 2 threads", "8 2 stateright"),
    ] {
        let (seconds, printed) = time(Command::new(&example).args(arguments.split(' ')), 5)?;
        assert!(printed.starts_with(&format!("{stored} states")), "{printed}");
        println!("  {label:21} {seconds:6.2} s  {:.2} of SPIN's time", seconds / spin);
    }
    Ok(())
}

/// Both searches look for the same seven safety properties and the same witnesses.
fn large() -> Result<()> {
    let mut bounds = Bounds::default();
    (bounds.layout, bounds.cores, bounds.bursts, bounds.wavelengths) =
        (Layout::Merge, 2, Bursts::Count(2), 2);
    (bounds.losses, bounds.errors, bounds.closes) = (2, 1, 1);
    let network =
        Network::new(ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?, &bounds)?;

    let start = Instant::now();
    let outcome = Search::new(&network).threads(THREADS).run_packed();
    let (ours, peak) = (start.elapsed().as_secs_f64(), peak_memory());
    let start = Instant::now();
    let opinion =
        second_opinion(network, THREADS, &Limits::default()).map_err(|stop| stop.to_string())?;
    let theirs = start.elapsed().as_secs_f64();
    assert_eq!((outcome.stop, outcome.states), (None, opinion.states));

    println!("e-jit+ on {bounds}: {} states, {} transitions", outcome.states, outcome.transitions);
    let each = peak.map_or("memory not measured".into(), |bytes| {
        format!("{:.0} bytes a state at the peak", bytes / outcome.states as f64)
    });
    println!(
        "  ours       {ours:6.2} s  {each}\n  stateright {theirs:6.2} s  {:.1} times as long",
        theirs / ours
    );
    Ok(())
}

fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0)
}

/// Runs `burstcheck check`. Returns its median time, and the states of each instance.
fn check(flags: &str, runs: usize) -> Result<(f64, Vec<u64>)> {
    let mut command = Command::new(BINARY);
    command
        .args(["check", "--json", "--threads", &THREADS.to_string()])
        .args(flags.split_whitespace());
    let (seconds, printed) = time(&mut command, runs)?;
    let report: serde_json::Value = serde_json::from_str(&printed)?;
    let runs = report["runs"].as_array().into_iter().flatten();
    Ok((seconds, runs.filter_map(|run| run["states"].as_u64()).collect()))
}

/// Times a check as users get it, and with `--no-reduce`.
fn compare(title: &str, flags: &str, runs: usize) -> Result<()> {
    let (seconds, states) = check(flags, runs)?;
    let states: u64 = states.iter().sum();
    println!("{title}\n  reduced     {seconds:7.2} s  {states:11} states");
    let (whole_seconds, whole_states) = check(&format!("{flags} --no-reduce"), 1)?;
    let whole_states: u64 = whole_states.iter().sum();
    println!(
        "  --no-reduce {whole_seconds:7.2} s  {whole_states:11} states: {:.1} times as long, and {:.1} times as many",
        whole_seconds / seconds,
        whole_states as f64 / states as f64
    );
    Ok(())
}

fn suite() -> Result<()> {
    compare("the standard suite, both protocols", "", 3)
}

fn widest() -> Result<()> {
    let (seconds, states) = check("--project checks/widest.toml", 1)?;
    println!("checks/widest.toml\n  reduced     {seconds:7.2} s  {states:?} states");
    let (seconds, states) = check("--cores 2 --bursts 5", 1)?;
    println!("five bursts on two cores\n  reduced     {seconds:7.2} s  {states:?} states");
    Ok(())
}

/// The instances of `checks/widest.toml` that `picked` numbers, or all six.
fn unreduced(picked: &str) -> Result<()> {
    let size = "--cores 3 --bursts 2 --wavelengths 2 --losses 1 --errors 1 --closes 1";
    let layouts =
        |protocol| ["line", "merge", "fork"].map(|layout| format!("{protocol} --layout {layout}"));
    let instances = ('1'..).zip(["e-jit+", "jumpstart"].into_iter().flat_map(layouts));
    let mut instances =
        instances.filter(|(number, _)| picked.is_empty() || picked.contains(*number));
    instances.try_for_each(|(_, flags)| compare(&flags, &format!("{flags} {size}"), 1))
}
