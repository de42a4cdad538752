//! Users' text made safe to show, and laid out. It is here because every crate depends on this one.

#[doc(hidden)]
pub mod picture;
mod table;

pub use table::{Column, WIDTH, line, table, wrap};

/// Text from a file, with anything that could steer a terminal or spoil XML written as an escape.
///
/// ```
/// # use burstcheck_spec::text::printable;
/// assert_eq!(printable("Köln\u{1b}[2J"), r"Köln\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders || matches!(c, '\u{fffe}' | '\u{ffff}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// One line that stays text in HTML or SVG, between tags or in an attribute in double quotes.
pub fn escape(text: impl ToString) -> String {
    let text = printable(&text.to_string()).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// One word for a POSIX shell, whatever it holds.
pub fn quote(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "+-./_".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// A TOML string, with its quotes.
pub fn toml_string(text: &str) -> String {
    toml::Value::from(text).to_string()
}
