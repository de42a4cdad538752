//! What every command owes its user. The commands are read from `--help`, so a new one is covered.
#![cfg(unix)]

use crate::sandbox::{Sandbox, expect};
use std::io::{Read, Seek};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// For each command, arguments with which it soon prints, and with which it is long at work. One
/// that is not listed is run as its own example says.
const RUNS: &[(&str, &str, &str)] = &[
    ("check", "e-jit+ --cores 1", "e-jit+ --cores 3 --bursts 3 --threads 1"),
    ("topology", "nsfnet", "torus:70x70"),
    ("simulate", "--bursts 1000 --json", "--bursts 1e11 --threads 1"),
    ("analyze", "--csv", "--topology torus:30x30"),
    ("sweep", "--bursts 1000 --load 1,2 --csv", "--bursts 1e11 --threads 1 --out long"),
    ("reproduce", "--list", "--full --threads 1"),
    ("merge", "done", "done"),
    ("spec", "e-jit+", "jumpstart --format svg"),
    ("explore", "e-jit+ --port 0", "e-jit+ --port 0"),
    ("replay", "trace.json", "trace.json"),
    ("minimize", "KA_Hold e-jit+ --cores 1", "KA_Hold e-jit+ --threads 1"),
    ("equivalence", "", ""),
    ("check-qos", "--qos rps --scheme jet --wavelengths 1", ""),
    ("fuzz", "--operations 100", "--seconds 60"),
    ("validate", "log.jsonl", "log.jsonl"),
    ("completions", "bash", "zsh"),
    ("examples", "written", "--list"),
    ("schema", "protocol", "grid"),
];

pub(crate) fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.run("--help", 0, &[]);
    let entries =
        help.split("Options:").next().unwrap().lines().filter(|line| line.starts_with(' '));
    let names = entries.flat_map(|line| line.split_whitespace().next());
    let names: Vec<_> = names.map(str::to_owned).collect();
    assert!(RUNS.iter().all(|(name, ..)| names.iter().any(|listed| listed == name)), "{names:?}");
    names
}

/// The lines under the last heading of a help text, which must be that of examples.
pub(crate) fn examples(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let help = sandbox.run(arguments, 0, &[]).replace("\\\n", " ");
    let mut last = help.trim_end().rsplit("\n\n").next().unwrap().lines();
    assert!(matches!(last.next(), Some("Example:" | "Examples:")), "{arguments}:\n{help}");
    last.map(|line| line.trim().to_owned()).collect()
}

/// Requires that a line of the shell names only commands, flags and values that exist.
#[track_caller]
pub(crate) fn parses(sandbox: &Sandbox, line: &str) {
    let with_help = r#"burstcheck() {
        asked=
        for word do
            shift
            if [ "$word" = -- ] && [ -z "$asked" ]; then set -- "$@" --help; asked=1; fi
            set -- "$@" "$word"
        done
        command burstcheck "$@" --help >/dev/null || exit 2
    }"#;
    // Where its output goes is not in question, and must not be written to.
    let commands = line.split(';').flat_map(|command| command.split(['>', '|']).next());
    for command in commands.filter(|command| command.trim().starts_with("burstcheck ")) {
        let output = sandbox.shell(&format!("{with_help}\n{command}")).output().unwrap();
        assert!(output.status.success(), "{line}\n{}", String::from_utf8_lossy(&output.stderr));
    }
}

/// Runs a command, and presses Ctrl-C if it outlasts `patience`. Returns its status, whether it was
/// interrupted, and its errors, among which must be no panic.
pub(crate) fn run_for(mut command: Command, patience: Duration) -> (ExitStatus, bool, String) {
    // A background job ignores Ctrl-C, and so would its children. With a handler here they do not.
    let _ = ctrlc::set_handler(|| std::process::exit(130));
    let mut errors = tempfile::tempfile().unwrap();
    command.process_group(0).stdin(Stdio::null()).stderr(errors.try_clone().unwrap());
    let (mut child, start, mut interrupted) = (command.spawn().unwrap(), Instant::now(), false);
    let group = format!("-{}", child.id());
    let signal =
        |name| Command::new("sh").args(["-c", r#"kill -s "$0" -- "$1""#, name, &group]).output();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > patience + Duration::from_secs(60) {
            signal("KILL").unwrap();
        } else if start.elapsed() > patience && !std::mem::replace(&mut interrupted, true) {
            signal("INT").unwrap();
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    let (status, mut text) = (child.wait().unwrap(), String::new());
    errors.rewind().and_then(|()| errors.read_to_string(&mut text)).unwrap();
    let by_ctrl_c = interrupted && (status.signal() == Some(2) || status.code() == Some(130));
    let is_orderly = by_ctrl_c || matches!(status.code(), Some(0..=3));
    assert!(is_orderly && !text.contains("panicked"), "{command:?}: {status}\n{text}");
    (status, interrupted, text)
}

/// Each command with its short or its long arguments, and whether those are known to be good.
pub(crate) fn runs(sandbox: &Sandbox, long: bool) -> Vec<(Command, bool)> {
    sandbox.copy("traces/e-jit+/published.json", "trace.json");
    sandbox.run("sweep --bursts 100 --out done", 0, &[]);
    sandbox.run("simulate --bursts 100 --warm-up 0 --log log.jsonl", 0, &[]);
    let run = |name: &String| match RUNS.iter().find(|(listed, ..)| listed == name) {
        Some((_, short, slow)) => {
            (sandbox.command(&format!("{name} {}", if long { slow } else { short })), true)
        }
        None => {
            (sandbox.shell(&format!("exec {}", examples(sandbox, &format!("{name} -h"))[0])), false)
        }
    };
    commands(sandbox).iter().map(run).collect()
}

#[test]
fn every_help_ends_with_an_example_that_parses() {
    let sandbox = Sandbox::new();
    for name in commands(&sandbox).iter().map(String::as_str).chain([""]) {
        let examples = examples(&sandbox, &format!("{name} --help"));
        assert_eq!(examples, self::examples(&sandbox, &format!("{name} -h")));
        assert!(examples.last().unwrap().contains(&format!("burstcheck {name}")), "{examples:?}");
        examples.iter().for_each(|example| parses(&sandbox, example));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    for (mut command, is_good) in
        runs(&sandbox, false).into_iter().chain([(sandbox.command("--help"), true)])
    {
        let is_endless = !is_good || command.get_args().any(|word| word == "explore");
        command.stdout(std::io::pipe().unwrap().1);
        let (status, _, errors) =
            run_for(command, Duration::from_secs(if is_endless { 1 } else { 60 }));
        assert!(!is_good || status.code() != Some(2), "{errors}");
    }
    let mut mistaken = sandbox.command("simulate --load x");
    assert_eq!(mistaken.stderr(std::io::pipe().unwrap().1).status().unwrap().code(), Some(2));
}

#[test]
fn ctrl_c_stops_every_command_with_no_panic() {
    let sandbox = Sandbox::new();
    for (mut command, is_good) in runs(&sandbox, true) {
        command.stdout(Stdio::null());
        let (status, _, errors) = run_for(command, Duration::from_millis(250));
        assert!(!is_good || status.code() != Some(2), "{errors}");
    }
}

#[test]
fn completions_cover_every_command() {
    let sandbox = Sandbox::new();
    let names = commands(&sandbox);
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let words: Vec<_> = names.iter().map(String::as_str).chain(["t-oxc"]).collect();
        sandbox.run(&format!("completions {shell}"), 0, &words);
    }
}

#[test]
#[ignore = "needs bash"]
fn bash_completes_a_flag() {
    let script = "source <(burstcheck completions bash); COMP_WORDS=(burstcheck sweep --slu); \
                  COMP_CWORD=2; _burstcheck burstcheck --slu sweep; echo ${COMPREPLY[*]}";
    let output = Sandbox::new().shell(r#"bash -c "$SCRIPT""#).env("SCRIPT", script).output();
    expect(output.unwrap(), 0, &["--slurm"]);
}
