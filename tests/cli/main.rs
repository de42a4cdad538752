//! The checking commands, run as a user runs them.

mod check;
mod check_qos;
mod ci;
mod explorer;
mod generated;
mod limits;
mod mechanisms;
mod minimize;
mod replay;
mod sandbox;
mod tutorial;
