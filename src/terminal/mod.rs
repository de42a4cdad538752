//! Text on its way to a reader: made harmless, folded to the width, and then coloured.
//!
//! Commands write plain text. Colour is added here alone, after every control character has been
//! written as an escape, so nothing from a file or an argument can steer the terminal.

mod fold;
pub(crate) mod paint;

pub(crate) use fold::fold;

use burstcheck_spec::text::{WIDTH, printable};

/// Below this, folding leaves only a word or two on a line.
const NARROWEST: usize = 60;

/// The columns that a report may use: `COLUMNS`, or else 100 unless the terminal is narrower.
pub(crate) fn width() -> usize {
    let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let window = console::Term::stdout().size_checked().map(|(_, columns)| usize::from(columns));
    asked.unwrap_or(window.unwrap_or(WIDTH).min(WIDTH)).max(NARROWEST)
}

/// Whether a stream is a terminal that takes colour, from a user who has not set `NO_COLOR`.
pub(crate) fn takes_colour(stream: &impl anstream::stream::RawStream) -> bool {
    stream.is_terminal() && anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never
}

/// Escapes every control character but line ends and tabs.
pub(crate) fn harmless(text: &str) -> String {
    let cells = |line: &str| line.split('\t').map(printable).collect::<Vec<_>>().join("\t");
    each_line(&text.replace("\r\n", "\n"), cells)
}

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.split('\n').map(change).collect::<Vec<_>>().join("\n")
}
