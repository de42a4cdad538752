//! Delimited text, as rows of cells.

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
}

pub(crate) struct Table {
    pub(crate) rows: Vec<Row>,
    /// A space stands for any run of white space.
    pub(crate) delimiter: char,
}

impl Table {
    pub(crate) fn parse(text: &str, notes: &mut Vec<String>) -> Result<Table> {
        let declared =
            text.lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
        let declared = declared.and_then(|rest| rest.chars().next());
        let delimiter = declared.unwrap_or_else(|| delimiter(text));
        let mut splitter = Splitter::new(text, delimiter);
        let mut rows = Vec::new();
        let mut cells = 0;
        while let Some(row) = splitter.row()? {
            cells += row.cells.len();
            limits::check(cells, limits::VALUES, "values", row.line)?;
            if declared.is_none() || row.line > 1 {
                rows.push(row);
            }
        }
        let first = rows.first().map_or(0, |row| row.line);
        splitter.comments.retain(|&line| line > first);
        if let Some(line) = splitter.comments.first() {
            notes.push(format!(
                "{} among the rows skipped (first on line {line})",
                counted(splitter.comments.len(), "comment")
            ));
        }
        // A table pasted into a spreadsheet need not start in the first column.
        let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = rows.iter().map(indent).min().unwrap_or(0);
        rows.iter_mut().for_each(|row| drop(row.cells.drain(..margin)));
        Ok(Table { rows, delimiter })
    }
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

/// The text with a word in place of whatever is in quotes or braces, where no delimiter counts.
fn masked(mut text: &str) -> String {
    let mut masked = String::new();
    while let Some(open) = text.find(['"', '{']) {
        masked += &text[..open];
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
            if !row.cells.is_empty() {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    fn at_comment(&self, starts_row: bool) -> bool {
        // `#,from,to` is a header whose first column numbers the rows.
        let numbering = self.delimiter != ' '
            && self.rest.strip_prefix('#').is_some_and(|r| r.starts_with(self.delimiter));
        match starts_row {
            true => !numbering && ["#", "%", "//"].iter().any(|mark| self.rest.starts_with(mark)),
            false => self.delimiter == ' ' && self.rest.starts_with('#'),
        }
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
        // NetworkX ends a row with a Python dictionary.
        cell += match self.rest.starts_with('{') {
            true => self.take_until(|c, _| c == '\n'),
            false => self.take_until(|c, d| c == '\n' || c == d || d == ' ' && c.is_whitespace()),
        };
        Ok(cell.trim().replace(['\u{a0}', '\u{202f}'], " "))
    }
}
