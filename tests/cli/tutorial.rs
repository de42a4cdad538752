//! Follows pages of the manual. In a `console` block each `$` line is a command, and the lines after
//! it must appear in its output, in order, with `...` for anything. A `diff` block edits `mine.toml`,
//! and a `toml` block adds to it.
#![cfg(unix)]

use crate::sandbox::{Sandbox, in_repository};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

fn matches(line: &str, pattern: &str) -> bool {
    pattern
        .split("...")
        .try_fold(line, |rest, part| Some(rest.split_once(part.trim())?.1))
        .is_some()
}

/// Returns the exit status, or nothing for a server, which is stopped once it has said its piece.
fn run(sandbox: &Sandbox, command: &str, expected: &[&str]) -> Option<i32> {
    let mut child = sandbox
        .shell(&format!("exec 2>&1; exec {command}"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let missing = expected
        .iter()
        .filter(|pattern| !matches("", pattern))
        .find(|pattern| !output.any(|line| matches(&line, pattern)));
    if command.contains(" explore ") {
        child.kill().unwrap();
    }
    output.for_each(drop);
    let status = child.wait().unwrap().code();
    assert_eq!(missing, None, "in the output of `{command}`");
    status
}

/// Returns the exit status of each command.
fn follow(page: &str, sandbox: &Sandbox) -> Vec<i32> {
    let page = std::fs::read_to_string(in_repository(page)).unwrap();
    let mut statuses = Vec::new();
    for (kind, block) in
        page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        if kind == "toml" {
            sandbox.write("mine.toml", format!("{}\n{block}", sandbox.read("mine.toml")));
        }
        if kind == "diff" {
            let side = |sign| {
                block
                    .lines()
                    .filter_map(|line| line.strip_prefix([sign, ' ']))
                    .collect::<Vec<_>>()
                    .join("\n")
            };
            assert!(sandbox.read("mine.toml").contains(&side('-')), "{block}");
            sandbox
                .write("mine.toml", sandbox.read("mine.toml").replacen(&side('-'), &side('+'), 1));
        }
        for session in format!("\n{block}").split("\n$ ").skip(1).filter(|_| kind == "console") {
            let lines: Vec<_> = session.lines().collect();
            statuses.extend(run(sandbox, lines[0], &lines[1..]));
        }
    }
    statuses
}

#[test]
fn the_page_on_properties_does_what_it_says() {
    assert_eq!(follow("docs/properties.md", &Sandbox::new()), [0, 0, 0]);
}

#[test]
fn the_page_on_simulating_a_protocol_does_what_it_says() {
    assert_eq!(follow("docs/simulate-protocols.md", &Sandbox::new()), [0, 1, 2]);
}

#[test]
fn the_tutorial_does_what_it_says() {
    let sandbox = Sandbox::new();
    assert_eq!(follow("docs/tutorial.md", &sandbox), [0, 0, 1, 1, 2, 0, 0, 0]);
    assert!(sandbox.read("fault.svg").contains("violates"));
}

#[test]
fn the_tutorial_on_simulation_does_what_it_says() {
    let sandbox = Sandbox::new();
    assert_eq!(follow("docs/simulation-tutorial.md", &sandbox), [0, 0, 0, 0]);
    assert!(sandbox.read("loss/loss-by-load.svg").contains("jet"));
}
