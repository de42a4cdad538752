//! Arguments that clap refuses. Its own suggestions go by spelling alone, and reach too far.

use super::file_kind::FileKind;
use burstcheck_prover::Quantity;
use burstcheck_spec::UnknownName;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command};
use std::error::Error;
use std::num::{IntErrorKind, ParseIntError};
use std::path::Path;

/// The text of a refusal of the command that was `typed`, with what may have been meant.
pub(crate) fn explain(mut refusal: clap::Error, program: &Command, typed: &str) -> String {
    use ContextKind::{Suggested, SuggestedArg, SuggestedSubcommand, SuggestedValue};
    for guess in [Suggested, SuggestedArg, SuggestedSubcommand, SuggestedValue] {
        refusal.remove(guess);
    }
    let text = refusal.to_string();
    let text = text.trim_start_matches("error: ").trim_end();
    let (cause, usage) = text.split_once("\n\n").unwrap_or((text, ""));
    let context = |kind| refusal.get(kind).map(ToString::to_string).unwrap_or_default();
    let (argument, value) = (context(ContextKind::InvalidArg), context(ContextKind::InvalidValue));
    let command = program.find_subcommand(typed).unwrap_or(program);
    let cause = match refusal.kind() {
        ErrorKind::InvalidSubcommand => format!("{cause}{}", unknown_command(program, typed)),
        ErrorKind::UnknownArgument => match argument.strip_prefix("--") {
            Some(flag) => format!("{cause}{}", unknown_flag(program, command, flag)),
            None => format!("{cause}{}", stray_file(&argument, typed).unwrap_or_default()),
        },
        ErrorKind::InvalidValue => match refusal.get(ContextKind::ValidValue) {
            Some(ContextValue::Strings(valid)) => {
                format!("{cause}{}", tip(UnknownName::new("value", &value, valid).hint()))
            }
            _ => cause.to_owned(),
        },
        ErrorKind::ValueValidation => not_whole(&refusal, &value, command)
            .map_or(cause.to_owned(), |why| {
                format!("invalid value '{value}' for '{argument}': {why}")
            }),
        _ => cause.to_owned(),
    };
    format!("{cause}\n\n{usage}")
}

fn tip(text: Option<String>) -> String {
    text.map_or(String::new(), |text| format!("\n  tip: {text}"))
}

fn unknown_command(program: &Command, typed: &str) -> String {
    let names = program.get_subcommands().map(Command::get_name);
    stray_file(typed, "").unwrap_or_else(|| tip(UnknownName::new("command", typed, names).hint()))
}

fn unknown_flag(program: &Command, command: &Command, flag: &str) -> String {
    let owners = program.get_subcommands().filter(|other| flags(other).any(|own| own == flag));
    let owners: Vec<_> = owners.map(Command::get_name).collect();
    let unknown = UnknownName::new(
        "flag",
        &format!("--{flag}"),
        flags(command).map(|own| format!("--{own}")),
    );
    let elsewhere =
        (!owners.is_empty()).then(|| format!("--{flag} is a flag of: {}", owners.join(", ")));
    tip(unknown.hint()) + &tip(elsewhere)
}

fn flags(command: &Command) -> impl Iterator<Item = &str> {
    command.get_arguments().filter(|flag| !flag.is_hide_set()).filter_map(Arg::get_long)
}

fn stray_file(path: &str, typed: &str) -> Option<String> {
    let kind = FileKind::of(Path::new(path))?;
    Some(format!("; it is {}{}", kind.words(), kind.tip(path, typed)))
}

/// Why `value` will not do, if a whole number was wanted. It may be a list, or follow `NAME=`.
fn not_whole(refusal: &clap::Error, value: &str, command: &Command) -> Option<String> {
    let source = refusal.source()?;
    let is_not_digits = |error: &ParseIntError| *error.kind() == IntErrorKind::InvalidDigit;
    let wants_whole = source.downcast_ref().is_some_and(is_not_digits);
    let is_duration = |part: &str| part.ends_with('s') && part.parse::<Quantity>().is_ok();
    let wants_ticks = refusal.get(ContextKind::InvalidArg)?.to_string().contains("TICKS")
        || source.to_string().contains("ticks");
    let has_instances = flags(command).any(|flag| flag == "cores");
    if wants_ticks
        && has_instances
        && command.get_name() != "prove"
        && value.split(['=', ',']).any(is_duration)
    {
        let name = command.get_name();
        return Some(format!(
            "`{name}` counts time in whole ticks, which have no unit\n  \
             tip: use `burstcheck prove` for real times, such as --t-oxc 20us"
        ));
    }
    wants_whole.then(|| "expected a whole number, in digits alone".to_owned())
}
