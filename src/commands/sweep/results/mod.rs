//! The results of a sweep, from its stored points. They hold no timing and no shard.

mod charts;
mod layout;
mod losses;
mod table;
mod verdicts;

use super::manifest::{FORMAT, Kind, Manifest};
use super::plan::Fallible;
use super::record::Outcome;
use super::{Folder, Gathered, counted, shown};
use crate::output::{self, Result, Status};
use burstcheck_spec::UnknownName;
use serde_json::{Map, Value, json};
use std::io::{self, BufRead, Write};

const JSON: &str = "results.json";
const CSV: &str = "results.csv";

#[derive(clap::Args)]
pub(crate) struct Presentation {
    /// The key along the charts' horizontal axis [default: the numeric one with the most values]
    #[arg(long, value_name = "KEY")]
    pub(super) x: Option<String>,
    /// Print one JSON document: results.json
    #[arg(long, conflicts_with = "csv")]
    pub(super) json: bool,
    /// Print results.csv
    #[arg(long)]
    csv: bool,
}

/// What one kind of sweep makes of its points.
trait Summary {
    fn add(&mut self, index: usize, outcome: &Outcome, out: &Folder) -> Fallible<()>;
    /// What `results.json` has beside its points.
    fn facts(&self) -> Map<String, Value>;
    /// Writes its files. Returns their names, and what to print.
    fn finish(&self, out: &Folder) -> Fallible<(Vec<String>, String)>;
}

impl Presentation {
    fn x(&self) -> Option<String> {
        self.x
            .as_ref()
            .map(|key| if key == "seed" { "base-seed".into() } else { key.replace('_', "-") })
    }

    pub(crate) fn check(&self, manifest: &Manifest) -> Result<()> {
        match self.x() {
            Some(_) if manifest.kind != Kind::Simulations => {
                Err("--x is for a sweep of simulations".into())
            }
            Some(_) if manifest.keys().is_empty() => Err("--x: no key varies in this sweep".into()),
            Some(key) if !manifest.keys().contains(&key.as_str()) => {
                Err(format!("--x: {}", UnknownName::new("varied key", &key, manifest.keys()))
                    .into())
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn print_gaps(&self, gathered: &Gathered) -> Result<Status> {
        output::warn("No results were written. Run those again, or give --partial.");
        if self.json {
            let mut document = heading(gathered);
            document.insert("missing_shards".into(), json!(gathered.missing_shards()));
            document.insert("duplicate_shards".into(), json!(gathered.doubled_shards()));
            output::print_json(&document)?;
        }
        Ok(Status::Incomplete)
    }

    pub(crate) fn publish(&self, gathered: &Gathered, out: &Folder) -> Result<Status> {
        let mut summary: Box<dyn Summary> = match gathered.manifest.kind {
            Kind::Simulations => Box::new(losses::Losses::new(&gathered.manifest, self.x())),
            Kind::Checks | Kind::Fuzzing => Box::new(verdicts::Verdicts::new(gathered)),
        };
        out.write(JSON, |to| write_json(to, gathered, &mut *summary, out))?;
        let (files, text) = summary.finish(out)?;
        if self.json || self.csv {
            let file = std::fs::File::open(out.path.join(if self.json { JSON } else { CSV }))?;
            io::BufReader::new(file).lines().try_for_each(|line| output::print(&(line? + "\n")))?;
        } else {
            let (all, missing) = (gathered.manifest.points.len(), gathered.missing().len());
            let part = if missing == 0 { String::new() } else { format!("{} of ", all - missing) };
            let files = super::some_of([JSON.to_owned()].into_iter().chain(files), 16);
            output::print(&format!(
                "{text}\n{part}{} in {}: {files}\n",
                counted(all, "point"),
                shown(&out.path)
            ))?;
        }
        Ok(gathered.worst().status())
    }
}

fn heading(gathered: &Gathered) -> Map<String, Value> {
    let manifest = &gathered.manifest;
    let missing: Vec<_> = gathered.missing().iter().map(|index| index + 1).collect();
    fields(json!({
        "version": FORMAT,
        "burstcheck": manifest.burstcheck,
        "kind": manifest.kind,
        "varied": manifest.keys(),
        "missing": missing,
    }))
}

fn fields(object: Value) -> Map<String, Value> {
    if let Value::Object(fields) = object { fields } else { Map::new() }
}

/// One point to a line, and only one in memory at a time.
fn write_json(
    to: &mut dyn Write,
    gathered: &Gathered,
    summary: &mut dyn Summary,
    out: &Folder,
) -> io::Result<()> {
    writeln!(to, "{{")?;
    for (key, value) in heading(gathered) {
        writeln!(to, "  \"{key}\": {value},")?;
    }
    write!(to, "  \"points\": [")?;
    for (count, record) in gathered.records().enumerate() {
        let (index, record) = record.map_err(io::Error::other)?;
        summary.add(index, &record.outcome, out).map_err(io::Error::other)?;
        let mut point = gathered.manifest.heading(index);
        point.extend(record.outcome.extras);
        point.extend(fields(record.outcome.result));
        write!(to, "{}\n    {}", if count == 0 { "" } else { "," }, Value::Object(point))?;
    }
    write!(to, "\n  ]")?;
    for (key, value) in summary.facts() {
        write!(to, ",\n  \"{key}\": {value}")?;
    }
    writeln!(to, "\n}}")
}
