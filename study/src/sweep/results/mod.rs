//! The results of a sweep, from its stored points. They hold no timing and no shard.

mod charts;
mod collector;
mod layout;
mod losses;
mod options;
mod table;
mod verdicts;

pub use super::folder::{CSV, JSON};
pub use options::ChartOptions;

use super::folder::Folder;
use super::gather::Gathered;
use super::manifest::Kind;
use super::message::{Result, shown, some_of};
use burstcheck_network::counted;
use collector::{Collector, fields};
use serde_json::{Map, Value, json};
use std::io::{self, Write};

/// The version of `results.json`.
const VERSION: u32 = 1;

/// What stands in for the JSON results while points are missing.
pub fn gaps(gathered: &Gathered) -> Map<String, Value> {
    let mut document = heading(gathered);
    document.insert("missing_shards".into(), json!(gathered.missing_shards()));
    document.insert("duplicate_shards".into(), json!(gathered.doubled_shards()));
    document
}

/// Writes the results in `out`, and returns an account of them for people.
pub fn write(gathered: &Gathered, charts: ChartOptions, out: &Folder) -> Result<String> {
    if gathered.manifest.digest() != out.history.digest {
        return Err(format!("another sweep took over {} while this one ran", shown(&out.path)));
    }
    let mut collector: Box<dyn Collector> = match gathered.manifest.kind {
        Kind::Simulations => Box::new(losses::Losses::new(&gathered.manifest, charts)),
        Kind::Checks | Kind::Fuzzing => Box::new(verdicts::Verdicts::new(gathered)),
    };
    out.write(JSON, |to| write_json(to, gathered, &mut *collector, out))?;
    let (files, text) = collector.finish(out)?;
    let files = some_of([JSON.to_owned()].into_iter().chain(files), 16);
    let all = gathered.manifest.points.len();
    let found = all - gathered.missing().len();
    let part = if found == all { String::new() } else { format!("{found} of ") };
    Ok(format!("{text}\n{part}{} in {}: {files}\n", counted(all, "point"), shown(&out.path)))
}

fn heading(gathered: &Gathered) -> Map<String, Value> {
    let manifest = &gathered.manifest;
    let missing: Vec<_> = gathered.missing().iter().map(|index| index + 1).collect();
    fields(json!({
        "version": VERSION,
        "burstcheck": manifest.burstcheck,
        "build": manifest.build,
        "kind": manifest.kind,
        "varied": manifest.keys(),
        "missing": missing,
    }))
}

/// One point to a line, and only one in memory at a time.
fn write_json(
    to: &mut dyn Write,
    gathered: &Gathered,
    collector: &mut dyn Collector,
    out: &Folder,
) -> io::Result<()> {
    writeln!(to, "{{")?;
    for (key, value) in heading(gathered) {
        writeln!(to, "  \"{key}\": {value},")?;
    }
    write!(to, "  \"points\": [")?;
    for (count, record) in gathered.records().enumerate() {
        let (index, record) = record.map_err(io::Error::other)?;
        collector.add(index, &record.outcome, out).map_err(io::Error::other)?;
        let mut point = gathered.manifest.heading(index);
        point.extend(record.outcome.extras);
        point.extend(fields(record.outcome.result));
        write!(to, "{}\n    {}", if count == 0 { "" } else { "," }, Value::Object(point))?;
    }
    write!(to, "\n  ]")?;
    for (key, value) in collector.facts() {
        write!(to, ",\n  \"{key}\": {value}")?;
    }
    writeln!(to, "\n}}")
}
