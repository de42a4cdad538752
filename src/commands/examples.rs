//! `burstcheck examples`.

use crate::output::{self, Result, Status};
use crate::{examples, files};
use burstcheck_network::counted;
use serde::Serialize;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Write out the example traces, adapters, scenarios, protocols and checks
#[derive(clap::Args)]
#[command(after_help = "\
No file is ever overwritten. To have an example afresh, delete it and run this again.

Examples:
  burstcheck examples --list
  burstcheck examples")]
pub(crate) struct Args {
    /// Where to write them. The manual's commands expect them in the current folder
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// List them, and write nothing
    #[arg(long, conflicts_with_all = ["folder", "json"])]
    list: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

/// The paths of the examples, within the folder.
#[derive(Default, Serialize)]
struct Outcome {
    written: Vec<String>,
    /// Already there, with the same content.
    unchanged: Vec<String>,
    /// Something else is there, and stays.
    kept: Vec<String>,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        let examples = examples::all();
        if self.list {
            output::print_data(
                &examples.keys().map(|path| format!("{path}\n")).collect::<String>(),
            )?;
            return Ok(Status::Ok);
        }
        let mut outcome = Outcome::default();
        for (name, content) in examples {
            let path = self.folder.join(&name);
            if path.symlink_metadata().is_err() {
                files::create(&path, &content)?;
                outcome.written.push(name);
            } else if path.is_file() && files::read(&path).is_ok_and(|found| found == content) {
                outcome.unchanged.push(name);
            } else {
                outcome.kept.push(name);
            }
        }
        match self.json {
            true => output::print_json(&outcome)?,
            false => output::print(&outcome.text(&self.folder))?,
        }
        Ok(Status::Ok)
    }
}

impl Outcome {
    fn text(&self, folder: &Path) -> String {
        let shown = |name: &str| {
            let path = folder.join(name);
            path.strip_prefix(".").unwrap_or(&path).display().to_string()
        };
        let tops = self.written.iter().filter_map(|name| name.split('/').next());
        let tops: BTreeSet<_> = tops.map(|top| shown(top) + "/").collect();
        let mut text = match self.written.len() {
            0 => "Nothing was written.\n".to_owned(),
            count => {
                format!("Wrote {} in {}\n", counted(count, "file"), Vec::from_iter(tops).join(", "))
            }
        };
        if !self.unchanged.is_empty() {
            text += &format!("Already there: {}.\n", counted(self.unchanged.len(), "file"));
        }
        for name in &self.kept {
            text += &format!("Kept your {}, which differs from the example.\n", shown(name));
        }
        let replay = files::command_line(&["replay", &shown("traces/e-jit+/published.json")]);
        format!("{text}Try: {replay}\n")
    }
}
