//! Cutting a failing sequence down to one that a person can read.

use super::campaign::{Duel, Failure, play};
use super::{Counterexample, Options};
use std::time::{Duration, Instant};

/// After this long the best sequence so far is reported.
const PATIENCE: Duration = Duration::from_secs(15);

pub(super) struct Shrinker<'a, D: Duel> {
    duel: &'a mut D,
    options: &'a Options,
    deadline: Instant,
    /// Restart before every attempt, since the implementation's reset leaves something behind.
    distrust_reset: bool,
    /// Two numbers that must stay close can take turns to shrink by one for a very long time.
    simplifications_left: u32,
}

impl<'a, D: Duel> Shrinker<'a, D> {
    pub(super) fn new(duel: &'a mut D, options: &'a Options) -> Self {
        let deadline = Instant::now() + PATIENCE;
        Shrinker { duel, options, deadline, distrust_reset: false, simplifications_left: 1_000 }
    }

    /// Shrinks a failure to one that a freshly started implementation shows too. `before` is the
    /// episode that came before it.
    pub(super) fn minimise(
        mut self,
        found: Failure<D>,
        before: Vec<D::Operation>,
    ) -> Counterexample {
        let cause = found.stop.cause();
        // Shrinking would only show the same habit again, at a timeout for each attempt.
        if matches!(cause, "no-flush" | "flood") {
            return found.into_counterexample(true);
        }
        // Every attempt that hangs costs a wait.
        if cause == "hang" {
            self.deadline -= PATIENCE * 2 / 3;
        }
        if let Some(alone) = self.afresh(&found.operations, cause) {
            let small = self.shrink(alone);
            if let Some(confirmed) = self.afresh(&small.operations, cause) {
                return confirmed.into_counterexample(true);
            }
        }
        self.distrust_reset = true;
        match self.afresh(&[before, found.operations.clone()].concat(), cause) {
            Some(both) => self.shrink(both).into_counterexample(true),
            None => found.into_counterexample(false),
        }
    }

    fn afresh(&mut self, operations: &[D::Operation], cause: &str) -> Option<Failure<D>> {
        self.duel.restart();
        play(self.duel, operations).filter(|failure| failure.stop.cause() == cause)
    }

    fn out_of_time(&self) -> bool {
        Instant::now() > self.deadline || self.options.stopped()
    }

    /// Replaces `best` if the candidate fails in the same way.
    fn attempt(&mut self, best: &mut Failure<D>, candidate: &[D::Operation]) -> bool {
        if self.out_of_time() {
            return false;
        }
        if self.distrust_reset {
            self.duel.restart();
        }
        let failure = play(self.duel, candidate).filter(|f| f.stop.cause() == best.stop.cause());
        failure.map(|failure| *best = failure).is_some()
    }

    fn shrink(&mut self, mut best: Failure<D>) -> Failure<D> {
        while self.remove_runs(&mut best) | self.simplify(&mut best) || self.remove_pair(&mut best)
        {
        }
        best
    }

    /// Drops runs of operations, from long runs down to single ones. The first reset stays.
    fn remove_runs(&mut self, best: &mut Failure<D>) -> bool {
        let length = best.operations.len();
        let mut run = length.next_power_of_two() / 2;
        while run > 0 {
            let mut start = 1;
            while start + run < best.operations.len() && !self.out_of_time() {
                let candidate =
                    [&best.operations[..start], &best.operations[start + run..]].concat();
                if !self.attempt(best, &candidate) {
                    start += run;
                }
            }
            run /= 2;
        }
        best.operations.len() < length
    }

    /// Drops two operations that only matter together, such as a setup and its release.
    fn remove_pair(&mut self, best: &mut Failure<D>) -> bool {
        let operations = best.operations.clone();
        let last = if operations.len() <= 24 { operations.len() - 1 } else { 0 };
        (1..last).flat_map(|b| (1..b).map(move |a| (a, b))).any(|(a, b)| {
            self.attempt(
                best,
                &[&operations[..a], &operations[a + 1..b], &operations[b + 1..]].concat(),
            )
        })
    }

    /// Goes once through the simpler variations, carrying on from where each success was found.
    fn simplify(&mut self, best: &mut Failure<D>) -> bool {
        let (mut tried, mut improved) = (0, false);
        while self.simplifications_left > 0 {
            let operations = best.operations.clone();
            let mut candidates = D::simpler(&operations).skip(tried);
            let success = candidates.position(|c| self.out_of_time() || self.attempt(best, &c));
            match success {
                Some(failed) if !self.out_of_time() => (tried, improved) = (tried + failed, true),
                _ => break,
            }
            self.simplifications_left -= 1;
        }
        improved
    }
}

/// Numbers below `value` that are worth trying in its place, least first.
pub(super) fn lower(value: u64) -> impl Iterator<Item = u64> {
    let steps = (1..64).step_by(3).map(|bits| value - (value >> bits));
    let mut tries = Vec::from_iter(steps.chain([0, 1, 2, value >> 16, value.saturating_sub(1)]));
    tries.sort_unstable();
    tries.dedup();
    tries.into_iter().filter(move |other| *other < value)
}
