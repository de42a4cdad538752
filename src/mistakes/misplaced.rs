//! A file that was given to a command, or to a flag, that takes another kind.

use super::file_kind::FileKind::{self, *};
use clap::{ArgMatches, Command};
use std::path::Path;

/// The kinds of file that an argument takes, if it is an input. The first is the one to name.
fn takes(command: &str, argument: &str) -> Option<&'static [FileKind]> {
    Some(match (command, argument) {
        (_, "protocol" | "from") => &[Protocol],
        (_, "project") => &[Project],
        (_, "trace") => &[Trace],
        (_, "topology" | "gain-over") => &[Network],
        (_, "demands" | "routes" | "recorded") => &[Network, Recording, Log],
        ("simulate" | "analyze", "file") => &[Scenario],
        ("sweep", "file") => &[Grid, Scenario, Project, Campaign],
        ("merge", "folders") => &[Sweep],
        ("fuzz", "replay") => &[Divergence],
        ("validate", "log") => &[Log],
        ("reproduce", "studies") | ("minimize", "parameter") => &[],
        _ => return None,
    })
}

/// What to say in place of an `error` that is about such a file.
pub(crate) fn misplaced_file(program: &Command, given: &ArgMatches, error: &str) -> Option<String> {
    complaint(program, given, |_, path| error.contains(path))
}

/// What to say of a file that would cause no error, and be misread.
pub(crate) fn misread_file(program: &Command, given: &ArgMatches) -> Option<String> {
    complaint(program, given, |wanted, path| {
        wanted == [Network] && FileKind::is_other_table(Path::new(path))
    })
}

fn complaint(
    program: &Command,
    given: &ArgMatches,
    is_suspect: impl Fn(&[FileKind], &str) -> bool,
) -> Option<String> {
    let (name, given) = given.subcommand()?;
    let mut inputs = Vec::new();
    for argument in program.find_subcommand(name)?.get_arguments() {
        let id = argument.get_id().as_str();
        let Some(wanted) = takes(name, id) else { continue };
        let values = given.get_raw(id).into_iter().flatten();
        inputs.extend(values.map(|value| (argument, wanted, value.to_string_lossy())));
    }
    let mut blamed = inputs.iter().filter(|(_, wanted, path)| is_suspect(wanted, path));
    blamed.find_map(|(argument, wanted, path)| {
        let kind = FileKind::of(Path::new(&**path)).filter(|kind| !wanted.contains(kind))?;
        let is_second = inputs.iter().any(|(other, wanted, _)| {
            other.is_positional() && argument.is_positional() && **wanted == [kind]
        });
        let taker = argument.get_long().map_or(format!("`{name}`"), |flag| format!("--{flag}"));
        let instead = match wanted {
            _ if is_second => "one at a time",
            [] => "a name there",
            [_, Recording, ..] => "a table",
            [first, ..] => first.words(),
        };
        let tip = kind.tip(path, name);
        Some(format!("{path} is {}, but {taker} takes {instead}{tip}", kind.words()))
    })
}
