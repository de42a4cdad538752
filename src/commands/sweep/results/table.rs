//! Tables, as CSV and for the terminal.

use crate::commands::study::text_cell;
use crate::commands::sweep::Folder;
use crate::commands::sweep::manifest::Manifest;
use crate::commands::sweep::plan::Fallible;
use burstcheck_spec::text::{Column, table};
use serde_json::Value;

/// More than this is for a file, not a terminal.
const MOST_LINES: usize = 100;

/// The named cells of one line. The first cell of a name stands.
#[derive(Clone)]
pub(super) struct Row(Vec<(String, String)>);

impl Row {
    /// A point's number, and what sets it apart.
    pub(super) fn of(manifest: &Manifest, keys: &[&str], index: usize) -> Row {
        let mut row = Row(vec![("point".into(), (index + 1).to_string())]);
        keys.iter().for_each(|key| row.add(key, &manifest.points[index].value(key).into()));
        row
    }

    /// Adds a value, or each field of an object as `name_field`. A loss is `loss`, `low` and `high`,
    /// as in the CSV of `simulate`. Lists are left out.
    pub(super) fn add(&mut self, name: &str, value: &Value) {
        let cell = match value {
            Value::Array(_) => return,
            Value::Object(fields) => {
                return fields.iter().for_each(|(field, value)| match (name, field.as_str()) {
                    (_, "mean") => self.add(name, value),
                    ("" | "loss", _) => self.add(field, value),
                    _ => self.add(&format!("{name}_{field}"), value),
                });
            }
            Value::Null => String::new(),
            Value::String(text) if !is_plain(text) => text_cell(text),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        if !self.0.iter().any(|(other, _)| other == name) {
            self.0.push((name.to_owned(), cell));
        }
    }
}

fn is_plain(text: &str) -> bool {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "+-._:/".contains(c);
    !text.starts_with(['+', '-']) && text.chars().all(is_safe)
}

/// A table whose columns are all the names that its rows have.
#[derive(Default)]
pub(super) struct Csv {
    columns: Vec<String>,
    /// Each line, and the number of columns that were known when it was added.
    lines: Vec<(String, usize)>,
}

impl Csv {
    pub(super) fn push(&mut self, row: &Row) {
        let mut cells = vec![""; self.columns.len()];
        for (name, cell) in &row.0 {
            match self.columns.iter().position(|column| column == name) {
                Some(column) => cells[column] = cell,
                None => {
                    self.columns.push(name.clone());
                    cells.push(cell);
                }
            }
        }
        self.lines.push((cells.join(","), cells.len()));
    }

    pub(super) fn write(&self, out: &Folder, name: &str) -> Fallible<()> {
        let cell = |name: &String| if is_plain(name) { name.clone() } else { text_cell(name) };
        out.write(name, |to| {
            writeln!(to, "{}", self.columns.iter().map(cell).collect::<Vec<_>>().join(","))?;
            let mut lines = self.lines.iter();
            lines.try_for_each(|(line, known)| {
                writeln!(to, "{line}{}", ",".repeat(self.columns.len() - known))
            })
        })
    }
}

/// Lines in columns, without those that are empty below the header.
pub(super) fn aligned(header: &[&str], lines: &[Vec<String>]) -> String {
    let mut text = table(header, &lines[..lines.len().min(MOST_LINES)], Column::Left);
    if lines.len() > MOST_LINES {
        text += &format!("and {} more\n", lines.len() - MOST_LINES);
    }
    text
}
