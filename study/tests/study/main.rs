//! Grids, seeds, runs and charts.

mod grid;
mod plot;
mod seeds;
