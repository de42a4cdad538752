//! A recorded list of bursts, to replay in place of random traffic.

use crate::error::{Error, Result, bail, bail_at, quoted};
use crate::names::Names;
use crate::read::table::{Row, Table};
use crate::read::{self, Numbers, Source, sheets};
use crate::scenario::{bytes, bytes_per, sending_time, ticks, ticks_per};
use crate::topology::Demand;
use crate::{Format, ReadOptions, Topology};
use burstcheck_spec::Ticks;

/// One burst of a recording.
///
/// ```
/// use burstcheck_network::{Network, RecordedBurst, Scenario, format_duration};
///
/// let folder = tempfile::tempdir()?;
/// let table = folder.path().join("bursts.csv");
/// std::fs::write(&table, "time_us,source,destination,length_us\n3,0,2,120\n")?;
/// let mut scenario = Scenario::from_toml("topology = 'line:3'")?;
/// scenario.recorded = Some(table);
/// let network = Network::new(&scenario)?;
/// let burst: RecordedBurst = network.recorded().unwrap()[0];
/// assert_eq!(format_duration(burst.length), "120us");
/// assert_eq!(network.flows()[burst.flow].destination, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

/// What each column holds, its names, and the words that may go with them. The last is optional.
const COLUMNS: [(&str, &str, &str); 5] = [
    ("the time", "time at arrival t timestamp", "burst time"),
    ("the source", "source src from", "burst node id name"),
    ("the destination", "destination dst dest target to", "burst node id name"),
    ("the length", "length duration size", "burst time"),
    ("the offset", "offset", "burst time"),
];

/// A column, and the unit that its header names.
#[derive(Clone, Copy)]
struct Column(usize, Option<Unit>);

#[derive(Clone, Copy)]
enum Unit {
    Ticks(u64),
    Bytes(u64),
}

impl Unit {
    fn named(name: &str) -> Option<Unit> {
        ticks_per(name).map(Unit::Ticks).or(bytes_per(name).map(Unit::Bytes))
    }

    /// The unit that ends a heading, and the words before it. Case tells bytes from bits.
    fn of_heading(heading: &str) -> (Option<Unit>, Vec<String>) {
        let whole = heading.trim_end_matches(|c: char| !c.is_alphanumeric());
        let start = whole.trim_end_matches(char::is_alphanumeric);
        let size = bytes_per(&whole[start.len()..]).map(Unit::Bytes);
        let mut words = read::words(if size.is_some() { start } else { heading });
        let unit = size.or_else(|| Unit::named(&words.pop_if(|last| Unit::named(last).is_some())?));
        words.pop_if(|word| unit.is_some() && word == "in");
        (unit, words)
    }
}

/// Least if the whole of a heading, less its unit, is one of the names, and more if it has fillers.
fn rank(heading: &str, names: &str, fillers: &str) -> Option<u8> {
    let (unit, mut words) = Unit::of_heading(heading);
    // A size stands for the length only where no column has a duration.
    let is_size = matches!(unit, Some(Unit::Bytes(_))) || words.iter().any(|word| word == "size");
    let least = 2 * u8::from(is_size);
    if is_size && words.is_empty() {
        words.push("size".into());
    }
    if read::among(names, &words.concat()) {
        return Some(least);
    }
    words.retain(|word| !read::among(fillers, word));
    read::among(names, &words.concat()).then_some(least + 1)
}

/// The header's index among the rows, the four columns that it must have, and the offset's.
fn columns(table: &Table, notes: &mut Vec<String>) -> Result<(usize, [Column; 4], Option<Column>)> {
    let expected = "expected a header such as `time_us,source,destination,length_us`";
    let has = |row: &Row, names, fillers| {
        row.cells.iter().any(|cell| rank(cell, names, fillers).is_some())
    };
    let missing = |row| COLUMNS[..4].iter().filter(|c| !has(row, c.1, c.2)).count();
    let rows = table.rows.iter().take(30).enumerate();
    let (at, header) =
        rows.min_by_key(|(_, row)| missing(row)).ok_or_else(|| Error::at(1, expected))?;
    let cells = header.cells.iter().map(String::as_str).enumerate();
    let cells: Vec<_> = cells.filter(|(_, name)| !name.is_empty()).collect();
    let mut found = [None; 5];
    for (index, (what, names, fillers)) in found.iter_mut().zip(COLUMNS) {
        *index = read::best(&cells, |name| rank(name, names, fillers), what, header.line)?;
    }
    notes.extend(read::unused(&cells, &found));
    let column = |i: usize| {
        let unit = |index| Unit::of_heading(header.cell(index)).0;
        found[i].map(|index| Column(index, unit(index)))
    };
    let [time, source, destination, length] = [0, 1, 2, 3].map(|i| {
        let cause = || format!("{expected}; no column is {}", COLUMNS[i].0);
        column(i).ok_or_else(|| Error::at(header.line, cause()))
    });
    Ok((at, [time?, source?, destination?, length?], column(4)))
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
    bit_rate: u64,
    notes: &mut Vec<String>,
) -> Result<Vec<Entry>> {
    if ![Format::Auto, Format::Csv, Format::Xlsx, Format::EdgeList].contains(&options.format) {
        bail!(
            "a recording has a burst on each row, so its format is csv or xlsx, not {}",
            options.format
        );
    }
    let read = |table: &Table| {
        let mut notes = table.notes.clone();
        Ok((entries(table, topology, options, bit_rate, &mut notes)?, notes))
    };
    let (entries, own) = match Source::new(bytes, options, notes)? {
        // No graph holds bursts, so what opens like one is a title.
        Source::Table(text) | Source::Graph(_, text) => read(&Table::parse(&text)?)?,
        Source::Workbook(book) => sheets::choose(&book, sheets::BURSTS, None, notes, read)?,
    };
    notes.extend(own);
    Ok(entries)
}

fn entries(
    table: &Table,
    topology: &Topology,
    options: &ReadOptions,
    bit_rate: u64,
    notes: &mut Vec<String>,
) -> Result<Vec<Entry>> {
    let (at, [time, source, destination, length], offset) = columns(table, notes)?;
    let (header, rows) = (&table.rows[at], &table.rows[at + 1..]);
    header.check_all()?;
    let ends = rows.iter().flat_map(|row| [row.cell(source.0), row.cell(destination.0)]);
    let names = Names::new(topology, ends, notes);
    let times = rows.iter().flat_map(|row| {
        [time, length].into_iter().chain(offset).map(|column| digits(row.cell(column.0)))
    });
    let numbers = Numbers::infer(times, options.decimal, table.delimiter, notes);
    let entry = |row: &Row| {
        let line = row.line;
        row.check([time, source, destination, length].into_iter().chain(offset).map(|c| c.0))?;
        let source = names.find(row.cell(source.0), line)?;
        let destination = names.find(row.cell(destination.0), line)?;
        let length = duration(row, length, &numbers, Some(bit_rate))?;
        if row.cells.len() > header.cells.len() {
            bail_at!(line, "this row has more cells than the header");
        }
        if source == destination || length == Ticks(0) {
            bail_at!(line, "a burst needs two different nodes and a length of at least 1ps");
        }
        let offset = offset.filter(|column| !row.cell(column.0).is_empty());
        let offset = offset.map(|column| duration(row, column, &numbers, None)).transpose()?;
        let demand = Demand { source, destination, weight: length.0 as f64, line };
        Ok(Entry { demand, at: duration(row, time, &numbers, None)?, offset, length })
    };
    let mut entries = rows.iter().map(entry).collect::<Result<Vec<_>>>()?;
    if !entries.is_sorted_by_key(|entry| entry.at) {
        notes.push("the bursts are not in order of time, so they were sorted".into());
        entries.sort_by_key(|entry| entry.at);
    }
    Ok(entries)
}

/// The cell may be a size if there is a `bit_rate`.
fn duration(row: &Row, column: Column, numbers: &Numbers, bit_rate: Option<u64>) -> Result<Ticks> {
    let cell = row.cell(column.0);
    let fault = |cause: &str| Error::at(row.line, format!("{} {cause}", quoted(cell)));
    let number = numbers.exact(digits(cell), row.line)?;
    let unit = match cell[digits(cell).len()..].trim() {
        "" => column.1.or((number.parse() == Ok(0.0)).then_some(Unit::Ticks(1))),
        unit => Unit::named(unit),
    };
    match (unit, bit_rate) {
        (Some(Unit::Ticks(unit)), _) => {
            ticks(&number, unit).ok_or_else(|| fault("is not from 0 to 1000000s"))
        }
        (Some(Unit::Bytes(unit)), Some(bit_rate)) => bytes(&number, unit)
            .map(|bytes| sending_time(bytes, bit_rate))
            .ok_or_else(|| fault("is not from 1B to 100GB")),
        (_, Some(_)) => Err(fault(
            "needs a unit (s, ms, us, ns or ps; or B, kB, MB or GB), in the cell or in the header as in `length_us`",
        )),
        (_, None) => Err(fault(
            "needs a unit (s, ms, us, ns or ps), in the cell or in the header as in `time_us`",
        )),
    }
}
