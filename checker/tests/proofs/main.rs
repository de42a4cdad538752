//! The prover against the checker, and against itself. Every case is drawn from a seed.
//!
//! `BURSTCHECK_SEEDS=100..900` makes the ignored tests try those seeds.

mod cases;
mod monitors;
mod verdicts;
mod walks;
