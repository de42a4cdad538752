//! `burstcheck sweep`: a list of simulations, checks or fuzzing runs, on one machine or many.

pub(super) mod presentation;
mod slurm;
mod worker;

use super::scenario::{Flags, breakdown};
use crate::files::command_line;
use crate::output::{self, Result, Status};
use burstcheck_network::{counted, printable};
use burstcheck_study::Grid;
use burstcheck_study::summary::By;
use burstcheck_study::sweep::{self, Ending, Folder, Gathered, Plan, Request, Shard, Tally, shown};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use presentation::{Presentation, status};
use serde_json::json;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

const MOST_FAILURES_SHOWN: usize = 5;

/// Run a grid of scenarios, or a list of checks or fuzzing runs, on one machine or many
#[derive(clap::Args)]
#[command(after_help = "\
Any key takes a list (jit,jet) or a range (1..8, 100..400:50, 1us..1ms:x10). The same command resumes \
a sweep that was stopped, and after an edit runs only the points that are new or changed.

Examples:
  burstcheck sweep --scheme jit,e-jit+,jet --load 40..60:5 --bursts 1e5 --out schemes
  burstcheck new study.toml --kind grid
  burstcheck sweep study.toml --slurm --dry-run")]
pub(crate) struct Args {
    /// A scenario with lists or ranges, a project of checks and proofs, or a fuzzing campaign
    #[arg(value_name = "SCENARIO.toml")]
    file: Option<PathBuf>,
    /// The folder for points and results [default: the file's name with -results, in this folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Keep only these breakdowns of each simulation, as in `simulate`
    #[arg(long, value_delimiter = ',', value_name = "WHAT,...", value_parser = breakdown())]
    by: Vec<By>,
    /// List the points, or with --slurm show the jobs, and run nothing
    #[arg(long, conflicts_with = "csv")]
    dry_run: bool,
    /// Print the JSON Schema of grids of scenarios, and stop
    #[arg(long)]
    schema: bool,
    #[command(flatten)]
    presentation: Presentation,
    /// Run every Nth point from the Ith, and leave the results to `burstcheck merge`
    #[arg(long, value_name = "I/N", help_heading = "Many machines", conflicts_with = "csv")]
    shard: Option<Shard>,
    #[command(flatten)]
    slurm: slurm::Flags,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    keys: Flags,
    /// Run this one command for a sweep of that build, and stop when the sweep does
    #[arg(long, hide = true, num_args = 2.., allow_hyphen_values = true)]
    worker: Vec<OsString>,
}

/// They decide only whether a check reaches its verdict, so a sweep may be resumed with others.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits on each check of a project")]
struct Limits {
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
    fn flags(&self) -> Vec<String> {
        let all = [
            ("states", &self.max_states),
            ("seconds", &self.max_seconds),
            ("memory", &self.max_memory),
        ];
        all.iter()
            .filter_map(|(what, limit)| Some(format!("--max-{what}={}", limit.as_ref()?)))
            .collect()
    }
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        if let Some((build, command)) = self.worker.split_first() {
            return worker::serve(build, command);
        }
        if self.schema {
            return output::print_json(&Grid::schema()).map(|()| Status::Ok);
        }
        if let Some(key) = self.keys.repeated() {
            Err(format!("--{key} is given twice; give it once, with a list such as a,b"))?;
        }
        let request = Request {
            file: self.file.clone(),
            keys: self.keys.0.clone(),
            by: self.by.clone(),
            limits: self.limits.flags(),
            shard: self.shard,
        };
        let plan = sweep::plan(&request, &worker::command_line(), output::warn)?;
        self.presentation.charts(&plan.manifest)?;
        if self.slurm.slurm {
            return self.slurm.submit(
                &request,
                &plan,
                &self.out(),
                &self.presentation,
                self.dry_run,
            );
        }
        let share = plan.share(self.shard);
        if self.dry_run {
            return self.list(&plan, &share);
        }
        let folder = Folder::claim(&self.out(), &plan.manifest, output::warn)?;
        let tally = self.execute(&plan, &share, &folder)?;
        match self.shard {
            Some(shard) => self.report(shard, share.len(), &tally),
            None => {
                self.presentation.publish(&Gathered::read(&[self.out()], output::warn)?, &folder)
            }
        }
    }

    fn execute(&self, plan: &Plan, share: &[usize], folder: &Folder) -> Result<Tally> {
        let all = counted(share.len(), "point");
        let mut tally = plan.tally(share, folder)?;
        let kept = share.len() - tally.lacking.len();
        if kept > 0 || folder.is_taken_over() {
            output::warn(&format!("resuming: {} already has {kept} of {all}", shown(&folder.path)));
        }
        let bar = bar(tally.lacking.len())?;
        plan.run(&mut tally, folder, self.shard, move || bar.inc(1))?;
        if tally.failures.is_empty() {
            return Ok(tally);
        }
        let mut message = format!("{} of {all} could not be run", tally.failures.len());
        for failure in tally.failures.iter().take(MOST_FAILURES_SHOWN) {
            message += &format!("\n  {failure}");
        }
        if tally.failures.len() < plan.share(None).len() {
            let merge = command_line(&["merge", &folder.path.to_string_lossy(), "--partial"]);
            message += &format!("\nFor the results of the others:\n  {}", printable(&merge));
        }
        Err(message.into())
    }

    fn out(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| {
            let stem = self.file.as_deref().and_then(Path::file_stem);
            let mut name = stem.unwrap_or("sweep".as_ref()).to_owned();
            name.push("-results");
            name.into()
        })
    }

    fn list(&self, plan: &Plan, share: &[usize]) -> Result<Status> {
        if self.presentation.json {
            let points = share.iter().map(|&index| plan.manifest.heading(index));
            output::print_json(&json!({"points": points.collect::<Vec<_>>()}))?;
        } else {
            let lines = share.iter().map(|&index| plan.manifest.describe(index) + "\n");
            output::print_data(&lines.collect::<String>())?;
        }
        Ok(Status::Ok)
    }

    fn report(&self, shard: Shard, points: usize, tally: &Tally) -> Result<Status> {
        let out = self.out().display().to_string();
        if self.presentation.json {
            output::print_json(&json!({
                "shard": shard, "points": points, "ran": tally.lacking.len(), "status": tally.worst, "folder": out,
            }))?;
        } else {
            let news = match tally.worst {
                Ending::Failed => ", with a violation or divergence",
                Ending::Incomplete => ", not all with a verdict or the precision asked for",
                Ending::Ok => "",
            };
            output::print(&format!(
                "Shard {shard} has its {}{news}. When all shards are done, merge their folders, such as:\n  {}\n",
                counted(points, "point"),
                printable(&command_line(&["merge", &out]))
            ))?;
        }
        Ok(status(tally.worst))
    }
}

/// It draws on standard error, only on a terminal, and is cleared when it is dropped.
fn bar(points: usize) -> Result<ProgressBar> {
    let template = "{wide_bar} {human_pos} of {human_len} points in {elapsed}, about {eta} left";
    let bar = ProgressBar::new(points as u64).with_style(ProgressStyle::with_template(template)?);
    bar.enable_steady_tick(Duration::from_millis(500));
    Ok(bar.with_finish(ProgressFinish::AndClear))
}
