//! An amendment as its author wrote it.

use super::declare::{Kind, distinct, label, one_line};
use super::error::Result;
use super::row::{BODY_KEYS, ROW_KEYS, RowText};
use super::table::{Item, Table, Text};
use super::{Amendment, AmendmentKind};
use crate::Role;

const KEYS: [&str; 16] = [
    "name",
    "kind",
    "reason",
    "optional",
    "assumes",
    "free_within",
    "free_later_by",
    "parameters",
    "messages",
    "source",
    "edge",
    "core",
    "destination",
    "removals",
    "rows",
    "edits",
];
const EDIT_KEYS: [&str; 10] =
    ["machine", "row", "from", "on", "guard", "to", "old", "new", "prepend", "append"];

#[derive(Clone, Debug)]
pub(super) struct AmendmentText {
    pub(super) summary: Amendment,
    pub(super) assumptions: Vec<Change>,
    pub(super) free_within: Option<Change>,
    pub(super) free_later_by: Option<Text>,
    pub(super) parameters: Vec<(Text, Change)>,
    /// Each with its fields.
    pub(super) messages: Vec<(Text, Vec<Text>)>,
    /// New states, variables and timers.
    pub(super) names: Vec<(Kind, Text)>,
    /// Each with the name of its machine.
    pub(super) removals: Vec<(Text, RowText)>,
    pub(super) rows: Vec<NewRow>,
    pub(super) edits: Vec<Edit>,
}

#[derive(Clone, Debug)]
pub(super) struct NewRow {
    pub(super) machine: Text,
    pub(super) row: RowText,
    pub(super) replaces: Option<RowText>,
}

/// A change to part of a row, so that several amendments can touch one row independently.
#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub(super) machine: Text,
    pub(super) row: Text,
    pub(super) from: Option<Change>,
    pub(super) on: Option<Change>,
    pub(super) guard: Option<Change>,
    pub(super) to: Option<Change>,
    pub(super) swap: Option<(Text, Vec<Text>)>,
    pub(super) prepend: Vec<Text>,
    pub(super) append: Vec<Text>,
}

/// `{ old = "...", new = "..." }`, or the new text alone.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub(super) old: Option<Text>,
    pub(super) new: Text,
}

pub(super) fn amendments(root: &Table<'_>) -> Result<Vec<AmendmentText>> {
    let tables = root.list("amendments", |item| item.table()?.with_keys(&KEYS))?;
    let names = tables.iter().map(|table| table.text("name")).collect::<Result<Vec<_>>>()?;
    distinct("amendment", &names)?;
    tables.iter().map(amendment).collect()
}

fn amendment(table: &Table<'_>) -> Result<AmendmentText> {
    let kind = table.optional_text("kind")?;
    let summary = Amendment {
        name: label(&table.text("name")?)?,
        kind: kind.map_or(Ok(AmendmentKind::RepairsDesign), |kind| kind.parse())?,
        reason: one_line(&table.text("reason")?.value),
        optional: table.get("optional").map_or(Ok(false), Item::flag)?,
    };
    Ok(AmendmentText {
        summary,
        assumptions: table.list("assumes", |item| change(item, Item::text))?,
        free_within: table
            .get("free_within")
            .map(|item| change(item, Item::formula))
            .transpose()?,
        free_later_by: table.get("free_later_by").map(Item::formula).transpose()?,
        parameters: table.named("parameters", |item| change(item, Item::formula))?,
        messages: table.named("messages", |item| item.list(Item::text))?,
        names: names(table)?,
        removals: table.list("removals", removal)?,
        rows: table.list("rows", new_row)?,
        edits: table.list("edits", edit)?,
    })
}

fn names(amendment: &Table<'_>) -> Result<Vec<(Kind, Text)>> {
    let mut names = Vec::new();
    for &role in Role::ALL {
        let Some(item) = amendment.get(role.name()) else { continue };
        let table = item.table()?.with_keys(&["states", "variables", "timers"])?;
        for (key, kind) in [
            ("states", Kind::State(role)),
            ("variables", Kind::Variable(role)),
            ("timers", Kind::Timer(role)),
        ] {
            names.extend(table.list(key, |item| Ok((kind, item.text()?)))?);
        }
    }
    Ok(names)
}

fn removal(item: Item<'_>) -> Result<(Text, RowText)> {
    let table = item.table()?.with_keys(&[&["machine"], &ROW_KEYS[..]].concat())?;
    Ok((table.text("machine")?, RowText::read(&table, table.text("id")?)?))
}

fn new_row(item: Item<'_>) -> Result<NewRow> {
    let table = item.table()?.with_keys(&[&["machine", "replaces"], &ROW_KEYS[..]].concat())?;
    let id = table.text("id")?;
    let replaced =
        |item: Item<'_>| RowText::read(&item.table()?.with_keys(&BODY_KEYS)?, id.clone());
    Ok(NewRow {
        machine: table.text("machine")?,
        replaces: table.get("replaces").map(replaced).transpose()?,
        row: RowText::read(&table, id)?,
    })
}

fn edit(item: Item<'_>) -> Result<Edit> {
    let table = item.table()?.with_keys(&EDIT_KEYS)?;
    let part = |key| table.get(key).map(|item| change(item, Item::text)).transpose();
    let swap = match table.get("old").or(table.get("new")) {
        Some(_) => Some((table.text("old")?, table.require("new")?.list(Item::text)?)),
        None => None,
    };
    Ok(Edit {
        machine: table.text("machine")?,
        row: table.text("row")?,
        from: part("from")?,
        on: part("on")?,
        guard: part("guard")?,
        to: part("to")?,
        swap,
        prepend: table.list("prepend", Item::text)?,
        append: table.list("append", Item::text)?,
    })
}

fn change<'a>(item: Item<'a>, read: fn(Item<'a>) -> Result<Text>) -> Result<Change> {
    let Ok(table) = item.table() else { return Ok(Change { old: None, new: read(item)? }) };
    let table = table.with_keys(&["old", "new"])?;
    Ok(Change { old: Some(read(table.require("old")?)?), new: read(table.require("new")?)? })
}
