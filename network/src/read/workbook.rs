//! Excel workbooks, `.xlsx` and `.xls`, as tables. A small file can unpack to any size, so each is
//! measured first.

use super::options::Decimal;
use super::sheets::Sheet;
use super::table::{Row, Table};
use super::{cell, foreign, xml};
use crate::error::{Error, Result, bail};
use crate::limits;
use calamine::{Data, Reader, SheetType, Xls, Xlsx};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{Cursor, Read};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND: &[u8] = b"\xd0\xcf\x11\xe0";

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread will become an error, so that a program's hook need not print it.
#[doc(hidden)]
pub fn is_panic_expected() -> bool {
    IS_GUARDED.get()
}

pub(super) fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND)
}

/// The sheets that are not empty.
pub(super) fn read(bytes: &[u8], decimal: Decimal) -> Result<Vec<Sheet>> {
    limits::check_size(bytes.len(), "")?;
    let mut book = Book { decimal, sheets: Vec::new(), rows: BTreeMap::new(), cells: 0, bytes: 0 };
    let read = if bytes.starts_with(ZIP) { read_xlsx } else { read_xls };
    // calamine indexes past the end of some damaged records.
    let guarded = std::panic::AssertUnwindSafe(|| read(bytes, &mut book));
    IS_GUARDED.set(true);
    let outcome = std::panic::catch_unwind(guarded);
    IS_GUARDED.set(false);
    outcome.map_err(|_| damaged("a record is cut short"))??;
    if book.sheets.is_empty() {
        bail!("the workbook is empty");
    }
    Ok(book.sheets)
}

fn damaged(error: impl Display) -> Error {
    Error::new(format!("this workbook is damaged: {error}"))
}

fn read_xlsx(bytes: &[u8], book: &mut Book) -> Result<()> {
    measure_archive(bytes)?;
    let mut xlsx = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = xlsx.sheets_metadata().to_vec();
    check_sheets(sheets.len())?;
    for sheet in sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let mut cells = xlsx.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let value = match Data::from(cell.value) {
                Data::Empty if cell.formula.is_some() => Data::String(cell::UNSAVED.into()),
                value => value,
            };
            book.put(cell.pos.0 as usize, cell.pos.1 as usize, &value)?;
        }
        book.end_sheet(&sheet.name);
    }
    Ok(())
}

fn check_sheets(count: usize) -> Result<()> {
    if count > limits::SHEETS {
        bail!("over the limit of {} sheets", limits::SHEETS);
    }
    Ok(())
}

/// Unpacks every part, since the sizes that an archive declares may be false.
fn measure_archive(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let has = |part: &str| archive.index_for_name(part).is_some();
    for (part, name) in [
        ("xl/workbook.bin", "a binary .xlsb workbook"),
        ("content.xml", "an OpenDocument file (.ods)"),
        ("word/document.xml", "a Word document"),
        ("visio/document.xml", "a Visio drawing"),
        ("Index/Document.iwa", "a Numbers document"),
        ("doc.kml", "KMZ"),
    ] {
        if has(part) {
            return Err(foreign::refusal(name));
        }
    }
    if !has("[Content_Types].xml") && !has("xl/workbook.xml") {
        bail!("this is a zip archive; unpack it first");
    }
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let mut part = Vec::new();
        let room = (limits::FILE_BYTES - unpacked) as u64;
        let entry = archive.by_index(index).map_err(damaged)?;
        unpacked += entry.take(room + 1).read_to_end(&mut part).map_err(damaged)?;
        limits::check_size(unpacked, " when unpacked")?;
        if let Some(text) = str::from_utf8(&part).ok().filter(|text| text.trim_end().ends_with('>'))
        {
            xml::check_shape(text).map_err(|error| error.about("a part of the workbook"))?;
        }
    }
    Ok(())
}

fn read_xls(bytes: &[u8], book: &mut Book) -> Result<()> {
    measure_records(bytes)?;
    let mut xls = Xls::new(Cursor::new(bytes)).map_err(damaged)?;
    for name in xls.sheet_names() {
        let range = xls.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            book.put(top as usize + row, left as usize + column, value)?;
        }
        book.end_sheet(&name);
    }
    Ok(())
}

/// The kinds of record in an `.xls` file ([MS-XLS] 2.3) that bear on its unpacked size.
mod kind {
    pub(super) const SHEET: usize = 0x85;
    pub(super) const STRINGS: usize = 0xfc;
    pub(super) const SHARED_STRING: usize = 0xfd;
    pub(super) const BEGIN: usize = 0x809;
    pub(super) const END: usize = 0x0a;
    /// Those that start with a cell's row and column.
    pub(super) const CELLS: [usize; 8] = [0x06, 0xbd, 0xd6, 0xfd, 0x203, 0x204, 0x205, 0x27e];
}

/// The 16-bit number at an offset, or 0 past the end.
fn word(bytes: &[u8], at: usize) -> usize {
    bytes.get(at..at + 2).map_or(0, |two| usize::from(u16::from_le_bytes([two[0], two[1]])))
}

/// The kind and content of each record, up to the end of the sheet or preamble that they are in.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        let (record, rest) = stream.split_at_checked(4 + word(stream, 2))?;
        let kind = word(record, 0);
        depth += i32::from(kind == kind::BEGIN) - i32::from(kind == kind::END);
        stream = if kind == kind::END && depth <= 0 { &[] } else { rest };
        Some((kind, &record[4..]))
    })
}

/// calamine makes a full rectangle of each sheet, and a copy of a shared string for each use.
fn measure_records(bytes: &[u8]) -> Result<()> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if file.exists("EncryptedPackage") {
        bail!("this workbook has a password; save it without one");
    }
    let Ok(entry) = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")) else {
        return Err(foreign::refusal("an Office document other than a workbook"));
    };
    let mut stream = Vec::new();
    entry.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut stream).map_err(damaged)?;
    limits::check_size(stream.len(), " when unpacked")?;
    let strings = records(&stream).skip_while(|(kind, _)| *kind != kind::STRINGS);
    let longest_string = strings.map(|(_, data)| data.len()).sum::<usize>().min(1 << 16);
    let sheets: Vec<_> = records(&stream).filter(|(kind, _)| *kind == kind::SHEET).collect();
    check_sheets(sheets.len())?;
    let mut cells = 0;
    let mut copied = 0;
    for (_, sheet) in sheets {
        let start = word(sheet, 0) + (word(sheet, 2) << 16);
        let mut rows = 0;
        let mut columns = 0;
        for (kind, data) in records(stream.get(start..).unwrap_or_default()) {
            if kind::CELLS.contains(&kind) {
                // One record may hold a run of cells, of 6 bytes each.
                rows = rows.max(word(data, 0) + 1);
                columns =
                    columns.max(word(data, 2) + 1 + if kind == 0xbd { data.len() / 6 } else { 0 });
            }
            copied += if kind == kind::SHARED_STRING { longest_string } else { data.len() };
        }
        cells += rows * columns;
    }
    if cells > limits::VALUES || copied > 16 * limits::FILE_BYTES {
        bail!("unpacked, this .xls workbook could be over the limit on size; save it as .xlsx");
    }
    Ok(())
}

/// Gathers cells into tables, within the limits.
struct Book {
    decimal: Decimal,
    sheets: Vec<Sheet>,
    /// Of the sheet being read, by their numbers from 0.
    rows: BTreeMap<usize, Vec<String>>,
    cells: usize,
    bytes: usize,
}

impl Book {
    fn put(&mut self, row: usize, column: usize, value: &Data) -> Result<()> {
        let text = self.text(value);
        self.bytes += text.len();
        limits::check_size(self.bytes, " when unpacked")?;
        if text.is_empty() {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        self.cells += (column + 1).saturating_sub(cells.len());
        limits::check(self.cells, limits::VALUES, "values", row + 1)?;
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
        Ok(())
    }

    fn text(&self, value: &Data) -> String {
        match value {
            Data::Float(number) => {
                let mut digits = number.to_string();
                // A fourth decimal shows that the point in 1.234 does not group thousands.
                if digits.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) {
                    digits.push('0');
                }
                if self.decimal == Decimal::Comma { digits.replace('.', ",") } else { digits }
            }
            // What was typed is lost, so it must not pass for the number that stands for the date.
            Data::DateTime(date) => format!("date {date}"),
            other => cell::normal(&other.to_string()),
        }
    }

    fn end_sheet(&mut self, name: &str) {
        let rows = std::mem::take(&mut self.rows).into_iter();
        let table =
            Table::of_cells(rows.map(|(row, cells)| Row { line: row + 1, cells }).collect());
        if !table.rows.is_empty() {
            self.sheets.push(Sheet { name: name.to_owned(), table });
        }
    }
}
