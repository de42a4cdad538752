//! The shape of a project file. Its inner tables are read into the types of the flags, so their keys,
//! shapes and descriptions are those of the flags.

use super::shapes::{Key, either, flag, list, named, one_of, rule, table, text, version, whole};
use crate::flags::{InstanceFlags, MechanismFlags, PROJECT_FORMAT, SettingFlags, TimeFlags};
use burstcheck_models::mechanisms::{Converting, Mechanism, Variant};
use burstcheck_models::{Bursts, Layout};
use burstcheck_prover::Quantity;
use burstcheck_spec::rules::Rule;
use clap::{Arg, ArgAction, Args, Command};
use serde_json::{Value, json};
use std::any::TypeId;

pub(super) fn file() -> Value {
    let of_mechanisms = [
        ("mechanism", one_of(Mechanism::ALL), "A mechanism to check, in place of a protocol"),
        ("variants", list(one_of(Variant::ALL)), "Departures from the mechanism's rules"),
        (
            "options",
            of_flags::<MechanismFlags>(&["mechanism", "variant"]),
            "The mechanism's bounds",
        ),
    ];
    let check = entry::<InstanceFlags, SettingFlags>().into_iter().chain(of_mechanisms);
    let proof = entry::<InstanceFlags<Quantity>, TimeFlags>();
    let keys = [
        ("format", version(PROJECT_FORMAT), "The version of this file format"),
        ("checks", list(table(&[], check)), "What `check` is to check"),
        ("proofs", list(table(&["protocol"], proof)), "What `prove` is to prove"),
    ];
    table(&["format"], keys)
}

fn entry<Instance: Args, Settings: Args>() -> [Key<'static>; 9] {
    [
        ("name", text(), "Its name in reports"),
        ("protocol", text(), "A built-in protocol, or a file's path from this file's folder"),
        ("published", flag(), "Use the rows as published, with no amendment"),
        ("without", list(text()), "Amendments to leave out"),
        ("with", list(text()), "Amendments to apply as well"),
        ("properties", list(text()), "Judge only these properties"),
        ("expect", list(text()), "Succeed only if exactly these properties are violated"),
        ("instance", of_flags::<Instance>(&[]), "One instance, in place of the standard suite"),
        ("settings", of_flags::<Settings>(&[]), "The scheme and the timing"),
    ]
}

/// A table with a key for each name of each flag, but for those that are `left_out`.
fn of_flags<Flags: Args>(left_out: &[&str]) -> Value {
    let command = Flags::augment_args(Command::new(""));
    let mut keys = Vec::new();
    for argument in command.get_arguments() {
        let help = argument.get_help().map(ToString::to_string).unwrap_or_default();
        let names = argument.get_long_and_visible_aliases().into_iter().flatten();
        let names = names.filter(|name| !left_out.contains(name));
        keys.extend(names.map(|name| (name.replace('-', "_"), shape(argument), help.clone())));
    }
    table(&[], keys.iter().map(|(name, shape, help)| (&name[..], shape.clone(), &help[..])))
}

fn shape(argument: &Arg) -> Value {
    let time = || json!({"type": ["number", "string"]});
    let is = |known: TypeId| argument.get_value_parser().type_id() == known;
    if is(TypeId::of::<(String, u32)>()) {
        return named(whole());
    }
    if is(TypeId::of::<(String, Quantity)>()) {
        return named(time());
    }
    let shapes = [
        (TypeId::of::<u32>(), whole()),
        (TypeId::of::<String>(), text()),
        (TypeId::of::<Quantity>(), time()),
        (TypeId::of::<Bursts>(), either(whole(), one_of(&["forever"]))),
        (TypeId::of::<Layout>(), one_of(Layout::ALL)),
        (TypeId::of::<Converting>(), one_of(Converting::ALL)),
        (TypeId::of::<Rule>(), rule()),
    ];
    let known = shapes.into_iter().find(|(known, _)| is(*known));
    let one = known.map_or(json!({"type": ["number", "string", "boolean"]}), |(_, shape)| shape);
    let may_be_alone = is(TypeId::of::<Quantity>()) || argument.get_long() == Some("where");
    match argument.get_action() {
        ArgAction::SetTrue => flag(),
        ArgAction::Append if may_be_alone => either(one.clone(), list(one)),
        ArgAction::Append => list(one),
        _ => one,
    }
}
