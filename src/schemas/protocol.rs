//! The shape of a protocol file. The loader reads its tables by hand, so a test asks it for the keys
//! of each, and compares them with these.

use super::shapes::{Key, either, flag, list, named, one_of, rule, table, text, version};
use burstcheck_spec::{AmendmentKind, BurstKind, ProtocolFile, Role};
use serde_json::{Value, json};

pub(super) fn file() -> Value {
    let keys = [
        ("format", version(ProtocolFile::FORMAT.into()), "The version of this file format"),
        ("name", text(), "The protocol's name in reports"),
        ("scheme", rule(), "The reservation rule of its switches"),
        ("takes", list(one_of(BurstKind::ALL)), "The kinds of burst that its sources may be given"),
        ("long_burst", formula(), "The length of a long burst: several keep-alive periods"),
        ("assumes", list(text()), "Inequalities that its timings satisfy, for `prove`"),
        ("free_within", formula(), "How long after its last bit a node may keep a burst"),
        ("error_codes", list(text()), "The results of a switch's check, success first"),
        ("parameters", named(formula()), "Numbers, or formulas over delays and earlier parameters"),
        ("messages", named(list(text())), "The fields of each message"),
        ("amendments", list(amendment()), "Named changes to the rows"),
        ("properties", list(property()), "Your own properties"),
        (
            "waivers",
            named(text()),
            "Built-in properties that it does not promise, each with a reason",
        ),
    ];
    let required =
        ["format", "name", "scheme", "long_burst", "error_codes", "source", "core", "destination"];
    table(&required, keys.into_iter().chain(for_each_machine(machine())))
}

fn formula() -> Value {
    json!({"type": ["integer", "string"]})
}

fn for_each_machine(shape: Value) -> impl Iterator<Item = Key<'static>> {
    Role::ALL.iter().map(move |role| {
        let description = match role {
            Role::Edge => "The machine of a route's first switch, if that is not a core's",
            _ => "The machine that this kind of node runs for each burst",
        };
        (role.name(), shape.clone(), description)
    })
}

fn machine() -> Value {
    let rows = ("rows", list(row([])), "What it does, in each state, when something happens");
    table(&["states"], declarations().into_iter().chain([rows]))
}

fn declarations() -> [Key<'static>; 3] {
    [
        ("states", list(text()), "Its states, the initial one first"),
        ("variables", list(text()), "What it remembers of a burst"),
        ("timers", list(text()), "Its timers"),
    ]
}

/// The keys that decide what a row does.
fn body() -> [Key<'static>; 5] {
    [
        ("from", text(), "The state in which the row applies"),
        ("on", text(), "What must happen, such as `upstream ? Setup(A, B)` or `timeout Timer`"),
        ("guard", text(), "What must also be true"),
        ("do", list(text()), "Actions, in order"),
        ("to", text(), "The next state"),
    ]
}

fn row<const N: usize>(more: [Key<'static>; N]) -> Value {
    let labels = [
        ("id", text(), "The row's name in reports"),
        ("clause", text(), "Where the row comes from, such as a section of a paper"),
    ];
    table(&["id", "from", "on", "to"], labels.into_iter().chain(body()).chain(more))
}

fn which_machine() -> Key<'static> {
    ("machine", one_of(Role::ALL), "The machine that has the row")
}

fn amendment() -> Value {
    let replaces = ("replaces", table(&["from", "on", "to"], body()), "The row that had this id");
    let keys = [
        ("name", text(), "The name that --with and --without take"),
        ("kind", one_of(AmendmentKind::ALL), "Whether the paper's prose already says so"),
        ("reason", text(), "What goes wrong without it"),
        ("optional", flag(), "Whether it applies only when --with asks for it"),
        ("assumes", list(change(text())), "Assumptions that it adds or changes"),
        ("free_within", change(formula()), "A new limit on how long a node may keep a burst"),
        ("free_later_by", formula(), "What it adds to that limit"),
        ("parameters", named(change(formula())), "Parameters that it adds or changes"),
        ("messages", named(list(text())), "Messages that it adds"),
        ("removals", list(row([which_machine()])), "Rows that it removes, each written out"),
        ("rows", list(row([which_machine(), replaces])), "Rows that it adds or replaces"),
        ("edits", list(edit()), "Changes to parts of rows"),
    ];
    let additions = for_each_machine(table(&[], declarations()));
    table(&["name", "reason"], keys.into_iter().chain(additions))
}

fn edit() -> Value {
    let keys = [
        which_machine(),
        ("row", text(), "The id of the row"),
        ("from", change(text()), "Changes the state in which the row applies"),
        ("on", change(text()), "Changes what must happen"),
        ("guard", change(text()), "Changes the guard; \"\" is none"),
        ("to", change(text()), "Changes the next state"),
        ("old", text(), "An action to replace"),
        ("new", list(text()), "The actions that replace it"),
        ("prepend", list(text()), "Actions to do first"),
        ("append", list(text()), "Actions to do last"),
    ];
    table(&["machine", "row"], keys)
}

/// The new value, alone or with the one that it replaces.
fn change(value: Value) -> Value {
    let keys =
        [("old", value.clone(), "What is there now"), ("new", value.clone(), "What replaces it")];
    either(value, table(&["old", "new"], keys))
}

fn property() -> Value {
    let keys = [
        ("name", text(), "Its name in reports"),
        ("for", text(), "The bursts and nodes that it is about"),
        ("always", text(), "What is true in every state"),
        ("reachable", text(), "What is true in some state"),
        ("whenever", text(), "What must be followed by `eventually`"),
        ("eventually", text(), "What must follow `whenever`"),
        ("within", formula(), "How soon it must follow"),
    ];
    table(&["name"], keys)
}
