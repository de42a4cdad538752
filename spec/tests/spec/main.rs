//! Tests of the specification through its public interface.

mod interpreter;
mod loader;
mod rules;
