//! The one error of this crate: what is wrong with an input, and where.

use burstcheck_spec::text::printable;
use std::fmt;
use std::path::Path;

/// Bad input. It displays as `file:line: cause`, safe to print on a terminal.
///
/// ```
/// # use burstcheck_network::{Error, Scenario};
/// let error: Error = Scenario::from_toml("load = 4\nlaod = 5").unwrap_err();
/// assert_eq!(error.to_string(), "line 2: unknown key `laod`; did you mean `load`?");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: Option<String>,
    line: Option<usize>,
    cause: String,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error that belongs to no file.
    pub fn new(cause: impl fmt::Display) -> Self {
        Error { file: None, line: None, cause: cause.to_string() }
    }

    pub(crate) fn at(line: usize, cause: impl fmt::Display) -> Self {
        Error { line: Some(line), ..Error::new(cause) }
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.file.get_or_insert_with(|| path.display().to_string());
        self
    }

    /// The same cause, as the fault of a scenario's key.
    pub(crate) fn about(self, key: &str) -> Self {
        Error::new(format!("{key}: {}", self.cause))
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", printable(file))?,
            (Some(file), None) => write!(f, "{}: ", printable(file))?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&printable(&self.cause))
    }
}

impl std::error::Error for Error {}

/// A value as a message quotes it, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// Whether each reason to refuse a scenario applies.
pub(crate) type Refusals = Vec<(bool, &'static str)>;

/// Fails with the first reason that applies.
pub(crate) fn refuse(lists: impl IntoIterator<Item = Refusals>) -> Result<()> {
    let refusal = lists.into_iter().flatten().find(|(refused, _)| *refused);
    refusal.map_or(Ok(()), |(_, reason)| Err(Error::new(reason)))
}

/// "1 link" or "2 links".
#[doc(hidden)]
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
