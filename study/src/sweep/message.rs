//! What the messages of a sweep share.

use burstcheck_network::printable;
use std::path::Path;

/// Threads share errors, so here they are plain text.
pub(super) type Result<T> = std::result::Result<T, String>;

/// Is told of each thing that the user should know, but that stops nothing.
pub(super) type Warn = fn(&str);

pub(super) fn cause(error: impl ToString) -> String {
    error.to_string()
}

pub(super) fn cannot_read(path: &Path, error: &std::io::Error) -> String {
    format!("cannot read {}: {error}", shown(path))
}

/// A path as a message shows it.
pub fn shown(path: &Path) -> String {
    printable(&path.display().to_string())
}

/// The first few, with the number of the rest.
pub(super) fn some_of(items: impl IntoIterator<Item: ToString>, most: usize) -> String {
    let mut items = items.into_iter();
    let first: Vec<_> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    match items.count() {
        0 => first.join(", "),
        rest => format!("{} and {rest} more", first.join(", ")),
    }
}
