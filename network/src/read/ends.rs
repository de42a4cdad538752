//! Which two columns of a header hold the ends of a link or demand.

use super::number::is_numeric;
use super::table::Row;
use super::words::{self, among, words};
use crate::error::{Error, Result, quoted};

/// What a column may say of a node, the most exact first.
const KINDS: [&str; 4] = ["id", "name", "site", "city"];
/// Names that mean an end only when nothing else does.
const LOOSE: &str = "start end head tail";
const LETTERS: [[&str; 2]; 4] = [["u", "v"], ["a", "b"], ["a", "z"], ["i", "j"]];
const ROW_NAMES: &str = "id index idx no nr number link edge linkid edgeid name label";

pub(super) fn find(header: &Row, body: &[Row], notes: &mut Vec<String>) -> Result<[usize; 2]> {
    if let Some(ends) = named(header)? {
        return Ok(ends);
    }
    let column = |name: &str| header.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
    let lettered = LETTERS.iter().find_map(|[a, b]| Some([column(a)?, column(b)?]));
    let ends = lettered.or_else(|| leading(header, body)).ok_or_else(|| {
        let cause = match header.cells.iter().any(|cell| words::coordinate(cell).is_some()) {
            true => "this looks like a table of nodes; call a link's ends `source` and `target`",
            false => "cannot tell which columns are the ends; call them `source` and `target`",
        };
        Error::at(header.line, cause)
    })?;
    let [a, b] = ends.map(|end| quoted(header.cell(end)));
    notes.push(format!("{a} and {b} are taken as the two ends"));
    Ok(ends)
}

/// The most exactly named source and target that are of one kind, such as two ids.
fn named(header: &Row) -> Result<Option<[usize; 2]>> {
    let [sources, targets] = [0, 1].map(|end| {
        let cells = header.cells.iter().enumerate();
        let named = cells.filter(|(_, cell)| words::end(cell) == Some(end)).take(20);
        let described = named.map(|(column, cell)| {
            let words = words(cell);
            let kind = KINDS.iter().position(|kind| words.iter().any(|word| word == kind));
            (column, kind, words.iter().any(|word| among(LOOSE, word)))
        });
        described.collect::<Vec<_>>()
    });
    let mut ranked = Vec::new();
    for &(a, kind, loose) in &sources {
        for &(b, other, also_loose) in &targets {
            let rank = (u8::from(loose) + u8::from(also_loose), kind != other, kind.max(other));
            let id_with_name = kind.zip(other).is_some_and(|(x, y)| (x == 0) != (y == 0));
            ranked.push((rank, [a, b], id_with_name));
        }
    }
    ranked.sort();
    match ranked[..] {
        [] => Ok(None),
        [(rank, one, _), (next, two, _), ..] if rank == next => {
            let end = usize::from(one[0] == two[0]);
            let names = [one, two].map(|ends| header.cell(ends[end]));
            Err(words::tie(names, ["the source", "the target"][end], header.line))
        }
        [(_, ends, true), ..] => {
            let [a, b] = ends.map(|end| quoted(header.cell(end)));
            let cause = format!("{a} and {b} pair an id with a name; give both ends in one way");
            Err(Error::at(header.line, cause))
        }
        [(_, ends, false), ..] => Ok(Some(ends)),
    }
}

/// The first two columns that are not lengths, unless the first may only label the rows.
fn leading(header: &Row, body: &[Row]) -> Option<[usize; 2]> {
    let width = header.cells.len();
    let is_length = |column: usize| words::length(header.cell(column)).is_some();
    let free: Vec<_> =
        (0..width).filter(|&c| !header.cell(c).is_empty() && !is_length(c)).collect();
    let [a, b] = free.first_chunk().copied().unwrap_or([0, 1]);
    let numeric = |column: usize| body.iter().all(|row| is_numeric(row.cell(column)));
    let labels_rows = free.len() > 2
        && (among(ROW_NAMES, &words(header.cell(a)).concat()) || numeric(a) && !numeric(b));
    (!(labels_rows || width > 3 && is_running_number(body, a) || is_length(b))).then_some([a, b])
}

pub(super) fn is_running_number(body: &[Row], column: usize) -> bool {
    let number = |row: &Row| {
        row.cell(column)
            .trim_start_matches(|c: char| !c.is_ascii_digit())
            .parse::<u32>()
            .ok()
            .map(u64::from)
    };
    body.len() > 1
        && body
            .windows(2)
            .all(|two| number(&two[0]).is_some_and(|n| number(&two[1]) == Some(n + 1)))
}
