//! Tables for the terminal.

use super::printable;

/// A cell that is wider than this pushes the rest of its own line aside, and no other.
const WIDEST: usize = 80;

/// The side that a column's cells keep to, and its width.
#[derive(Clone, Copy)]
pub enum Column {
    Left(usize),
    Right(usize),
}

/// One line of a table whose widths are known, so that it can be printed before the next exists.
pub fn line(columns: &[Column], cells: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut text = String::new();
    for (&column, cell) in columns.iter().zip(cells) {
        let cell = printable(cell.as_ref());
        text += &match column {
            Column::Left(width) => format!("{cell:<width$}  "),
            Column::Right(width) => format!("{cell:>width$}  "),
        };
    }
    format!("{}\n", text.trim_end_matches(' '))
}

/// A table without the columns that are empty below the header. The first keeps to the left, and
/// the others to `side`.
pub fn table(header: &[&str], rows: &[Vec<String>], side: fn(usize) -> Column) -> String {
    let width = |cell: &str| printable(cell).chars().count().min(WIDEST);
    let mut shown = Vec::new();
    let mut columns = Vec::new();
    for (index, name) in header.iter().enumerate() {
        if let Some(widest @ 1..) = rows.iter().map(|row| width(&row[index])).max() {
            let side = if shown.is_empty() { Column::Left } else { side };
            columns.push(side(widest.max(width(name))));
            shown.push(index);
        }
    }
    let mut text = line(&columns, shown.iter().map(|&index| header[index]));
    text.extend(rows.iter().map(|row| line(&columns, shown.iter().map(|&index| &row[index]))));
    text
}
