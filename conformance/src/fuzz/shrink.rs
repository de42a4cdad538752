//! Cutting a failing sequence down to one that a person can read.

use super::referee::{Failure, Operation, Referee, play};
use super::{Counterexample, Options};
use std::time::{Duration, Instant};

/// After this long the best sequence so far is reported.
const PATIENCE: Duration = Duration::from_secs(15);

pub(super) struct Shrinker<'a, R: Referee> {
    referee: &'a mut R,
    options: &'a Options,
    deadline: Instant,
    /// Restart before every attempt, since the implementation's reset leaves something behind.
    distrust_reset: bool,
    /// Two numbers that must stay close can take turns to shrink by one for a very long time.
    simplifications_left: u32,
}

impl<'a, R: Referee> Shrinker<'a, R> {
    pub(super) fn new(referee: &'a mut R, options: &'a Options) -> Self {
        let deadline = Instant::now() + PATIENCE;
        Shrinker { referee, options, deadline, distrust_reset: false, simplifications_left: 1_000 }
    }

    /// Shrinks a failure to one that a freshly started implementation shows too. `before` is the
    /// episode that came before it.
    pub(super) fn minimise(
        mut self,
        found: Failure<R>,
        before: Vec<R::Operation>,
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

    fn afresh(&mut self, operations: &[R::Operation], cause: &str) -> Option<Failure<R>> {
        self.referee.restart();
        play(self.referee, operations).filter(|failure| failure.stop.cause() == cause)
    }

    fn out_of_time(&self) -> bool {
        Instant::now() > self.deadline || self.options.stopped()
    }

    /// Replaces `best` if the candidate fails in the same way.
    fn attempt(&mut self, best: &mut Failure<R>, candidate: &[R::Operation]) -> bool {
        if self.out_of_time() {
            return false;
        }
        if self.distrust_reset {
            self.referee.restart();
        }
        let failure = play(self.referee, candidate).filter(|f| f.stop.cause() == best.stop.cause());
        let Some(failure) = failure else { return false };
        *best = failure;
        true
    }

    fn shrink(&mut self, mut best: Failure<R>) -> Failure<R> {
        loop {
            let shortened = self.remove_runs(&mut best);
            let simplified = self.simplify(&mut best);
            // Pairs are many, so they are tried only when nothing else helps.
            if !shortened && !simplified && !self.remove_pair(&mut best) {
                return best;
            }
        }
    }

    /// Drops runs of operations, from long runs down to single ones. The first reset stays.
    fn remove_runs(&mut self, best: &mut Failure<R>) -> bool {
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
    fn remove_pair(&mut self, best: &mut Failure<R>) -> bool {
        let all = best.operations.clone();
        if all.len() > 24 {
            return false;
        }
        for second in 1..all.len() - 1 {
            for first in 1..second {
                let rest = [&all[..first], &all[first + 1..second], &all[second + 1..]].concat();
                if self.attempt(best, &rest) {
                    return true;
                }
            }
        }
        false
    }

    /// Goes once through the simpler variations, carrying on from where each success was found.
    fn simplify(&mut self, best: &mut Failure<R>) -> bool {
        let allowed = self.simplifications_left;
        let mut failed = 0;
        'improved: while self.simplifications_left > 0 {
            let operations = best.operations.clone();
            for candidate in Operation::simpler(&operations).skip(failed) {
                if self.attempt(best, &candidate) {
                    self.simplifications_left -= 1;
                    continue 'improved;
                }
                if self.out_of_time() {
                    break;
                }
                failed += 1;
            }
            break;
        }
        self.simplifications_left < allowed
    }
}
