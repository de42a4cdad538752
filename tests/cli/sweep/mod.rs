//! `sweep` and `merge`.
#![cfg(unix)]

mod clusters;
mod growth;
mod results;
mod schema;
mod shards;
mod survival;
mod verdicts;

use crate::sandbox::Sandbox;
use std::collections::BTreeMap;

/// Six points, on files of its own.
const STUDY: &str = "
topology = 'net.csv'
demands = 'demands.csv'
wavelengths = 8
bursts = 4000
load = '8..16:4'

[[case]]
name = 'JIT'
scheme = 'jit'

[[case]]
name = 'JET'
scheme = 'jet'
t-setup = '4us'
";

fn with_study() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("study.toml", STUDY);
    sandbox.write("net.csv", "source,target,km\na,b,10\nb,c,20\n");
    sandbox.write("demands.csv", "source,destination,weight\na,c,2\nb,c,1\n");
    sandbox
}

fn names(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = sandbox.path(folder).read_dir().into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.path().is_file());
    let names = files.map(|entry| entry.file_name().into_string().unwrap());
    names.filter(|name| !name.starts_with('.')).collect()
}

/// Requires the same files with the same bytes, at the top of two folders.
#[track_caller]
fn same_results(sandbox: &Sandbox, first: &str, second: &str) {
    let [first, second] = [first, second].map(|folder| -> BTreeMap<_, _> {
        let read = |name: String| (name.clone(), sandbox.read(&format!("{folder}/{name}")));
        names(sandbox, folder).into_iter().map(read).collect()
    });
    assert!(first.contains_key("results.json") && first.contains_key("results.csv"));
    assert_eq!(first, second);
}
