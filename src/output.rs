//! What every command shares: exit statuses, errors and printing.

use burstcheck_checker::Verdict;
use burstcheck_spec::Overwrite;
use std::io::{ErrorKind, Write};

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

/// Writes to standard output. A closed pipe is no error, so the exit status still tells the verdict.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Writes one JSON document to standard output.
pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(&(serde_json::to_string_pretty(value)? + "\n"))
}

/// Writes a line to standard error.
pub(crate) fn warn(text: &str) {
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// A line for each edit that an amendment discards, to go beside a verdict.
pub(crate) fn warnings(overwrites: &[Overwrite]) -> String {
    overwrites.iter().map(|overwrite| format!("warning: {overwrite}\n")).collect()
}

/// The same on standard error, for a command that gives no verdict.
pub(crate) fn warn_of(overwrites: &[Overwrite]) {
    warnings(overwrites).lines().for_each(warn);
}
