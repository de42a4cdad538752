//! Tables of two nodes and a value: links with their lengths, or demands with their weights.

use super::ends::{self, is_running_number};
use super::number::{is_blank, is_numeric};
use super::table::{Row, Table, commonest_width};
use super::{adjacency, words};
use crate::error::{Error, Result, bail_at, quoted};
use std::collections::HashSet;

pub(crate) struct Pair {
    pub(crate) ends: [String; 2],
    /// Empty if the row has none.
    pub(crate) value: String,
    /// The unit in a column of its own, if any.
    pub(super) unit: String,
    pub(crate) line: usize,
}

#[derive(Default)]
pub(crate) struct Pairs {
    pub(crate) rows: Vec<Pair>,
    pub(crate) notes: Vec<String>,
    pub(super) is_matrix: bool,
    /// Every node of a matrix, with its line.
    pub(super) labels: Vec<(String, usize)>,
    /// The header of the values.
    pub(crate) heading: Option<String>,
    /// Kilometres in the unit that a title or a matrix's corner states.
    pub(super) unit: Option<f64>,
    /// The numbers of nodes and links that the file announces, with their lines.
    pub(super) counts: Vec<(usize, usize)>,
}

/// The columns of the values and of their unit.
pub(crate) struct Chosen {
    pub(crate) value: Option<usize>,
    pub(crate) unit: Option<usize>,
}

/// Chooses among the columns that are not ends, given the header's line.
pub(crate) type Choose<'a> = &'a dyn Fn(&[(usize, &str)], usize) -> Result<Chosen>;

impl Pairs {
    /// Reads a table that has a row for each pair.
    pub(super) fn listed(table: &Table, choose: Choose) -> Result<Pairs> {
        let mut pairs = Pairs::default();
        let (header, start) = find_header(&table.rows)?;
        pairs.skip_titles(&table.rows[..start - usize::from(header.is_some())]);
        let mut body = &table.rows[start..];
        if let [rest @ .., last] = body
            && ["total", "totals", "sum"].contains(&last.cell(0).to_lowercase().as_str())
            && last.cells.iter().filter(|cell| !cell.is_empty() && !is_numeric(cell)).count() == 1
        {
            pairs.notes.push(format!("line {} is skipped as a total", last.line));
            body = rest;
        }
        let (ends, Chosen { value, unit }) = match header {
            Some(header) => pairs.named_columns(header, body, choose)?,
            None => pairs.unnamed_columns(body)?,
        };
        for row in body {
            if header.is_some_and(|header| header.cells == row.cells) {
                pairs.notes.push(format!("line {} repeats the header, and is skipped", row.line));
                continue;
            }
            let ends = ends.map(|column| node_id(row.cell(column)));
            if ends.iter().any(|end| end.is_empty() || end.contains('\n')) {
                bail_at!(row.line, "expected two nodes, found {}", quoted(&row.cells.join(" ")));
            }
            ends.iter().try_for_each(|end| adjacency::check_node(end, row.line))?;
            let value = value.map(|column| row.cell(column)).filter(|cell| !is_blank(cell));
            pairs.rows.push(Pair {
                ends,
                value: value.unwrap_or_default().to_owned(),
                unit: unit.map_or("", |column| row.cell(column)).to_owned(),
                line: row.line,
            });
        }
        Ok(pairs)
    }

    pub(super) fn skip_titles(&mut self, rows: &[Row]) {
        for row in rows {
            if let Some(unit) =
                words::length(row.cells.join(" ").trim()).and_then(|length| length.unit)
            {
                self.unit = Some(unit);
                self.notes.push(format!("the title on line {} gives the unit of length", row.line));
                continue;
            }
            match row.cells.iter().map(|cell| cell.parse()).collect::<Result<Vec<usize>, _>>() {
                Ok(counts) => self.counts.extend(counts.into_iter().map(|count| (count, row.line))),
                Err(_) => self.notes.push(format!(
                    "line {} is skipped as a title: {}",
                    row.line,
                    quoted(row.cells.join(" ").trim())
                )),
            }
        }
    }

    fn named_columns(
        &mut self,
        header: &Row,
        body: &[Row],
        choose: Choose,
    ) -> Result<([usize; 2], Chosen)> {
        let width = header.cells.len();
        if let Some(row) = body.iter().find(|row| row.cells.len() > width) {
            bail_at!(
                row.line,
                "{} cells under a header of {width}; quote any name or number that holds the delimiter",
                row.cells.len()
            );
        }
        let ends = ends::find(header, body, &mut self.notes)?;
        let others = header.cells.iter().map(String::as_str).enumerate();
        let others: Vec<_> =
            others.filter(|(column, name)| !ends.contains(column) && !name.is_empty()).collect();
        let chosen = choose(&others, header.line)?;
        self.heading = chosen.value.map(|column| header.cells[column].clone());
        self.notes.extend(words::unused(&others, &[chosen.value, chosen.unit]));
        Ok((ends, chosen))
    }

    fn unnamed_columns(&mut self, body: &[Row]) -> Result<([usize; 2], Chosen)> {
        let (width, _) = commonest_width(body);
        let advice = "add a header such as `source,target,km`";
        if let Some(row) =
            body.iter().find(|row| row.cells.len() != width && row.cells.len().max(width) > 3)
        {
            bail_at!(
                row.line,
                "{} cells where most rows have {width}; quote names that hold the delimiter, or {advice}",
                row.cells.len()
            );
        }
        if adjacency::could_be(body) {
            self.notes.push("this could be an adjacency list, but is read as two nodes and a number on each row; export GML if it is one".into());
        }
        let mut unit = None;
        if width > 3 {
            if width > 5 || is_running_number(body, 0) {
                bail_at!(
                    body[0].line,
                    "cannot tell which of {width} columns are the ends; {advice}"
                );
            }
            unit = body.iter().all(|row| words::km_per(row.cell(3)).is_some()).then_some(3);
            let used = if unit.is_some() { "four" } else { "three" };
            self.notes.push(format!("of {width} unnamed columns, only the first {used} are used"));
        }
        if let [first, rest @ ..] = body
            && rest.len() > 1
            && !rest.iter().any(|row| {
                row.cells
                    .iter()
                    .take(2)
                    .any(|cell| first.cells.iter().take(2).any(|end| end == cell))
            })
        {
            self.notes.push(format!("line {} is read as data, though its nodes appear nowhere else; if it is a title, start it with #", first.line));
        }
        Ok(([0, 1], Chosen { value: Some(2), unit }))
    }
}

/// NumPy and spreadsheets write node 3 as `3.0` or `3.000000e+00`.
fn node_id(cell: &str) -> String {
    match cell.parse::<f64>() {
        Ok(number) if (cell.ends_with(".0") || cell.contains("e+0")) && number.fract() == 0.0 => {
            number.to_string()
        }
        _ => cell.to_owned(),
    }
}

fn named_ends(row: &Row) -> Option<[usize; 2]> {
    let [a, b] = [0, 1].map(|end| row.cells.iter().position(|cell| words::end(cell) == Some(end)));
    Some([a?, b?])
}

/// The header, if there is one, and the index of the first row of data.
fn find_header(rows: &[Row]) -> Result<(Option<&Row>, usize)> {
    let head = &rows[..rows.len().min(30)];
    // A link from `start` to `end` has a number beside it, which a header has not.
    let names_ends =
        |row: &Row| named_ends(row).is_some() && !row.cells.iter().any(|cell| is_numeric(cell));
    // Nor is `Site 1,Site 2` a header, if other links have those ends.
    let recurs = |row: &Row| {
        let names: Vec<_> =
            named_ends(row).into_iter().flatten().map(|end| &row.cells[end]).collect();
        let mut others =
            rows.iter().filter(|other| other.line > row.line && other.cells != row.cells);
        names.iter().all(|name| name.ends_with(|c: char| c.is_ascii_digit()) || name.contains(' '))
            && others.any(|other| names.iter().any(|name| other.cells.contains(name)))
    };
    if let Some(at) = head.iter().position(|row| names_ends(row) && !recurs(row)) {
        return Ok((Some(&rows[at]), at + 1));
    }
    let (width, _) = commonest_width(rows);
    let wide: Vec<&Row> =
        rows.iter().rev().filter(|row| row.cells.len() == width).take(200).collect();
    let wide = &wide[..wide.len() - usize::from(wide.len() > 1)];
    // A column is numeric if it is so in the last rows. Data starts at the first row like them.
    let numeric: Vec<usize> = (0..width)
        .filter(|&c| 2 * wide.iter().filter(|row| is_numeric(row.cell(c))).count() > wide.len())
        .collect();
    let ends: HashSet<&str> = rows
        .iter()
        .flat_map(|row| {
            [row.cell(0), row.cell(1)].into_iter().filter(|_| is_data(row, &numeric, width))
        })
        .collect();
    let known = |row: &Row| {
        row.cells.len() > 1 && (ends.contains(row.cell(0)) || ends.contains(row.cell(1)))
    };
    let mut start = head.iter().position(|row| is_data(row, &numeric, width) || known(row)).ok_or_else(|| match rows.first() {
        Some(row) => Error::at(row.line, "not a known format: expected GML, GraphML, SNDlib, JSON, a matrix, or rows of two nodes and a number"),
        None => Error::new("the file is empty"),
    })?;
    start += usize::from(announces_counts(&rows[start..], width)?);
    let header = start.checked_sub(1).map(|above| &rows[above]);
    let is_header = |row: &&Row| {
        let names_length = row.cells.iter().skip(2).any(|cell| words::length(cell).is_some());
        (row.cells.len() == width || names_length) && !row.cells.iter().any(|cell| is_numeric(cell))
    };
    Ok((header.filter(is_header), start))
}

fn is_data(row: &Row, numeric: &[usize], width: usize) -> bool {
    row.cells.len() == width && numeric.iter().all(|&column| is_numeric(row.cell(column)))
}

/// Whether the first row is `nodes links` rather than a link.
fn announces_counts(rows: &[Row], width: usize) -> Result<bool> {
    let [first, rest @ ..] = rows else { return Ok(false) };
    let [nodes, links] = &first.cells[..] else { return Ok(false) };
    let (Ok(count), Ok(listed)) = (nodes.parse::<usize>(), links.parse::<usize>()) else {
        return Ok(false);
    };
    let named: HashSet<&str> = rest.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    let both_nodes = named.contains(nodes.as_str()) && named.contains(links.as_str());
    if width > 2 {
        return Ok(listed == rest.len() || !both_nodes && count >= named.len());
    }
    if listed == rest.len() && count == named.len() && both_nodes {
        bail_at!(
            first.line,
            "this could be a link, or the numbers of nodes and links; put a header `source target` above the first link"
        );
    }
    Ok(listed == rest.len() && count == named.len())
}
