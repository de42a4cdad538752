//! Tables for the terminal.

use super::printable;

/// The columns of the terminal that a table may use.
pub const WIDTH: usize = 100;
/// A cell that is wider than this pushes the rest of its own line aside, and no other.
const WIDEST: usize = 80;
/// The room that a last column of words needs, since whoever prints it can fold the rest.
const FOLDED: usize = 30;
const GAP: usize = 2;

/// The side that a column's cells keep to, and its width.
#[derive(Clone, Copy)]
pub enum Column {
    Left(usize),
    Right(usize),
    /// To the left. A longer cell goes on in further lines, and the later cells follow its last.
    Wrapped(usize),
}

/// One row of a table whose widths are known, so that it can be printed before the next exists.
pub fn line(columns: &[Column], cells: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut text = String::new();
    for (&column, cell) in columns.iter().zip(cells) {
        let cell = printable(cell.as_ref());
        text += &match column {
            Column::Left(width) => format!("{cell:<width$}  "),
            Column::Right(width) => format!("{cell:>width$}  "),
            Column::Wrapped(width) => {
                let indent = text.chars().rev().take_while(|&c| c != '\n').count();
                let mut parts = wrap(&cell, width);
                let last = parts.pop().unwrap_or_default();
                let earlier = parts.iter().map(|part| format!("{part}\n{:indent$}", ""));
                format!("{}{last:<width$}  ", earlier.collect::<String>())
            }
        };
    }
    format!("{}\n", text.trim_end_matches(' '))
}

/// Breaks text at spaces into one part or more. Only a single word can be longer than `width`.
pub fn wrap(text: &str, width: usize) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut rest = text;
    while let Some((limit, _)) = rest.char_indices().nth(width) {
        let within = rest[..rest.ceil_char_boundary(limit + 1)].rfind(' ');
        let Some(space) = within.or_else(|| rest.find(' ')) else { break };
        parts.push(rest[..space].trim_end_matches(' '));
        rest = rest[space..].trim_start_matches(' ');
    }
    parts.push(rest);
    parts
}

/// A table without the columns that are empty below the header. The first keeps to the left, and
/// the others to `side`. Those that do not fit follow in further tables, beside the first again.
pub fn table(header: &[&str], rows: &[Vec<String>], side: fn(usize) -> Column) -> String {
    let length = |cell: &str| printable(cell).chars().count().min(WIDEST);
    let mut shown = header.iter().enumerate().filter_map(|(index, name)| {
        let widest =
            rows.iter().map(|row| length(&row[index])).max().filter(|&widest| widest > 0)?;
        Some(Measured { index, width: widest.max(length(name)) })
    });
    let Some(first) = shown.next() else { return "\n".repeat(1 + rows.len()) };
    let mut parts = vec![vec![first]];
    for column in shown {
        let can_fold = matches!(side(0), Column::Left(_)) && column.index + 1 == header.len();
        let needed = if can_fold { column.width.min(FOLDED) } else { column.width };
        let part = parts.last_mut().expect("there is a first part");
        let used: usize = part.iter().map(|earlier| earlier.width + GAP).sum();
        match part.len() == 1 || used + needed <= WIDTH {
            true => part.push(column),
            false => parts.push(vec![first, column]),
        }
    }
    let text = |part: &Vec<Measured>| {
        let mut columns: Vec<_> = part.iter().map(|column| side(column.width)).collect();
        columns[0] = Column::Left(first.width);
        let indices = || part.iter().map(|column| column.index);
        let mut text = line(&columns, indices().map(|index| header[index]));
        let has_cells = |row: &&Vec<String>| {
            parts.len() == 1 || indices().skip(1).any(|index| !row[index].is_empty())
        };
        let rows = rows.iter().filter(has_cells);
        text.extend(rows.map(|row| line(&columns, indices().map(|index| &row[index]))));
        text
    };
    parts.iter().map(text).collect::<Vec<_>>().join("\n")
}

#[derive(Clone, Copy)]
struct Measured {
    index: usize,
    width: usize,
}
