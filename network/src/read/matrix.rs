//! Square tables, with or without labels, in which a cell relates its row to its column.

use super::number::{is_blank, is_numeric};
use super::pairs::{Choose, Pair, Pairs};
use super::table::{Row, Table};
use super::words;
use crate::error::{Error, Result, bail_at, quoted};

/// Units that a corner may name, and that must not be taken for kilometres.
const OTHER_UNITS: &str = "ft feet foot yd yards nmi nautical cm mm";

impl Pairs {
    /// Reads a matrix, or else a list.
    pub(crate) fn read(table: &Table, choose: Choose) -> Result<Pairs> {
        read(&table.rows)?.map_or_else(|| Pairs::listed(table, choose), Ok)
    }
}

fn is_gap(cell: &str) -> bool {
    let zero = cell.contains('0') && cell.replace(',', ".").parse() == Ok(0.0);
    zero || is_blank(cell)
        || ["inf", "infinity", "∞", "-1", "x"].iter().any(|gap| cell.eq_ignore_ascii_case(gap))
}

fn is_entry(cell: &str) -> bool {
    is_numeric(cell) || is_gap(cell)
}

struct Matrix<'a> {
    labels: Vec<String>,
    rows: &'a [Row],
    /// 1 if each row starts with its label.
    indent: usize,
    /// The rows above it.
    titles: &'a [Row],
    /// The cell above the rows' labels.
    corner: &'a str,
}

impl Matrix<'_> {
    /// Whether `x` marks a link, as it does where no number could. Says so either way.
    fn crosses_are_links(&self, notes: &mut Vec<String>) -> bool {
        let off_diagonal = || {
            self.rows.iter().enumerate().flat_map(|(i, row)| {
                let cells = row.cells.iter().skip(self.indent).enumerate();
                cells.filter(move |(j, _)| i != *j).map(|(_, cell)| cell)
            })
        };
        if !off_diagonal().any(|cell| cell.eq_ignore_ascii_case("x")) {
            return false;
        }
        let links = off_diagonal().all(|cell| is_gap(cell));
        notes.push(format!(
            "`x` is taken to mean that two nodes are {}joined",
            if links { "" } else { "not " }
        ));
        links
    }
}

/// The entries of the matrix that ends the table, or `None` if the table is a list.
fn read(rows: &[Row]) -> Result<Option<Pairs>> {
    let matrix = match labelled(rows) {
        None => numbered(rows)?,
        found => found,
    };
    let Some(matrix) = matrix.map_or_else(|| bare(rows), |found| Ok(Some(found)))? else {
        return Ok(None);
    };
    let mut pairs = Pairs { is_matrix: true, ..Pairs::default() };
    pairs.skip_titles(matrix.titles);
    let corner = words::words(matrix.corner);
    if let Some(unit) = corner.iter().find(|word| words::among(OTHER_UNITS, word)) {
        words::settle_unit(None, unit, matrix.rows[0].line - 1)?;
    }
    if let Some(unit) = corner.iter().find_map(|word| words::km_per(word)) {
        pairs.unit = Some(unit);
        pairs
            .notes
            .push(format!("the corner cell, {}, gives the unit of length", quoted(matrix.corner)));
    }
    let crosses = matrix.crosses_are_links(&mut pairs.notes);
    for (from, row) in matrix.labels.iter().zip(matrix.rows) {
        if row.cells.len() > matrix.indent + matrix.labels.len() {
            bail_at!(row.line, "this row has more entries than the matrix has columns");
        }
        for (to, cell) in matrix.labels.iter().zip(&row.cells[matrix.indent..]) {
            let crossed = crosses && from != to && cell.eq_ignore_ascii_case("x");
            if is_gap(cell) && !crossed {
                continue;
            }
            crate::limits::check(pairs.rows.len(), 2 * crate::limits::LINKS, "entries", row.line)?;
            pairs.rows.push(Pair {
                ends: [from.clone(), to.clone()],
                value: if crossed { "1".into() } else { cell.clone() },
                unit: String::new(),
                line: row.line,
            });
        }
    }
    pairs.labels = matrix.labels.into_iter().zip(matrix.rows.iter().map(|row| row.line)).collect();
    Ok(Some(pairs))
}

/// A header whose labels are those that start the rows below it.
fn labelled(rows: &[Row]) -> Option<Matrix<'_>> {
    (0..rows.len().min(20)).find_map(|at| {
        let (header, body) = (&rows[at].cells, &rows[at + 1..]);
        let corner = header.len().checked_sub(body.len()).filter(|&corner| corner <= 1)?;
        let labels = &header[corner..];
        let same = labels.iter().zip(body).all(|(label, row)| label == row.cell(0));
        let hollow = (0..body.len()).all(|i| is_gap(body[i].cell(i + 1)));
        // Numbered labels could as well be the first row and column of a bare matrix.
        let marked = corner == 0 && hollow || !is_numeric(&header[0]);
        (same && marked && body.len() > 1).then(|| Matrix {
            labels: labels.to_vec(),
            rows: body,
            indent: 1,
            titles: &rows[..at],
            corner: if corner == 1 { &header[0] } else { "" },
        })
    })
}

/// A square of numbers under the rising numbers of its nodes, as pandas writes it with no index.
fn numbered(rows: &[Row]) -> Result<Option<Matrix<'_>>> {
    let size = rows.last().map_or(0, |row| row.cells.len());
    let Some(above) = rows.len().checked_sub(size + 1).filter(|_| size >= 3) else {
        return Ok(None);
    };
    let (titles, header, body) = (&rows[..above], &rows[above], &rows[above + 1..]);
    let full = |row: &Row| row.cells.len() == size && row.cells.iter().all(|cell| is_entry(cell));
    if !rows[above..].iter().all(full) || titles.last().is_some_and(|row| row.cells.len() >= size) {
        return Ok(None);
    }
    let hollow = (0..size).all(|i| is_gap(body[i].cell(i)));
    let symmetric = (0..size).all(|i| (0..i).all(|j| body[i].cell(j) == body[j].cell(i)));
    if hollow && symmetric && size > 3 && header.cells.iter().any(|cell| is_blank(cell)) {
        bail_at!(header.line, "a column of the matrix below has no label");
    }
    let whole = |cell: &String| cell.parse::<f64>().ok().filter(|n| *n >= 0.0 && n.fract() == 0.0);
    let numbers: Option<Vec<f64>> = header.cells.iter().map(whole).collect();
    // Three columns are most often links, so they need both signs.
    let square = if size == 3 { hollow && symmetric } else { hollow || symmetric };
    Ok(numbers.filter(|all| square && all.is_sorted_by(|a, b| a < b)).map(|numbers| Matrix {
        labels: numbers.iter().map(f64::to_string).collect(),
        rows: body,
        indent: 0,
        titles,
        corner: "",
    }))
}

/// A square of numbers, perhaps with names above it or beside it.
fn bare(rows: &[Row]) -> Result<Option<Matrix<'_>>> {
    let Some(last) = rows.last() else { return Ok(None) };
    let indent = usize::from(!is_entry(last.cell(0)));
    let numeric = |row: &&Row| {
        row.cells.len() > 1 + indent && row.cells[indent..].iter().all(|cell| is_entry(cell))
    };
    let size = last.cells.len() - indent;
    let mut height = rows.iter().rev().take_while(numeric).count();
    // A line such as `14 21` may give the counts.
    height -=
        usize::from(height == size + 1 && size > 2 && rows[rows.len() - height].cells.len() == 2);
    let (mut titles, body) = rows.split_at(rows.len() - height);
    let entry = |row: usize, column: usize| body[row].cell(indent + column);
    let hollow = (0..height.min(size)).all(|i| is_gap(entry(i, i)));
    let square = height == size && body.iter().all(|row| row.cells.len() == indent + size);
    let names_ends = |row: &Row| row.cells.iter().filter_map(|cell| words::end(cell)).count() > 1;
    if height < 2 || titles.last().is_some_and(names_ends) {
        return Ok(None);
    }
    if !square {
        let odd = body.iter().find(|row| row.cells.len() != indent + height).unwrap_or(last);
        let cause = format!(
            "this looks like a matrix of {height} rows, but this row has {} entries",
            odd.cells.len() - indent
        );
        return if hollow && size > 3 && height > 2 {
            Err(Error::at(odd.line, cause))
        } else {
            Ok(None)
        };
    }
    let symmetric = (0..size).all(|i| (0..i).all(|j| entry(i, j) == entry(j, i)));
    let binary =
        body.iter().all(|row| row.cells[indent..].iter().all(|cell| cell == "0" || cell == "1"));
    match (hollow, symmetric, size + indent) {
        (true, true, _) | (true, _, 4..) | (_, true, 4..) => {}
        _ if binary && size > 2 => {}
        (true, false, 3) => {
            bail_at!(
                body[0].line,
                "these rows could be three links or a matrix; add a header such as `source target km`, or label the matrix"
            );
        }
        _ => return Ok(None),
    }
    let mut labels: Vec<String> = (0..size).map(|i| i.to_string()).collect();
    let header = titles
        .last()
        .filter(|row| row.cells.len() == size || indent == 1 && row.cells.len() == size + 1);
    let corner = header.filter(|row| row.cells.len() > size).map_or("", |row| row.cell(0));
    if indent == 1 {
        labels = body.iter().map(|row| row.cells[0].clone()).collect();
        if let Some(header) =
            header.filter(|header| header.cells.iter().any(|cell| labels.contains(cell)))
        {
            bail_at!(
                header.line,
                "the columns are not labelled as the rows are, from {}",
                quoted(&labels[0])
            );
        }
    } else if let Some(header) =
        header.filter(|header| !header.cells.iter().all(|cell| is_numeric(cell)))
    {
        labels.clone_from(&header.cells);
        titles = &titles[..titles.len() - 1];
    }
    Ok(Some(Matrix { labels, rows: body, indent, titles, corner }))
}
