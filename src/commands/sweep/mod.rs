//! `burstcheck sweep`: a list of simulations, checks or fuzzing runs, done in any order on any
//! number of machines.
//!
//! A [`plan::Plan`] lists the points. Each is run by a [`worker`] process and stored as one
//! [`record::Record`] in a [`Folder`]. Results are made from stored records alone, so a sweep that
//! was sharded, killed or resumed gives the same bytes as one that was not.

mod campaigns;
mod checks;
mod execute;
mod folder;
mod gather;
mod manifest;
mod plan;
mod record;
mod results;
mod shard;
mod simulations;
mod slurm;
mod worker;

pub(super) use folder::Folder;
pub(super) use gather::Gathered;
pub(super) use results::Presentation;

use super::study::{By, Flags};
use crate::files::command_line;
use crate::output::{self, Result, Status};
use burstcheck_network::{counted, printable};
use plan::Plan;
use serde_json::json;
use shard::Shard;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Run a grid of scenarios, or a list of checks or fuzzing runs, on one machine or many
#[derive(clap::Args)]
#[command(after_help = "\
Any key takes a list (jit,jet) or a range (1..8, 100..400:50, 1us..1ms:x10). The same command resumes \
a sweep that was stopped.

Examples:
  burstcheck sweep --scheme jit,e-jit+,jet --load 40..60:5 --out schemes
  burstcheck sweep study.toml --shard 2/8
  burstcheck sweep study.toml --slurm --shards 50 --sbatch=--time=2:00:00")]
pub(crate) struct Args {
    /// A scenario with lists or ranges, a project of checks, or a fuzzing campaign
    #[arg(value_name = "SCENARIO.toml")]
    file: Option<PathBuf>,
    /// The folder for points and results [default: the file's name with -results, in this folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Keep only these breakdowns of each simulation, as in `simulate`
    #[arg(long, value_delimiter = ',', value_name = "WHAT,...")]
    by: Vec<By>,
    /// List the points, or with --slurm show the jobs, and run nothing
    #[arg(long, conflicts_with = "csv")]
    dry_run: bool,
    #[command(flatten)]
    presentation: Presentation,
    /// Run every Nth point from the Ith, and leave the results to `burstcheck merge`
    #[arg(long, value_name = "I/N", help_heading = "Many machines", conflicts_with = "csv")]
    shard: Option<Shard>,
    #[command(flatten)]
    slurm: slurm::Flags,
    #[command(flatten)]
    limits: checks::Limits,
    #[command(flatten)]
    keys: Flags,
    /// Run this one command for a sweep of that version, and stop when the sweep does
    #[arg(long, hide = true, num_args = 2.., allow_hyphen_values = true)]
    worker: Vec<OsString>,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        if let Some((version, command)) = self.worker.split_first() {
            return worker::serve(version, command);
        }
        if let Some(key) = self.keys.repeated() {
            return Err(
                format!("--{key} is given twice; give it once, with a list such as a,b").into()
            );
        }
        let plan = Plan::new(&self)?;
        self.presentation.check(&plan.manifest)?;
        if self.slurm.slurm {
            return slurm::submit(&self, &plan);
        }
        let share = plan.share(self.shard);
        if self.dry_run {
            return self.list(&plan, &share);
        }
        let folder = Folder::claim(&self.out(), &plan.manifest)?;
        let finished = execute::points(&plan, &share, &folder, self.shard)?;
        match self.shard {
            Some(shard) => self.report(shard, share.len(), &finished),
            None => self.presentation.publish(&Gathered::from(&[self.out()])?, &folder),
        }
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
            output::print(&lines.collect::<String>())?;
        }
        Ok(Status::Ok)
    }

    fn report(&self, shard: Shard, points: usize, finished: &execute::Finished) -> Result<Status> {
        let (out, status) = (self.out().display().to_string(), finished.worst.status());
        if self.presentation.json {
            output::print_json(&json!({
                "shard": shard, "points": points, "ran": finished.ran, "status": finished.worst, "folder": out,
            }))?;
        } else {
            let news = match status {
                Status::Violation => ", with a violation or divergence",
                Status::Incomplete => ", not all with a verdict or the precision asked for",
                _ => "",
            };
            output::print(&format!(
                "Shard {shard} has its {}{news}. When all shards are done, merge their folders, such as:\n  {}\n",
                counted(points, "point"),
                printable(&command_line(&["merge", &out]))
            ))?;
        }
        Ok(status)
    }
}

/// A path as a message shows it.
fn shown(path: &Path) -> String {
    printable(&path.display().to_string())
}

/// The first few, with the number of the rest.
fn some_of(items: impl IntoIterator<Item: ToString>, most: usize) -> String {
    let mut items = items.into_iter();
    let first: Vec<_> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    match items.count() {
        0 => first.join(", "),
        rest => format!("{} and {rest} more", first.join(", ")),
    }
}
