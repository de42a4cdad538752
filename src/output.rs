//! What every command shares: exit statuses, errors and printing.

use crate::terminal::{self, paint};
use anstream::AutoStream;
use burstcheck_checker::Verdict;
use burstcheck_spec::Overwrite;
use burstcheck_study::platform::Platform;
use std::io::{ErrorKind, IsTerminal, Write};

/// The exit status of a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Ok = 0,
    Violation = 1,
    BadInput = 2,
    Incomplete = 3,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Holds => Status::Ok,
            Verdict::Violated => Status::Violation,
            Verdict::Incomplete => Status::Incomplete,
        }
    }
}

/// An error is printed after "error: ", and the command exits with [`Status::BadInput`].
pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Writes text for people to standard output: folded to the width, and coloured on a terminal.
/// What a program may read goes through [`print_data`] or [`print_json`].
pub(crate) fn print(text: &str) -> Result<()> {
    show(text, &Platform::HOST.command_line(&program(), &[]), paint::report)
}

pub(crate) fn print_help(text: &str) -> Result<()> {
    show(text, "burstcheck", paint::help)
}

/// `program` is how the commands in the text start.
fn show(text: &str, program: &str, paint: fn(&str) -> String) -> Result<()> {
    let text = terminal::fold(&terminal::harmless(text), terminal::width(), program);
    write(&if terminal::takes_colour(&std::io::stdout()) { paint(&text) } else { text })
}

/// Writes CSV, a script or a file's content to standard output. A pipe or a file gets every byte.
pub(crate) fn print_data(text: &str) -> Result<()> {
    if is_on_a_terminal() { write(&terminal::harmless(text)) } else { write(text) }
}

/// Writes one JSON document to standard output.
pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print_data(&(serde_json::to_string_pretty(value)? + "\n"))
}

pub(crate) fn is_on_a_terminal() -> bool {
    std::io::stdout().is_terminal()
}

/// A closed pipe is no error, so the exit status still tells the verdict.
fn write(text: &str) -> Result<()> {
    let mut stdout = AutoStream::always(std::io::stdout().lock());
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. It is not folded, since it may point at a place in a file's line.
pub(crate) fn warn(text: &str) {
    let text = terminal::harmless(text);
    let text = if terminal::takes_colour(&std::io::stderr()) { paint::report(&text) } else { text };
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(AutoStream::always(std::io::stderr().lock()), "{text}");
}

/// The name by which this program was run.
pub(crate) fn program() -> String {
    let name = std::env::args_os().next();
    name.map_or("burstcheck".into(), |name| name.to_string_lossy().into_owned())
}

/// A line for each edit that an amendment discards, to go beside a verdict.
pub(crate) fn warnings(overwrites: &[Overwrite]) -> String {
    overwrites.iter().map(|overwrite| format!("warning: {overwrite}\n")).collect()
}

/// The same on standard error, for a command that gives no verdict.
pub(crate) fn warn_of(overwrites: &[Overwrite]) {
    warnings(overwrites).lines().for_each(warn);
}
