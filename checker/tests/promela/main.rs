//! The Promela export, and SPIN's verdicts on it.

mod agreement;
mod cases;
mod spin;
mod text;
