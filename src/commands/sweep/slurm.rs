//! `burstcheck sweep --slurm`.

use super::presentation::Presentation;
use crate::output::{self, Result, Status};
use burstcheck_network::{counted, printable};
use burstcheck_spec::text::quote;
use burstcheck_study::sweep::slurm::{Jobs, Submitted, Wishes};
use burstcheck_study::sweep::{Folder, Plan, Request, shown};
use serde_json::json;
use std::num::NonZeroUsize;
use std::path::Path;

#[derive(clap::Args)]
#[command(next_help_heading = "Many machines")]
#[group(id = "Slurm")]
pub(super) struct Flags {
    /// Submit the shards as a Slurm job array, and their merge as a job that waits for it
    #[arg(long, conflicts_with_all = ["shard", "csv"])]
    pub(super) slurm: bool,
    /// The size of the array [default: one for each point, up to 100]
    #[arg(long, value_name = "N", requires = "slurm")]
    shards: Option<NonZeroUsize>,
    /// The most shards that may run at once [default: as many as Slurm will]
    #[arg(long, value_name = "N", requires = "slurm")]
    throttle: Option<NonZeroUsize>,
    /// Give sbatch this option for both jobs, as in --sbatch=--partition=short (repeatable)
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

impl Flags {
    pub(super) fn submit(
        &self,
        request: &Request,
        plan: &Plan,
        out: &Path,
        show: &Presentation,
        dry_run: bool,
    ) -> Result<Status> {
        let path = std::path::absolute(out)?;
        let wishes =
            Wishes { shards: self.shards, throttle: self.throttle, options: self.sbatch.clone() };
        let jobs = Jobs::new(request, plan, wishes, &path, &show.charts(&plan.manifest)?)?;
        let (json, text) = if dry_run {
            let [for_shards, for_merge] = jobs.preview();
            let [shards, merge] = [jobs.shards.script, jobs.merge.script];
            let text =
                format!("{shards}{}\n{merge}{}", submitted(&for_shards), submitted(&for_merge));
            let sbatch = json!({"shards": for_shards, "merge": for_merge});
            (json!({"shards": shards, "merge": merge, "sbatch": sbatch}), text)
        } else {
            let folder = Folder::claim(&path, &plan.manifest, output::warn)?;
            let points = plan.tally(&plan.share(None), &folder)?.lacking;
            let Submitted { shards, array, merge } = jobs.submit(&points, &folder)?;
            let work =
                format!("{} in {}", counted(points.len(), "point"), counted(shards.len(), "shard"));
            let first = array
                .as_ref()
                .map_or("Every point is done.".into(), |id| format!("Job {id} runs {work}."));
            let out = shown(out);
            (
                json!({"shards": shards, "of": jobs.count(), "array_job": array, "merge_job": merge}),
                format!(
                    "{first} Job {merge} will write the results in {out}, and the logs are in slurm/ there.\n"
                ),
            )
        };
        let print = if dry_run { output::print_data } else { output::print };
        if show.json { output::print_json(&json) } else { print(&text) }?;
        Ok(Status::Ok)
    }
}

/// A comment that ends a job's script.
fn submitted(options: &[String]) -> String {
    let words: Vec<_> = options.iter().map(|option| quote(option)).collect();
    format!("# submitted with: sbatch {}\n", printable(&words.join(" ")))
}
