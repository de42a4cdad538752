//! Printing and saving what a run found.

use super::Args;
use crate::files::{command_line, write};
use crate::output::{self, Result, Status};
use burstcheck_conformance::fuzz::{Counterexample, Report, Verdict};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

/// Among what a run reached: the time-outs that did not recur.
pub(super) const PAUSES: &str = "time_outs_forgiven";

#[derive(serde::Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    report: &'a Report,
    seed: u64,
    saved: Option<String>,
}

pub(super) fn conclude(args: &Args, report: &Report) -> Result<Status> {
    let junit = args.junit.as_deref().map(|path| write(path, &junit(args, report)?));
    if let Some(found) = report.counterexample.as_ref().filter(|_| report.operations == 1) {
        // Nothing was tested: the program does not speak the protocol, or is not the one meant.
        let request = found.operations().concat();
        return Err(format!(
            "{}\nThe last request, which was the first: {request}",
            found.reason()
        )
        .into());
    }
    let is_new = args.replay.is_none() || args.save.is_some();
    let saved =
        report.counterexample.as_ref().filter(|_| is_new).and_then(|found| save(args, found));
    if args.json {
        let saved = saved.map(|path| path.display().to_string());
        output::print_json(&Document { report, seed: args.seed, saved })?;
    } else {
        output::print(
            &(describe(args, report) + &saved.map(|path| advice(args, &path)).unwrap_or_default()),
        )?;
    }
    junit.transpose()?;
    Ok(status(report))
}

fn status(report: &Report) -> Status {
    match report.verdict {
        Verdict::Agrees => Status::Ok,
        Verdict::Diverges => Status::Violation,
        _ => Status::Incomplete,
    }
}

/// A divergence that cannot be saved is still printed, and still decides the exit status.
fn save(args: &Args, found: &Counterexample) -> Option<PathBuf> {
    let text = found.to_json();
    let digest = BuildHasherDefault::<DefaultHasher>::default().hash_one(&text) as u32;
    let path = args
        .save
        .clone()
        .unwrap_or_else(|| format!("{}/fuzz-{digest:08x}.json", crate::files::TRACES).into());
    write(&path, &text).map_err(|error| output::warn(&format!("warning: {error}"))).ok()?;
    Some(path)
}

fn program(args: &Args) -> Vec<String> {
    args.command.iter().map(|word| word.to_string_lossy().into_owned()).collect()
}

fn subject(args: &Args) -> String {
    let words = program(args).join(" ").replace(char::is_control, " ");
    if args.command.is_empty() { "the engine".to_owned() } else { words }
}

fn advice(args: &Args, path: &Path) -> String {
    let (path, program) = (path.to_string_lossy(), program(args));
    let mut words = vec!["fuzz", "--replay", &path];
    words.extend(args.protocol.iter().flat_map(|name| ["--protocol", name]));
    words.extend(program.first().map(|_| "--"));
    words.extend(program.iter().map(String::as_str));
    format!("\nSaved. To try it again:\n  {}\n", command_line(&words))
}

fn describe(args: &Args, report: &Report) -> String {
    let (subject, count) = (subject(args), report.operations);
    let origin = match (&args.replay, args.exhaustive) {
        (Some(_), _) => "replayed".to_owned(),
        (None, Some(depth)) => format!("every sequence of {depth}"),
        (None, None) if args.graph => "every transition of the standard suite".to_owned(),
        (None, None) => format!("seed {}", args.seed),
    };
    match (&report.counterexample, report.verdict) {
        (Some(found), _) => {
            format!("diverges: {subject}, at operation {count} ({origin})\n\n{found}")
        }
        (None, Verdict::Agrees) => format!(
            "agrees: {subject} matched the specification on {count} operations ({origin})\n\nReached:\n{}",
            reached(report)
        ),
        (None, _) => {
            let why = report.count(PAUSES).map_or("", |_| {
                "A reply timed out. To get past that, a fresh process must repeat the earlier replies.\n"
            });
            format!(
                "incomplete: stopped after {count} operations with no verdict ({origin})\n{why}"
            )
        }
    }
}

/// The counts in columns. Those of single rows are many, so only the rows missed are named.
fn reached(report: &Report) -> String {
    let is_row = |name: &str| Vec::from_iter(name.split(' ')).len() > 2;
    let (rows, others): (Vec<_>, Vec<_>) =
        report.reached.iter().partition(|(name, _)| is_row(name));
    let cells: Vec<_> =
        others.iter().map(|(name, count)| format!("  {name:22}{count:>9}")).collect();
    let mut text: String = cells.chunks(2).map(|pair| pair.join("    ") + "\n").collect();
    let missed: Vec<_> =
        rows.iter().filter(|(_, count)| *count == 0).map(|(name, _)| name.as_str()).collect();
    if !missed.is_empty() {
        text += &format!("\nRows not reached: {}\n", missed.join(", "));
    }
    text
}

fn junit(args: &Args, report: &Report) -> Result<String> {
    let claim = format!("{} agrees with the specification", subject(args));
    let reason =
        report.counterexample.as_ref().map_or(report.verdict.name(), Counterexample::reason);
    crate::junit::one_case("fuzz", &claim, status(report), reason, &describe(args, report))
}
