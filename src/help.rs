//! Help. `-h` is one screenful, and `--help` is everything.

use crate::output::{self, Result};
use crate::terminal::fold;
use burstcheck_spec::text::{Column::Left, WIDTH, line};
use clap::{Arg, Command};
use std::ffi::OsString;

/// The most lines of a command's `-h`.
const SCREEN: usize = 30;

/// A command that is not listed here goes in the last group.
const GROUPS: [(&str, &[&str]); 5] = [
    ("Check a protocol", &["check", "prove", "minimize", "mutate", "check-qos", "equivalence"]),
    ("See a protocol or a fault", &["spec", "replay", "explore"]),
    ("Measure loss", &["simulate", "analyze", "topology", "sweep", "merge", "reproduce"]),
    ("Test your own code", &["fuzz", "validate"]),
    ("Set up", &["examples", "new", "schema", "completions"]),
];

/// What `-h` shows if there is room, after the flags of a command's examples and before any other.
const EVERYDAY: [&str; 14] = [
    "json",
    "topology",
    "load",
    "published",
    "project",
    "cores",
    "bursts",
    "wavelengths",
    "scheme",
    "property",
    "seed",
    "out",
    "csv",
    "seconds",
];

/// Prints the help that `arguments` ask for. `whole` is what clap made of it.
pub(crate) fn print(mut program: Command, arguments: &[OsString], whole: &str) -> Result<()> {
    program.build();
    let is_short = arguments.iter().find(|word| *word == "-h" || *word == "--help");
    let is_short = is_short.is_some_and(|word| word == "-h");
    let name = arguments.iter().find(|word| *word != "help");
    output::print_help(&match name.and_then(|name| program.find_subcommand(name)) {
        None => overview(&program, is_short),
        Some(command) if is_short => screenful(command),
        Some(_) => whole.to_owned(),
    })
}

/// The commands, in their groups.
pub(crate) fn overview(program: &Command, is_short: bool) -> String {
    let commands = || program.get_subcommands().filter(|command| command.get_name() != "help");
    let is_listed = |name| GROUPS.iter().any(|(_, names)| names.contains(&name));
    let unlisted: Vec<_> =
        commands().map(Command::get_name).filter(|name| !is_listed(name)).collect();
    let width = commands().map(|command| command.get_name().len()).max().unwrap_or(0);
    let gap = if is_short { "" } else { "\n" };

    let mut text = format!("{}\n\nUsage: burstcheck <COMMAND>\n\n", about(program));
    for (position, (heading, names)) in GROUPS.iter().enumerate() {
        text += &format!("{heading}:\n");
        let others = if position + 1 == GROUPS.len() { &unlisted[..] } else { &[] };
        for command in names.iter().chain(others).filter_map(|name| program.find_subcommand(name)) {
            text +=
                &line(&[Left(0), Left(width), Left(0)], ["", command.get_name(), &about(command)]);
        }
        text += gap;
    }
    if is_short {
        return format!("{text}\n{}\n", examples(program));
    }
    text += "Options:\n";
    text += "  -h             One screenful of help, alone or after a command\n";
    text += "      --help     All the help, alone or after a command\n";
    text += "  -V, --version  Print the version\n";
    format!("{text}\n{}\n", ending(program))
}

/// As many flags as fit, the most useful first.
fn screenful(command: &Command) -> String {
    let examples = examples(command);
    let name = |flag: &Arg| flag.get_long().unwrap_or_default().to_owned();
    let is_in_examples = |flag: &Arg| {
        examples.split([' ', '=', '\n']).any(|word| word == format!("--{}", name(flag)))
    };
    let rank = |flag: &&Arg| {
        let everyday = EVERYDAY.iter().position(|everyday| *everyday == name(flag));
        (!is_in_examples(flag), everyday.unwrap_or(EVERYDAY.len()))
    };
    let mut flags: Vec<&Arg> = command.get_arguments().filter(|flag| is_flag(flag)).collect();
    flags.sort_by_key(rank);

    let fits = |page: &String| fold(page, WIDTH, "burstcheck").lines().count() <= SCREEN;
    let counts = (1..=flags.len().min(SCREEN)).rev();
    let mut pages = counts.map(|count| page(command, &flags[..count], flags.len()));
    pages.find(fits).unwrap_or_else(|| page(command, &[], flags.len()))
}

/// Help with only the flags that are `shown`, out of `all`, and those under one heading.
fn page(command: &Command, shown: &[&Arg], all: usize) -> String {
    let whole = format!("`burstcheck {} --help`", command.get_name());
    let pointer = match all - shown.len() {
        0 => format!("{whole} is the whole help."),
        more => format!("{whole} has these options and {more} more."),
    };
    let page = command.clone().mut_args(|flag| {
        let is_shown =
            flag.is_positional() || shown.iter().any(|one| one.get_id() == flag.get_id());
        flag.hide(!is_shown).help_heading(None)
    });
    page.after_help(format!("{pointer}\n\n{}", examples(command))).render_help().to_string()
}

fn is_flag(argument: &Arg) -> bool {
    !argument.is_positional() && !argument.is_hide_set() && argument.get_id() != "help"
}

fn about(command: &Command) -> String {
    command.get_about().map(ToString::to_string).unwrap_or_default()
}

fn ending(command: &Command) -> String {
    command.get_after_help().map(ToString::to_string).unwrap_or_default()
}

/// The last paragraph of a command's help.
fn examples(command: &Command) -> String {
    ending(command).rsplit("\n\n").next().unwrap_or_default().to_owned()
}
