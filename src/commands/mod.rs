//! One module for each subcommand.

mod analyze;
mod fuzz;
mod simulate;
mod study;
mod topology;
mod validate;

use crate::output::{Result, Status};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Topology(topology::Args),
    Simulate(Box<simulate::Args>),
    Analyze(Box<analyze::Args>),
    Fuzz(fuzz::Args),
    Validate(validate::Args),
}

impl Command {
    pub(crate) fn run(self) -> Result<Status> {
        match self {
            Command::Topology(args) => args.run(),
            Command::Simulate(args) => args.run(),
            Command::Analyze(args) => args.run(),
            Command::Fuzz(args) => args.run(),
            Command::Validate(args) => args.run(),
        }
    }
}
