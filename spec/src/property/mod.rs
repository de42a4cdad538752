//! The properties that a protocol file states or waives. Shared with this project's checkers; not
//! a stable interface.

#![allow(missing_docs)]

mod culprit;
mod evaluate;
mod syntax;

pub use culprit::Culprit;
pub use evaluate::{At, Bindings, View};
pub use syntax::*;
