//! Tests of the specification through its public interface.

mod amendments;
mod induction;
mod interpreter;
mod language;
mod loader;
mod rules;
