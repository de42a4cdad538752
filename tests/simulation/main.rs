//! The simulator against the specification, the analysis and published figures, and its commands.

mod accuracy;
mod commands;
mod delivery;
mod dice;
mod differential;
mod figures;
mod long_runs;
mod maps;
mod mechanisms;
mod qos;
mod routes;
mod rows;
mod schedulers;
