//! The shape of a protocol file: its keys, its declarations and their limits.

use super::error::{Mistake, Result};
use super::parser::RESERVED;
use super::table::{Item, Table, Text};
use super::{Amendment, AmendmentKind};
use crate::protocol::Declarations;
use crate::rules::Rule;
use crate::{MAX_ERROR_CODES, MAX_FIELDS, MAX_STATES, MAX_TIMERS, MAX_VARIABLES, Message, Role};
use toml::de::DeTable;

const FORMAT: &str = "1";
const MAX_MESSAGES: usize = 64;
const MAX_PARAMETERS: usize = 64;
const MAX_NAME: usize = 64;
const KEYS: [&str; 12] = [
    "format",
    "name",
    "scheme",
    "long_burst",
    "error_codes",
    "parameters",
    "messages",
    "source",
    "edge",
    "core",
    "destination",
    "amendments",
];
const ROW_KEYS: [&str; 7] = ["id", "from", "on", "guard", "do", "to", "clause"];

#[derive(Clone, Debug)]
pub(super) struct Document {
    pub(super) name: String,
    pub(super) rule: Rule,
    pub(super) long_burst: Text,
    pub(super) error_codes: Vec<String>,
    pub(super) parameters: Vec<(String, Text)>,
    pub(super) messages: Vec<Message>,
    pub(super) machines: Vec<(Declarations, Vec<RowText>)>,
    pub(super) amendments: Vec<AmendmentText>,
}

#[derive(Clone, Debug)]
pub(super) struct RowText {
    pub(super) id: Text,
    pub(super) from: Text,
    pub(super) on: Text,
    pub(super) guard: Option<Text>,
    pub(super) actions: Vec<Text>,
    pub(super) to: Text,
    pub(super) clause: String,
    pub(super) amended_by: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct AmendmentText {
    pub(super) summary: Amendment,
    /// Each with the name of its machine.
    pub(super) rows: Vec<(Text, RowText)>,
    pub(super) edits: Vec<Edit>,
}

/// A change to part of a row, so that several amendments can touch one row independently.
#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub(super) machine: Text,
    pub(super) row: Text,
    pub(super) guard: Option<Text>,
    pub(super) swap: Option<(Text, Vec<Text>)>,
    pub(super) prepend: Vec<Text>,
    pub(super) append: Vec<Text>,
}

impl Document {
    pub(super) fn read(source: &str) -> Result<Document> {
        let parsed = DeTable::parse(source).map_err(|error| {
            Mistake::new(error.span().unwrap_or(0..0), "this is not valid TOML", error.message())
        })?;
        let root = Table::root(parsed.get_ref(), source);
        // First, because a later format may have other keys.
        if let Some(format) = root.get("format").map(Item::formula).transpose()?
            && format.value != FORMAT
        {
            let cause = format!(
                "this file has format {}, and this burstcheck reads format {FORMAT}",
                format.value
            );
            return Err(format.mistake(cause, "a newer format needs a newer burstcheck"));
        }
        let root = root.with_keys(&KEYS)?;
        root.require("format")?;

        let error_codes = root.require("error_codes")?.list(Item::text)?;
        if error_codes.len() < 2 {
            let span = root.require("error_codes")?.span();
            return Err(Mistake::new(
                span,
                "too few error codes",
                "list the one that means success, then at least one error for a check to fail with",
            ));
        }
        let parameters = entries(&root, "parameters")?;
        let mut constants: Vec<Text> = parameters.iter().map(|(name, _)| name.clone()).collect();
        declare("parameter", &constants, MAX_PARAMETERS, &[])?;
        let code_names = declare("error code", &error_codes, MAX_ERROR_CODES, &constants)?;
        constants.extend(error_codes);

        Ok(Document {
            name: label(&root.text("name")?)?,
            rule: root.text("scheme")?.parse()?,
            long_burst: root.require("long_burst")?.formula()?,
            error_codes: code_names,
            parameters: (parameters.into_iter())
                .map(|(name, item)| Ok((name.value, item.formula()?)))
                .collect::<Result<_>>()?,
            messages: messages(&root)?,
            machines: machines(&root, &constants)?,
            amendments: amendments(&root)?,
        })
    }
}

fn entries<'a>(root: &Table<'a>, key: &str) -> Result<Vec<(Text, Item<'a>)>> {
    root.get(key).map_or(Ok(Vec::new()), |item| Ok(item.table()?.entries()))
}

fn messages(root: &Table<'_>) -> Result<Vec<Message>> {
    let entries = entries(root, "messages")?;
    let names: Vec<Text> = entries.iter().map(|(name, _)| name.clone()).collect();
    declare("message", &names, MAX_MESSAGES, &[])?;
    let message = |(name, fields): (Text, Item<'_>)| {
        let fields = declare("field", &fields.list(Item::text)?, MAX_FIELDS, &[])?;
        Ok(Message { name: name.value, fields })
    };
    entries.into_iter().map(message).collect()
}

fn machines(root: &Table<'_>, constants: &[Text]) -> Result<Vec<(Declarations, Vec<RowText>)>> {
    let present =
        Role::ALL.iter().filter(|&&role| role != Role::Edge || root.get("edge").is_some());
    let machine = |&role: &Role| {
        let table = root.require(role.name())?.table()?;
        let table = table.with_keys(&["states", "variables", "timers", "rows"])?;
        let names = |key| table.list(key, Item::text);
        let declared = Declarations {
            role,
            states: declare("state", &names("states")?, MAX_STATES, &[])?,
            variables: declare("variable", &names("variables")?, MAX_VARIABLES, constants)?,
            timers: declare("timer", &names("timers")?, MAX_TIMERS, &[])?,
        };
        if declared.states.is_empty() {
            return Err(table.mistake(
                format!("the {role} has no states"),
                "list `states`, the initial one first",
            ));
        }
        let rows = table.list("rows", |item| row(&item.table()?.with_keys(&ROW_KEYS)?))?;
        distinct("row", rows.iter().map(|row| &row.id))?;
        Ok((declared, rows))
    };
    present.map(machine).collect()
}

fn row(table: &Table<'_>) -> Result<RowText> {
    let id = table.text("id")?;
    label(&id)?;
    Ok(RowText {
        id,
        from: table.text("from")?,
        on: table.text("on")?,
        guard: table.optional_text("guard")?,
        actions: table.list("do", Item::text)?,
        to: table.text("to")?,
        clause: table.optional_text("clause")?.map_or(String::new(), |text| one_line(&text.value)),
        amended_by: Vec::new(),
    })
}

fn amendments(root: &Table<'_>) -> Result<Vec<AmendmentText>> {
    let mut names = Vec::new();
    let amendments = root.list("amendments", |item| {
        let table = item.table()?.with_keys(&["name", "kind", "reason", "rows", "edits"])?;
        let name = table.text("name")?;
        let kind = table.optional_text("kind")?;
        let summary = Amendment {
            name: label(&name)?,
            kind: kind.map_or(Ok(AmendmentKind::RepairsDesign), |kind| kind.parse())?,
            reason: one_line(&table.text("reason")?.value),
        };
        names.push(name);
        let rows = table.list("rows", |item| {
            let table = item.table()?.with_keys(&[&["machine"], &ROW_KEYS[..]].concat())?;
            Ok((table.text("machine")?, row(&table)?))
        })?;
        Ok(AmendmentText { summary, rows, edits: table.list("edits", edit)? })
    })?;
    distinct("amendment", &names)?;
    Ok(amendments)
}

fn edit(item: Item<'_>) -> Result<Edit> {
    let keys = ["machine", "row", "guard", "old", "new", "prepend", "append"];
    let table = item.table()?.with_keys(&keys)?;
    let swap = match table.get("old").or(table.get("new")) {
        Some(_) => Some((table.text("old")?, table.require("new")?.list(Item::text)?)),
        None => None,
    };
    Ok(Edit {
        machine: table.text("machine")?,
        row: table.text("row")?,
        guard: table.optional_text("guard")?,
        swap,
        prepend: table.list("prepend", Item::text)?,
        append: table.list("append", Item::text)?,
    })
}

/// Checks a list of new identifiers, which must also differ from those in `taken`.
fn declare(kind: &str, names: &[Text], limit: usize, taken: &[Text]) -> Result<Vec<String>> {
    if let Some(extra) = names.get(limit) {
        return Err(extra.mistake(format!("too many {kind}s"), format!("the most is {limit}")));
    }
    for name in names {
        let word = name.value.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !word
            || !name.value.starts_with(|c: char| c.is_ascii_alphabetic())
            || name.value.len() > MAX_NAME
        {
            let advice = format!(
                "use up to {MAX_NAME} ASCII letters, digits and `_`, starting with a letter"
            );
            return Err(name.mistake(format!("this cannot name a {kind}"), advice));
        }
        if RESERVED.contains(&name.value.as_str()) {
            return Err(
                name.mistake(format!("`{}` is a reserved word", name.value), "choose another name")
            );
        }
    }
    distinct("name", taken.iter().chain(names))?;
    Ok(names.iter().map(|name| name.value.clone()).collect())
}

fn distinct<'a>(kind: &str, names: impl IntoIterator<Item = &'a Text>) -> Result<()> {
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
fn label(text: &Text) -> Result<String> {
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
