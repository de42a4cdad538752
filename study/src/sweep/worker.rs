//! Each point is run by a process of its own. So no state carries from one to the next, a point
//! that exhausts memory takes no other with it, and what is stored is what the command prints.

use super::build::Build;
use super::message::{Result, cannot_read};
use super::record::{Ending, JUNIT, Outcome, TRACES};
use burstcheck_network::printable;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// This program.
pub(super) struct Worker {
    pub(super) program: PathBuf,
    /// The file may be replaced while the sweep runs, so each worker is told what it should be.
    build: String,
}

impl Worker {
    pub(super) fn new(build: Build) -> Result<Worker> {
        let program = std::env::current_exe()
            .map_err(|error| format!("cannot find this program's own file: {error}"))?;
        Ok(Worker { program, build: build.name() })
    }

    pub(super) fn command(&self, name: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["sweep", "--worker", &self.build, name, "--json"]);
        command
    }

    pub(super) fn finish(command: &mut Command) -> Result<Outcome> {
        let failed = |error| format!("cannot run a worker: {error}");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(failed)?;
        let _lifeline = child.stdin.take();
        let output = child.wait_with_output().map_err(failed)?;
        let status = match output.status.code() {
            Some(0) => Some(Ending::Ok),
            Some(1) => Some(Ending::Failed),
            Some(3) => Some(Ending::Incomplete),
            _ => None,
        };
        match status.zip(serde_json::from_slice(&output.stdout).ok()) {
            Some((status, result)) => Ok(Outcome { status, result, ..Outcome::default() }),
            None if output.stderr.is_empty() || output.status.code().is_none() => {
                Err(format!("its process ended with {}", output.status))
            }
            None => Err(complaint(&String::from_utf8_lossy(&output.stderr))),
        }
    }
}

/// A command's error, on one line.
pub fn complaint(text: &str) -> String {
    let lines: Vec<_> = text.trim_start_matches("error: ").lines().map(str::trim).collect();
    printable(&lines.join(" "))
}

/// A folder for a worker's files, which then go into its record so that they are stored as one.
pub(super) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(super) fn new() -> Result<Scratch> {
        let folder = tempfile::Builder::new().prefix("burstcheck-").tempdir();
        folder.map(Scratch).map_err(|error| format!("cannot make a temporary folder: {error}"))
    }

    pub(super) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(super) fn collect(&self, mut outcome: Outcome) -> Result<Outcome> {
        let read =
            |path: &Path| std::fs::read_to_string(path).map_err(|error| cannot_read(path, &error));
        outcome.junit = Some(read(&self.path().join(JUNIT))?);
        for file in self.path().join(TRACES).read_dir().into_iter().flatten().flatten() {
            outcome.traces.insert(file.file_name().to_string_lossy().into(), read(&file.path())?);
        }
        Ok(outcome)
    }
}
