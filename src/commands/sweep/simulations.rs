//! A grid of scenarios as a plan. Each point is one run of `simulate --json`.

use super::Args;
use super::manifest::{Entry, Kind, Manifest};
use super::plan::{Fallible, Inputs, Plan, Task};
use super::record::Outcome;
use super::worker::Worker;
use crate::files::quote;
use crate::output::Result;
use burstcheck_network::{Key, Network, Scenario};
use burstcheck_study::{Grid, Point};
use clap::ValueEnum;
use serde_json::{Map, Value, json};
use std::collections::HashSet;
use std::path::Path;

pub(super) fn plan(args: &Args, file: Option<&Path>) -> Result<Plan> {
    args.limits.refuse()?;
    if file.is_none() && args.keys.0.is_empty() {
        return Err("give a scenario file or some keys, such as --load 40..60:5".into());
    }
    let mut grid = file.map_or(Ok(Grid::default()), Grid::open)?;
    for (key, text) in &args.keys.0 {
        grid.set(key, text).map_err(|error| format!("--{error}"))?;
    }
    let points = grid.points()?;
    try_networks(&points, args.shard.is_none())?;
    let (by, at_once) = (args.breakdowns(), points[0].scenario.threads);
    let (mut inputs, mut entries, mut tasks) = (Inputs::default(), Vec::new(), Vec::new());
    for Point { case, values, scenario, .. } in points {
        let mut given = departures(&scenario);
        given.extend(by.clone().map(|by| ("by", by)));
        let mut settings: Map<_, _> = given.iter().map(|(key, text)| field(key, text)).collect();
        for (key, path) in scenario.files() {
            settings.insert(key.into(), inputs.content(path)?.into());
        }
        let case = case.map(|name| field("case", &name));
        let values = values.iter().map(|(key, text)| field(column(key), text));
        entries.push(Entry { values: case.into_iter().chain(values).collect(), settings });
        let files = scenario.files().into_iter().map(|(_, path)| path.to_owned()).collect();
        let task = move |worker: &Worker, threads| simulate(&scenario, &given, worker, threads);
        tasks.push((Box::new(task) as Task, files));
    }
    let axes = grid.axes().into_iter().map(|key| column(key).to_owned()).collect();
    Ok(Plan { manifest: Manifest::new(Kind::Simulations, axes, entries), tasks, inputs, at_once })
}

impl Args {
    pub(super) fn breakdowns(&self) -> Option<String> {
        let values = self.by.iter().flat_map(ValueEnum::to_possible_value);
        let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
        (!names.is_empty()).then(|| names.join(","))
    }
}

fn field(key: &str, text: &str) -> (String, Value) {
    (key.to_owned(), text.into())
}

/// `seed` in results is the one that was simulated, so the grid's own needs another name.
fn column(key: &str) -> &str {
    if key == "seed" { "base-seed" } else { key }
}

/// The keys that are not at their defaults.
fn departures(scenario: &Scenario) -> Vec<(&'static str, String)> {
    let default = Scenario::default();
    let keys = Key::ALL.iter().filter(|key| key.name != "threads");
    let values = keys.map(|key| (key, key.value(scenario)));
    values
        .filter(|(key, text)| *text != key.value(&default))
        .map(|(key, text)| (key.name, text))
        .collect()
}

/// Finds a misspelt topology or a bad file before any time is spent. A shard, which is one of
/// many, looks only for topologies that are neither built in nor files.
fn try_networks(points: &[Point], thoroughly: bool) -> Result<()> {
    let mut seen = HashSet::new();
    for point in points {
        let scenario = &point.scenario;
        let is_absent = scenario.files().iter().any(|(_, path)| !path.exists());
        let read = format!("{:?}", (&scenario.topology, &scenario.demands, scenario.files()));
        if (thoroughly || is_absent) && seen.insert(read) {
            Network::new(scenario).map_err(|error| format!("{point}: {error}"))?;
        }
    }
    Ok(())
}

fn simulate(
    scenario: &Scenario,
    given: &[(&str, String)],
    worker: &Worker,
    threads: u32,
) -> Fallible<Outcome> {
    let mut command = worker.command("simulate");
    command.args(given.iter().map(|(key, text)| format!("--{key}={text}")));
    let mut outcome = Worker::finish(command.arg(format!("--threads={threads}")))?;
    let analysis =
        burstcheck_analysis::analyze(&Network::new(scenario).map_err(|error| error.to_string())?);
    let words: String =
        given.iter().map(|(key, text)| format!(" --{key}={}", quote(text))).collect();
    outcome.extras.insert("command".into(), format!("burstcheck simulate{words}").into());
    outcome.extras.insert(
        "analysis".into(),
        json!({
            "loss": analysis.solution.map(|solution| solution.loss),
            "congested": analysis.congested.map(|solution| solution.loss),
            "model": analysis.accuracy,
            "explanation": analysis.explanation,
        }),
    );
    Ok(outcome)
}
