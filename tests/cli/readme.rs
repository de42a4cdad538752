//! Runs the README. Each line of an `sh` block is a command, run in order in a copy of the checkout.
#![cfg(unix)]

use crate::manners::{parses, run_for};
use crate::sandbox::{Sandbox, in_repository};
use std::process::Stdio;
use std::time::Duration;

/// A command that takes longer is interrupted, and must have met no error by then.
const PATIENCE: Duration = Duration::from_secs(10);
/// A command with one of these is there to show a fault.
const FAULTS: [&str; 2] = ["--published", "--without"];
/// `.ci/run` runs these itself.
const ELSEWHERE: [&str; 2] = ["cargo test --workspace", "cargo install "];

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

#[test]
#[ignore = "takes a minute, and needs Python"]
fn its_commands_run() {
    let sandbox = Sandbox::new();
    let copy = r#"tar -C "$FROM" --exclude=./target --exclude=./.git -cf - . | tar -xf -"#;
    assert!(sandbox.shell(copy).env("FROM", in_repository("")).status().unwrap().success());
    for line in commands() {
        let mut command = sandbox.shell(&format!("set -e; {line}"));
        command.stdout(Stdio::null());
        let patience = if line.contains(" explore") { PATIENCE / 5 } else { PATIENCE };
        let (status, interrupted, errors) = run_for(command, patience);
        if interrupted {
            eprintln!("interrupted after {patience:?}: {line}");
            assert!(!errors.contains("error"), "{line}\n{errors}");
        } else {
            let expected = i32::from(FAULTS.iter().any(|flag| line.contains(flag)));
            assert_eq!(status.code(), Some(expected), "{line}\n{errors}");
        }
    }
}
