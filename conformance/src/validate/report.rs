//! What a log is judged by, and what is found.

use crate::fuzz::PickRule;
use burstcheck_spec::rules::Scheme;
use burstcheck_spec::{Ticks, Wavelength};
use serde::Serialize;
use std::collections::BTreeSet;

/// Settings for every port, which override those in the log.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// When a wavelength is admissible.
    pub scheme: Option<Scheme>,
    /// Which admissible wavelength is right. If the log does not say either, any is.
    pub pick: Option<PickRule>,
    /// How many wavelengths a port has.
    pub wavelengths: Option<u32>,
    /// Time to process a setup.
    pub t_setup: Option<Ticks>,
    /// Time to configure a cross-connect.
    pub t_oxc: Option<Ticks>,
}

/// What a log held, up to its end or its first violation.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
#[must_use = "a report may hold a violation"]
pub struct Report {
    /// Resets, setups and releases read.
    pub events: u64,
    /// Setups that were given a wavelength.
    pub accepts: u64,
    /// Setups that were refused.
    pub refusals: u64,
    /// Releases, whether or not they freed anything.
    pub releases: u64,
    /// Ports named.
    pub ports: usize,
    /// Each scheme and pick that a port was judged by.
    pub rules: BTreeSet<String>,
    /// Keys or columns that the format does not have, and which were therefore not read.
    pub ignored: BTreeSet<String>,
    /// The first line that no allowed behaviour explains.
    pub violation: Option<Violation>,
}

/// A decision that the specification does not allow.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The line, counted from 1.
    pub line: u64,
    /// The line's text, with control characters escaped.
    pub text: String,
    /// A decision that would have been right.
    pub expected: Option<Wavelength>,
    /// The decision in the log.
    pub got: Option<Wavelength>,
    /// The rule that decides it.
    pub reason: String,
}

/// A log that cannot be read, and so has no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct LogError {
    /// The line, counted from 1.
    pub line: u64,
    /// What is wrong with it.
    pub cause: String,
}
