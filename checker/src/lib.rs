//! State search and differential testing.

pub mod fuzz;
pub mod validate;
