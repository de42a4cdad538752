//! The sheets of a workbook, and which of them to read.

use super::table::{Row, Table};
use super::words::{self, among, words};
use crate::error::{Error, Result, bail, quoted};

pub(crate) struct Sheet {
    pub(super) name: String,
    pub(super) table: Table,
}

/// Words in the name of a sheet that say what it holds.
pub(super) const LINKS: &str = "links link edges edge fibres fibers arcs";
pub(super) const NODES: &str = "nodes node sites cities vertices";
pub(crate) const DEMANDS: &str = "demands demand traffic service services";
pub(crate) const BURSTS: &str = "bursts burst trace recorded recording";

impl Sheet {
    /// By the first word of its name that says what it holds, so `Link traffic` holds links.
    fn purpose(&self) -> Option<&'static str> {
        words(&self.name).iter().find_map(|word| {
            let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
            [LINKS, NODES, DEMANDS, BURSTS].into_iter().find(|names| among(names, word))
        })
    }

    pub(super) fn is_called(&self, names: &str) -> bool {
        self.purpose() == Some(names)
    }

    pub(super) fn blame(&self, error: Error) -> Error {
        error.in_sheet(&self.name)
    }

    /// Whether it is meant as a table of pairs, so that a fault in it must not be passed over.
    fn claims_pairs(&self) -> bool {
        let names_ends = |row: &Row| row.cells.iter().filter_map(|c| words::end(c)).count() > 1;
        self.table.rows.iter().take(30).any(names_ends)
            || self.table.rows.iter().any(|row| row.check_all().is_err())
    }
}

/// Reads the sheet that is called by one of the `names`, or else the only one that can be read.
/// A note lists the others, but for one that is `also` used.
pub(crate) fn choose<T>(
    book: &[Sheet],
    names: &str,
    also: Option<&Sheet>,
    notes: &mut Vec<String>,
    read: impl Fn(&Table) -> Result<T>,
) -> Result<T> {
    let those = |purpose| book.iter().filter(|s| s.purpose() == purpose).collect::<Vec<_>>();
    let mut candidates: Vec<_> = book.iter().filter(|sheet| sheet.is_called(names)).collect();
    if candidates.is_empty() {
        candidates = if book.len() == 1 { vec![&book[0]] } else { those(None) };
    }
    let alone = candidates.len() == 1;
    let mut readings: Vec<_> = candidates.into_iter().map(|s| (s, read(&s.table))).collect();
    readings.retain(|(sheet, reading)| alone || reading.is_ok() || sheet.claims_pairs());
    let wanted = names.split(' ').next().unwrap_or_default();
    if readings.len() > 1 {
        let rivals = listed(readings.iter().map(|(sheet, _)| *sheet));
        bail!("the sheets {rivals} could each hold the {wanted}; call just one of them `{wanted}`");
    }
    let Some((sheet, reading)) = readings.pop() else {
        let all = listed(book.iter());
        bail!("none of the sheets {all} reads as {wanted}; call the right one `{wanted}`");
    };
    let is_used =
        |other: &Sheet| other.name == sheet.name || also.is_some_and(|s| s.name == other.name);
    let others = listed(book.iter().filter(|other| !is_used(other)));
    if !others.is_empty() {
        notes.push(format!("the sheet {} is read; sheets not used: {others}", quoted(&sheet.name)));
    }
    reading.map_err(|error| sheet.blame(error))
}

fn listed<'a>(sheets: impl Iterator<Item = &'a Sheet>) -> String {
    sheets.map(|sheet| quoted(&sheet.name)).collect::<Vec<_>>().join(", ")
}
