//! A fuzzing campaign, format 1, as a plan. The keys of a `[[fuzz]]` table are the flags of `fuzz`,
//! and each combination of their values is a point.

use super::manifest::{Entry, Kind};
use super::message::{Result, shown};
use super::plan::{Plan, is_protocol_file};
use super::record::Outcome;
use super::request::{CommandLine, Request};
use super::worker::{Scratch, Worker};
use burstcheck_network::{line_of, printable, scalar_text};
use burstcheck_spec::UnknownName;
use serde::Deserialize;
use std::path::{Path, PathBuf};
use toml::{Spanned, Table, Value};

const FORMAT: i64 = 1;
const MOST_RUNS: usize = 100_000;
/// A run that is counted in operations is the same on every machine, and one in seconds is not.
const OPERATIONS: &str = "--operations=1000000";
const ENDINGS: [&str; 4] = ["operations", "seconds", "exhaustive", "graph"];
/// The flags of `fuzz` that a campaign may not set.
const RESERVED: [&str; 5] = ["json", "junit", "save", "replay", "help"];

#[derive(Deserialize)]
struct Header {
    format: Spanned<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Campaign {
    #[serde(rename = "format")]
    _format: i64,
    fuzz: Vec<Spanned<Table>>,
}

#[derive(Clone, Default)]
struct Run {
    name: Option<String>,
    flags: Vec<(String, String)>,
    program: Vec<String>,
}

pub(super) fn plan(
    request: &Request,
    commands: &CommandLine,
    path: &Path,
    text: &str,
) -> Result<Plan> {
    request.refuse_limits()?;
    let mut plan = Plan::new(Kind::Fuzzing, request.threads_alone()?);
    let at = |offset, cause: &str| {
        format!("{}:{}: {}", shown(path), line_of(text, offset), printable(cause))
    };
    let invalid =
        |error: toml::de::Error| at(error.span().map_or(0, |span| span.start), error.message());
    let format = toml::from_str::<Header>(text).map_err(invalid)?.format;
    if *format.get_ref() != FORMAT {
        let cause = format!(
            "this campaign has format {}, and this burstcheck reads {FORMAT}",
            format.get_ref()
        );
        return Err(at(format.span().start, &cause));
    }
    let mut folder = std::path::absolute(path).map_err(|error| error.to_string())?;
    folder.pop();
    let flags = commands.flags_of_fuzz.iter().map(String::as_str);
    let flags: Vec<_> = flags.filter(|flag| !RESERVED.contains(flag)).collect();
    for table in toml::from_str::<Campaign>(text).map_err(invalid)?.fuzz {
        let here = |cause: String| at(table.span().start, &cause);
        for run in runs(table.get_ref(), &flags, MOST_RUNS - plan.tasks.len()).map_err(here)? {
            (commands.try_flags)("fuzz", &run.arguments()).map_err(here)?;
            let entry = run.entry();
            let files = run.files(&folder);
            let folder = folder.clone();
            let number = plan.tasks.len() + 1;
            plan.add(entry, files, move |worker, _| run.execute(worker, &folder, number))
                .map_err(here)?;
        }
    }
    if plan.tasks.is_empty() {
        return Err(at(0, "this campaign lists no runs; add a [[fuzz]] table"));
    }
    Ok(plan)
}

/// Every combination of a table's values, if there are no more than `room`.
fn runs(table: &Table, flags: &[&str], room: usize) -> Result<Vec<Run>> {
    let mut first = Run::default();
    let mut keys = Vec::new();
    for (key, value) in table {
        match key.as_str() {
            "name" => {
                first.name = Some(value.as_str().ok_or("name: expected text in quotes")?.into())
            }
            "command" => {
                let words =
                    value.clone().try_into().ok().filter(|words: &Vec<String>| !words.is_empty());
                first.program =
                    words.ok_or(r#"command: expected a list such as ["python3", "mine.py"]"#)?;
            }
            _ => keys.push((
                flag(key, flags)?,
                values(value).map_err(|cause| format!("{key}: {cause}"))?,
            )),
        }
    }
    keys.sort();
    let mut runs = vec![first];
    for (key, values) in keys {
        if runs.len().saturating_mul(values.len()) > room {
            return Err(format!("the campaign has over {MOST_RUNS} runs"));
        }
        let with = |run: &Run, value: &String| {
            let mut run = run.clone();
            run.flags.push((key.clone(), value.clone()));
            run
        };
        runs = runs.iter().flat_map(|run| values.iter().map(|value| with(run, value))).collect();
    }
    Ok(runs)
}

fn flag(key: &str, flags: &[&str]) -> Result<String> {
    Some(key.replace('_', "-")).filter(|key| flags.contains(&key.as_str())).ok_or_else(|| {
        UnknownName::new("key", key, flags.iter().chain(&["name", "command"])).to_string()
    })
}

fn values(value: &Value) -> Result<Vec<String>> {
    match value {
        Value::String(text) => crate::grid::range(text).unwrap_or(Ok(vec![text.clone()])),
        Value::Array(items) if items.is_empty() => Err("the list is empty".into()),
        Value::Array(items) => Ok(items.iter().map(values).collect::<Result<Vec<_>>>()?.concat()),
        other => scalar_text(other).map(|text| vec![text]).ok_or_else(|| {
            format!("expected a value, a list or a range, found {}", other.type_str())
        }),
    }
}

impl Run {
    fn arguments(&self) -> Vec<String> {
        let given = || self.flags.iter().filter(|(_, value)| value != "false");
        let flags = given().map(|(key, value)| match value.as_str() {
            "true" => format!("--{key}"),
            _ => format!("--{key}={value}"),
        });
        let is_endless = !given().any(|(key, _)| ENDINGS.contains(&key.as_str()));
        let flags = flags.chain(is_endless.then(|| OPERATIONS.into()));
        flags.chain(self.program.first().map(|_| "--".into())).chain(self.program.clone()).collect()
    }

    /// What is under test, so that an old verdict is never taken for a changed program's: the files
    /// and the Python module that the command names, and the program itself.
    fn files(&self, folder: &Path) -> Vec<(String, PathBuf)> {
        let beside = |word: &String| (word.clone(), folder.join(word));
        let modules = self.program.windows(2).filter(|two| two[0] == "-m").flat_map(|two| {
            [".py", "/__main__.py"].map(|ending| two[1].replace('.', "/") + ending)
        });
        let words = self.program.iter().cloned().chain(modules);
        let mut files: Vec<_> =
            words.map(|word| beside(&word)).filter(|(_, path)| path.is_file()).collect();
        if let Some(name) = self.program.first().filter(|name| !name.contains('/')) {
            let folders = std::env::var_os("PATH").unwrap_or_default();
            let found = std::env::split_paths(&folders)
                .map(|bin| bin.join(name))
                .find(|path| path.is_file());
            files.extend(found.map(|path| (format!("{name} on the PATH"), path)));
        }
        let protocols =
            self.flags.iter().filter(|(key, _)| key == "protocol").map(|(_, name)| name);
        files.extend(protocols.filter(|name| is_protocol_file(name)).map(beside));
        files
    }

    fn entry(&self) -> Entry {
        let mut entry = Entry::default();
        entry.values.extend(self.name.clone().map(|name| ("name".into(), name.into())));
        entry.values.extend(self.flags.iter().map(|(key, value)| (key.clone(), value[..].into())));
        entry.settings.insert("flags".into(), self.arguments().join(" ").into());
        entry
    }

    fn execute(&self, worker: &Worker, folder: &Path, number: usize) -> Result<Outcome> {
        let scratch = Scratch::new()?;
        let mut command = worker.command("fuzz");
        let saved = format!("{}/fuzz-{number}.json", Scratch::TRACES);
        command.arg("--save").arg(scratch.path().join(&saved));
        command.arg("--junit").arg(scratch.path().join(Scratch::JUNIT));
        let mut outcome = Worker::finish(command.args(self.arguments()).current_dir(folder))?;
        if let Some(path) = outcome.result.get_mut("saved").filter(|path| path.is_string()) {
            *path = saved.into();
        }
        scratch.collect(outcome)
    }
}
