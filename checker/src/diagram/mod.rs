//! Pictures and tables of machines and runs. Every name from a user's file is escaped.

mod machine;
mod sequence;
mod svg;
mod table;

pub use machine::{dot, svg};
pub(crate) use sequence::{Scene, sequence};
pub use table::{markdown, table};
