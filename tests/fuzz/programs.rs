//! Programs that misbehave, written for the system's shell.

use crate::{assert_mentions, command, run};
use burstcheck_conformance::engine::EngineScheduler;
use burstcheck_conformance::fuzz::{self, Fault, Options, PortSettings, Scheduler};
use burstcheck_spec::rules::{Scheme, Setup};
use burstcheck_spec::{BurstId, Ticks, Wavelength};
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

/// A program that has the right answers to the first `count` operations of `fuzz --scheme jit` by
/// heart. Before each, it runs `also` with the operation's number in `n`.
fn parrot(folder: &Path, count: usize, also: &str) -> String {
    struct Recorder(EngineScheduler, String);
    impl Scheduler for Recorder {
        fn reset(&mut self, port: &PortSettings) -> Result<(), Fault> {
            self.1 += "{}\n";
            self.0.reset(port)
        }
        fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Fault> {
            let wavelength = self.0.setup(setup, draw)?;
            self.1 += &format!("{}\n", serde_json::json!({"wavelength": wavelength}));
            Ok(wavelength)
        }
        fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault> {
            self.1 += "{}\n";
            self.0.release(id, at)
        }
    }
    let mut recorder = Recorder(EngineScheduler::default(), String::new());
    let options = Options::default().scheme(Scheme::Jit).operations(count as u64);
    fuzz::schedulers(&mut recorder, &options).assert_agrees();
    std::fs::write(folder.join("answers"), recorder.1).unwrap();
    format!(
        "echo >>starts; n=0; while read -r _; do n=$((n+1)); read -r it <&3; {also}; echo \"$it\"; done 3<answers"
    )
}

const PARROTED: &str = "fuzz --scheme jit --operations 300 --timeout 1";

fn starts(folder: &Path) -> usize {
    std::fs::read(folder.join("starts")).unwrap().len()
}

#[test]
fn a_pause_of_the_fuzzer_and_its_program_costs_nothing() {
    let folder = tempfile::tempdir().unwrap();
    // The program wakes a little after the fuzzer, and so is late when that first looks.
    let pause = "if [ $n = 200 ]; then kill -STOP $PPID; sleep 2; kill -CONT $PPID; sleep 0.2; fi";
    let text = run(folder.path(), PARROTED, &["sh", "-c", &parrot(folder.path(), 300, pause)], 0);
    assert!(!text.contains("time_outs") && starts(folder.path()) == 1, "{text}");
}

#[test]
fn a_pause_of_the_program_is_forgiven_wherever_it_falls() {
    for at in [1, 200] {
        let folder = tempfile::tempdir().unwrap();
        let pause = format!("if [ $n = {at} ] && mkdir once 2>/dev/null; then kill -STOP $$; fi");
        let program = ["sh", "-c", &parrot(folder.path(), 300, &pause)];
        assert_mentions(&run(folder.path(), PARROTED, &program, 0), &["time_outs_forgiven"]);
        assert_eq!(starts(folder.path()), 2);
    }
}

#[test]
fn a_pause_gives_no_verdict_if_the_fresh_process_answers_otherwise() {
    let folder = tempfile::tempdir().unwrap();
    let pause = "[ -d once ] && it=\"$it \"; if [ $n = 200 ]; then mkdir once; kill -STOP $$; fi";
    let text = run(folder.path(), PARROTED, &["sh", "-c", &parrot(folder.path(), 300, pause)], 3);
    assert_mentions(&text, &["incomplete", "A reply timed out"]);
}

#[test]
fn a_hang_that_needs_the_whole_run_still_diverges() {
    let folder = tempfile::tempdir().unwrap();
    let program = parrot(folder.path(), 3000, "if [ $n = 2999 ]; then sleep 60; fi");
    let flags = PARROTED.replace("300", "3000");
    assert_mentions(
        &run(folder.path(), &flags, &["sh", "-c", &program], 1),
        &["the program hangs"],
    );
}
