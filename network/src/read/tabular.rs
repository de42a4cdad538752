//! A topology from delimited text or a workbook, by whichever reader fits.

use super::draft::Draft;
use super::fit::{self, Fit, Reading};
use super::options::{Format, ReadOptions};
use super::pairs::Pairs;
use super::sheets::{self, Sheet};
use super::table::Table;
use super::{adjacency, doubts, edges, gnpy_sheets, matrix, sites};
use crate::error::Result;

pub(super) fn text(text: &str, options: &ReadOptions, draft: &mut Draft) -> Result<&'static str> {
    let announced = adjacency::is_announced(text);
    let table = Table::parse(text)?;
    let (format, own) = read(&table, announced, None, options).or_else(|error| {
        let spaced = spaced(text, table.delimiter);
        spaced.and_then(|spaced| read(&spaced, announced, None, options).ok()).ok_or(error)
    })?;
    draft.replace_with(own);
    Ok(format)
}

/// The text split at spaces, if what looked like the delimiter is inside names that recur, as in
/// `Bonn,DE Ulm,DE 7`.
fn spaced(text: &str, delimiter: char) -> Option<Table> {
    let table = Table::split(text, ' ').ok().filter(|_| !delimiter.is_whitespace())?;
    let mut cells = table.rows.iter().flat_map(|row| &row.cells);
    let is_inside = cells.all(|cell| cell.trim_matches(delimiter) == cell);
    let is_chained = |pairs: Pairs| doubts::mostly_chained(&pairs.rows);
    (is_inside && edges::list(&table).result.is_ok_and(is_chained)).then_some(table)
}

pub(super) fn workbook(
    book: &[Sheet],
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<&'static str> {
    let nodes = book.iter().find(|sheet| sheet.is_called(sheets::NODES));
    let mut notes = Vec::new();
    let (format, mut own) = sheets::choose(book, sheets::LINKS, nodes, &mut notes, |table| {
        read(table, false, nodes, options)
    })?;
    draft.notes.append(&mut notes);
    if format == gnpy_sheets::NAME {
        draft.replace_with(own);
        return Ok("GNPy workbook");
    }
    if let Some(nodes) = nodes {
        sites::describe(nodes, options.decimal, &mut own)?;
    }
    draft.replace_with(own);
    Ok("workbook")
}

/// The name of the layout that fits, and what it gives.
fn read(
    table: &Table,
    announced: bool,
    nodes: Option<&Sheet>,
    options: &ReadOptions,
) -> Result<(&'static str, Draft)> {
    table.check_filled()?;
    let called = |name, reading: Reading<Draft>| reading.and_then(|draft| Ok((name, draft)));
    let fill = |pairs| edges::read(pairs, table.delimiter, options.decimal);
    let adjacency = adjacency::reading(table, announced, options.format);
    let mut list = edges::list(table);
    if let Ok(pairs) = &mut list.result
        && list.fit < Fit::Headed
        && options.format != Format::EdgeList
    {
        list.doubt = doubts::check(pairs, table).err();
        if adjacency.result.is_ok() {
            let note = "this could be an adjacency list; give --format adjacency-list if it is one";
            pairs.notes.push(note.into());
        }
    }
    let list_name = if [' ', '\t'].contains(&table.delimiter) { "edge list" } else { "CSV" };
    let mut readings = vec![
        called(list_name, list.and_then(fill)),
        called("adjacency matrix", matrix::reading(table).and_then(fill)),
        called("adjacency list", adjacency),
    ];
    let gnpy = gnpy_sheets::reading(table, nodes, options);
    readings.extend(gnpy.map(|reading| called(gnpy_sheets::NAME, reading)));
    let (name, mut draft) = fit::choose(readings, options.format, "--format", table.first_line())
        .map_err(|error| table.blame(error))?;
    draft.notes.splice(0..0, table.notes.iter().cloned());
    Ok((name, draft))
}
