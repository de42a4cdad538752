//! `burstcheck merge`: the results of a sweep, from its shards.

use super::sweep::presentation::Presentation;
use crate::output::{self, Result, Status};
use burstcheck_study::sweep::{Folder, Gathered, results};
use std::path::PathBuf;

/// Join the shards of a sweep into its results, and name any that are missing or doubled
#[derive(clap::Args)]
#[command(after_help = "\
It exits with 3 if a point is missing, and otherwise as the sweep would on one machine.

Example:
  burstcheck sweep --load 40..60:5 --bursts 1e5 --shard 1/2 --out from-laptop
  burstcheck sweep --load 40..60:5 --bursts 1e5 --shard 2/2 --out from-server
  burstcheck merge from-laptop from-server --out study-results")]
pub(crate) struct Args {
    /// The folders that the shards wrote, or a folder that holds them
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Where to write the results [default: the first DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write results even if points are missing
    #[arg(long)]
    partial: bool,
    #[command(flatten)]
    presentation: Presentation,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        let gathered = Gathered::read(&self.folders, output::warn)?;
        self.presentation.charts(&gathered.manifest)?;
        gathered.warn_of_gaps_and_doubles();
        if !gathered.missing().is_empty() && !self.partial {
            output::warn("No results were written. Run those again, or give --partial.");
            if self.presentation.json {
                output::print_json(&results::gaps(&gathered))?;
            }
            return Ok(Status::Incomplete);
        }
        let out = self.out.as_ref().unwrap_or(&self.folders[0]);
        let out = Folder::claim(out, &gathered.manifest, output::warn)?;
        self.presentation.publish(&gathered, &out)
    }
}
