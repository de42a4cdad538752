//! A row of a table as a record.

use super::record::{Cell, Key, Record};
use csv_core::{ReadRecordResult, ReaderBuilder, Terminator};
use std::collections::BTreeSet;

const REQUIRED: [Key; 5] = [Key::Id, Key::At, Key::Offset, Key::Length, Key::Wavelength];
const MOST_BYTES: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;

/// Whether a line above the header is an event, which must not be passed over as a title.
pub(super) fn is_data(line: &[u8]) -> bool {
    let cells = line.split(|byte| b",;\t|".contains(byte)).map(<[u8]>::trim_ascii);
    cells.filter(|cell| !cell.is_empty() && cell.iter().all(u8::is_ascii_digit)).count() >= 3
}

pub(super) struct Table {
    parser: csv_core::Reader,
    columns: Vec<Option<Key>>,
    /// The current row's cells, unquoted and end to end, and where each ends.
    text: Vec<u8>,
    ends: Vec<usize>,
    /// How much of each is filled, while a quoted cell runs over several lines.
    partial: Option<(usize, usize)>,
}

impl Table {
    /// A table with this header, or `None` if the line is only a title.
    pub(super) fn with_header(
        line: &[u8],
        ignored: &mut BTreeSet<String>,
    ) -> Result<Option<Table>, String> {
        for delimiter in *b",;\t|" {
            let parser = ReaderBuilder::new()
                .delimiter(delimiter)
                .terminator(Terminator::Any(b'\n'))
                .build();
            let (text, ends) = (vec![0; MOST_BYTES], vec![0; MOST_COLUMNS]);
            let mut table = Table { parser, columns: Vec::new(), text, ends, partial: None };
            let Some(count) = table.split(line)? else { continue };
            let mut others = BTreeSet::new();
            let names = table.cells(count).map(String::from_utf8_lossy);
            table.columns = names.map(|name| Key::named(&name, &mut others)).collect();
            let uses =
                |key: &Key| table.columns.iter().filter(|column| **column == Some(*key)).count();
            if Key::ALL.iter().map(uses).sum::<usize>() < 2 {
                continue;
            }
            if let Some(key) = REQUIRED.iter().find(|key| uses(key) == 0) {
                return Err(format!("the header has no column `{key}`"));
            }
            if let Some(key) = Key::ALL.iter().find(|key| uses(key) > 1) {
                return Err(format!("the header has two columns `{key}`"));
            }
            ignored.append(&mut others);
            return Ok(Some(table));
        }
        Ok(None)
    }

    pub(super) fn is_mid_record(&self) -> bool {
        self.partial.is_some()
    }

    pub(super) fn read<'a>(
        &'a mut self,
        line: &[u8],
        record: &mut Record<'a>,
    ) -> Result<(), String> {
        record.is_blank = true;
        if self.partial.is_none() && (line.is_empty() || line.starts_with(b"#")) {
            return Ok(());
        }
        let Some(count) = self.split(line)? else { return Ok(()) };
        if self.cells(count).all(<[u8]>::is_empty) {
            return Ok(());
        }
        // A short row may be a cut-off one, whose missing wavelength would read as a refusal.
        let needed = self.columns.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        if count < needed || self.cells(count).skip(self.columns.len()).any(|cell| !cell.is_empty())
        {
            return Err(format!(
                "the row has {count} cells, and the header {}",
                self.columns.len()
            ));
        }
        record.is_blank = false;
        for (column, text) in self.columns.iter().zip(self.cells(count)) {
            if let Some(key) = column {
                let is_null = text.is_empty() || text.eq_ignore_ascii_case(b"null");
                record.cells[*key as usize] =
                    if is_null { Cell::Null } else { Cell::Text(text.into()) };
            }
        }
        Ok(())
    }

    /// Takes in a line, and returns the number of cells if it ends a row.
    fn split(&mut self, line: &[u8]) -> Result<Option<usize>, String> {
        let (mut bytes, mut count) = self.partial.take().unwrap_or_default();
        // The parser takes empty input for the end of the file.
        for input in [line, b"\n"].into_iter().filter(|input| !input.is_empty()) {
            let (result, _, wrote, ended) =
                self.parser.read_record(input, &mut self.text[bytes..], &mut self.ends[count..]);
            (bytes, count) = (bytes + wrote, count + ended);
            match result {
                ReadRecordResult::Record => return Ok(Some(count)),
                ReadRecordResult::InputEmpty => {}
                _ => return Err("the row is too long; is a quotation mark left open?".to_owned()),
            }
        }
        self.partial = Some((bytes, count));
        Ok(None)
    }

    fn cells(&self, count: usize) -> impl Iterator<Item = &[u8]> {
        self.ends[..count]
            .iter()
            .scan(0, |start, &end| Some(self.text[std::mem::replace(start, end)..end].trim_ascii()))
    }
}
