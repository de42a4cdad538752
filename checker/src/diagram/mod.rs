//! Pictures and tables of machines and runs. Every name from a user's file is escaped.

mod causes;
mod history;
mod machine;
mod page;
mod scene;
mod sequence;
mod svg;
mod table;
mod words;

pub use machine::{dot, svg};
pub(crate) use page::{State, page};
pub(crate) use scene::{Fault, Scene};
pub(crate) use sequence::{Heading, sequence, sequence_html};
pub use table::{markdown, table};
