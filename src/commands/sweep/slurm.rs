//! Submitting a sweep to Slurm: an array of shards, and a merge that waits for it.

use super::plan::Plan;
use super::shard::Shard;
use super::worker::Worker;
use super::{Args, Folder, counted, execute, shown};
use crate::files::quote;
use crate::output::{self, Result, Status};
use burstcheck_network::printable;
use serde_json::json;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Well within the size of array that Slurm allows by default.
const SHARDS: usize = 100;

#[derive(clap::Args)]
#[command(next_help_heading = "Many machines")]
#[group(id = "Slurm")]
pub(super) struct Flags {
    /// Submit the shards as a Slurm job array, and their merge as a job that waits for it
    #[arg(long, conflicts_with_all = ["shard", "csv"])]
    pub(super) slurm: bool,
    /// The size of the array [default: one for each point, up to 100]
    #[arg(long, value_name = "N", requires = "slurm")]
    shards: Option<std::num::NonZeroUsize>,
    /// Give sbatch this option for both jobs, as in --sbatch=--partition=short (repeatable)
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

struct Job {
    name: &'static str,
    script: String,
    /// Its log's name, as a pattern of Slurm's.
    log: &'static str,
}

pub(super) fn submit(args: &Args, plan: &Plan) -> Result<Status> {
    let count = args.slurm.shards.map_or(SHARDS, usize::from).min(plan.tasks.len());
    let out = std::path::absolute(args.out())?;
    let [shards, merge] = jobs(args, &out, count)?;
    if args.dry_run {
        match args.presentation.json {
            true => output::print_json(&json!({"shards": shards.script, "merge": merge.script}))?,
            false => output::print(&format!("{}\n{}", shards.script, merge.script))?,
        }
        return Ok(Status::Ok);
    }
    let folder = Folder::claim(&out, &plan.manifest)?;
    let (remaining, _) = execute::remaining(plan, &plan.share(None), &folder)?;
    let numbers: BTreeSet<_> =
        remaining.iter().map(|&index| Shard::of(index, count).number).collect();
    let array = (!numbers.is_empty())
        .then(|| shards.submit(args, &folder, Some(format!("--array={}", spans(&numbers)))));
    let array = array.transpose()?;
    // The merge runs however the shards end, so that its log names those that failed.
    let merge =
        merge.submit(args, &folder, array.as_ref().map(|id| format!("--dependency=afterany:{id}")));
    let merge = merge.map_err(|error| match &array {
        Some(id) => {
            format!("{error}\nThe shards are job {id}; run `burstcheck merge` when they end").into()
        }
        None => error,
    })?;
    if args.presentation.json {
        output::print_json(
            &json!({"shards": numbers, "of": count, "array_job": array, "merge_job": merge}),
        )?;
    } else {
        let array = array.map_or("Every point is done.".into(), |id| {
            format!(
                "Job {id} runs {} in {}.",
                counted(remaining.len(), "point"),
                counted(numbers.len(), "shard")
            )
        });
        output::print(&format!(
            "{array} Job {merge} will write the results in {}, and the logs are in slurm/ there.\n",
            shown(&args.out())
        ))?;
    }
    Ok(Status::Ok)
}

fn word(path: &Path) -> Result<String> {
    Ok(quote(
        path.to_str()
            .ok_or_else(|| format!("--slurm needs paths in UTF-8, and {} is not", shown(path)))?,
    ))
}

/// Whatever the user wrote stands only in quoted words of the shell, never in an `#SBATCH` line.
fn jobs(args: &Args, out: &Path, count: usize) -> Result<[Job; 2]> {
    let (here, program, out) =
        (word(&std::env::current_dir()?)?, word(&Worker::new()?.0)?, word(out)?);
    let script = |log: &str, command: String| {
        format!(
            "#!/bin/sh\nexec >>{out}/slurm/{log} 2>&1\ncd {here} || exit 2\nexec {program} {command}\n"
        )
    };
    let mut flags: Vec<_> =
        args.keys.0.iter().map(|(key, text)| format!("--{key}={}", quote(text))).collect();
    flags.extend(args.breakdowns().map(|by| format!("--by={by}")));
    flags.extend(args.limits.flags().iter().map(|flag| quote(flag)));
    if !args.keys.0.iter().any(|(key, _)| *key == "threads") {
        // A node that does not confine its jobs would otherwise have each use all its cores.
        flags.push(r#"--threads="${SLURM_CPUS_ON_NODE:-1}""#.into());
    }
    flags.extend(args.file.as_deref().map(word).transpose()?.map(|file| format!("-- {file}")));
    let sweep =
        format!(r#"sweep --out {out} --shard "$SLURM_ARRAY_TASK_ID/{count}" {}"#, flags.join(" "));
    let x = args.presentation.x.as_ref().map(|key| format!(" --x={}", quote(key)));
    let merge = format!("merge {out}{}", x.unwrap_or_default());
    Ok([
        Job {
            name: "shards",
            script: script(r#"shard-"$SLURM_ARRAY_TASK_ID".log"#, sweep),
            log: "shard-%a.log",
        },
        Job { name: "merge", script: script("merge.log", merge), log: "merge.log" },
    ])
}

impl Job {
    /// Returns the job's id.
    fn submit(&self, args: &Args, folder: &Folder, option: Option<String>) -> Result<String> {
        let logs = folder.path.join("slurm");
        let script = logs.join(format!("{}.sh", self.name));
        folder.write_text(&script, &self.script)?;
        // Slurm's own messages, as of a time limit, join the log unless it would misread the path.
        let is_literal = !logs.to_string_lossy().contains(['%', '\\']);
        let log = if is_literal { logs.join(self.log) } else { PathBuf::from("/dev/null") };
        let mut sbatch = Command::new("sbatch");
        sbatch.args([
            "--parsable",
            "--open-mode=append",
            &format!("--job-name=burstcheck-{}", self.name),
        ]);
        sbatch.arg("--output").arg(log).args(&args.slurm.sbatch).args(option).arg(script);
        let output = sbatch.stdin(Stdio::null()).stderr(Stdio::inherit()).output();
        let output = output
            .map_err(|error| format!("cannot run sbatch: {error}. Is this a Slurm cluster?"))?;
        // The id is last, after any banner, and may be followed by the name of a cluster.
        let text = String::from_utf8_lossy(&output.stdout);
        let id = text.lines().last().and_then(|line| line.split(';').next()).map(str::trim);
        match id.filter(|id| id.parse::<u64>().is_ok()) {
            Some(id) => Ok(id.to_owned()),
            None => Err(format!(
                "sbatch did not take the {} job ({}) {}",
                self.name,
                output.status,
                printable(text.trim())
            )
            .into()),
        }
    }
}

/// Such as `1-3,7`.
fn spans(numbers: &BTreeSet<usize>) -> String {
    let numbers = Vec::from_iter(numbers);
    let spans = numbers.chunk_by(|a, b| **a + 1 == **b).map(|span| match span {
        [first, .., last] => format!("{first}-{last}"),
        _ => span[0].to_string(),
    });
    spans.collect::<Vec<_>>().join(",")
}
