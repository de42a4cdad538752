//! Tests of the search and of what is built on it.

mod equivalence;
mod graph;
mod liveness;
mod mechanisms;
mod protocols;
mod search;
mod traces;
