//! A row as its author wrote it.

use super::declare::{label, one_line};
use super::error::Result;
use super::lexer::Tokens;
use super::table::{Item, Table, Text};

/// The keys that decide what a row does.
pub(super) const BODY_KEYS: [&str; 5] = ["from", "on", "guard", "do", "to"];
pub(super) const ROW_KEYS: [&str; 7] = ["id", "from", "on", "guard", "do", "to", "clause"];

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
    /// Where in the file its table starts.
    pub(super) start: usize,
    /// Where each edit of it names it.
    pub(super) edited_at: Vec<usize>,
}

/// The first part in which two rows differ, and that part of each, where it has one.
pub(super) struct Difference<'a> {
    pub(super) key: &'static str,
    pub(super) ours: Option<&'a Text>,
    pub(super) theirs: Option<&'a Text>,
}

impl RowText {
    pub(super) fn read(table: &Table<'_>, id: Text) -> Result<RowText> {
        label(&id)?;
        let clause = table.optional_text("clause")?;
        Ok(RowText {
            id,
            from: table.text("from")?,
            on: table.text("on")?,
            guard: table.optional_text("guard")?,
            actions: table.list("do", Item::text)?,
            to: table.text("to")?,
            clause: clause.map_or(String::new(), |text| one_line(&text.value)),
            amended_by: Vec::new(),
            start: table.start(),
            edited_at: Vec::new(),
        })
    }

    pub(super) fn difference<'a>(&'a self, other: &'a RowText) -> Option<Difference<'a>> {
        let mut parts = vec![
            ("from", Some(&self.from), Some(&other.from)),
            ("on", Some(&self.on), Some(&other.on)),
            ("guard", self.guard.as_ref(), other.guard.as_ref()),
        ];
        let actions = 0..self.actions.len().max(other.actions.len());
        parts.extend(actions.map(|i| ("do", self.actions.get(i), other.actions.get(i))));
        parts.push(("to", Some(&self.to), Some(&other.to)));
        let (key, ours, theirs) = parts.into_iter().find(|(_, a, b)| !same(*a, *b))?;
        Some(Difference { key, ours, theirs })
    }
}

/// Whether both are absent, or both have the same words, whatever their spacing.
pub(super) fn same<'a>(a: impl Into<Option<&'a Text>>, b: impl Into<Option<&'a Text>>) -> bool {
    let words = |text: &'a Text| {
        Tokens::new(text).map_or_else(|_| vec![text.value.as_str()], |tokens| tokens.words())
    };
    a.into().map(words) == b.into().map(words)
}
