//! One module for each subcommand.

mod fuzz;
mod validate;

use crate::output::{Result, Status};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Fuzz(fuzz::Args),
    Validate(validate::Args),
}

impl Command {
    pub(crate) fn run(self) -> Result<Status> {
        match self {
            Command::Fuzz(args) => args.run(),
            Command::Validate(args) => args.run(),
        }
    }
}
