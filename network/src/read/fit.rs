//! How well a table fits each layout, and the choice among them.

use super::options::Format;
use crate::error::{Error, Result};

/// What speaks for a reading, the weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// The rows allow it, though some are odd.
    Possible,
    /// Every row has the form.
    Regular,
    /// A header names its columns. From here on, a row that does not fit is the file's fault.
    Headed,
    /// The table is square, with matching labels, an empty diagonal or symmetry.
    Square,
    /// It has the marks of the tool that wrote it.
    Announced,
}

/// What one reader makes of a whole table.
pub(crate) struct Reading<T> {
    pub(crate) format: Format,
    /// What the rows would be, as in "a matrix".
    pub(crate) what: String,
    pub(crate) fit: Fit,
    /// What speaks against it. Such a reading is taken only if the user names it.
    pub(crate) doubt: Option<Error>,
    pub(crate) result: Result<T>,
}

impl<T> Reading<T> {
    pub(crate) fn new(format: Format, what: &str, fit: Fit, result: Result<T>) -> Self {
        Reading { format, what: what.to_owned(), fit, doubt: None, result }
    }

    pub(crate) fn and_then<U>(self, next: impl FnOnce(T) -> Result<U>) -> Reading<U> {
        let Reading { format, what, fit, doubt, result } = self;
        Reading { format, what, fit, doubt, result: result.and_then(next) }
    }

    fn stands(&self) -> bool {
        self.doubt.is_none() && (self.result.is_ok() || self.fit >= Fit::Headed)
    }
}

/// The reading that is `named`, or else the one that fits best. If none fits, the first reader says
/// why. `flag` is how the user names one, and `line` is where the table starts.
pub(crate) fn choose<T>(
    mut readings: Vec<Reading<T>>,
    named: Format,
    flag: &str,
    line: usize,
) -> Result<T> {
    if let Some(at) = readings.iter().position(|reading| reading.format == named) {
        return readings.swap_remove(at).result;
    }
    let Some(best) = readings.iter().filter(|r| r.stands()).map(|r| r.fit).max() else {
        let tried: Vec<_> = readings.iter().map(|reading| reading.format.name()).collect();
        let first = readings.swap_remove(0);
        let advice = format!("(no reader fits: tried {}; {flag} names one)", tried.join(", "));
        return first.doubt.map_or(first.result, Err).map_err(|error| error.followed_by(&advice));
    };
    readings.retain(|reading| reading.stands() && reading.fit == best);
    if readings.len() == 1 {
        return readings.swap_remove(0).result;
    }
    let whats: Vec<_> = readings.iter().map(|reading| reading.what.as_str()).collect();
    let flags: Vec<_> = readings.iter().map(|r| format!("{flag} {}", r.format)).collect();
    let cause = format!("these rows could be {}; give {}", whats.join(" or "), flags.join(" or "));
    Err(Error::at(line, cause))
}
