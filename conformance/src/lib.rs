//! An implementation against the specification: [`fuzz`] questions it, and [`validate`] reads its log.
//!
//! The default feature `graph` gives `fuzz::node::every_transition`. Without it, neither the timed
//! model nor stateright is compiled.

#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod engine;
pub mod fuzz;
mod text;
pub mod validate;
