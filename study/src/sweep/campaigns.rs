//! A fuzzing campaign, format 1, as a plan. The keys of a `[[fuzz]]` table are the flags of `fuzz`,
//! and each combination of their values is a point.

use super::manifest::{Entry, Kind};
use super::message::{Result, shown};
use super::plan::{Plan, is_protocol_file};
use super::record::{JUNIT, Outcome, TRACES, divergence_file};
use super::request::{CommandLine, Request};
use super::worker::{Scratch, Worker};
use crate::platform::Platform;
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
    let mut plan = Plan::new(Kind::Fuzzing, commands.build, request.threads_alone()?);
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
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    let search_path = Vec::from_iter(std::env::split_paths(&search_path));
    for table in toml::from_str::<Campaign>(text).map_err(invalid)?.fuzz {
        let here = |cause: String| at(table.span().start, &cause);
        for run in runs(table.get_ref(), &flags, MOST_RUNS - plan.tasks.len()).map_err(here)? {
            (commands.try_flags)("fuzz", &run.arguments()).map_err(here)?;
            let mut entry = run.entry();
            plan.use_builtins(&mut entry, run.protocol())?;
            let files = run.files(&folder, Platform::HOST, &search_path);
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

    fn protocol(&self) -> Option<&str> {
        self.flags.iter().find(|(key, _)| key == "protocol").map(|(_, name)| name.as_str())
    }

    /// What is under test, so that an old verdict is never taken for a changed program's: the files
    /// and the Python module that the command names, and the program itself.
    fn files(
        &self,
        folder: &Path,
        platform: Platform,
        search_path: &[PathBuf],
    ) -> Vec<(String, PathBuf)> {
        let beside = |word: &str| (word.to_owned(), folder.join(word));
        let modules = self.program.windows(2).filter(|two| two[0] == "-m").flat_map(|two| {
            [".py", "/__main__.py"].map(|ending| two[1].replace('.', "/") + ending)
        });
        let program = self.program.first();
        let names = program.map_or(Vec::new(), |name| platform.files_of_program(name));
        let words = names.iter().chain(self.program.iter().skip(1)).cloned().chain(modules);
        let mut files: Vec<_> =
            words.map(|word| beside(&word)).filter(|(_, path)| path.is_file()).collect();
        if let Some(name) = program.filter(|name| platform.is_searched_for(name)) {
            let mut places = search_path.iter().map(|bin| bin.join(&names[0]));
            let found = places.find(|path| path.is_file());
            files.extend(found.map(|path| (format!("{name} on the PATH"), path)));
        }
        files.extend(self.protocol().filter(|name| is_protocol_file(name)).map(beside));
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
        let saved = format!("{TRACES}/{}", divergence_file(number));
        command.arg("--save").arg(scratch.path().join(&saved));
        command.arg("--junit").arg(scratch.path().join(JUNIT));
        let mut outcome = Worker::finish(command.args(self.arguments()).current_dir(folder))?;
        if let Some(path) = outcome.result.get_mut("saved").filter(|path| path.is_string()) {
            *path = saved.into();
        }
        scratch.collect(outcome)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_programs_are_watched_under_the_names_that_they_run_by() {
        let folder = tempfile::tempdir().unwrap();
        let bin = folder.path().join("bin");
        std::fs::create_dir(&bin).unwrap();
        for file in ["bin/python", "bin/python.exe", "mine.exe"] {
            std::fs::write(folder.path().join(file), "").unwrap();
        }
        let watched = |platform, program: &str| {
            let run = Run { program: vec![program.into()], ..Run::default() };
            let files = run.files(folder.path(), platform, std::slice::from_ref(&bin));
            Vec::from_iter(files.into_iter().map(|(_, path)| path))
        };
        assert_eq!(watched(Platform::Windows, "python"), [bin.join("python.exe")]);
        assert_eq!(watched(Platform::Unix, "python"), [bin.join("python")]);
        assert_eq!(watched(Platform::Windows, "./mine"), [folder.path().join("mine.exe")]);
        assert!(watched(Platform::Unix, "./mine").is_empty());
    }
}
