//! How `sweep` and `merge` show their results.

use crate::output::{self, Result, Status};
use burstcheck_study::sweep::results::{self, CSV, ChartOptions, JSON};
use burstcheck_study::sweep::{Ending, Folder, Gathered, Manifest};
use std::io::{BufRead, BufReader};

#[derive(clap::Args)]
pub(crate) struct Presentation {
    /// The key along the charts' horizontal axis [default: the numeric one with the most values]
    #[arg(long, value_name = "KEY")]
    x: Option<String>,
    /// The charts' title
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The label of their horizontal axis
    #[arg(long, value_name = "TEXT")]
    x_label: Option<String>,
    /// The label of the axis of loss
    #[arg(long, value_name = "TEXT")]
    y_label: Option<String>,
    /// What to call a series or another measure, as in jet=JET (repeatable)
    #[arg(long, value_name = "NAME=TEXT", value_parser = label)]
    label: Vec<(String, String)>,
    /// Print one JSON document: results.json
    #[arg(long, conflicts_with = "csv")]
    pub(crate) json: bool,
    /// Print results.csv
    #[arg(long)]
    csv: bool,
}

impl Presentation {
    pub(crate) fn charts(&self, manifest: &Manifest) -> Result<ChartOptions> {
        let options = ChartOptions {
            x: self.x.clone(),
            title: self.title.clone(),
            x_label: self.x_label.clone(),
            y_label: self.y_label.clone(),
            labels: self.label.clone(),
        };
        Ok(options.checked(manifest)?)
    }

    pub(crate) fn publish(&self, gathered: &Gathered, out: &Folder) -> Result<Status> {
        let text = results::write(gathered, self.charts(&gathered.manifest)?, out)?;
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

fn label(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (name, label) = text.split_once('=').ok_or("expected NAME=TEXT, as in jet=JET")?;
    Ok((name.to_owned(), label.to_owned()))
}

pub(super) fn status(ending: Ending) -> Status {
    match ending {
        Ending::Ok => Status::Ok,
        Ending::Incomplete => Status::Incomplete,
        Ending::Failed => Status::Violation,
    }
}
