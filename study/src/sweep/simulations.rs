//! A grid of scenarios as a plan. Each point is one run of `simulate --json`.

use super::build::Build;
use super::manifest::{Entry, Kind, column};
use super::message::{Result, cannot_read, cause};
use super::plan::Plan;
use super::record::{Outcome, TRACES};
use super::request::Request;
use super::worker::{Scratch, Worker};
use crate::platform::Platform;
use crate::{Grid, Point};
use burstcheck_network::{Key, Network, Scenario};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::Path;

pub(super) fn plan(request: &Request, build: Build) -> Result<Plan> {
    request.refuse_limits()?;
    if request.file.is_none() && request.keys.is_empty() {
        return Err("give a scenario file or some keys, such as --load 40..60:5".into());
    }
    let mut grid =
        request.file.as_deref().map_or(Ok(Grid::default()), Grid::open).map_err(cause)?;
    for (key, text) in &request.keys {
        grid.set(key, text).map_err(|error| format!("--{error}"))?;
    }
    let points = grid.points().map_err(cause)?;
    try_networks(&points, request.shard.is_none())?;
    let mut plan = Plan::new(Kind::Simulations, build, points[0].scenario.threads);
    plan.manifest.axes = grid.axes().into_iter().map(|key| column(key).to_owned()).collect();
    for Point { case, values, scenario, .. } in points {
        let mut given = departures(&scenario);
        given.extend(request.breakdowns().map(|by| ("by", by)));
        let settings = given.iter().map(|(key, text)| field(key, text)).collect();
        let case = case.map(|name| field("case", &name));
        let values = values.iter().map(|(key, text)| field(column(key), text));
        let mut entry = Entry { values: case.into_iter().chain(values).collect(), settings };
        if scenario.runs_rows() {
            plan.use_builtins(&mut entry, Some(scenario.protocol_name()))?;
        }
        let files =
            scenario.files().into_iter().map(|(key, path)| (key.into(), path.into())).collect();
        let reader = (!scenario.files().is_empty()).then(|| scenario.clone());
        let task = plan.add(entry, files, move |worker, threads| {
            simulate(&scenario, &given, worker, threads)
        })?;
        if let Some(scenario) = reader {
            task.doubts = Box::new(move |outcome| !was_read_alike(&scenario, outcome));
        }
    }
    Ok(plan)
}

fn field(key: &str, text: &str) -> (String, Value) {
    (key.to_owned(), text.into())
}

/// The keys that are not at their defaults.
fn departures(scenario: &Scenario) -> Vec<(&'static str, String)> {
    let default = Scenario::default();
    let keys = Key::ALL.iter().filter(|key| key.name != "threads");
    let values = keys.map(|key| (key, key.value(scenario)));
    values
        .filter(|(key, text)| {
            *text != key.value(&default) || key.name == "scheme" && scenario.overrides_scheme()
        })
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
        let Scenario { protocol_file, with, without, parameters, .. } = scenario;
        let read = format!("{read}{:?}", (protocol_file, with, without, parameters));
        if (thoroughly || is_absent) && seen.insert(read) {
            Network::new(scenario).map_err(|error| format!("{point}: {error}"))?;
        }
    }
    Ok(())
}

/// Whether an older build is known to have read a scenario's files as this one does. The model's
/// loss, where there is one, depends on the links, routes and demands that they give.
fn was_read_alike(scenario: &Scenario, outcome: &Outcome) -> bool {
    let then = outcome.extras.get("analysis").and_then(|analysis| analysis["loss"].as_f64());
    let now = || burstcheck_analysis::analyze(&Network::new(scenario).ok()?).solution;
    then.is_some_and(|then| now().is_some_and(|now| (now.loss - then).abs() < 1e-9 * then))
}

/// Takes the timelines that a worker has saved into its record, and names them as results will.
fn keep_timelines(outcome: &mut Outcome) -> Result<()> {
    let properties = outcome.result.get_mut("properties").and_then(Value::as_array_mut);
    for timeline in properties.into_iter().flatten().filter_map(|one| one.get_mut("timeline")) {
        let Some(path) = timeline.as_str().map(Path::new) else { continue };
        let text = std::fs::read_to_string(path).map_err(|error| cannot_read(path, &error))?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        *timeline = format!("{TRACES}/{name}").into();
        outcome.traces.insert(name, text);
    }
    Ok(())
}

fn simulate(
    scenario: &Scenario,
    given: &[(&str, String)],
    worker: &Worker,
    threads: u32,
) -> Result<Outcome> {
    let mut command = worker.command("simulate");
    command.args(given.iter().map(|(key, text)| format!("--{key}={text}")));
    let scratch = scenario.runs_rows().then(Scratch::new).transpose()?;
    if let Some(scratch) = &scratch {
        command.arg("--traces").arg(scratch.path().join(TRACES));
    }
    let mut outcome = Worker::finish(command.arg(format!("--threads={threads}")))?;
    keep_timelines(&mut outcome)?;
    if outcome.result["partial"] == true {
        return Err("its process was interrupted".into());
    }
    let analysis = burstcheck_analysis::analyze(&Network::new(scenario).map_err(cause)?);
    let words: String = given
        .iter()
        .map(|(key, text)| format!(" --{key}={}", Platform::HOST.quote(text)))
        .collect();
    outcome.extras.insert("command".into(), format!("burstcheck simulate{words}").into());
    let analysis = json!({
        "loss": analysis.solution.map(|solution| solution.loss),
        "congested": analysis.congested.map(|solution| solution.loss),
        "model": analysis.accuracy,
        "explanation": analysis.explanation,
        "unreliable": analysis.unreliable,
    });
    outcome.extras.insert("analysis".into(), analysis);
    Ok(outcome)
}
