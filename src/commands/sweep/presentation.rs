//! How `sweep` and `merge` show their results.

use crate::output::{self, Result, Status};
use burstcheck_study::sweep::results::{self, CSV, JSON};
use burstcheck_study::sweep::{Ending, Folder, Gathered, Manifest};
use std::io::{BufRead, BufReader};

#[derive(clap::Args)]
pub(crate) struct Presentation {
    /// The key along the charts' horizontal axis [default: the numeric one with the most values]
    #[arg(long, value_name = "KEY")]
    pub(super) x: Option<String>,
    /// Print one JSON document: results.json
    #[arg(long, conflicts_with = "csv")]
    pub(crate) json: bool,
    /// Print results.csv
    #[arg(long)]
    csv: bool,
}

impl Presentation {
    pub(crate) fn x_key(&self, manifest: &Manifest) -> Result<Option<String>> {
        Ok(self.x.as_ref().map(|x| results::x_key(manifest, x)).transpose()?)
    }

    pub(crate) fn publish(&self, gathered: &Gathered, out: &Folder) -> Result<Status> {
        let text = results::write(gathered, self.x_key(&gathered.manifest)?, out)?;
        if self.json || self.csv {
            let file = std::fs::File::open(out.path.join(if self.json { JSON } else { CSV }))?;
            BufReader::new(file)
                .lines()
                .try_for_each(|line| output::print_data(&(line? + "\n")))?;
        } else {
            output::print(&text)?;
        }
        Ok(status(gathered.worst()))
    }
}

pub(super) fn status(ending: Ending) -> Status {
    match ending {
        Ending::Ok => Status::Ok,
        Ending::Incomplete => Status::Incomplete,
        Ending::Failed => Status::Violation,
    }
}
