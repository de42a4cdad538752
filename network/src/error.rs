//! The one error of this crate: what is wrong with an input, and where.

use burstcheck_spec::LoadError;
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
    /// The sheet of a workbook that the line is in.
    sheet: Option<String>,
    line: Option<usize>,
    cause: String,
    /// Whether the cause is several lines that are already safe to print.
    is_drawn: bool,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error that belongs to no file.
    pub fn new(cause: impl fmt::Display) -> Self {
        Error { file: None, sheet: None, line: None, cause: cause.to_string(), is_drawn: false }
    }

    /// A mistake in a protocol file, which shows its own place.
    pub(crate) fn drawn(mistake: LoadError) -> Self {
        Error { is_drawn: true, ..Error::new(mistake) }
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

    pub(crate) fn in_sheet(mut self, name: &str) -> Self {
        self.sheet.get_or_insert_with(|| quoted(name));
        self
    }

    pub(crate) fn followed_by(self, words: &str) -> Self {
        Error { cause: format!("{} {words}", self.cause), ..self }
    }

    pub(crate) fn on_link(self, ends: [&str; 2]) -> Self {
        let link = quoted(&ends.join(" - "));
        self.followed_by(&format!("(on the link {link})"))
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_drawn {
            return f.write_str(&self.cause);
        }
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", printable(file))?,
            (Some(file), None) => write!(f, "{}: ", printable(file))?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        if let Some(sheet) = &self.sheet {
            write!(f, "in the sheet {}, ", printable(sheet))?;
        }
        f.write_str(&printable(&self.cause))
    }
}

impl std::error::Error for Error {}

/// Returns an error that belongs to no line, with a cause as for `format!`.
macro_rules! bail {
    ($($cause:tt)+) => { return Err($crate::Error::new(format_args!($($cause)+))) };
}

/// Returns an error on a line.
macro_rules! bail_at {
    ($line:expr, $($cause:tt)+) => { return Err($crate::Error::at($line, format_args!($($cause)+))) };
}

pub(crate) use {bail, bail_at};

/// A value as a message quotes it, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// The remarks whose conditions are true, from a table of `condition => remark`.
#[doc(hidden)]
#[macro_export]
macro_rules! where_true {
    ($($condition:expr => $remark:expr,)+) => {
        [$($condition.then_some($remark)),+].into_iter().flatten().collect::<Vec<_>>()
    };
}

/// Reasons to refuse a scenario.
pub(crate) type Refusals = Vec<&'static str>;

/// Fails with the first reason, if there is one.
pub(crate) fn refuse(lists: impl IntoIterator<Item = Refusals>) -> Result<()> {
    lists.into_iter().flatten().next().map_or(Ok(()), |reason| Err(Error::new(reason)))
}

/// "1 link" or "2 links".
#[doc(hidden)]
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
