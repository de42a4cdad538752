//! A workbook's sheet of nodes, which gives names and places to the ends of its links.

use super::draft::{Draft, Place};
use super::number::{Numbers, is_blank};
use super::options::Decimal;
use super::sheets::Sheet;
use super::table::{Row, Table};
use super::words::{self, Axis, among, words};
use crate::error::{Result, bail_at, quoted};
use std::collections::HashSet;

const IDS: &str = "id nodeid node index no number site siteid code";
const NAMES: &str = "name nodename label city location locationname sitename";

pub(super) struct Site<'a> {
    pub(super) id: &'a str,
    pub(super) name: Option<&'a str>,
    /// Its cell under `Type`, if there is such a column.
    pub(super) kind: Option<&'a str>,
    pub(super) place: Option<Place>,
    pub(super) line: usize,
}

fn columns<'a>(header: &'a Row, names: &'a str) -> impl Iterator<Item = usize> + 'a {
    (0..header.cells.len()).filter(move |&at| among(names, &words(header.cell(at)).concat()))
}

/// The nodes, each known by the column that has most of the `ends`. `None` if there is no header.
pub(super) fn read<'a>(
    table: &'a Table,
    ends: &HashSet<&str>,
    decimal: Decimal,
) -> Result<Option<Vec<Site<'a>>>> {
    let keys = |row| columns(row, IDS).chain(columns(row, NAMES)).take(20);
    let Some(at) = table.rows.iter().take(30).position(|row| keys(row).next().is_some()) else {
        return Ok(None);
    };
    let (header, rows) = (&table.rows[at], &table.rows[at + 1..]);
    let missed = |&column: &usize| rows.iter().filter(|r| !ends.contains(r.cell(column))).count();
    let Some(id) = keys(header).min_by_key(missed) else { return Ok(None) };
    let name = columns(header, NAMES).next().filter(|_| columns(header, IDS).any(|at| at == id));
    let kind = columns(header, "type").next();
    let [east, north] = [Axis::Longitude, Axis::Latitude]
        .map(|axis| header.cells.iter().position(|cell| words::coordinate(cell) == Some(axis)));
    let degrees = rows.iter().flat_map(|row| east.into_iter().chain(north).map(|at| row.cell(at)));
    let numbers = Numbers::infer(degrees, decimal, table.delimiter, &mut Vec::new());
    let site = |row: &'a Row| {
        row.check([Some(id), name, kind, east, north].into_iter().flatten())?;
        if row.cell(id).is_empty() {
            bail_at!(row.line, "this node has no {}", quoted(header.cell(id)));
        }
        let filled = |at: Option<usize>| at.map(|at| row.cell(at)).filter(|cell| !is_blank(cell));
        let number = |at| filled(at).map(|cell| numbers.parse(cell, row.line)).transpose();
        Ok(Site {
            id: row.cell(id),
            name: filled(name),
            kind: kind.map(|at| row.cell(at)),
            place: number(east)?.zip(number(north)?).map(Place::Globe),
            line: row.line,
        })
    };
    rows.iter().map(site).collect::<Result<_>>().map(Some)
}

/// Declares the draft's nodes afresh from the sheet, if it has them all.
pub(super) fn describe(sheet: &Sheet, decimal: Decimal, draft: &mut Draft) -> Result<()> {
    let ends: HashSet<&str> = draft.ids().collect();
    let sites = read(&sheet.table, &ends, decimal).map_err(|error| sheet.blame(error))?;
    let sites = sites.unwrap_or_default();
    let listed: HashSet<&str> = sites.iter().map(|site| site.id).collect();
    let missing = draft.ids().find(|id| !listed.contains(id)).map(quoted);
    let name = quoted(&sheet.name);
    if let Some(missing) = missing {
        draft.notes.push(format!("the sheet {name} is not used, since it has no node {missing}"));
        return Ok(());
    }
    draft.forget_nodes();
    let declared = sites.iter().try_for_each(|s| draft.node(s.id, s.name, s.place, s.line));
    declared.map_err(|error| sheet.blame(error))
}
