//! Errors that say what the user probably meant. They are worked out from a command's arguments, so no
//! command has to know of the others.

mod arguments;
mod file_kind;
mod misplaced;

pub(crate) use arguments::explain;
pub(crate) use misplaced::{misplaced_file, misread_file};
