//! Delimited text, as rows of cells.

use super::cell;
use super::number::is_numeric;
use crate::error::{Error, Result, counted};
use crate::limits;
use std::collections::BTreeMap;

/// A row that is not empty, without its trailing empty cells.
pub(crate) struct Row {
    pub(crate) line: usize,
    pub(crate) cells: Vec<String>,
}

impl Row {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Refuses a spreadsheet's error in any of these columns.
    pub(crate) fn check(&self, columns: impl IntoIterator<Item = usize>) -> Result<()> {
        columns.into_iter().try_for_each(|column| cell::check(self.cell(column), self.line))
    }

    pub(crate) fn check_all(&self) -> Result<()> {
        self.check(0..self.cells.len())
    }

    /// Whether it is a line drawn across the table, as under a header in Markdown.
    fn is_rule(&self) -> bool {
        let drawn = |cell: &String| cell.len() > 2 && cell.chars().all(|c| "-=:+`".contains(c));
        self.cells.iter().filter(|cell| !cell.is_empty()).all(drawn)
    }
}

pub(crate) struct Table {
    pub(crate) rows: Vec<Row>,
    /// A space stands for any run of white space.
    pub(crate) delimiter: char,
    pub(crate) notes: Vec<String>,
}

impl Table {
    pub(crate) fn parse(text: &str) -> Result<Table> {
        Table::split(text, declared_delimiter(text).unwrap_or_else(|| delimiter(text)))
    }

    pub(super) fn split(text: &str, delimiter: char) -> Result<Table> {
        let is_declared = declared_delimiter(text).is_some();
        let mut splitter = Splitter::new(text, delimiter);
        let mut rows = Vec::new();
        let mut cells = 0;
        while let Some(row) = splitter.row()? {
            cells += row.cells.len();
            limits::check(cells, limits::VALUES, "values", row.line)?;
            if !is_declared || row.line > 1 {
                rows.push(row);
            }
        }
        Ok(Table::new(rows, delimiter, &splitter.comments))
    }

    /// A sheet of a workbook, whose comments are cells like any other.
    pub(super) fn of_cells(rows: Vec<Row>) -> Table {
        let is_comment = |row: &Row| {
            let first = row.cell(0);
            let numbering = first == "#" && row.cells.len() > 1;
            COMMENTS.iter().any(|mark| first.starts_with(mark))
                && !numbering
                && !cell::is_error(first)
        };
        let (comments, rows): (Vec<_>, _) = rows.into_iter().partition(is_comment);
        Table::new(rows, ',', &comments.iter().map(|row| row.line).collect::<Vec<_>>())
    }

    /// `comments` are the lines that were skipped.
    fn new(mut rows: Vec<Row>, delimiter: char, comments: &[usize]) -> Table {
        rows.retain(|row| !row.is_rule());
        let first = rows.first().map_or(0, |row| row.line);
        let among_rows = &comments[comments.partition_point(|&line| line <= first)..];
        let note = among_rows.first().map(|line| {
            let count = counted(among_rows.len(), "comment");
            format!("{count} among the rows skipped (first on line {line})")
        });
        // A table pasted into a spreadsheet need not start in the first column.
        let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = rows.iter().map(indent).min().unwrap_or(0);
        rows.iter_mut().for_each(|row| drop(row.cells.drain(..margin)));
        Table { rows, delimiter, notes: note.into_iter().collect() }
    }

    pub(crate) fn check_filled(&self) -> Result<()> {
        if self.rows.is_empty() { Err(Error::new("the file is empty")) } else { Ok(()) }
    }

    pub(crate) fn first_line(&self) -> usize {
        self.rows.first().map_or(1, |row| row.line)
    }

    /// A spreadsheet's error on the line at fault says more than what a reader made of it.
    pub(crate) fn blame(&self, error: Error) -> Error {
        let row = self.rows.iter().find(|row| Some(row.line) == error.line());
        row.and_then(|row| row.check_all().err()).unwrap_or(error)
    }
}

const COMMENTS: [&str; 3] = ["#", "%", "//"];

/// The delimiter in Excel's first line `sep=;`.
fn declared_delimiter(text: &str) -> Option<char> {
    text.lines().next()?.trim_matches('"').strip_prefix("sep=")?.chars().next()
}

/// The delimiter that splits most of the first rows.
fn delimiter(text: &str) -> char {
    let head = masked(&text[..text.floor_char_boundary(1 << 20)]);
    let sample = |delimiter| {
        let mut splitter = Splitter::new(&head, delimiter);
        std::iter::from_fn(|| splitter.row().ok().flatten()).take(200).collect::<Vec<_>>()
    };
    let spaced = sample(' ');
    let mut best = (0, ' ');
    for delimiter in [';', '\t', '|', ','] {
        let rows = sample(delimiter);
        let split = rows.iter().filter(|row| row.cells.len() > 1).count();
        let mixed_with_spaces = delimiter == '\t' && agreeing(&spaced) > agreeing(&rows);
        if split > best.0 && !mixed_with_spaces && !splits_spaced_rows(&rows, &spaced) {
            best = (split, delimiter);
        }
    }
    // Title rows may lack the delimiter, but most rows must have it.
    if 2 * best.0 >= agreeing(&spaced) { best.1 } else { ' ' }
}

/// In `a b 1,5` the comma is a decimal mark, and in `a b<tab>5` the tab is one more space.
fn splits_spaced_rows(rows: &[Row], spaced: &[Row]) -> bool {
    let last_is_number =
        |row: &&Row| row.cells.len() > 2 && is_numeric(&row.cells[row.cells.len() - 1]);
    let halved = |row: &&Row| row.cells.len() == 2 && row.cells.iter().any(|cell| is_numeric(cell));
    let split = rows.iter().filter(|row| row.cells.len() > 1).count();
    2 * spaced.iter().filter(last_is_number).count() > spaced.len()
        && 2 * rows.iter().filter(halved).count() > split
}

/// The text with a word in place of whatever is in quotes, braces or a tuple, where no delimiter counts.
fn masked(mut text: &str) -> String {
    let mut masked = String::new();
    while let Some(open) = text.find(['"', '{', '(']) {
        masked += &text[..open];
        if text[open..].starts_with('(') {
            text = &text[open + tuple(&text[open..]).max(1)..];
            masked.push('_');
            continue;
        }
        let close = if text[open..].starts_with('"') { '"' } else { '}' };
        let inside = &text[open + 1..];
        let opens_cell = masked.chars().next_back().is_none_or(|c| !c.is_alphanumeric());
        text = match opens_cell.then(|| inside.split_once(close)) {
            Some(Some((_, rest))) => rest,
            Some(None) => return masked + inside,
            None => inside,
        };
        masked.push('_');
    }
    masked + text
}

/// The length of a tuple such as `(0, 1)` at the start of the text, or 0. NetworkX names nodes so.
fn tuple(text: &str) -> usize {
    let Some(inside) = text.strip_prefix('(') else { return 0 };
    inside
        .find(['(', ')', '\n', '"'])
        .filter(|&at| inside[at..].starts_with(')'))
        .map_or(0, |at| at + 2)
}

/// How many rows have the commonest number of cells, of those with two or more.
fn agreeing(rows: &[Row]) -> usize {
    commonest_width(rows).1
}

/// The commonest number of cells above one (the larger on a tie), and how many rows have it.
pub(super) fn commonest_width(rows: &[Row]) -> (usize, usize) {
    let mut widths = BTreeMap::new();
    for row in rows.iter().filter(|row| row.cells.len() > 1) {
        *widths.entry(row.cells.len()).or_insert(0) += 1;
    }
    widths.into_iter().max_by_key(|&(_, rows)| rows).unwrap_or((0, 0))
}

struct Splitter<'a> {
    rest: &'a str,
    delimiter: char,
    line: usize,
    comments: Vec<usize>,
}

impl<'a> Splitter<'a> {
    fn new(text: &'a str, delimiter: char) -> Self {
        Splitter { rest: text, delimiter, line: 1, comments: Vec::new() }
    }

    fn row(&mut self) -> Result<Option<Row>> {
        while !self.rest.is_empty() {
            let mut row = Row { line: self.line, cells: Vec::new() };
            loop {
                self.take_until(|c, delimiter| {
                    c == '\n' || !c.is_whitespace() || c == delimiter && c != ' '
                });
                if self.at_comment(row.cells.is_empty()) {
                    self.comments.extend(row.cells.is_empty().then_some(self.line));
                    self.take_until(|c, _| c == '\n');
                }
                row.cells.push(self.cell()?);
                limits::check(row.cells.len(), limits::NODES, "cells in a row", row.line)?;
                let mut rest = self.rest.chars();
                let end = rest.next();
                self.rest = rest.as_str();
                if end.is_none_or(|end| end == '\n') {
                    break;
                }
            }
            self.line += 1;
            while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
            // MATLAB and C end a row with a semicolon.
            if let Some(last) = row.cells.last_mut()
                && let Some(number) =
                    last.strip_suffix(';').map(|rest| rest.trim_end_matches([';', ' ']))
                && (number.is_empty() || number.parse::<f64>().is_ok())
            {
                last.truncate(number.len());
                while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
            }
            if !row.cells.is_empty() {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    fn at_comment(&self, starts_row: bool) -> bool {
        let is_marked = match starts_row {
            true => COMMENTS.iter().any(|mark| self.rest.starts_with(mark)),
            false => self.delimiter == ' ' && self.rest.starts_with('#'),
        };
        if !is_marked {
            return false;
        }
        let line = self.rest.lines().next().unwrap_or_default();
        let ends_cell = |c: char| c == self.delimiter || self.delimiter == ' ' && c.is_whitespace();
        let (first, others) = line.split_once(ends_cell).unwrap_or((line, ""));
        if first.bytes().all(|byte| byte == b'#') {
            // `#,from,to` is a header whose first column numbers the rows, and `####,0,1` has a
            // value that was too wide for its column.
            return self.delimiter == ' ' || !others.contains(char::is_alphanumeric);
        }
        !cell::is_error(first.trim_end())
    }

    fn take_until(&mut self, stop: impl Fn(char, char) -> bool) -> &'a str {
        let end = self.rest.find(|c| stop(c, self.delimiter)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    fn cell(&mut self) -> Result<String> {
        let mut cell = String::new();
        let opened = self.line;
        while let Some(inside) = self.rest.strip_prefix('"') {
            let (part, rest) = inside
                .split_once('"')
                .ok_or_else(|| Error::at(opened, "this quote is never closed"))?;
            self.line += part.matches('\n').count();
            self.rest = rest;
            cell += part;
            cell.extend(rest.starts_with('"').then_some('"'));
        }
        let (tuple, rest) = self.rest.split_at(tuple(self.rest));
        self.rest = rest;
        cell += tuple;
        // NetworkX ends a row with a Python dictionary.
        cell += match self.rest.starts_with('{') {
            true => self.take_until(|c, _| c == '\n'),
            false => self.take_until(|c, d| c == '\n' || c == d || d == ' ' && c.is_whitespace()),
        };
        Ok(cell::normal(&cell))
    }
}
