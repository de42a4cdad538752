//! One module for each subcommand.

use crate::output::{Result, Status};

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self) -> Result<Status> {
        match self {}
    }
}
