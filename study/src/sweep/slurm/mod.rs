//! Submitting a sweep to Slurm: an array of shards, and a merge that waits for it.

mod array;

pub use array::Wishes;

use super::folder::Folder;
use super::message::{Result, cause, shown};
use super::plan::Plan;
use super::request::Request;
use super::results::ChartOptions;
use super::shard::Shard;
use super::worker::Worker;
use array::Array;
use burstcheck_spec::text::{printable, quote};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The two jobs of a sweep.
pub struct Jobs {
    pub shards: Job,
    pub merge: Job,
    array: Array,
    /// For sbatch, with both jobs.
    options: Vec<String>,
}

pub struct Job {
    name: &'static str,
    pub script: String,
    /// Its log's name, as a pattern of Slurm's.
    log: &'static str,
}

/// What Slurm was given.
pub struct Submitted {
    pub shards: BTreeSet<usize>,
    /// The id of the array, unless every point was done.
    pub array: Option<String>,
    pub merge: String,
}

impl Jobs {
    /// Whatever the user wrote stands only in quoted words of the shell, never in an `#SBATCH` line.
    pub fn new(
        request: &Request,
        plan: &Plan,
        wishes: Wishes,
        out: &Path,
        charts: &ChartOptions,
    ) -> Result<Jobs> {
        let wishes = wishes.without_array_option()?;
        let array = wishes.array(plan.tasks.len())?;
        let count = array.count;
        let here = word(&std::env::current_dir().map_err(cause)?)?;
        let program = word(&Worker::new(plan.build)?.program)?;
        let out = word(out)?;
        let script = |log: &str, command: &str| {
            format!(
                "#!/bin/sh\nexec >>{out}/slurm/{log} 2>&1\ncd {here} || exit 2\nexec {program} {command}\n"
            )
        };
        let flags = flags(request)?.join(" ");
        let sweep = format!(r#"sweep --out {out} --shard "$SLURM_ARRAY_TASK_ID/{count}" {flags}"#);
        let sweep = script(r#"shard-"$SLURM_ARRAY_TASK_ID".log"#, &sweep);
        let flags =
            charts.flags().into_iter().map(|(flag, value)| format!(" {flag}={}", quote(&value)));
        let merge = script("merge.log", &format!("merge {out}{}", flags.collect::<String>()));
        Ok(Jobs {
            shards: Job { name: "shards", script: sweep, log: "shard-%a.log" },
            merge: Job { name: "merge", script: merge, log: "merge.log" },
            array,
            options: wishes.options,
        })
    }

    /// The number of shards.
    pub fn count(&self) -> usize {
        self.array.count
    }

    /// The options that sbatch would get for every shard, and for the merge.
    pub fn preview(&self) -> [Vec<String>; 2] {
        let all = (1..=self.count()).collect();
        [self.options_with(self.array.option(&all)), self.options_with(after("SHARDS_JOB"))]
    }

    fn options_with(&self, last: String) -> Vec<String> {
        self.options.iter().cloned().chain([last]).collect()
    }

    /// Submits the shards of these points.
    pub fn submit(&self, points: &[usize], folder: &Folder) -> Result<Submitted> {
        let shards: BTreeSet<_> =
            points.iter().map(|&index| Shard::of(index, self.count()).number).collect();
        if shards.is_empty() {
            let merge = self.merge.submit(folder, &self.options)?;
            return Ok(Submitted { shards, array: None, merge });
        }
        let id = self.shards.submit(folder, &self.options_with(self.array.option(&shards)))?;
        let merge = self.merge.submit(folder, &self.options_with(after(&id)));
        let advice = format!("The shards are job {id}; run `burstcheck merge` when they end");
        let merge = merge.map_err(|error| format!("{error}\n{advice}"))?;
        Ok(Submitted { shards, array: Some(id), merge })
    }
}

/// The merge runs however the shards end, so that its log names those that failed.
fn after(job: &str) -> String {
    format!("--dependency=afterany:{job}")
}

fn word(path: &Path) -> Result<String> {
    let refusal = || format!("--slurm needs paths in UTF-8, and {} is not", shown(path));
    path.to_str().map(quote).ok_or_else(refusal)
}

/// The request, as words of the shell.
fn flags(request: &Request) -> Result<Vec<String>> {
    let mut flags: Vec<_> =
        request.keys.iter().map(|(key, text)| format!("--{key}={}", quote(text))).collect();
    flags.extend(request.breakdowns().map(|by| format!("--by={by}")));
    flags.extend(request.limits.iter().map(|flag| quote(flag)));
    if !request.keys.iter().any(|(key, _)| *key == "threads") {
        // A node that does not confine its jobs would otherwise have each use all its cores.
        flags.push(r#"--threads="${SLURM_CPUS_ON_NODE:-1}""#.into());
    }
    flags.extend(request.file.as_deref().map(word).transpose()?.map(|file| format!("-- {file}")));
    Ok(flags)
}

impl Job {
    /// Returns the job's id.
    fn submit(&self, folder: &Folder, options: &[String]) -> Result<String> {
        let Job { name, .. } = self;
        let logs = folder.path.join("slurm");
        let script = logs.join(format!("{name}.sh"));
        folder.write_text(&script, &self.script)?;
        // Slurm's own messages, as of a time limit, join the log unless it would misread the path.
        let is_literal = !logs.to_string_lossy().contains(['%', '\\']);
        let log = if is_literal { logs.join(self.log) } else { PathBuf::from("/dev/null") };
        let mut sbatch = Command::new("sbatch");
        sbatch.args(["--parsable", "--open-mode=append", &format!("--job-name=burstcheck-{name}")]);
        sbatch.arg("--output").arg(log).args(options).arg(script);
        // This variable is another way to give --array.
        sbatch.env_remove("SBATCH_ARRAY_INX");
        let output = sbatch.stdin(Stdio::null()).stderr(Stdio::inherit()).output();
        let output = output
            .map_err(|error| format!("cannot run sbatch: {error}. Is this a Slurm cluster?"))?;
        // The id is last, after any banner, and may be followed by the name of a cluster.
        let text = String::from_utf8_lossy(&output.stdout);
        let id = text.lines().last().and_then(|line| line.split(';').next()).map(str::trim);
        let said = printable(text.trim());
        let refusal = format!("sbatch did not take the {name} job ({}) {said}", output.status);
        id.filter(|id| id.parse::<u64>().is_ok()).map(str::to_owned).ok_or(refusal)
    }
}
