//! One module for each subcommand.

mod analyze;
mod check;
mod check_qos;
mod completions;
mod equivalence;
mod examples;
mod explore;
mod fuzz;
mod merge;
mod minimize;
mod mutate;
mod new;
mod project;
mod prove;
mod replay;
mod reproduce;
mod scenario;
mod scheduler;
mod schema;
mod simulate;
mod spec;
mod sweep;
mod topology;
mod validate;

use crate::output::{Result, Status};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Check(Box<check::Args>),
    Prove(Box<prove::Args>),
    Topology(topology::Args),
    Simulate(Box<simulate::Args>),
    Analyze(Box<analyze::Args>),
    Sweep(Box<sweep::Args>),
    Merge(merge::Args),
    Reproduce(reproduce::Args),
    New(new::Args),
    Spec(Box<spec::Args>),
    Explore(Box<explore::Args>),
    Replay(replay::Args),
    Minimize(Box<minimize::Args>),
    Mutate(Box<mutate::Args>),
    Equivalence(equivalence::Args),
    CheckQos(check_qos::Args),
    Fuzz(Box<fuzz::Args>),
    Validate(validate::Args),
    Examples(examples::Args),
    Schema(schema::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(self) -> Result<Status> {
        match self {
            Command::Check(args) => check::run(&args),
            Command::Prove(args) => prove::run(&args),
            Command::Topology(args) => args.run(),
            Command::Simulate(args) => args.run(),
            Command::Analyze(args) => args.run(),
            Command::Sweep(args) => args.run(),
            Command::Merge(args) => args.run(),
            Command::Reproduce(args) => args.run(),
            Command::New(args) => new::run(&args),
            Command::Spec(args) => spec::run(&args),
            Command::Explore(args) => explore::run(&args),
            Command::Replay(args) => replay::run(&args),
            Command::Minimize(args) => minimize::run(&args),
            Command::Mutate(args) => mutate::run(&args),
            Command::Equivalence(args) => equivalence::run(&args),
            Command::CheckQos(args) => args.run(),
            Command::Fuzz(args) => args.run(),
            Command::Validate(args) => args.run(),
            Command::Examples(args) => args.run(),
            Command::Schema(args) => args.run(),
            Command::Completions(args) => args.run(),
        }
    }
}
