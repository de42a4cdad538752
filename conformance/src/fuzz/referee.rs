//! Comparing any kind of implementation with the specification, an operation at a time.

use super::{Counterexample, Fault};
use burstcheck_spec::rules::Overflow;
use serde::Serialize;
use serde_json::value::RawValue;

/// A request of one of the line protocols.
pub(super) trait Operation: Clone + Serialize {
    /// Whether it begins an episode, and so forgets all before it.
    fn is_reset(&self) -> bool;

    /// Variations that are simpler without being shorter. None may lead back to its origin.
    fn simpler(operations: &[Self]) -> impl Iterator<Item = Vec<Self>>;
}

/// An implementation and the specification, in step.
pub(super) trait Referee {
    /// What saved files call this kind of implementation.
    const SUBJECT: &'static str;
    type Operation: Operation;
    type Reply: Serialize;

    /// Gives an operation to both sides, and returns the reply that they agree on.
    fn judge(&mut self, operation: &Self::Operation) -> Result<Self::Reply, Stop>;

    /// Makes sure that the implementation said no more than it was asked.
    fn settle(&mut self) -> Result<(), Fault>;

    /// Makes the implementation as new.
    fn restart(&mut self);

    fn reached(&self) -> Vec<(String, u64)>;
}

/// Why an operation did not end in agreement.
pub(crate) enum Stop {
    Mismatch {
        expected: Box<RawValue>,
        got: Box<RawValue>,
        rule: String,
    },
    Fault(Fault),
    /// The operation breaks the protocol, so it was not sent. Shrinking makes such sequences.
    Illegal(String),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::Fault(fault)
    }
}

impl From<Overflow> for Stop {
    fn from(overflow: Overflow) -> Stop {
        Stop::Illegal(overflow.to_string())
    }
}

impl Stop {
    pub(super) fn unless(legal: bool, otherwise: impl FnOnce() -> String) -> Result<(), Stop> {
        if legal { Ok(()) } else { Err(Stop::Illegal(otherwise())) }
    }

    pub(super) fn mismatch(expected: &impl Serialize, got: &impl Serialize, rule: String) -> Stop {
        Stop::Mismatch { expected: raw(expected), got: raw(got), rule }
    }

    /// Whether it says nothing of the implementation, either way.
    pub(super) fn is_unsettled(&self) -> bool {
        matches!(self, Stop::Fault(fault) if *fault == Fault::unsettled())
    }

    pub(super) fn cause(&self) -> &'static str {
        match self {
            Stop::Mismatch { .. } => "wrong-answer",
            Stop::Fault(fault) => fault.kind,
            Stop::Illegal(_) => "illegal",
        }
    }
}

fn raw(value: &impl Serialize) -> Box<RawValue> {
    serde_json::value::to_raw_value(value).expect("operations and replies are plain data")
}

/// Operations up to and including one that failed.
pub(super) struct Failure<R: Referee> {
    pub(super) operations: Vec<R::Operation>,
    pub(super) replies: Vec<R::Reply>,
    pub(super) stop: Stop,
}

impl<R: Referee> Failure<R> {
    pub(super) fn into_counterexample(self, reproducible: bool) -> Counterexample {
        let cause = self.stop.cause();
        let (expected, got, reason) = match self.stop {
            Stop::Mismatch { expected, got, rule } => (Some(expected), Some(got), rule),
            Stop::Fault(fault) => (None, None, fault.to_string()),
            Stop::Illegal(reason) => (None, None, reason),
        };
        Counterexample {
            subject: R::SUBJECT,
            operations: self.operations.iter().map(raw).collect(),
            replies: self.replies.iter().map(raw).collect(),
            expected,
            got,
            cause,
            reason,
            reproducible,
        }
    }
}

/// Runs a fixed sequence as far as its first failure.
pub(super) fn play<R: Referee>(referee: &mut R, operations: &[R::Operation]) -> Option<Failure<R>> {
    let mut replies = Vec::new();
    for (index, operation) in operations.iter().enumerate() {
        match referee.judge(operation) {
            Ok(reply) => replies.push(reply),
            Err(stop) => {
                return Some(Failure { operations: operations[..=index].to_vec(), replies, stop });
            }
        }
    }
    None
}
