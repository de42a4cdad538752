//! A project file as a plan. Each point is one of its checks or proofs.

use super::manifest::{Entry, Kind};
use super::message::{Result, cause};
use super::plan::{Plan, is_protocol_file};
use super::record::{JUNIT, Outcome, TRACES};
use super::request::{CommandLine, Request};
use super::worker::{Scratch, Worker};
use std::path::Path;

/// The most that `check` takes. A large node may offer more.
const MOST_THREADS: u32 = 256;

pub(super) fn plan(
    request: &Request,
    commands: &CommandLine,
    path: &Path,
    table: &toml::Table,
) -> Result<Plan> {
    (commands.try_project)(path)?;
    let threads = request.threads_alone()?.map(|threads| threads.min(MOST_THREADS));
    let mut flags = request.limits.clone();
    flags.extend(threads.map(|threads| format!("--threads={threads}")));
    (commands.try_flags)("check", &flags)?;
    let project = std::path::absolute(path).map_err(cause)?;
    let folder = project.parent().unwrap_or(&project);
    // One search uses every core, and may need all the memory.
    let mut plan = Plan::new(Kind::Checks, commands.build, Some(1));
    plan.remember(&project)?;
    let listed = |key| table.get(key).and_then(toml::Value::as_array).into_iter().flatten();
    let checks = listed("checks").count();
    for (check, number) in listed("checks").chain(listed("proofs")).zip(1..) {
        let settings = serde_json::to_value(check).and_then(serde_json::from_value);
        let mut entry = Entry { settings: settings.map_err(cause)?, ..Entry::default() };
        let text = |key| check.get(key).and_then(toml::Value::as_str);
        let name = text("name").or(text("protocol")).or(text("mechanism"));
        entry.values.insert("name".into(), name.unwrap_or_default().into());
        // The same table may be both a check and a proof.
        if number > checks {
            entry.settings.insert("kind".into(), "proof".into());
            entry.values.insert("kind".into(), "proof".into());
        }
        if text("mechanism").is_none() {
            plan.use_builtins(&mut entry, text("protocol"))?;
        }
        let protocol = text("protocol").filter(|name| is_protocol_file(name));
        let files = Vec::from_iter(protocol.map(|name| ("protocol".into(), folder.join(name))));
        let path = project.clone();
        let flags = flags.clone();
        let task = plan.add(entry, files, move |worker, _| run(worker, &path, number, &flags))?;
        task.files.insert(0, project.clone());
    }
    Ok(plan)
}

fn run(worker: &Worker, project: &Path, number: usize, flags: &[String]) -> Result<Outcome> {
    let scratch = Scratch::new()?;
    let mut command = worker.command("check");
    command.arg("--project").arg(project).arg(format!("--only={number}")).args(flags);
    command.args(["--traces", TRACES, "--junit", JUNIT]);
    scratch.collect(Worker::finish(command.current_dir(scratch.path()))?)
}
