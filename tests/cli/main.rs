//! The checking commands, run as a user runs them.

mod check;
mod check_qos;
mod ci;
mod edits;
mod explorer;
mod formulas;
mod generated;
mod interrupts;
mod limits;
mod manners;
mod mechanisms;
mod minimize;
mod mutate;
mod proof_reports;
mod properties;
mod prove;
mod readme;
mod released;
mod repairs;
mod replay;
mod reproduce;
mod sandbox;
mod service;
mod stored;
mod sweep;
mod tutorial;
