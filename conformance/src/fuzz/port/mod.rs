//! What the tests of ports with and without classes share: one line protocol, and its shrinking.

mod classes;
mod settings;
mod simpler;
pub(super) mod wire;

pub use settings::{PickRule, PortSettings};
