//! The single faults that can be planted in a row, as changes to its text.

use burstcheck_spec::{Machine, Notice, Row, Side, named_enum};
use std::ops::Range;

named_enum! {
    /// The kinds of fault.
    #[non_exhaustive]
    pub enum FaultKind: "kind of fault" {
        Row = "row",
        Action = "action",
        State = "state",
        Side = "side",
        Timer = "timer",
        Variable = "variable",
        Notice = "notice",
        Time = "time",
        Operator = "operator",
    }
}

/// What a row does, as text.
#[derive(Clone)]
pub(super) struct Body {
    pub(super) from: String,
    pub(super) on: String,
    pub(super) guard: Option<String>,
    pub(super) actions: Vec<String>,
    pub(super) to: String,
}

pub(super) struct Fault {
    pub(super) kind: FaultKind,
    pub(super) line: usize,
    pub(super) change: String,
    /// Absent if the row is dropped.
    pub(super) body: Option<Body>,
}

#[derive(Clone, Copy)]
enum Part {
    From,
    On,
    Guard,
    Action(usize),
    To,
}

/// A piece of text with one fault in it.
type Slip = (FaultKind, String);

impl Body {
    pub(super) fn of(machine: &Machine, row: &Row) -> Body {
        Body {
            from: machine.states()[usize::from(row.from.0)].clone(),
            on: row.trigger_text.clone(),
            guard: row.guard_text.clone(),
            actions: row.action_texts.clone(),
            to: machine.states()[usize::from(row.to.0)].clone(),
        }
    }

    fn part(&mut self, part: Part) -> &mut String {
        match part {
            Part::From => &mut self.from,
            Part::On => &mut self.on,
            Part::Guard => self.guard.get_or_insert_default(),
            Part::Action(position) => &mut self.actions[position],
            Part::To => &mut self.to,
        }
    }
}

/// Every fault of a row, whether or not the result would load.
pub(super) fn faults(machine: &Machine, row: &Row) -> Vec<Fault> {
    let body = Body::of(machine, row);
    let lines = &row.part_lines;
    let change = "drop the row".to_owned();
    let mut faults = vec![Fault { kind: FaultKind::Row, line: row.line, change, body: None }];
    for (position, &line) in lines.actions.iter().enumerate() {
        let mut body = body.clone();
        let change = format!("drop `{}`", body.actions.remove(position));
        faults.push(Fault { kind: FaultKind::Action, line, change, body: Some(body) });
    }

    let mut plant = |part: Part, key: &str, line: usize, slips: Vec<Slip>| {
        for (kind, text) in slips {
            let mut body = body.clone();
            let old = std::mem::replace(body.part(part), text.clone());
            let change = format!("{key}`{old}` becomes `{text}`");
            faults.push(Fault { kind, line, change, body: Some(body) });
        }
    };
    let states = |state: &str| swaps(state, FaultKind::State, machine.states(), |_| true);
    plant(Part::From, "from ", lines.from, states(&body.from));
    plant(Part::On, "on ", lines.on, wrong_names(machine, &body.on));
    if let Some(guard) = &body.guard {
        let slips = [
            wrong_names(machine, guard),
            wrong_operators(machine, guard),
            off_by_one(guard, bounds(guard)),
        ];
        plant(Part::Guard, "guard ", lines.guard, slips.concat());
    }
    for (position, action) in body.actions.iter().enumerate() {
        let slips = [
            wrong_names(machine, action),
            wrong_operators(machine, action),
            wrong_notices(action),
            off_by_one(action, values(action)),
        ];
        plant(Part::Action(position), "", lines.actions[position], slips.concat());
    }
    plant(Part::To, "to ", lines.to, states(&body.to));
    faults
}

/// Each side, timer and variable, changed to each other.
fn wrong_names(machine: &Machine, text: &str) -> Vec<Slip> {
    let sides: Vec<_> = Side::ALL.iter().map(|side| side.name()).collect();
    // A timer or a message may have the name of a variable.
    let is_timer = |before: &str| matches!(last_word(before), "timeout" | "start" | "stop");
    let is_value = |before: &str| !is_timer(before) && !before.trim_end().ends_with(['!', '?']);
    [
        swaps(text, FaultKind::Side, &sides, |_| true),
        swaps(text, FaultKind::Timer, machine.timers(), is_timer),
        swaps(text, FaultKind::Variable, machine.variables(), is_value),
    ]
    .concat()
}

/// Each function and count, changed to its opposite; `or` changed to `and`; and `not` dropped.
fn wrong_operators(machine: &Machine, text: &str) -> Vec<Slip> {
    const RIVALS: [&[&str]; 4] = [
        &["min", "max"],
        &["lowest", "highest"],
        &["intersect", "union", "without"],
        &["hops", "hops_left"],
    ];
    let mut slips = Vec::new();
    for span in words(text) {
        let word = &text[span.clone()];
        let rivals = match word {
            _ if machine.variables().iter().any(|variable| variable == word) => &[][..],
            "or" => &["and"],
            "not" => &[""],
            _ => RIVALS.into_iter().find(|rivals| rivals.contains(&word)).unwrap_or_default(),
        };
        let others = rivals.iter().filter(|rival| **rival != word);
        slips.extend(others.map(|other| (FaultKind::Operator, spliced(text, span.clone(), other))));
    }
    slips
}

/// Changes each of `names` in `text` to each other, where `applies` to the text before it.
fn swaps(
    text: &str,
    kind: FaultKind,
    names: &[impl AsRef<str>],
    applies: impl Fn(&str) -> bool,
) -> Vec<Slip> {
    let names = || names.iter().map(AsRef::as_ref);
    let mut slips = Vec::new();
    for span in words(text) {
        let word = &text[span.clone()];
        if names().any(|name| name == word) && applies(&text[..span.start]) {
            let others = names().filter(|name| *name != word);
            slips.extend(others.map(|name| (kind, spliced(text, span.clone(), name))));
        }
    }
    slips
}

/// `Clear_To_Send` needs a wavelength, so no other notice becomes that.
fn wrong_notices(action: &str) -> Vec<Slip> {
    let Some(upper) = find_word(action, "upper") else { return Vec::new() };
    let old = words(&action[upper.end..]).first().map(|span| &action[upper.end..][span.clone()]);
    let others = Notice::ALL.iter().filter(|notice| Some(notice.name()) != old);
    others
        .filter(|notice| **notice != Notice::ClearToSend)
        .map(|notice| (FaultKind::Notice, format!("{} ! {notice}", &action[..upper.end])))
        .collect()
}

/// Each of `values` made one more, and one less. That cannot change `none`, or lower 0.
fn off_by_one(text: &str, values: Vec<Range<usize>>) -> Vec<Slip> {
    let mut slips = Vec::new();
    for span in values {
        let value = text[span.clone()].trim_end();
        let steps: &[&str] = match value.trim_start() {
            "" | "none" | "{}" | "all_wavelengths" => &[],
            "0" => &[" + 1"],
            _ => &[" + 1", " - 1"],
        };
        let end = span.start + value.len();
        slips.extend(steps.iter().map(|step| (FaultKind::Time, spliced(text, end..end, step))));
    }
    slips
}

/// The right side of each comparison of a guard.
fn bounds(guard: &str) -> Vec<Range<usize>> {
    let joints =
        words(guard).into_iter().filter(|span| matches!(&guard[span.clone()], "and" | "or"));
    let (mut start, mut bounds) = (0, Vec::new());
    for end in joints.map(|span| span.start).chain([guard.len()]) {
        if let Some(relation) = guard[start..end].rfind(['<', '=', '>']) {
            let from = start + relation + 1;
            bounds.push(from..from + formula_length(&guard[from..end]));
        }
        start = end;
    }
    bounds
}

/// How much of a text comes before the first comma or closing bracket that is not its own.
fn formula_length(text: &str) -> usize {
    let mut depth = 0;
    let ends = |c: char| {
        depth += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        depth < 0 || depth == 0 && c == ','
    };
    text.find(ends).unwrap_or(text.len())
}

/// The values that an action works out: the bounds of its conditions, and its arguments or else
/// what it assigns.
fn values(action: &str) -> Vec<Range<usize>> {
    if let Some(then) = find_word(action, "then") {
        let shifted = |span: Range<usize>| span.start + then.end..span.end + then.end;
        let inner = values(&action[then.end..]).into_iter().map(shifted);
        return bounds(&action[..then.start]).into_iter().chain(inner).collect();
    }
    let is_call = |open: &usize| !last_word(&action[..*open]).is_empty();
    let Some(mut edge) = action.find('(').filter(is_call) else {
        return action.find('=').map(|at| at + 1..action.len()).into_iter().collect();
    };
    let mut arguments = Vec::new();
    while action[edge..].starts_with(['(', ',']) {
        let start = edge + 1;
        edge = start + formula_length(&action[start..]);
        arguments.push(start..edge);
    }
    arguments
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn words(text: &str) -> Vec<Range<usize>> {
    let starts = text
        .char_indices()
        .map(|(at, _)| at)
        .filter(|&at| text[at..].starts_with(is_in_word) && !text[..at].ends_with(is_in_word));
    starts.map(|at| at..text.len() - text[at..].trim_start_matches(is_in_word).len()).collect()
}

fn find_word(text: &str, word: &str) -> Option<Range<usize>> {
    words(text).into_iter().find(|span| text[span.clone()] == *word)
}

/// Empty if the text ends in a symbol.
fn last_word(text: &str) -> &str {
    text.trim_end().rsplit(|c| !is_in_word(c)).next().unwrap_or_default()
}

fn spliced(text: &str, span: Range<usize>, new: &str) -> String {
    [&text[..span.start], new, &text[span.end..]].concat()
}
