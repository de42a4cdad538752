//! `burstcheck schema`.

use crate::output::{self, Result, Status};
use crate::schemas::Schema;

/// Print the JSON Schema of a kind of file, for editors and validators
#[derive(clap::Args)]
#[command(after_help = "\
A TOML file names its schema in a first line such as `#:schema ./protocol.schema.json`, which \
`burstcheck new` writes for you.

Example:
  burstcheck schema protocol > protocol.schema.json")]
pub(crate) struct Args {
    /// The kind of file
    kind: Schema,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        output::print_json(&self.kind.document()).map(|()| Status::Ok)
    }
}
