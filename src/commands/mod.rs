//! One module for each subcommand.

mod check;

use crate::output::{Result, Status};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Check(Box<check::Args>),
}

impl Command {
    pub(crate) fn run(self) -> Result<Status> {
        match self {
            Command::Check(args) => check::run(&args),
        }
    }
}
