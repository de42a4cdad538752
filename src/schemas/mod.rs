//! The JSON Schemas of the TOML files that users write. They describe shapes, for an editor to
//! complete and check. Whether names are declared and rows make sense is for the loaders to say.

mod project;
mod protocol;
mod shapes;

use burstcheck_network::Scenario;
use burstcheck_study::Grid;
use serde_json::Value;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Schema {
    /// State machines, for `check` and `prove`
    Protocol,
    /// A list of checks and proofs, for `check --project`
    Project,
    /// The settings of one run, for `simulate` and `analyze`
    Scenario,
    /// A scenario with lists and ranges, for `sweep`
    Grid,
}

impl Schema {
    pub(crate) fn document(self) -> Value {
        match self {
            Schema::Protocol => shapes::document("burstcheck protocol", protocol::file()),
            Schema::Project => shapes::document("burstcheck project", project::file()),
            Schema::Scenario => Scenario::schema(),
            Schema::Grid => Grid::schema(),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Schema::Protocol => "protocol",
            Schema::Project => "project",
            Schema::Scenario => "scenario",
            Schema::Grid => "grid",
        }
    }
}
