//! Long runs: what they say first, and what Ctrl-C leaves of them.
#![cfg(unix)]

use crate::sandbox::{Sandbox, expect};
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

/// Starts a long run, and returns it once it has given its estimate.
fn start(sandbox: &Sandbox, line: &str) -> Child {
    let mut shell = sandbox.shell(line);
    let mut child = shell.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut note = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut note).unwrap();
    assert!(note.starts_with("note: this takes about") && note.contains("of one core"), "{note}");
    child
}

fn signal(sandbox: &Sandbox, name: &str, child: &Child) {
    expect(sandbox.shell(&format!("kill -s {name} {}", child.id())).output().unwrap(), 0, &[]);
}

fn wait_for_log(sandbox: &Sandbox, bytes: u64) {
    let start = Instant::now();
    while sandbox.path("log").metadata().unwrap().len() < bytes {
        assert!(start.elapsed() < Duration::from_secs(60), "the log stopped growing");
        std::thread::sleep(Duration::from_millis(5));
    }
}

const LONG: &str = "exec burstcheck simulate --bursts 1e11 --load 70 --threads 1 --log log";

#[test]
fn an_interrupted_simulation_prints_what_it_has_counted() {
    let sandbox = Sandbox::new();
    for (format, words) in
        [("", "\npartial  "), ("--csv", ",partial\n"), ("--json", "\"partial\": true")]
    {
        let child = start(&sandbox, &format!("{LONG} --warm-up 0 {format}"));
        wait_for_log(&sandbox, 200_000);
        signal(&sandbox, "INT", &child);
        let text = expect(child.wait_with_output().unwrap(), 3, &[words]);
        if let Ok(report) = serde_json::from_str::<Value>(&text) {
            let log = sandbox.json("validate log", 0);
            assert_eq!(report["lost"], log["refusals"]);
            assert!(report["lost"].as_u64().unwrap() > 0);
        }
    }
}

#[test]
fn one_interrupted_in_its_warm_up_still_prints_a_report() {
    let sandbox = Sandbox::new();
    let child = start(&sandbox, &format!("{LONG} --warm-up 1000s --json"));
    signal(&sandbox, "TERM", &child);
    let text = expect(child.wait_with_output().unwrap(), 3, &["\"partial\": true"]);
    let report: Value = serde_json::from_str(&text).unwrap();
    assert!(report["offered"] == 0 && report["loss"]["mean"].is_null());
}

#[test]
fn a_simulation_under_nohup_outlives_its_terminal() {
    let sandbox = Sandbox::new();
    let child = start(&sandbox, &format!("trap '' HUP; {LONG}"));
    signal(&sandbox, "HUP", &child);
    wait_for_log(&sandbox, sandbox.path("log").metadata().unwrap().len() + 2_000_000);
    signal(&sandbox, "TERM", &child);
    expect(child.wait_with_output().unwrap(), 3, &["\npartial  "]);
}

#[test]
fn a_long_analysis_gives_an_estimate() {
    let sandbox = Sandbox::new();
    let mut child = start(&sandbox, "exec burstcheck analyze --topology line:1000");
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn an_interrupted_reproduction_leaves_no_empty_report() {
    let sandbox = Sandbox::new();
    let mut child =
        sandbox.command("reproduce --full --threads 1 --report new/report.html").spawn().unwrap();
    while !sandbox.path("new").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    std::thread::sleep(Duration::from_millis(500));
    signal(&sandbox, "TERM", &child);
    child.wait().unwrap();
    assert!(!sandbox.path("new/report.html").exists());
}
