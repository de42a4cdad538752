//! The names that a file declares: what each may be, how many there may be, and which clash.

use super::error::Result;
use super::table::Text;
use crate::{MAX_ERROR_CODES, MAX_FIELDS, MAX_STATES, MAX_TIMERS, MAX_VARIABLES, Role};

const MAX_MESSAGES: usize = 64;
const MAX_PARAMETERS: usize = 64;
const MAX_NAME: usize = 64;
const RESERVED: [&str; 22] = [
    "none",
    "t_setup",
    "t_oxc",
    "t_link",
    "offset",
    "waited",
    "and",
    "if",
    "then",
    "upstream",
    "downstream",
    "upper",
    "timeout",
    "checked",
    "start",
    "stop",
    "reserve",
    "assign",
    "evict",
    "check",
    "configure",
    "configure_in_turn",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Parameter,
    ErrorCode,
    Message,
    Field,
    State(Role),
    Variable(Role),
    Timer(Role),
}

impl Kind {
    fn noun_and_limit(self) -> (&'static str, usize) {
        match self {
            Kind::Parameter => ("parameter", MAX_PARAMETERS),
            Kind::ErrorCode => ("error code", MAX_ERROR_CODES),
            Kind::Message => ("message", MAX_MESSAGES),
            Kind::Field => ("field", MAX_FIELDS),
            Kind::State(_) => ("state", MAX_STATES),
            Kind::Variable(_) => ("variable", MAX_VARIABLES),
            Kind::Timer(_) => ("timer", MAX_TIMERS),
        }
    }

    /// Whether one word in a row could mean either.
    fn clashes_with(self, other: Kind) -> bool {
        let is_constant = |kind| matches!(kind, Kind::Parameter | Kind::ErrorCode);
        let is_value = |kind| is_constant(kind) || matches!(kind, Kind::Variable(_));
        self == other
            || is_constant(self) && is_value(other)
            || is_value(self) && is_constant(other)
    }
}

/// The names declared so far, and where.
#[derive(Clone, Debug, Default)]
pub(super) struct Register(Vec<(Kind, Text)>);

impl Register {
    pub(super) fn of(&self, kind: Kind) -> impl Iterator<Item = &Text> {
        self.0.iter().filter(move |(of, _)| *of == kind).map(|(_, name)| name)
    }

    pub(super) fn add_all(&mut self, kind: Kind, names: &[Text]) -> Result<Vec<String>> {
        names.iter().map(|name| self.add(kind, name)).collect()
    }

    pub(super) fn add(&mut self, kind: Kind, name: &Text) -> Result<String> {
        let (noun, limit) = kind.noun_and_limit();
        if self.of(kind).count() == limit {
            return Err(name.mistake(format!("too many {noun}s"), format!("the most is {limit}")));
        }
        identifier(noun, name)?;
        let rivals = self.0.iter().filter(|(of, _)| of.clashes_with(kind));
        let first = rivals.map(|(_, rival)| rival).find(|rival| rival.value == name.value);
        distinct("name", first.into_iter().chain([name]))?;
        self.0.push((kind, name.clone()));
        Ok(name.value.clone())
    }
}

fn identifier(noun: &str, name: &Text) -> Result<()> {
    let word = name.value.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !word
        || !name.value.starts_with(|c: char| c.is_ascii_alphabetic())
        || name.value.len() > MAX_NAME
    {
        let advice =
            format!("use up to {MAX_NAME} ASCII letters, digits and `_`, starting with a letter");
        return Err(name.mistake(format!("this cannot name a {noun}"), advice));
    }
    if RESERVED.contains(&name.value.as_str()) {
        let cause = format!("`{}` is a reserved word", name.value);
        return Err(name.mistake(cause, "choose another name"));
    }
    Ok(())
}

pub(super) fn distinct<'a>(kind: &str, names: impl IntoIterator<Item = &'a Text>) -> Result<()> {
    let mut seen = std::collections::BTreeMap::new();
    for name in names {
        if let Some(first) = seen.insert(&name.value, name) {
            let mistake = name
                .mistake(format!("the {kind} `{}` is declared twice", name.value), "again here");
            return Err(mistake.beside(first.span.clone(), "first here"));
        }
    }
    Ok(())
}

/// A name that is only ever displayed, so it may be any short line of text.
pub(super) fn label(text: &Text) -> Result<String> {
    let length = text.value.chars().count();
    if text.value.trim().is_empty() || length > MAX_NAME || text.value.contains(char::is_control) {
        return Err(text.mistake(
            "this cannot be a name",
            format!("use one line of 1 to {MAX_NAME} characters"),
        ));
    }
    Ok(text.value.clone())
}

pub(super) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
