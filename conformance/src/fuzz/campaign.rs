//! Running operations until one fails, for any kind of implementation.

use super::shrink::Shrinker;
use super::{Counterexample, Fault, Options, Report, Verdict};
use serde::Serialize;
use serde_json::value::RawValue;
use std::time::Instant;

/// An implementation and the specification, in step.
pub(super) trait Duel {
    /// What saved files call this kind of implementation.
    const SUBJECT: &'static str;
    type Operation: Clone + Serialize;
    type Reply: Serialize;

    /// Whether the operation begins an episode, and so forgets all before it.
    fn is_reset(operation: &Self::Operation) -> bool;

    /// Gives an operation to both sides, and returns the reply that they agree on.
    fn step(&mut self, operation: &Self::Operation) -> Result<Self::Reply, Stop>;

    /// Makes sure that the implementation said no more than it was asked.
    fn settle(&mut self) -> Result<(), Fault>;

    /// Makes the implementation as new.
    fn restart(&mut self);

    /// Variations that are simpler without being shorter. None may lead back to its origin.
    fn simpler(operations: &[Self::Operation]) -> impl Iterator<Item = Vec<Self::Operation>>;

    fn reached(&self) -> Vec<(String, u64)>;
}

/// Why a step did not end in agreement.
pub(super) enum Stop {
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

impl Stop {
    pub(super) fn mismatch(expected: &impl Serialize, got: &impl Serialize, rule: String) -> Stop {
        Stop::Mismatch { expected: raw(expected), got: raw(got), rule }
    }

    pub(super) fn cause(&self) -> &'static str {
        match self {
            Stop::Mismatch { .. } => "wrong-answer",
            Stop::Fault(fault) => fault.kind,
            Stop::Illegal(_) => "illegal",
        }
    }
}

pub(super) fn raw(value: &impl Serialize) -> Box<RawValue> {
    serde_json::value::to_raw_value(value).expect("operations and replies are plain data")
}

/// Operations up to and including one that failed.
pub(super) struct Failure<D: Duel> {
    pub(super) operations: Vec<D::Operation>,
    pub(super) replies: Vec<D::Reply>,
    pub(super) stop: Stop,
}

impl<D: Duel> Failure<D> {
    pub(super) fn into_counterexample(self, reproducible: bool) -> Counterexample {
        let cause = self.stop.cause();
        let (expected, got, reason) = match self.stop {
            Stop::Mismatch { expected, got, rule } => (Some(expected), Some(got), rule),
            Stop::Fault(fault) => (None, None, fault.to_string()),
            Stop::Illegal(reason) => (None, None, reason),
        };
        Counterexample {
            subject: D::SUBJECT,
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
pub(super) fn play<D: Duel>(duel: &mut D, operations: &[D::Operation]) -> Option<Failure<D>> {
    let mut replies = Vec::new();
    for (index, operation) in operations.iter().enumerate() {
        match duel.step(operation) {
            Ok(reply) => replies.push(reply),
            Err(stop) => {
                return Some(Failure { operations: operations[..=index].to_vec(), replies, stop });
            }
        }
    }
    None
}

/// Whether a run that reaches its limit has done what it set out to do.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Sample,
    Exhaust,
}

/// Sends what `next` yields until it ends, a limit is reached or an operation fails.
pub(super) fn run<D: Duel>(
    duel: &mut D,
    options: &Options,
    goal: Goal,
    mut next: impl FnMut(&D) -> Option<D::Operation>,
) -> Report {
    let limit = options.operation_limit(if goal == Goal::Sample { 100_000 } else { u64::MAX });
    let start = Instant::now();
    let (mut before, mut episode, mut replies) = (Vec::new(), Vec::new(), Vec::new());
    let (mut operations, mut decided, mut stop) = (0, false, None);
    let mut complete = true;
    while let Some(operation) = next(duel) {
        let late = options.duration.is_some_and(|duration| start.elapsed() >= duration);
        if operations >= limit || late || options.stopped() {
            complete = goal == Goal::Sample;
            break;
        }
        if D::is_reset(&operation) {
            std::mem::swap(&mut before, &mut episode);
            episode.clear();
            replies.clear();
        }
        operations += 1;
        decided |= !D::is_reset(&operation);
        let result = duel.step(&operation);
        episode.push(operation);
        match result {
            Ok(reply) => replies.push(reply),
            Err(failed) => {
                stop = Some(failed);
                break;
            }
        }
    }
    // A surplus line shifts every later reply, so it explains a wrong answer better than any rule.
    let stop = match stop {
        Some(Stop::Fault(fault)) => Some(Stop::Fault(fault)),
        other => duel.settle().err().map(Stop::Fault).or(other),
    };
    let reached = duel.reached();
    let failure = stop.filter(|_| !options.stopped());
    let counterexample = failure.map(|stop| {
        replies.truncate(episode.len().saturating_sub(1));
        let failure = Failure { operations: episode, replies, stop };
        if operations == 1 {
            return failure.into_counterexample(true);
        }
        Shrinker::new(duel, options).minimise(failure, before)
    });
    let verdict = match counterexample {
        Some(_) => Verdict::Diverges,
        None if complete && decided && !options.stopped() => Verdict::Agrees,
        None => Verdict::Incomplete,
    };
    Report { verdict, operations, reached, counterexample }
}
