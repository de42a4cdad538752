//! Square tables, with or without labels, in which a cell relates its row to its column.

use super::cell;
use super::fit::{Fit, Reading};
use super::number::{is_blank, is_numeric};
use super::options::Format;
use super::pairs::{Pair, Pairs, is_amount};
use super::table::{Row, Table};
use super::words;
use crate::error::{Error, Result, bail_at, quoted};
use crate::limits;
use std::collections::HashSet;

fn is_gap(cell: &str) -> bool {
    let zero = cell.contains('0') && cell.replace(',', ".").parse() == Ok(0.0);
    zero || is_blank(cell)
        || ["inf", "infinity", "∞", "-1", "x"].iter().any(|gap| cell.eq_ignore_ascii_case(gap))
}

fn is_entry(cell: &str) -> bool {
    is_amount(cell) || is_gap(cell) || cell::is_error(cell)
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
    /// `None` if nothing but its being square speaks for it.
    fit: Option<Fit>,
    is_unlabelled: bool,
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

/// Reads the matrix that ends the table.
pub(crate) fn reading(table: &Table) -> Reading<Pairs> {
    let reading = |fit, result| Reading::new(Format::Matrix, "a matrix", fit, result);
    let fault = |cause| Error::at(table.first_line(), cause);
    match find(&table.rows) {
        Err(error) => reading(Fit::Square, Err(error)),
        Ok(None) => reading(
            Fit::Possible,
            Err(fault("expected a square of numbers, with or without labels")),
        ),
        Ok(Some(matrix)) => {
            let doubt = matrix
                .fit
                .is_none()
                .then(|| fault("it is neither symmetric nor empty on its diagonal"));
            let fit = matrix.fit.unwrap_or(Fit::Regular);
            let sound = table.rows.iter().try_for_each(Row::check_all);
            Reading { doubt, ..reading(fit, sound.and_then(|()| entries(matrix))) }
        }
    }
}

fn find(rows: &[Row]) -> Result<Option<Matrix<'_>>> {
    if let Some(matrix) = labelled(rows) {
        return Ok(Some(matrix));
    }
    check_labels(rows)?;
    numbered(rows)?.map_or_else(|| bare(rows), |matrix| Ok(Some(matrix)))
}

fn entries(matrix: Matrix) -> Result<Pairs> {
    let mut pairs =
        Pairs { is_matrix: true, is_unlabelled: matrix.is_unlabelled, ..Pairs::default() };
    pairs.skip_titles(matrix.titles)?;
    let top = &matrix.rows[0];
    let longest = matrix.labels.iter().map(String::len).max().unwrap_or(0);
    limits::check(longest, 200, "bytes in a label", top.line)?;
    words::check_unit(matrix.corner, top.line - 1)?;
    let counts = |(at, cell): (usize, &String)| cell.parse() == Ok(at);
    if matrix.is_unlabelled && top.cells.len() > 3 && top.cells.iter().enumerate().all(counts) {
        pairs.notes.push(format!(
            "line {} is read as entries; if it labels the columns, empty its first cell",
            top.line
        ));
    }
    let corner = words::words(matrix.corner);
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
            limits::check(pairs.rows.len(), 2 * limits::LINKS, "entries", row.line)?;
            pairs.rows.push(Pair {
                ends: [from.clone(), to.clone()],
                value: if crossed { "1".into() } else { cell.clone() },
                unit: String::new(),
                line: row.line,
            });
        }
    }
    pairs.labels = matrix.labels.into_iter().zip(matrix.rows.iter().map(|row| row.line)).collect();
    Ok(pairs)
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
        let repeats = labels.iter().collect::<HashSet<_>>().len() < labels.len();
        let marked = marked && !(repeats && labels.iter().all(|label| is_entry(label)));
        (same && marked && body.len() > 1).then(|| Matrix {
            labels: labels.to_vec(),
            rows: body,
            indent: 1,
            titles: &rows[..at],
            corner: if corner == 1 { &header[0] } else { "" },
            fit: is_mostly_entries(body).then_some(Fit::Square),
            is_unlabelled: false,
        })
    })
}

/// Whether most of what follows the rows' labels could be entries, as names could not.
fn is_mostly_entries(rows: &[Row]) -> bool {
    let cells = || rows.iter().flat_map(|row| &row.cells[1..]);
    2 * cells().filter(|cell| is_entry(cell)).count() >= cells().count()
}

/// Refuses a matrix in which only some of the columns are labelled as the rows are.
fn check_labels(rows: &[Row]) -> Result<()> {
    for (at, header) in rows.iter().enumerate().take(20) {
        let body = &rows[at + 1..];
        let fits = |row: &Row| {
            row.cells.len() <= body.len() + 1 && row.cells[1..].iter().all(|cell| is_entry(cell))
        };
        let (same, other): (Vec<_>, Vec<_>) = (0..body.len().min(header.cells.len() + 1))
            .partition(|&i| header.cell(i + 1) == body[i].cell(0));
        let hollow = || (0..body.len()).all(|i| is_gap(body[i].cell(i + 1)));
        let has_corner = !is_numeric(header.cell(0));
        if let Some(&first) = other.first()
            && has_corner
            && body.len() > 2
            && (2 * same.len() >= body.len()
                || header.cell(0).is_empty()
                    && header.cells.len() == body.len() + 1
                    && is_numeric(body[0].cell(0)))
            && body.iter().all(fits)
            && hollow()
        {
            let [above, beside] = [header.cell(first + 1), body[first].cell(0)]
                .map(|label| if label.is_empty() { "a blank label".into() } else { quoted(label) });
            bail_at!(
                header.line,
                "in this matrix the header has {above} where line {} has {beside}",
                body[first].line
            );
        }
    }
    Ok(())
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
        fit: Some(Fit::Square),
        is_unlabelled: false,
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
    // `N1` and `N2` name the ends of a link, unless `N3` follows.
    let is_series = |row: &Row| {
        row.cells.len() > 2
            && row.cells.iter().all(|cell| cell.ends_with(|c: char| c.is_ascii_digit()))
    };
    let names_ends = |row: &Row| {
        row.cells.iter().filter_map(|cell| words::end(cell)).count() > 1 && !is_series(row)
    };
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
    let fit = match (hollow, symmetric, size + indent) {
        (true, true, _) | (true, _, 4..) | (_, true, 4..) => Some(Fit::Square),
        _ if binary && size > 2 => Some(Fit::Square),
        // Three columns are most often links, and three links may have zeros just there.
        (true, false, 3) => Some(Fit::Regular),
        _ => None,
    };
    let mut is_unlabelled = indent == 0;
    let mut labels: Vec<String> = (0..size).map(|i| i.to_string()).collect();
    let header = titles
        .last()
        .filter(|row| row.cells.len() == size || indent == 1 && row.cells.len() == size + 1);
    let corner = header.filter(|row| row.cells.len() > size).map_or("", |row| row.cell(0));
    if indent == 1 {
        labels = body.iter().map(|row| row.cells[0].clone()).collect();
        if let Some(header) = header
            .filter(|header| fit.is_some() && header.cells.iter().any(|cell| labels.contains(cell)))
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
        if fit == Some(Fit::Square) && header.cells.iter().any(String::is_empty) {
            bail_at!(header.line, "a column of the matrix below has a blank label");
        }
        labels.clone_from(&header.cells);
        is_unlabelled = false;
        titles = &titles[..titles.len() - 1];
    }
    Ok(Some(Matrix { labels, rows: body, indent, titles, corner, fit, is_unlabelled }))
}
