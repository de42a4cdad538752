//! The `burstcheck` command line: parse, call a library, print.

mod commands;
mod examples;
mod files;
mod flags;
mod help;
mod interrupt;
mod junit;
mod mistakes;
mod output;
mod progress;
mod schemas;
mod terminal;

use clap::error::ErrorKind;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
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
    hush_expected_panics();
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let outcome = match Cli::command().try_get_matches() {
        Ok(given) => run(&given),
        Err(refusal) => answer(refusal, &arguments),
    };
    let status = outcome.unwrap_or_else(|error| {
        output::warn(&format!("error: {error}"));
        Status::BadInput
    });
    if status != Status::Ok {
        examples::tip_for_missing(&arguments).inspect(|tip| output::warn(tip));
    }
    ExitCode::from(status as u8)
}

/// A panic that a reader turns into an error is not for the user to see.
fn hush_expected_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !burstcheck_network::is_panic_expected() {
            report(panic);
        }
    }));
}

fn run(given: &ArgMatches) -> Result<Status> {
    let program = Cli::command();
    if let Some(complaint) = mistakes::misread_file(&program, given) {
        return Err(complaint.into());
    }
    Cli::from_arg_matches(given)?.command.run().map_err(|error| {
        let misplaced = mistakes::misplaced_file(&program, given, &error.to_string());
        misplaced.map_or(error, Into::into)
    })
}

/// Answers arguments that run no command.
fn answer(refusal: clap::Error, arguments: &[OsString]) -> Result<Status> {
    let text = refusal.to_string();
    match refusal.kind() {
        ErrorKind::DisplayHelp => help::print(Cli::command(), arguments, &text)?,
        ErrorKind::DisplayVersion => output::print(&text)?,
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            output::warn(help::overview(&Cli::command(), true).trim_end());
            return Ok(Status::BadInput);
        }
        _ => {
            let typed = arguments.first().map(|word| word.to_string_lossy()).unwrap_or_default();
            return Err(mistakes::explain(refusal, &Cli::command(), &typed).into());
        }
    }
    Ok(Status::Ok)
}
