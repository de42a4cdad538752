//! One module for each subcommand.

mod check;
mod fuzz;
mod validate;

use crate::output::{Result, Status};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Fuzz(fuzz::Args),
    Validate(validate::Args),
    Check(Box<check::Args>),
}

impl Command {
    pub(crate) fn run(self) -> Result<Status> {
        match self {
            Command::Fuzz(args) => args.run(),
            Command::Validate(args) => args.run(),
            Command::Check(args) => check::run(&args),
        }
    }
}
