//! Tables, as CSV and for the terminal.

use crate::csv;
use crate::sweep::manifest::Manifest;
use burstcheck_spec::text::{Column, table};
use serde_json::Value;

/// More than this is for a file, not a terminal.
const MOST_LINES: usize = 100;

/// The named cells of one line. The first cell of a name stands.
#[derive(Clone)]
pub(super) struct Row(pub(super) Vec<(String, String)>);

impl Row {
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
            Value::String(text) => csv::cell(text),
            other => other.to_string(),
        };
        if !self.0.iter().any(|(other, _)| other == name) {
            self.0.push((name.to_owned(), cell));
        }
    }

    pub(super) fn add_fields(&mut self, object: &Value, keys: &[&str]) {
        keys.iter().for_each(|key| self.add(key, &object[key]));
    }
}

/// A line for each point, which starts with its number and what sets it apart.
pub(super) struct Listing<'a> {
    manifest: &'a Manifest,
    keys: Vec<&'a str>,
    lines: Vec<Vec<String>>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(manifest: &'a Manifest) -> Self {
        Listing { manifest, keys: manifest.keys(), lines: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    /// The same start, for a row of CSV.
    pub(super) fn row(&self, index: usize) -> Row {
        let mut row = Row(vec![("point".into(), (index + 1).to_string())]);
        self.keys
            .iter()
            .for_each(|key| row.add(key, &self.manifest.points[index].value(key).into()));
        row
    }

    pub(super) fn push(&mut self, index: usize, cells: &[String]) {
        let mut line = vec![(index + 1).to_string()];
        line.extend(self.keys.iter().map(|key| self.manifest.points[index].value(key).to_owned()));
        line.extend_from_slice(cells);
        self.lines.push(line);
    }

    /// For the terminal. `headings` are those of the cells that were pushed.
    pub(super) fn text(&self, headings: &[&str]) -> String {
        let header = [&["point"], &self.keys[..], headings].concat();
        let (shown, rest) = self.lines.split_at(self.len().min(MOST_LINES));
        let text = table(&header, shown, Column::Left);
        if rest.is_empty() { text } else { format!("{text}and {} more\n", rest.len()) }
    }
}
