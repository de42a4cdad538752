//! Telling what a file is from its content.

use crate::files::{MAX_BYTES, command_line};
use burstcheck_network::{Key, ReadOptions, Scenario, Topology};
use burstcheck_study::Grid;
use serde_json::Value;
use std::io::Read;
use std::path::Path;

const MANIFEST: &str = "sweep.json";
const HEADER_BYTES: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileKind {
    Protocol,
    Project,
    Campaign,
    Scenario,
    Grid,
    Trace,
    Divergence,
    Log,
    Network,
    Recording,
    Sweep,
    Results,
    Python,
}

impl FileKind {
    pub(super) fn of(path: &Path) -> Option<FileKind> {
        if path.join(MANIFEST).is_file() {
            return Some(FileKind::Sweep);
        }
        let bytes = start(path, MAX_BYTES)?;
        let text = burstcheck_spec::decode_text("", &bytes)
            .unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
        match path.extension().and_then(|ending| ending.to_str()) {
            Some("py") => Some(FileKind::Python),
            Some("toml") => of_toml(&text, path),
            _ => of_json(&text)
                .or_else(|| of_toml(&text, path))
                .or_else(|| of_table(&text))
                .or_else(|| is_network(&bytes, &text).then_some(FileKind::Network)),
        }
    }

    /// Whether it is a table that is surely no network, though its rows may pass for links.
    pub(super) fn is_other_table(path: &Path) -> bool {
        let kind =
            start(path, HEADER_BYTES).and_then(|bytes| of_table(&String::from_utf8_lossy(&bytes)));
        matches!(kind, Some(FileKind::Log | FileKind::Results))
    }

    pub(super) fn words(self) -> &'static str {
        match self {
            FileKind::Protocol => "a protocol",
            FileKind::Project => "a project of checks or proofs",
            FileKind::Campaign => "a fuzzing campaign",
            FileKind::Scenario => "a scenario",
            FileKind::Grid => "a grid of scenarios",
            FileKind::Trace => "a trace",
            FileKind::Divergence => "a divergence that `fuzz` saved",
            FileKind::Log => "a log of reservation decisions",
            FileKind::Network => "a topology",
            FileKind::Recording => "a table of recorded bursts",
            FileKind::Sweep => "the folder of a sweep",
            FileKind::Results => "a file of results, which no command reads",
            FileKind::Python => "a Python program",
        }
    }

    /// The words that go before such a file on a command line, the most usual first.
    fn takers(self) -> &'static [&'static str] {
        match self {
            FileKind::Protocol => &[
                "check",
                "simulate --protocol",
                "minimize offset",
                "fuzz --node all --protocol",
                "explore",
                "prove",
                "mutate",
            ],
            FileKind::Project => &["check --project", "prove --project"],
            FileKind::Campaign | FileKind::Grid => &["sweep"],
            FileKind::Scenario => &["simulate", "analyze", "sweep"],
            FileKind::Trace => &["replay", "explore --trace"],
            FileKind::Divergence => &["fuzz --replay"],
            FileKind::Log => &["validate"],
            FileKind::Network => {
                &["topology", "simulate --topology", "analyze --topology", "sweep --topology"]
            }
            FileKind::Recording => &["simulate --recorded"],
            FileKind::Sweep => &["merge"],
            FileKind::Results => &[],
            FileKind::Python => &["fuzz -- python3"],
        }
    }

    /// A tip with a command line that takes the file: one of the command that was `typed`, if it can.
    pub(super) fn tip(self, path: &str, typed: &str) -> String {
        let own = self.takers().iter().find(|words| words.split(' ').next() == Some(typed));
        own.or(self.takers().first()).map_or(String::new(), |words| {
            let words: Vec<&str> = words.split(' ').chain([path]).collect();
            format!("\n  tip: {}", command_line(&words))
        })
    }
}

/// The first bytes of a file. A pipe gives none, since its reader needs them.
fn start(path: &Path, most: u64) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path.is_file().then_some(path)?).ok()?;
    file.take(most).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

fn of_json(text: &str) -> Option<FileKind> {
    let first = serde_json::Deserializer::from_str(text).into_iter::<Value>().next()?.ok()?;
    let has = |keys: &[&str]| keys.iter().any(|key| first.get(key).is_some());
    if has(&["burstcheck_trace"]) {
        Some(FileKind::Trace)
    } else if first["format"] == "burstcheck-divergence" {
        Some(FileKind::Divergence)
    } else if has(&["op", "at"]) {
        Some(FileKind::Log)
    } else {
        has(&["verdict", "loss", "points", "outcome", "mutants"]).then_some(FileKind::Results)
    }
}

fn of_toml(text: &str, path: &Path) -> Option<FileKind> {
    let table: toml::Table = text.parse().ok()?;
    let has = |keys: &[&str]| keys.iter().any(|key| table.contains_key(*key));
    let is_of_scenarios = |key: &&String| {
        *key == "case" || Key::ALL.iter().any(|known| known.name == key.replace('_', "-"))
    };
    // A scenario's `format` is the name of a reader.
    let is_numbered = table.get("format").is_some_and(toml::Value::is_integer);
    if has(&["source", "core", "destination", "error_codes", "amendments"]) {
        Some(FileKind::Protocol)
    } else if has(&["checks", "proofs"]) {
        Some(FileKind::Project)
    } else if has(&["fuzz"]) {
        Some(FileKind::Campaign)
    } else if is_numbered || 2 * table.keys().filter(is_of_scenarios).count() <= table.len() {
        None
    } else if Scenario::open(path).is_err() && Grid::open(path).is_ok() {
        Some(FileKind::Grid)
    } else {
        Some(FileKind::Scenario)
    }
}

/// By its header, which may follow a title.
fn of_table(text: &str) -> Option<FileKind> {
    text.lines().take(5).find_map(|line| {
        let line = line.to_lowercase();
        let cells: Vec<_> =
            line.split([',', ';', '\t']).map(|cell| cell.trim_matches([' ', '"'])).collect();
        let has = |names: &[&str]| names.iter().all(|name| cells.contains(name));
        if has(&["loss", "low", "high"]) {
            Some(FileKind::Results)
        } else if has(&["time", "source", "length"]) {
            Some(FileKind::Recording)
        } else {
            (has(&["op", "at"]) || has(&["at", "offset"])).then_some(FileKind::Log)
        }
    })
}

/// Almost any lines of words pass for a list of edges, and so would TOML with a mistake in it.
fn is_network(bytes: &[u8], text: &str) -> bool {
    let is_assignment = |line: &str| {
        line.split_once('=').is_some_and(|(key, _)| !key.trim().contains([' ', '<', '[']))
    };
    let is_like_toml = 2 * text.lines().filter(|line| is_assignment(line)).count()
        >= text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')).count();
    !is_like_toml && Topology::parse(bytes, &ReadOptions::default()).is_ok()
}
