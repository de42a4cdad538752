//! The `burstcheck` command line: parse, call a library, print.

mod commands;
mod files;
mod flags;
mod help;
mod interrupt;
mod junit;
mod output;
mod progress;
mod terminal;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use output::{Result, Status};
use std::ffi::OsString;
use std::process::ExitCode;

/// Check, fuzz and simulate optical burst switching protocols.
#[derive(Parser)]
#[command(version, bin_name = "burstcheck", after_help = ENDING)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const ENDING: &str = "\
Exit status: 0 all is well, 1 a violation or divergence, 2 bad input, 3 stopped with no verdict.
NO_COLOR=1 turns colour off, and COLUMNS sets the width at which lines are folded.

Examples:
  burstcheck check e-jit+ --published --cores 1
  burstcheck simulate --topology nsfnet --load 300";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let outcome = match Cli::try_parse() {
        Ok(cli) => cli.command.run(),
        Err(refusal) => answer(&refusal, &arguments),
    };
    let status = outcome.unwrap_or_else(|error| {
        output::warn(&format!("error: {error}"));
        Status::BadInput
    });
    ExitCode::from(status as u8)
}

/// Answers arguments that run no command.
fn answer(refusal: &clap::Error, arguments: &[OsString]) -> Result<Status> {
    let text = refusal.to_string();
    match refusal.kind() {
        ErrorKind::DisplayHelp => help::print(Cli::command(), arguments, &text)?,
        ErrorKind::DisplayVersion => output::print(&text)?,
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            output::warn(help::overview(&Cli::command(), true).trim_end());
            return Ok(Status::BadInput);
        }
        _ => return Err(text.trim_start_matches("error: ").trim_end().into()),
    }
    Ok(Status::Ok)
}
