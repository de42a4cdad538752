//! Tables of two nodes and a value: links with their lengths, or demands with their weights.

use super::ends::{self, is_running_number};
use super::fit::{Fit, Reading};
use super::number::{is_blank, is_numeric};
use super::options::Format;
use super::table::{Row, Table, commonest_width};
use super::{adjacency, cell, words};
use crate::error::{Error, Result, bail_at, quoted};
use std::collections::HashSet;

pub(crate) struct Pair {
    pub(crate) ends: [String; 2],
    /// Empty if the row has none.
    pub(crate) value: String,
    /// The unit in a column of its own, if any.
    pub(crate) unit: String,
    pub(crate) line: usize,
}

#[derive(Default)]
pub(crate) struct Pairs {
    pub(crate) rows: Vec<Pair>,
    pub(crate) notes: Vec<String>,
    pub(super) is_matrix: bool,
    /// Every node of a matrix, with its line.
    pub(crate) labels: Vec<(String, usize)>,
    /// Whether a matrix has no labels of its own, so that they only count its rows from 0.
    pub(crate) is_unlabelled: bool,
    /// The line of the header, and what it calls the two ends.
    pub(super) end_headings: Option<(usize, [String; 2])>,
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

/// Reads a table that has a row for each pair. `noun` is what the pairs are.
pub(crate) fn reading(table: &Table, noun: &str, choose: Choose) -> Reading<Pairs> {
    let found = find_header(&table.rows);
    let header = found.as_ref().ok().and_then(|(header, _)| *header);
    let fit = if header.and_then(named_ends).is_some() { Fit::Headed } else { Fit::Regular };
    let result = found.and_then(|(header, start)| Pairs::listed(table, header, start, choose));
    let count = result.as_ref().map_or(0, |pairs| pairs.rows.len());
    let spelt = ["no", "one", "two", "three", "four", "five"].get(count);
    let count = spelt.map_or(count.to_string(), |word| (*word).to_owned());
    Reading::new(Format::EdgeList, &format!("{count} {noun}"), fit, result)
}

impl Pairs {
    fn listed(table: &Table, header: Option<&Row>, start: usize, choose: Choose) -> Result<Pairs> {
        let mut pairs = Pairs::default();
        table.rows[..start].iter().try_for_each(Row::check_all)?;
        pairs.skip_titles(&table.rows[..start - usize::from(header.is_some())])?;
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
            row.check(ends.into_iter().chain(value).chain(unit))?;
            let ends = ends.map(|column| node_id(row.cell(column)));
            ends.iter().try_for_each(|end| adjacency::check_node(end, row.line))?;
            if ends
                .iter()
                .any(|end| end.is_empty() || end.contains('\n') || cell::is_punctuation(end))
            {
                bail_at!(row.line, "expected two nodes, found {}", quoted(&row.cells.join(" ")));
            }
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

    pub(super) fn skip_titles(&mut self, rows: &[Row]) -> Result<()> {
        for row in rows {
            let title = row.cells.join(" ");
            let length = words::length(&title);
            if length.is_some() {
                words::check_unit(&title, row.line)?;
            }
            if let Some(unit) = length.and_then(|length| length.unit) {
                self.unit = Some(unit);
                self.notes.push(format!("the title on line {} gives the unit of length", row.line));
                continue;
            }
            match row.cells.iter().map(|cell| cell.parse()).collect::<Result<Vec<usize>, _>>() {
                Ok(counts) => self.counts.extend(counts.into_iter().map(|count| (count, row.line))),
                Err(_) => self.notes.push(format!(
                    "line {} is skipped as a title: {}",
                    row.line,
                    quoted(title.trim())
                )),
            }
        }
        Ok(())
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
        self.end_headings = Some((header.line, ends.map(|end| header.cells[end].clone())));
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
        // A column that has the same mark in every row, as `->`, only separates the others.
        let separates = |&column: &usize| {
            let mark = body.first().map_or("", |row| row.cell(column));
            cell::is_punctuation(mark) && body.iter().all(|row| row.cell(column) == mark)
        };
        let columns: Vec<usize> = (0..width + 4).filter(|column| !separates(column)).collect();
        let separators = width + 4 - columns.len();
        let advice = "add a header such as `source,target,km`";
        let is_odd =
            |row: &&Row| row.cells.len() != width && row.cells.len().max(width) > 3 + separators;
        if let Some(row) = body.iter().find(is_odd) {
            bail_at!(
                row.line,
                "{} cells where most rows have {width}; quote names that hold the delimiter, or {advice}",
                row.cells.len()
            );
        }
        let Some(&[source, target, value, fourth]) = columns.first_chunk() else {
            bail_at!(body[0].line, "expected two nodes, found only punctuation");
        };
        let width = width.saturating_sub(separators);
        let mut unit = None;
        if width > 3 {
            unit = body.iter().all(|row| is_unit(row.cell(fourth))).then_some(fourth);
            if width > 5 || unit.is_none() && is_running_number(body, source) {
                bail_at!(
                    body[0].line,
                    "cannot tell which of {width} columns are the ends; {advice}"
                );
            }
            let used = if unit.is_some() { "four" } else { "three" };
            self.notes.push(format!("of {width} unnamed columns, only the first {used} are used"));
        }
        if let [first, rest @ ..] = body
            && rest.len() > 1
            && !rest.iter().any(|row| {
                [source, target].iter().any(|&end| {
                    [source, target].iter().any(|&other| row.cell(end) == first.cell(other))
                })
            })
        {
            self.notes.push(format!("line {} is read as data, though its nodes appear nowhere else; if it is a title, start it with #", first.line));
        }
        Ok(([source, target], Chosen { value: Some(value), unit }))
    }
}

fn is_unit(cell: &str) -> bool {
    words::km_per(cell).is_some() || super::rate::unit(cell).is_some()
}

/// NumPy and spreadsheets write node 3 as `3.0` or `3.000000e+00`.
pub(crate) fn node_id(cell: &str) -> String {
    match cell.parse::<f64>() {
        Ok(number)
            if (cell.ends_with(".0") || cell.to_lowercase().contains("e+0"))
                && number.fract() == 0.0 =>
        {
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
        .filter(|&c| 2 * wide.iter().filter(|row| is_amount(row.cell(c))).count() > wide.len())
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
    let unknown =
        "not a known format: expected a graph, a matrix, or rows of two nodes and a number";
    let start = head.iter().position(|row| is_data(row, &numeric, width) || known(row));
    let mut start =
        start.ok_or_else(|| Error::at(rows.first().map_or(1, |row| row.line), unknown))?;
    start += usize::from(announces_counts(&rows[start..], width)?);
    let header = start.checked_sub(1).map(|above| &rows[above]);
    let is_header = |row: &&Row| {
        let names_length = row.cells.iter().skip(2).any(|cell| words::length(cell).is_some());
        (row.cells.len() == width || names_length) && !row.cells.iter().any(|cell| is_numeric(cell))
    };
    Ok((header.filter(is_header), start))
}

fn is_data(row: &Row, numeric: &[usize], width: usize) -> bool {
    row.cells.len() == width && numeric.iter().all(|&column| is_amount(row.cell(column)))
}

/// Whether a cell is a number, perhaps with a unit of length or of traffic.
pub(super) fn is_amount(cell: &str) -> bool {
    is_numeric(super::rate::split(cell).0)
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
