//! The specification: protocols as data, and the reservation rules written naively.
//!
//! This crate is meant to be read beside the papers. It has no I/O, clock or randomness.

mod names;
pub mod rules;
mod units;

pub use names::UnknownName;
pub use units::{BurstId, Ticks, Wavelength};
