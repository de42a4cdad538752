//! A list of simulations, checks or fuzzing runs, done in any order on any number of machines.
//!
//! A [`Plan`] lists the points. Each is run by a worker process and stored as one record in a
//! [`Folder`]. Results are made from stored records alone, so a sweep that was sharded, killed or
//! resumed gives the same bytes as one that was not.

mod build;
mod campaigns;
mod checks;
mod execute;
mod folder;
mod gather;
mod history;
mod manifest;
mod message;
mod plan;
mod record;
mod request;
pub mod results;
mod shard;
mod simulations;
pub mod slurm;
mod worker;

pub use build::Build;
pub use execute::Tally;
pub use folder::Folder;
pub use gather::Gathered;
pub use manifest::Manifest;
pub use message::shown;
pub use plan::Plan;
pub use record::Ending;
pub use request::{CommandLine, Request};
pub use shard::Shard;
pub use worker::complaint;

use burstcheck_network::Scenario;
use message::{Result, Warn, cause};

/// The points of a sweep, of whichever kind its file is.
pub fn plan(request: &Request, commands: &CommandLine, warn: Warn) -> Result<Plan> {
    let Some(path) = &request.file else { return simulations::plan(request, commands.build) };
    if path.exists() && !path.is_file() {
        return Err(format!("{}: expected a file that can be read again", shown(path)));
    }
    let text = Scenario::text_of(path).map_err(cause)?;
    if burstcheck_spec::decode_text("", &std::fs::read(path).map_err(cause)?).is_err() {
        let advice = "is read as windows-1252; if names look wrong, save it as UTF-8";
        warn(&format!("warning: {} {advice}", shown(path)));
    }
    // A file that is not TOML gets its error from the reader of scenarios.
    let table: toml::Table = text.parse().unwrap_or_default();
    let is_project = table.contains_key("checks") || table.contains_key("proofs");
    match (is_project, table.contains_key("fuzz")) {
        (false, false) => simulations::plan(request, commands.build),
        (true, false) => checks::plan(request, commands, path, &table),
        (false, true) => campaigns::plan(request, commands, path, &text),
        (true, true) => Err(format!(
            "{}: keep [[checks]] and [[fuzz]] in two files; [[proofs]] go with the checks",
            shown(path)
        )),
    }
}
