//! The warning that an edit is not in force.

use super::Role;
use crate::text::printable;
use serde::Serialize;
use std::fmt;

/// Text in a file of format 1 that an amendment overwrites, and that is not a built-in protocol's
/// own. It is probably the user's edit, and no verdict is about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Overwrite {
    /// The name of the amendment.
    pub amendment: String,
    /// The machine that has the row.
    pub machine: Role,
    /// The row's id.
    pub row: String,
    /// What is lost: the whole "row", its "guard", an "action", or the row's "deletion".
    pub part: &'static str,
    /// The name or path that the protocol was read from.
    pub file: String,
    /// The line that is lost. For a deletion, that of the machine's states.
    pub line: usize,
    /// The line that takes its place.
    pub amendment_line: usize,
}

impl fmt::Display for Overwrite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Overwrite { amendment, machine, row, part, line, amendment_line, .. } = self;
        let file = printable(&self.file);
        let what = match *part {
            "row" => format!("{machine} row {row}"),
            _ => format!("the {part} of {machine} row {row}"),
        };
        write!(
            f,
            "{file}:{line}: {what} is not in force, because amendment `{amendment}` overwrites it \
             at {file}:{amendment_line}"
        )
    }
}
