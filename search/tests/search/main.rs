//! Tests of the search, on graphs that are lists of edges.

mod graph;
mod liveness;
mod search;
