//! Running operations until one fails, for any kind of implementation.

use super::referee::{Failure, Operation, Referee, Stop};
use super::shrink::Shrinker;
use super::{Options, Report, Verdict};
use std::time::Instant;

/// Whether a run that reaches its limit has done what it set out to do.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Sample,
    Exhaust,
}

/// Sends what `next` yields until it ends, a limit is reached or an operation fails.
pub(super) fn run<R: Referee>(
    referee: &mut R,
    options: &Options,
    goal: Goal,
    mut next: impl FnMut(&R) -> Option<R::Operation>,
) -> Report {
    let limit = options.operation_limit(if goal == Goal::Sample { 100_000 } else { u64::MAX });
    let start = Instant::now();
    let (mut before, mut episode) = (Vec::new(), Vec::new());
    let mut replies = Vec::new();
    let mut operations = 0;
    let mut decided = false;
    let mut stop = None;
    let mut complete = true;
    while let Some(operation) = next(referee) {
        let late = options.duration.is_some_and(|duration| start.elapsed() >= duration);
        if operations >= limit || late || options.stopped() {
            complete = goal == Goal::Sample;
            break;
        }
        if operation.is_reset() {
            std::mem::swap(&mut before, &mut episode);
            episode.clear();
            replies.clear();
        }
        operations += 1;
        decided |= !operation.is_reset();
        let result = referee.judge(&operation);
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
        other => referee.settle().err().map(Stop::Fault).or(other),
    };
    let reached = referee.reached();
    let is_unsettled = stop.as_ref().is_some_and(Stop::is_unsettled);
    let cut_short = is_unsettled || options.stopped();
    let failure = stop.filter(|_| !cut_short);
    let counterexample = failure.map(|stop| {
        replies.truncate(episode.len().saturating_sub(1));
        let failure = Failure { operations: episode, replies, stop };
        if operations == 1 {
            return failure.into_counterexample(true);
        }
        Shrinker::new(referee, options).minimise(failure, before)
    });
    let verdict = match counterexample {
        Some(_) => Verdict::Diverges,
        None if complete && decided && !cut_short => Verdict::Agrees,
        None => Verdict::Incomplete,
    };
    Report { verdict, operations, reached, counterexample }
}
