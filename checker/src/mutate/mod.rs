//! Plants single faults in a protocol, to see which of them its properties catch.

#![allow(missing_docs)]

mod fault;
mod plant;

pub use fault::FaultKind;
pub use plant::{Mutant, mutants};
