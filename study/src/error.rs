//! The one error of this crate.

use burstcheck_network::printable;
use std::fmt;

/// A grid that cannot be read, or a point that cannot be run. It is safe to print on a terminal.
///
/// ```
/// let error = burstcheck_study::Grid::from_toml("\nload = []").unwrap_err();
/// assert_eq!(error.to_string(), "line 2: load: the list is empty");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Error {
        Error(printable(&cause.to_string()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
