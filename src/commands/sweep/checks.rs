//! A project file as a plan. Each point is one of its checks.

use super::Args;
use super::manifest::{Entry, Kind, Manifest};
use super::plan::{Inputs, Plan, Task};
use super::worker::{Scratch, Worker};
use crate::commands::check::listed;
use crate::output::Result;
use burstcheck_spec::ProtocolFile;
use std::path::Path;

/// The most that `check` takes. A large node may offer more.
const MOST_THREADS: u32 = 256;

/// They decide only whether a check reaches its verdict, so a sweep may be resumed with others.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits on each check of a project")]
pub(super) struct Limits {
    /// Give up on an instance after this many states
    #[arg(long, value_name = "N")]
    max_states: Option<String>,
    /// Give up on a check after this long
    #[arg(long, value_name = "N")]
    max_seconds: Option<String>,
    /// Give up on an instance before it uses this much, such as 4G
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<String>,
}

impl Limits {
    pub(super) fn flags(&self) -> Vec<String> {
        let all = [
            ("states", &self.max_states),
            ("seconds", &self.max_seconds),
            ("memory", &self.max_memory),
        ];
        all.iter()
            .filter_map(|(what, limit)| Some(format!("--max-{what}={}", limit.as_ref()?)))
            .collect()
    }

    pub(super) fn refuse(&self) -> Result<()> {
        let flag = self.flags().into_iter().next();
        flag.map_or(Ok(()), |flag| Err(format!("{flag:?} is for a project of [[checks]]").into()))
    }
}

pub(super) fn plan(args: &Args, path: &Path, table: &toml::Table) -> Result<Plan> {
    listed::validate(path)?;
    let mut flags = args.limits.flags();
    flags.extend(
        args.threads_alone()?.map(|threads| format!("--threads={}", threads.min(MOST_THREADS))),
    );
    Worker::try_flags("check", &flags)?;
    let project = std::path::absolute(path)?;
    let (mut inputs, mut entries, mut tasks) = (Inputs::default(), Vec::new(), Vec::new());
    inputs.content(&project)?;
    for (check, number) in table["checks"].as_array().into_iter().flatten().zip(1..) {
        let mut entry = Entry {
            settings: serde_json::from_value(serde_json::to_value(check)?)?,
            ..Entry::default()
        };
        let text = |key| check.get(key).and_then(toml::Value::as_str);
        let name = text("name").or(text("protocol")).or(text("mechanism"));
        entry.values.insert("name".into(), name.unwrap_or_default().into());
        let mut files = vec![project.clone()];
        let is_file =
            |protocol: &&str| !ProtocolFile::builtin_names().any(|name| name == *protocol);
        if let Some(protocol) = text("protocol").filter(is_file) {
            files.push(project.parent().unwrap_or(&project).join(protocol));
            entry.settings.insert("protocol".into(), inputs.content(&files[1])?.into());
        }
        let (project, flags) = (project.clone(), flags.clone());
        let task = move |worker: &Worker, _| {
            let (scratch, mut command) = (Scratch::new()?, worker.command("check"));
            command.arg("--project").arg(&project).arg(format!("--only={number}")).args(&flags);
            command.args(["--traces", Scratch::TRACES, "--junit", Scratch::JUNIT]);
            scratch.collect(Worker::finish(command.current_dir(scratch.path()))?)
        };
        entries.push(entry);
        tasks.push((Box::new(task) as Task, files));
    }
    // One search uses every core, and may need all the memory.
    let manifest = Manifest::new(Kind::Checks, Vec::new(), entries);
    Ok(Plan { manifest, tasks, inputs, at_once: Some(1) })
}
