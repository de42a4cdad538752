//! Colour, width and help. The commands are read from `--help`, so a new one is covered.
#![cfg(unix)]

use crate::manners::{commands, runs};
use crate::sandbox::{Sandbox, expect};
use std::io::Read;
use std::process::{Command, Stdio};

const ESCAPE: char = '\u{1b}';
const RED: &str = "\u{1b}[31m";
const GREEN: &str = "\u{1b}[32m";
const FAULT: &str = "check e-jit+ --published --cores 1";

/// Each has a wide table, or long lines.
const WIDE: [&str; 9] = [
    FAULT,
    "check e-jit+ --max-states 10",
    "check --mechanism pre-emption --max-states 10",
    "prove e-jit+ --max-states 1",
    "analyze --topology nsfnet --load 400 --by link",
    "simulate --topology ring:4 --load 300 --classes 0.3:0.001,0.7 --qos erps --bursts 2000 \
     --by class,flow,group",
    "sweep --topology ring:4,line:3 --scheme jit,e-jit+ --lengths exponential,hyperexponential \
     --release estimated,explicit --mean-burst 100us,200us --wavelengths 1 --load 1 --bursts 40 \
     --replications 1 --warm-up 0 --out wide",
    "fuzz --node core --operations 10",
    "mutate --machine source --row T3 --cores 1",
];

fn in_a_pipe(mut command: Command) -> String {
    let output = command.env_remove("COLUMNS").env("CLICOLOR_FORCE", "1").output().unwrap();
    assert_ne!(output.status.code(), Some(2), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(!output.stderr.contains(&(ESCAPE as u8)), "{command:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// What both streams show on a terminal of this width.
fn on_a_terminal(mut command: Command, columns: u16) -> String {
    let size = nix::pty::Winsize { ws_row: 40, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 };
    let terminal = nix::pty::openpty(&size, None).unwrap();
    if command.get_envs().all(|(name, _)| name != "NO_COLOR") {
        command.env_remove("NO_COLOR");
    }
    command.env_remove("COLUMNS").env_remove("CLICOLOR").env("TERM", "xterm").stdin(Stdio::null());
    command.stdout(terminal.slave.try_clone().unwrap()).stderr(terminal.slave);
    let mut child = command.spawn().unwrap();
    drop(command);
    let mut shown = Vec::new();
    // A terminal that everyone has left gives an error, where a pipe would end.
    let _ = std::fs::File::from(terminal.master).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

fn plain(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

/// Only a command to paste, or a single word such as a path, may be longer.
#[track_caller]
fn fits(text: &str, width: usize) {
    let must_fit = |line: &&str| !line.contains("/burstcheck ") && line.trim().contains(' ');
    let wide: Vec<_> =
        text.lines().filter(must_fit).filter(|l| l.chars().count() > width).collect();
    assert!(wide.is_empty(), "{wide:#?}");
}

#[test]
fn every_help_fits_the_width_and_the_short_one_a_screen() {
    let sandbox = Sandbox::new();
    for name in commands(&sandbox).iter().map(String::as_str).chain([""]) {
        let short = in_a_pipe(sandbox.command(&format!("{name} -h")));
        let long = in_a_pipe(sandbox.command(&format!("{name} --help")));
        assert!(short.lines().count() <= if name.is_empty() { 36 } else { 30 }, "{short}");
        assert!(
            short.lines().chain(long.lines()).all(|line| line.chars().count() <= 100),
            "{long}"
        );
        assert_eq!(long, in_a_pipe(sandbox.command(&format!("help {name}"))));
    }
}

#[test]
fn short_help_has_the_flags_of_its_examples_and_counts_the_rest() {
    let sandbox = Sandbox::new();
    let flags = |help: &str| help.lines().filter(|line| line.starts_with("      --")).count();
    let short = sandbox.run("simulate -h", 0, &["--topology <", "--load <", "--by <", "--json "]);
    let more = flags(&sandbox.run("simulate --help", 0, &["--pwa-increase"])) - flags(&short);
    assert!(short.contains(&format!(" {more} more")), "{short}");
    sandbox.run("", 2, &["Check a protocol:\n  check ", "Measure loss:\n  simulate "]);
}

#[test]
fn every_report_fits_the_width_and_has_no_colour_in_a_pipe() {
    let sandbox = Sandbox::new();
    let is_report = |command: &Command| {
        let others = ["explore", "spec", "completions", "schema", "--json", "--csv"];
        !command.get_args().any(|word| others.iter().any(|other| word == *other))
    };
    let listed = runs(&sandbox, false).into_iter().filter_map(|(run, good)| good.then_some(run));
    for command in listed.filter(is_report).chain(WIDE.map(|line| sandbox.command(line))) {
        let text = in_a_pipe(command);
        assert!(!text.contains(ESCAPE), "{text}");
        fits(&text, 100);
    }
}

#[test]
fn folding_loses_no_word_and_leaves_data_alone() {
    let sandbox = Sandbox::new();
    let [folded, whole] = [in_a_pipe(sandbox.command(FAULT)), sandbox.run(FAULT, 1, &[])];
    assert_ne!(folded, whole);
    assert!(folded.split_whitespace().eq(whole.split_whitespace()));
    for line in ["spec e-jit+", "spec e-jit+ --format table", "completions zsh", "sweep --schema"] {
        assert_eq!(in_a_pipe(sandbox.command(line)), sandbox.run(line, 0, &[]));
    }
}

#[test]
fn a_terminal_gets_colour_unless_it_is_refused_or_the_output_is_data() {
    let sandbox = Sandbox::new();
    let shown = |line: &str| on_a_terminal(sandbox.command(line), 120);
    let report = shown(&format!("{FAULT} --junit report.xml"));
    assert!(report.contains(&format!("{RED}violated")), "{report}");
    assert!(report.contains(&format!("{GREEN}holds")), "{report}");
    assert!(!sandbox.read("report.xml").contains(ESCAPE));
    assert!(shown("check nothing").contains(&format!("{RED}error:")));
    assert_eq!(plain(&shown("check -h")), in_a_pipe(sandbox.command("check -h")));

    let is_coloured = |text: &str| {
        let codes = text
            .split(ESCAPE)
            .skip(1)
            .flat_map(|code| code.chars().find(char::is_ascii_alphabetic));
        codes.into_iter().any(|code| code == 'm')
    };
    assert!(is_coloured(&shown("check -h")));
    assert!(!is_coloured(&shown(&format!("{FAULT} --json"))));
    for line in [FAULT, "check -h", "check nothing", "check --nothing"] {
        let mut command = sandbox.command(line);
        command.env("NO_COLOR", "1");
        assert!(!is_coloured(&on_a_terminal(command, 120)), "{line}");
    }
}

#[test]
fn a_narrow_terminal_gets_narrow_lines() {
    let sandbox = Sandbox::new();
    let rows = plain(&on_a_terminal(sandbox.command("spec e-jit+ --format table"), 80));
    assert!(rows.contains("IDLE to SETUP_PROCEEDING") && rows.contains("evict-stale"), "{rows}");
    fits(&rows, 80);
}

#[test]
fn names_and_arguments_cannot_steer_the_terminal() {
    let sandbox = Sandbox::new();
    let name = "a\u{1b}]0;title\u{7}\u{9b}5m\u{202e}";
    sandbox.write("links.csv", format!("from,to\n{name},b\n"));
    let lines = [
        format!("new {name}.toml"),
        format!("check {name}.toml --cores 1"),
        format!("replay {name}"),
        format!("check --{name}"),
        format!("check --cores {name}"),
        "topology links.csv --links".to_owned(),
        "analyze --topology links.csv --csv".to_owned(),
    ];
    for line in lines {
        let shown = on_a_terminal(sandbox.command(&line), 100);
        let steers = ["\u{1b}]", "\u{7}", "\u{9b}", "\u{202e}"].iter().any(|c| shown.contains(c));
        assert!(!shown.is_empty() && !steers, "{line:?}: {shown:?}");
    }
    expect(sandbox.command(&format!("replay {name}")).output().unwrap(), 2, &[r"a\u{1b}]0;"]);
}
