//! A recorded list of bursts, to replay in place of random traffic.

use crate::demands::Names;
use crate::error::{Error, Result, quoted};
use crate::read::table::{Row, Table};
use crate::read::{self, Numbers};
use crate::scenario::{ticks, ticks_per};
use crate::topology::Demand;
use crate::{ReadOptions, Topology};
use burstcheck_spec::Ticks;

/// One burst of a recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecordedBurst {
    /// When its source sends the setup.
    pub at: Ticks,
    /// Its index among the network's flows.
    pub flow: usize,
    /// Its offset on reaching the edge switch.
    pub offset: Ticks,
    /// Its length.
    pub length: Ticks,
}

/// A burst whose route is not yet known. Its weight is its length.
pub(crate) struct Entry {
    pub(crate) demand: Demand,
    pub(crate) at: Ticks,
    pub(crate) offset: Option<Ticks>,
    pub(crate) length: Ticks,
}

const TIME: &[&str] = &["time", "at", "arrival", "t", "timestamp"];
const SOURCE: &[&str] = &["source", "src", "from"];
const DESTINATION: &[&str] = &["destination", "dst", "dest", "target", "to"];
const LENGTH: &[&str] = &["length", "duration"];

/// A column, and the ticks in the unit that its header names.
#[derive(Clone, Copy)]
struct Column(usize, Option<u64>);

fn column(header: &Row, names: &[&str]) -> Option<Column> {
    header.cells.iter().enumerate().find_map(|(index, cell)| {
        let words = read::words(cell);
        let unit = words.last().and_then(|word| ticks_per(word));
        names.contains(&words.first()?.as_str()).then_some(Column(index, unit))
    })
}

fn digits(cell: &str) -> &str {
    let digits = cell.trim_end_matches(char::is_alphabetic).trim_end();
    if digits.ends_with(|c: char| c.is_ascii_digit()) { digits } else { cell }
}

/// The bursts in order of time, and in the file's order within an instant.
pub(crate) fn parse(
    bytes: &[u8],
    topology: &Topology,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Entry>> {
    let table = Table::parse(&read::decode(bytes, options, notes)?, notes)?;
    let found = table.rows.iter().take(30).enumerate().find_map(|(at, header)| {
        let [time, source, destination, length] =
            [TIME, SOURCE, DESTINATION, LENGTH].map(|names| column(header, names));
        Some((header, &table.rows[at + 1..], [time?, source?, destination?, length?]))
    });
    let (header, rows, [time, source, destination, length]) = found.ok_or_else(|| {
        let line = table.rows.first().map_or(1, |row| row.line);
        Error::at(line, "expected a header such as `time_us,source,destination,length_us`")
    })?;
    let offset = column(header, &["offset"]);
    let ends = rows.iter().flat_map(|row| [row.cell(source.0), row.cell(destination.0)]);
    let names = Names::new(topology, ends, notes);
    let times = rows.iter().flat_map(|row| {
        [time, length].into_iter().chain(offset).map(|column| digits(row.cell(column.0)))
    });
    let numbers = Numbers::infer(times, options.decimal, table.delimiter, notes);
    let entry = |row: &Row| {
        let line = row.line;
        let (source, destination) =
            (names.find(row.cell(source.0), line)?, names.find(row.cell(destination.0), line)?);
        let length = duration(row, length, &numbers)?;
        if row.cells.len() > header.cells.len() {
            return Err(Error::at(line, "this row has more cells than the header"));
        }
        if source == destination || length == Ticks(0) {
            return Err(Error::at(
                line,
                "a burst needs two different nodes and a length of at least 1ps",
            ));
        }
        let offset = offset.filter(|column| !row.cell(column.0).is_empty());
        let offset = offset.map(|column| duration(row, column, &numbers)).transpose()?;
        let demand = Demand { source, destination, weight: length.0 as f64, line };
        Ok(Entry { demand, at: duration(row, time, &numbers)?, offset, length })
    };
    let mut entries = rows.iter().map(entry).collect::<Result<Vec<_>>>()?;
    if !entries.is_sorted_by_key(|entry| entry.at) {
        notes.push("the bursts are not in order of time, so they were sorted".into());
        entries.sort_by_key(|entry| entry.at);
    }
    Ok(entries)
}

fn duration(row: &Row, column: Column, numbers: &Numbers) -> Result<Ticks> {
    let cell = row.cell(column.0);
    let fault = |cause: &str| Error::at(row.line, format!("{} {cause}", quoted(cell)));
    let number = numbers.parse(digits(cell), row.line)?;
    let unit = match cell[digits(cell).len()..].trim() {
        "" => column.1.or((number == 0.0).then_some(1)),
        unit => ticks_per(unit),
    };
    let unit = unit.ok_or_else(|| {
        fault("needs a unit (s, ms, us, ns or ps), in the cell or in the header as in `time_us`")
    })?;
    ticks(number, unit).ok_or_else(|| fault("is not from 0 to 1000000s"))
}
