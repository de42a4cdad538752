//! This program as the runner of one point.

use crate::Cli;
use crate::commands::{fuzz, project};
use crate::output::{Result, Status};
use burstcheck_study::sweep::{Build, CommandLine, complaint};
use clap::{Arg, Args, Command, Parser};
use std::ffi::{OsStr, OsString};

const BUILD: Build = Build(env!("BURSTCHECK_SOURCES"));

pub(super) fn command_line() -> CommandLine {
    let fuzz = fuzz::Args::augment_args(Command::new("fuzz"));
    CommandLine {
        try_flags,
        try_project: |path| project::validate(path).map_err(|error| error.to_string()),
        flags_of_fuzz: fuzz.get_arguments().filter_map(Arg::get_long).map(String::from).collect(),
        build: BUILD,
    }
}

fn try_flags(name: &str, flags: &[String]) -> std::result::Result<(), String> {
    let words = ["burstcheck", name].into_iter().chain(flags.iter().map(String::as_str));
    let refusal = Cli::try_parse_from(words).map(drop).map_err(|error| error.to_string());
    refusal.map_err(|text| complaint(text.split("\n\n").next().unwrap_or_default()))
}

/// Its standard input closes only if the sweep has died, however that happened.
pub(super) fn serve(build: &OsStr, command: &[OsString]) -> Result<Status> {
    if *build != *BUILD.name() {
        return Err("burstcheck was replaced by another build while the sweep was running".into());
    }
    std::thread::Builder::new().spawn(|| {
        // Under `nohup` no thread may take a hang-up, and this one starts before the command sees to that.
        crate::interrupt::block_hang_ups();
        let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        std::process::exit(Status::Incomplete as i32);
    })?;
    Cli::parse_from([&["burstcheck".into()], command].concat()).command.run()
}
