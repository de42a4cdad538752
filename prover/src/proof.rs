//! What a proof may spend, and what it finds.

use crate::{Counterexample, Inequality, Region};
use burstcheck_search::Limits;
use burstcheck_spec::named_enum;

/// What a proof may spend.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Effort {
    /// With 0, one for each core. The result is the same with any number.
    pub threads: usize,
    /// When to give up.
    pub limits: Limits,
    /// Folds no link, which is slower and gives the same result. It is there to test that.
    #[doc(hidden)]
    pub one_clock: bool,
}

named_enum! {
    /// What a proof established of a property. They are ordered so that the greatest sums up several.
    #[non_exhaustive]
    pub enum Verdict: "verdict" {
        /// It is not of a kind that a proof decides.
        NotJudged = "not-judged",
        /// The protocol's file waives it.
        Waived = "waived",
        /// No run violates it, for any values of the free names.
        Holds = "holds",
        /// It holds for all values for which the protocol is safe. The others were searched only
        /// until some property was violated.
        HoldsWhereSafe = "holds-where-safe",
        /// The search ended early, and found no violation.
        Incomplete = "incomplete",
        /// There is a counterexample.
        Violated = "violated",
    }
}

/// The answer to a [`Question`](crate::Question).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// Symbolic states stored, over all the searches that it took.
    pub states: u64,
    /// Each property that was asked about.
    pub properties: Vec<(&'static str, Verdict)>,
    /// The file's properties that hold only because their premises are never true.
    pub vacuous: Vec<&'static str>,
    /// One for each violated property. Each has been replayed in whole numbers.
    pub counterexamples: Vec<Counterexample>,
    /// Why something was left undecided, if it was.
    pub incomplete: Option<String>,
    /// Bounds on ratios that had to be added for the search to end. Beyond them nothing is known.
    pub ratio_bounds: Vec<Inequality>,
    /// Exactly where the protocol is safe within those bounds, if the search ended.
    pub region: Option<Region>,
}

impl Proof {
    /// `Holds`, `Incomplete` or `Violated`, of all the properties that were judged.
    pub fn verdict(&self) -> Verdict {
        match self.incomplete {
            _ if !self.counterexamples.is_empty() => Verdict::Violated,
            Some(_) => Verdict::Incomplete,
            None => Verdict::Holds,
        }
    }
}
