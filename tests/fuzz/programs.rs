//! Programs that misbehave, written for the system's shell.

use crate::{assert_mentions, command, run};
use std::path::Path;
use std::time::{Duration, Instant};

/// Answers resets and releases, and does `on_setup` for a setup.
fn script(on_setup: &str) -> String {
    format!(
        "while read -r line; do case $line in *'\"setup\"'*) {on_setup};; *) echo '{{}}';; esac; done"
    )
}

const REFUSE: &str = "echo '{\"wavelength\":null}'";

#[track_caller]
fn check(script: &str, status: i32, phrases: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let text = run(folder.path(), "fuzz --scheme jit --timeout 2", &["sh", "-c", script], status);
    assert_mentions(&text, phrases);
    assert!(!text.contains('\u{1b}') && text.len() < 20_000);
}

const SETUP: &str = "> {\"op\":\"setup\"";
const RESET: &str = "last request, which was the first: {\"op\":\"reset\"";

#[test]
fn a_crash_is_named_with_the_last_words() {
    check(&script("echo oh no >&2; exit 7"), 1, &["crashed (exit status: 7)", "| oh no", SETUP]);
    check(&script("kill -SEGV $$"), 1, &["SIGSEGV", SETUP]);
    check("true", 2, &["exited without replying", RESET]);
}

#[test]
fn junk_is_quoted_harmlessly() {
    check(
        &script("printf 'debug \\033[31m\\377\\n'"),
        1,
        &["debug \\u{1b}[31m", "not a JSON object", SETUP],
    );
    check(&script("echo '{}'"), 1, &["no \"wavelength\" key", SETUP]);
    check(&script("echo '{\"wavelength\":-1}'"), 1, &["null to refuse", SETUP]);
    check("cat", 1, &["no \"wavelength\" key"]);
}

#[test]
fn a_flood_is_named() {
    check("yes", 2, &["floods its output", RESET]);
    check("yes | tr -d '\\n'", 2, &["floods its output", "no newline", RESET]);
    check(&script(&format!("{REFUSE}; {REFUSE}")), 1, &["more than one line for each request"]);
}

#[test]
fn a_flood_of_standard_error_does_no_harm() {
    check(&format!("yes | head -c 3000000 >&2; {}", script(REFUSE)), 1, &["is admissible"]);
}

#[test]
fn a_missing_flush_is_told_from_a_hang() {
    check(&format!("{} | tail -n 9", script(REFUSE)), 2, &["flush after each reply", RESET]);
}

#[test]
fn a_program_that_cannot_start_is_bad_input() {
    let folder = tempfile::tempdir().unwrap();
    assert_mentions(&run(folder.path(), "fuzz", &["./absent"], 2), &["cannot start \"./absent\""]);
}

#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(20));
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Starts a grandchild that writes to `beats` for as long as it lives, up to a minute.
const HANG: &str = "(for _ in $(seq 1200); do echo >> beats; sleep 0.05; done) & wait";

#[track_caller]
fn assert_nothing_is_left(folder: &Path) {
    let beats = || std::fs::metadata(folder.join("beats")).unwrap().len();
    let before = beats();
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(beats(), before);
}

#[test]
fn a_hang_is_named_and_leaves_no_process() {
    let folder = tempfile::tempdir().unwrap();
    let text = run(folder.path(), "fuzz --timeout 1", &["sh", "-c", &script(HANG)], 1);
    assert_mentions(&text, &["the program hangs", SETUP]);
    assert_nothing_is_left(folder.path());
}

#[test]
fn an_interrupted_run_has_no_verdict_and_leaves_no_process() {
    let folder = tempfile::tempdir().unwrap();
    let mut fuzzer = command(folder.path(), "fuzz --timeout 60", &["sh", "-c", &script(HANG)]);
    let fuzzer = fuzzer.stdout(std::process::Stdio::piped()).spawn().unwrap();
    wait_until(|| folder.path().join("beats").exists());
    let mut kill = std::process::Command::new("sh");
    kill.arg("-c").arg(format!("kill -TERM {}", fuzzer.id())).status().unwrap();
    let output = fuzzer.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stdout.starts_with(b"incomplete")), (Some(3), true));
    assert_nothing_is_left(folder.path());
}

#[test]
fn a_divergence_is_saved_reported_and_replayed() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, refuses) = (folder.path(), ["sh", "-c", &script(REFUSE)]);
    let text = run(folder, "fuzz --scheme jet --json --save d.json --junit d.xml", &refuses, 1);
    let json: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(json["verdict"], "diverges");
    assert_eq!(json["counterexample"]["operations"][1]["op"], "setup");
    let read = |name| std::fs::read_to_string(folder.join(name)).unwrap();
    assert_mentions(&read("d.xml"), &["failures=\"1\"", "is admissible"]);
    assert_mentions(
        &run(folder, "fuzz --replay d.json", &refuses, 1),
        &["expected  {\"wavelength\":0}"],
    );
    run(folder, "fuzz --replay d.json", &[], 0);
    for (old, new, complaint) in [
        ("\"version\": 1", "\"version\": 2", "version 2"),
        ("burstcheck-divergence", "other", "not a divergence"),
        ("\"wavelengths\":1", "\"wavelengths\":4000000000", "operation 1: a port has"),
        ("\"offset\"", "\"ofset\"", "operation 2: unknown field"),
        ("\n}", "", "line"),
    ] {
        std::fs::write(folder.join("bad.json"), read("d.json").replace(old, new)).unwrap();
        assert_mentions(&run(folder, "fuzz --replay bad.json", &[], 2), &["bad.json", complaint]);
    }
}
