//! The `burstcheck` command line: parse, call a library, print.

mod commands;
mod files;
mod flags;
mod interrupt;
mod junit;
mod output;
mod progress;

use clap::Parser;
use std::process::ExitCode;

/// Check, fuzz and simulate optical burst switching protocols.
#[derive(Parser)]
#[command(version, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const EXIT_STATUS: &str = "\
Exit status: 0 all is well, 1 a violation or divergence, 2 bad input, 3 stopped with no verdict.

Example:
  burstcheck check e-jit+ --published";

fn main() -> ExitCode {
    let status = Cli::parse().command.run().unwrap_or_else(|error| {
        output::warn(&format!("error: {error}"));
        output::Status::BadInput
    });
    ExitCode::from(status as u8)
}
