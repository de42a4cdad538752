//! Runs the commands of the README, and the examples of each `--help`, in order from an empty folder.
#![cfg(unix)]

use crate::explorer::Server;
use crate::manners::{self, examples, parses, run_for};
use crate::sandbox::{Sandbox, in_repository};
use std::process::Stdio;
use std::time::Duration;

/// A command that takes longer has hung. The slowest needs a tenth of this on two idle cores.
const PATIENCE: Duration = Duration::from_secs(180);
/// A command with one of these is there to show a fault.
const FAULTS: [&str; 6] = ["--published", "--without", "--variant", "--break", "--free", "replay "];
/// `.ci/run` runs these itself.
const ELSEWHERE: [&str; 3] = ["cargo test --workspace", "cargo install ", "pip install "];
const WRITE_EXAMPLES: &str = "burstcheck examples";

fn commands() -> Vec<String> {
    let page = std::fs::read_to_string(in_repository("README.md")).unwrap().replace("\\\n", " ");
    let blocks =
        page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix("sh\n"));
    let lines = blocks.flat_map(str::lines).map(|line| format!(" {line}"));
    let commands: Vec<_> = lines
        .map(|line| {
            line.split(" #").next().unwrap().trim().replace("cargo run --release --", "burstcheck")
        })
        .filter(|line| !line.is_empty() && !ELSEWHERE.iter().any(|start| line.starts_with(start)))
        .collect();
    assert!(commands.len() >= 4, "{commands:?}");
    commands
}

#[test]
fn its_commands_and_flags_exist() {
    let sandbox = Sandbox::new();
    commands().iter().for_each(|command| parses(&sandbox, command));
}

/// Runs each line to its end. `explore` has none, so it must serve its page instead.
fn run(lines: impl Iterator<Item = String>) {
    let sandbox = Sandbox::new();
    for line in lines {
        if let Some(arguments) = line.strip_prefix("burstcheck explore") {
            let page = Server::start(&sandbox, arguments).get_as("localhost", "/");
            assert!(page.contains(" 200 OK") && page.contains("</html>"), "{line}\n{page}");
            continue;
        }
        let mut command = sandbox.shell(&format!("set -e; {line}"));
        command.stdout(Stdio::null());
        let (status, interrupted, errors) = run_for(command, PATIENCE);
        assert!(!interrupted, "no end after {PATIENCE:?}: {line}\n{errors}");
        let expected = i32::from(FAULTS.iter().any(|flag| line.contains(flag)));
        assert_eq!(status.code(), Some(expected), "{line}\n{errors}");
    }
}

#[test]
fn its_commands_run() {
    run(commands().into_iter().filter(|line| !line.contains("python3")));
}

#[test]
#[ignore = "needs python3"]
fn its_commands_with_python_run() {
    run(commands().into_iter().filter(|line| line.contains("python3") || line == WRITE_EXAMPLES));
}

/// Runs the examples of the helps that need Python or a long run, or else those of all the others.
fn run_help(is_slow: bool) {
    let sandbox = Sandbox::new();
    for name in manners::commands(&sandbox).iter().map(String::as_str).chain([""]) {
        let lines = examples(&sandbox, &format!("{name} --help"));
        let needs_more = |line: &String| line.contains("python3") || line.contains(" reproduce ");
        if lines.iter().any(needs_more) == is_slow {
            run(lines.into_iter());
        }
    }
}

#[test]
fn the_examples_of_every_help_run() {
    run_help(false);
}

#[test]
#[ignore = "needs python3, and measures a paper's claims"]
fn the_slow_examples_of_help_run() {
    run_help(true);
}
