//! NetworkX's adjacency lists: a node and then its neighbours on each row.

use super::draft::Draft;
use super::table::{Row, Table};
use crate::error::{Error, Result, bail_at, quoted};
use std::collections::HashSet;

/// Whether the text opens with the comments that NetworkX puts above an adjacency list.
pub(super) fn is_announced(text: &str) -> bool {
    text.starts_with('#')
        && text.lines().nth(1).is_some_and(|line| line.split_whitespace().take(2).eq(["#", "GMT"]))
}

/// Whether rows with and without a third cell could as well be an adjacency list: each starts with
/// a node of its own, and every third cell names a node.
pub(super) fn could_be(rows: &[Row]) -> bool {
    let firsts: HashSet<&str> = rows.iter().map(|row| row.cell(0)).collect();
    let seconds: HashSet<&str> = rows.iter().map(|row| row.cell(1)).collect();
    let thirds: Vec<&str> = rows.iter().map(|row| row.cell(2)).filter(|c| !c.is_empty()).collect();
    firsts.len() == rows.len()
        && (1..rows.len()).contains(&thirds.len())
        && thirds.iter().all(|cell| firsts.contains(cell) || seconds.contains(cell))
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

pub(super) fn read(table: &Table, draft: &mut Draft) -> Result<&'static str> {
    let cells = || table.rows.iter().flat_map(|row| row.cells.iter().map(|cell| (cell, row.line)));
    cells().try_for_each(|(cell, line)| check_node(cell, line))?;
    let fault = |node: &str, rows: &str, line| {
        let cause = format!(
            "the comments above are those of an adjacency list, but {} starts {rows}; \
             export GML or GraphML, or remove them if this is an edge list",
            quoted(node)
        );
        Error::at(line, cause)
    };
    let mut nodes = HashSet::new();
    for row in &table.rows {
        if !nodes.insert(row.cell(0)) {
            return Err(fault(row.cell(0), "two rows", row.line));
        }
        draft.node(row.cell(0), None, None, row.line)?;
    }
    if let Some((cell, line)) = cells().find(|(cell, _)| !nodes.contains(cell.as_str())) {
        return Err(fault(cell, "no row", line));
    }
    for row in &table.rows {
        for neighbour in &row.cells[1..] {
            draft.link([row.cell(0), neighbour], None, row.line)?;
        }
    }
    draft.notes.push("each row is read as a node and its neighbours".into());
    Ok("adjacency list")
}
