//! What a run found.

use serde::Serialize;
use serde_json::value::RawValue;
use std::fmt;

burstcheck_spec::named_enum! {
    /// How a run ended.
    #[non_exhaustive]
    pub enum Verdict: "verdict" {
        /// Every answer was the specification's.
        Agrees = "agrees",
        /// An answer was wrong, or did not come.
        Diverges = "diverges",
        /// The run was stopped, or tested nothing.
        Incomplete = "incomplete",
    }
}

/// The result of a run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[must_use = "a report may hold a divergence"]
pub struct Report {
    /// How the run ended.
    pub verdict: Verdict,
    /// How many operations were sent, not counting those spent on shrinking.
    pub operations: u64,
    /// How often each situation of interest came up.
    #[serde(serialize_with = "as_map")]
    pub reached: Vec<(String, u64)>,
    /// The divergence, if there was one.
    pub counterexample: Option<Counterexample>,
}

fn as_map<S: serde::Serializer>(pairs: &[(String, u64)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(pairs.iter().map(|(name, count)| (name, count)))
}

impl Report {
    /// Panics with the counterexample unless the verdict is [`Verdict::Agrees`].
    #[track_caller]
    pub fn assert_agrees(&self) {
        match &self.counterexample {
            Some(counterexample) => panic!("diverges from the specification:\n{counterexample}"),
            None => assert_eq!(self.verdict, Verdict::Agrees),
        }
    }

    /// How often a situation came up, by its name in [`Report::reached`].
    pub fn count(&self, name: &str) -> Option<u64> {
        self.reached.iter().find(|(other, _)| other == name).map(|(_, count)| *count)
    }
}

/// A sequence of operations whose last one gets the wrong answer. It displays as a transcript.
#[derive(Clone, Debug, Serialize)]
pub struct Counterexample {
    pub(super) subject: &'static str,
    pub(super) operations: Vec<Box<RawValue>>,
    /// The right answers to all but the last operation.
    pub(super) replies: Vec<Box<RawValue>>,
    pub(super) expected: Option<Box<RawValue>>,
    pub(super) got: Option<Box<RawValue>>,
    pub(super) cause: &'static str,
    pub(super) reason: String,
    pub(super) reproducible: bool,
}

impl Counterexample {
    /// The requests, each a line of the JSON Lines protocol.
    pub fn operations(&self) -> Vec<&str> {
        self.operations.iter().map(|operation| operation.get()).collect()
    }

    /// The rule that decides the last request, or what became of the implementation.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hidden = self.operations.len().saturating_sub(200);
        if hidden > 0 {
            writeln!(f, "  ({hidden} earlier operations are not shown)")?;
        }
        for (index, operation) in self.operations.iter().enumerate().skip(hidden) {
            writeln!(f, "  > {operation}")?;
            if let Some(reply) = self.replies.get(index) {
                writeln!(f, "  < {reply}")?;
            }
        }
        writeln!(f)?;
        if let Some(expected) = &self.expected {
            writeln!(f, "  expected  {expected}")?;
        }
        if let Some(got) = &self.got {
            writeln!(f, "  got       {got}")?;
        }
        writeln!(f, "  because   {}", self.reason.replace('\n', "\n            "))?;
        if !self.reproducible {
            writeln!(f, "\n  This did not happen again when replayed, so it could not be shrunk.")?;
        }
        Ok(())
    }
}
