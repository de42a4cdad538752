//! `burstcheck examples`.

use crate::sandbox::{Sandbox, in_repository};
use std::path::{Path, PathBuf};

/// The files in a folder, at any depth, but for hidden ones and Python's caches.
pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let is_kept =
        |path: &PathBuf| !path.file_name().unwrap().to_str().unwrap().starts_with(['.', '_']);
    let inner = |path: PathBuf| if path.is_dir() { files_in(&path) } else { vec![path] };
    paths.filter(is_kept).flat_map(inner).collect()
}

#[test]
fn every_example_of_the_repository_is_written_out() {
    let sandbox = Sandbox::new();
    sandbox.run("examples here", 0, &["here/adapters/", "here/traces/"]);
    for (from, to) in [
        ("adapters", "adapters"),
        ("checks", "checks"),
        ("examples", "examples"),
        ("scenarios", "scenarios"),
        ("traces", "traces"),
        ("spec/protocols", "protocols"),
        ("study/scenarios", "scenarios/papers"),
    ] {
        let from = in_repository(from);
        for path in files_in(&from) {
            let copy = sandbox.path("here").join(to).join(path.strip_prefix(&from).unwrap());
            assert!(std::fs::read(&copy).ok() == std::fs::read(&path).ok(), "{}", copy.display());
        }
    }
    let listed = sandbox.run("examples --list", 0, &[]);
    assert_eq!(listed.lines().count(), files_in(&sandbox.path("here")).len());
}

#[test]
fn nothing_is_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("adapters/scheduler.py", "mine");
    sandbox.run("examples", 0, &["Kept your adapters/scheduler.py"]);
    std::fs::remove_file(sandbox.path("checks/quick.toml")).unwrap();
    let again = sandbox.json("examples", 0);
    assert_eq!(again["written"], serde_json::json!(["checks/quick.toml"]));
    assert_eq!(again["kept"], serde_json::json!(["adapters/scheduler.py"]));
    assert_eq!(sandbox.read("adapters/scheduler.py"), "mine");
}

#[test]
fn a_missing_example_leads_to_the_command() {
    let sandbox = Sandbox::new();
    sandbox.run("replay traces/e-jit+/published.json", 2, &["one of the examples", " examples\n"]);
    assert!(!sandbox.run("replay traces/mine.json", 2, &[]).contains("examples"));
}
