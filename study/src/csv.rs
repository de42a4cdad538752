//! Tables as CSV, in which users' text stays text.

use burstcheck_network::printable;
use csv::{QuoteStyle, StringRecord, WriterBuilder};
use std::io::{self, Write};

/// A table whose columns are all the names that its rows have, in the order in which they came.
#[derive(Default)]
pub(crate) struct Csv {
    columns: Vec<String>,
    /// Each lacks the columns that came after it.
    rows: Vec<StringRecord>,
}

impl Csv {
    /// Adds a row of named cells. A cell of text must have been through [`quoted`] or [`cell`].
    pub(crate) fn push(&mut self, row: &[(impl AsRef<str>, String)]) {
        let mut cells = vec![""; self.columns.len()];
        for (name, cell) in row {
            match self.columns.iter().position(|column| column == name.as_ref()) {
                Some(column) => cells[column] = cell,
                None => {
                    self.columns.push(name.as_ref().to_owned());
                    cells.push(cell);
                }
            }
        }
        self.rows.push(cells.into());
    }

    pub(crate) fn write(&self, to: &mut dyn Write) -> io::Result<()> {
        if self.columns.is_empty() {
            return writeln!(to);
        }
        // A node called 1 has quotes and the number 1 has none, so each cell brings its own.
        let mut writer = WriterBuilder::new().quote_style(QuoteStyle::Never).from_writer(to);
        writer.write_record(self.columns.iter().map(|name| cell(name))).map_err(cause)?;
        for row in &self.rows {
            let padded = row.iter().chain(std::iter::repeat(""));
            writer.write_record(padded.take(self.columns.len())).map_err(cause)?;
        }
        writer.flush()
    }
}

/// Keeps the kind of a failure to write, since a full disk gets advice of its own.
fn cause(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}

/// Text, [`quoted`] unless it is one plain word.
pub(crate) fn cell(text: &str) -> String {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "+-._:/".contains(c);
    let is_plain = !text.starts_with(['+', '-']) && text.chars().all(is_safe);
    if is_plain { text.to_owned() } else { quoted(text) }
}

/// Text in quotes, with an apostrophe in front if a spreadsheet would take it for a formula.
pub(crate) fn quoted(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", printable(text).replace('"', "\"\""))
}
