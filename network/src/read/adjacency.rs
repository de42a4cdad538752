//! Adjacency lists: a node and then its neighbours on each row.

use super::draft::Draft;
use super::fit::{Fit, Reading};
use super::options::Format;
use super::table::{Row, Table};
use crate::error::{Error, Result, bail_at, quoted};
use std::collections::HashSet;

/// Whether the text opens with the comments that NetworkX puts above an adjacency list.
pub(super) fn is_announced(text: &str) -> bool {
    text.starts_with('#')
        && text.lines().nth(1).is_some_and(|line| line.split_whitespace().take(2).eq(["#", "GMT"]))
}

/// Refuses a link's attributes in the place of a node.
pub(super) fn check_node(cell: &str, line: usize) -> Result<()> {
    if cell == "{}" || cell.starts_with('{') && cell.contains(':') {
        bail_at!(
            line,
            "this looks like a multiline adjacency list, which is not read; export GML or GraphML"
        );
    }
    Ok(())
}

/// A row's node, which may have a colon after it.
fn node(row: &Row) -> &str {
    row.cell(0).strip_suffix(':').unwrap_or(row.cell(0))
}

fn neighbours(row: &Row) -> impl Iterator<Item = &str> {
    let cells = row.cells[1..].iter().map(|cell| cell.trim_end_matches(','));
    cells.filter(|cell| !cell.is_empty() && !super::cell::is_punctuation(cell))
}

pub(super) fn reading(table: &Table, announced: bool, named: Format) -> Reading<Draft> {
    let reading =
        |fit, result| Reading::new(Format::AdjacencyList, "an adjacency list", fit, result);
    if named == Format::AdjacencyList {
        return reading(Fit::Announced, read(table));
    }
    if announced {
        let advice = "though the comments above are those of an adjacency list; \
                      give --format edge-list if it is not one";
        let complete = check_nodes(table)
            .and_then(|()| is_complete(&table.rows).map_err(|error| error.followed_by(advice)));
        return reading(Fit::Announced, complete.and_then(|()| read(table)));
    }
    match fit(&table.rows) {
        Some(fit) => reading(fit, read(table)),
        None => reading(Fit::Possible, Err(Error::new("this is not an adjacency list"))),
    }
}

/// Fails unless each node starts exactly one row.
fn is_complete(rows: &[Row]) -> Result<()> {
    let mut nodes = HashSet::new();
    if let Some(row) = rows.iter().find(|row| !nodes.insert(node(row))) {
        bail_at!(row.line, "{} starts two rows,", quoted(node(row)));
    }
    for row in rows {
        if let Some(cell) = neighbours(row).find(|cell| !nodes.contains(cell)) {
            bail_at!(row.line, "{} starts no row,", quoted(cell));
        }
    }
    Ok(())
}

/// Each row must have a node of its own and no repeats, and every cell must be a node elsewhere too.
fn fit(rows: &[Row]) -> Option<Fit> {
    let firsts: HashSet<&str> = rows.iter().map(node).collect();
    let is_simple = |row: &Row| {
        let mut seen = HashSet::from([node(row)]);
        neighbours(row).all(|cell| seen.insert(cell))
    };
    // Rows of two nodes mean the same as an edge list.
    let all_pairs = rows.iter().all(|row| neighbours(row).count() == 1 && node(row) == row.cell(0));
    if all_pairs || firsts.len() < rows.len() || !rows.iter().all(is_simple) {
        return None;
    }
    if is_complete(rows).is_ok() {
        return rows.iter().any(|row| row.cells.len() > 1).then_some(Fit::Regular);
    }
    // A node whose links are all listed already may have no row, but then the rows grow shorter.
    let seconds: HashSet<&str> = rows.iter().filter_map(|row| neighbours(row).next()).collect();
    let is_node = |cell: &str| firsts.contains(cell) || seconds.contains(cell);
    let further: Vec<&str> = rows.iter().flat_map(|row| neighbours(row).skip(1)).collect();
    let ragged = rows.iter().any(|row| row.cells.len() != rows[0].cells.len());
    match further.len() {
        _ if !ragged || !further.iter().all(|cell| is_node(cell)) => None,
        0 => None,
        1 => Some(Fit::Possible),
        _ => Some(Fit::Regular),
    }
}

fn check_nodes(table: &Table) -> Result<()> {
    table.rows.iter().try_for_each(|row| {
        row.check_all()?;
        row.cells.iter().try_for_each(|cell| check_node(cell, row.line))
    })
}

fn read(table: &Table) -> Result<Draft> {
    check_nodes(table)?;
    let mut draft = Draft::default();
    draft.open = true;
    for row in &table.rows {
        if node(row).is_empty() {
            bail_at!(row.line, "this row starts with no node");
        }
        draft.mention(node(row), row.line)?;
    }
    for row in &table.rows {
        neighbours(row).try_for_each(|other| draft.link([node(row), other], None, row.line))?;
    }
    draft.notes.push("each row is read as a node and its neighbours".into());
    Ok(draft)
}
