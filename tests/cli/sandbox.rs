//! Runs the binary in an empty folder.

use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_burstcheck");

/// Wide enough that no phrase is split between lines. `terminal.rs` tests the folding.
const UNFOLDED: &str = "10000";

pub(crate) fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub(crate) fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Copies in a file of the repository.
    pub(crate) fn copy(&self, from: &str, name: &str) {
        self.write(name, std::fs::read(in_repository(from)).unwrap());
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(&self.0).env("COLUMNS", UNFOLDED).args(arguments.split_whitespace());
        command
    }

    /// A shell that finds the binary as `burstcheck`.
    pub(crate) fn shell(&self, script: &str) -> Command {
        let folder = Path::new(BINARY).parent().unwrap().display();
        let mut command = Command::new("sh");
        command
            .current_dir(&self.0)
            .env("COLUMNS", UNFOLDED)
            .env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()))
            .args(["-c", script]);
        command
    }

    /// Requires an exit status and each of `words`. Returns the output, then any errors.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str, status: i32, words: &[&str]) -> String {
        expect(self.command(arguments).output().unwrap(), status, words)
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &str, status: i32) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"), status, &[])).unwrap()
    }
}

#[track_caller]
pub(crate) fn expect(output: std::process::Output, status: i32, words: &[&str]) -> String {
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{text}");
    for word in words {
        assert!(text.contains(word), "no `{word}` in:\n{text}");
    }
    text
}
