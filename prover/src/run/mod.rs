//! One run in whole numbers, on one clock: what confirms a violation, and what a trace replays.

mod scenario;
mod script;
mod story;

pub use scenario::Scenario;
pub(crate) use script::{Run, RunStep};

use crate::Times;
use burstcheck_models::Choice;
use burstcheck_models::parts::Quantity;

/// A run that violates a property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The name of the property.
    pub property: &'static str,
    /// A value for every time, and the lengths of the run's bursts.
    pub times: Times,
    /// How long a tick of its steps is.
    pub tick: Quantity,
    /// Its steps.
    pub steps: Vec<Choice>,
}
