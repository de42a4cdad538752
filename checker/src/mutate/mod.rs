//! Plants single faults in a protocol, to see which of them its properties catch.

#![allow(missing_docs)]

mod fault;
mod outcome;
mod plant;
mod trial;

pub use fault::FaultKind;
pub use outcome::Outcome;
pub use plant::{Mutant, mutants};
pub use trial::{Fate, Trial, Unfit};
