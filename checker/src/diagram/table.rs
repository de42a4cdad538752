//! Machines as Markdown tables, padded so that they also read well in a terminal.

use burstcheck_spec::{Machine, Row};

/// A table of one machine's rows. The last column names the amendments that touched a row.
pub fn table(machine: &Machine) -> String {
    let code = |text: &String| format!("`{text}`");
    let cells = |row: &Row| {
        [
            markdown(&row.id) + if row.amended_by.is_empty() { "" } else { "\\*" },
            machine.states()[usize::from(row.from.0)].clone(),
            code(&row.trigger_text)
                + &row
                    .guard_text
                    .as_ref()
                    .map_or(String::new(), |guard| format!(" if {}", code(guard))),
            machine.states()[usize::from(row.to.0)].clone(),
            row.actions_in_force().iter().map(code).collect::<Vec<_>>().join("; "),
            markdown(&row.clause),
            markdown(&row.amended_by.join(", ")),
        ]
    };
    let mut rows: Vec<&Row> = machine.rows().iter().collect();
    rows.sort_by_key(|row| &row.id);
    let header = ["Row", "From", "On", "To", "Does", "Clause", "Amended by"].map(String::from);
    let mut lines: Vec<[String; 7]> =
        std::iter::once(header).chain(rows.into_iter().map(cells)).collect();
    // Actions can be long, so they and what follows are left ragged.
    let width = |column: usize| {
        if column < 4 {
            lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0)
        } else {
            0
        }
    };
    let widths: [usize; 7] = std::array::from_fn(width);
    lines.insert(1, widths.map(|width| "-".repeat(width.max(3))));
    let pad = |line: &[String; 7]| {
        line.iter().zip(widths).map(|(cell, width)| format!("| {cell:width$} ")).collect::<String>()
            + "|\n"
    };
    lines.iter().map(pad).collect()
}

/// Escapes text for Markdown.
#[doc(hidden)]
pub fn markdown(text: &str) -> String {
    let escaped = |c: char| "\\|<>&*_`[]".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escaped).collect()
}
