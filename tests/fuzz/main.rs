//! The fuzzer and the log validator, from the library and from the command line.

mod adapters;
mod agreement;
mod logs;
mod planted_nodes;
mod planted_schedulers;
#[cfg(unix)]
mod programs;
mod qos;

use burstcheck_models::{Bounds, Network, standard_suite};
use burstcheck_spec::{Protocol, ProtocolFile, Selection};
use std::path::Path;
use std::process::Command;

fn amended_protocols() -> Vec<Protocol> {
    let compile = |name| ProtocolFile::builtin(name).unwrap().compile(&Selection::default());
    ProtocolFile::default_names().map(|name| compile(name).unwrap()).collect()
}

/// Both protocols on the first instances of the standard suite.
fn networks(instances: usize) -> Vec<Network> {
    let (suite, protocols) = (standard_suite(&Bounds::default()), amended_protocols());
    let on = |bounds| {
        protocols.iter().map(move |protocol| Network::new(protocol.clone(), bounds).unwrap())
    };
    suite[..instances].iter().flat_map(on).collect()
}

fn command(folder: &Path, flags: &str, program: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_burstcheck"));
    command.env("COLUMNS", "10000");
    command.current_dir(folder).args(flags.split(' '));
    if !program.is_empty() {
        command.arg("--").args(program);
    }
    command
}

/// Runs burstcheck in `folder`, checks its exit status, and returns all that it printed.
#[track_caller]
fn run(folder: &Path, flags: &str, program: &[&str], status: i32) -> String {
    let output = command(folder, flags, program).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{flags} {program:?}\n{text}");
    text
}

#[track_caller]
fn assert_mentions(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no `{phrase}` in:\n{text}");
    }
}
