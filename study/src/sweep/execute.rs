//! Running the points that a folder lacks.

use super::folder::Folder;
use super::manifest::{FORMAT, Kind};
use super::message::Result;
use super::plan::Plan;
use super::record::{Ending, Record};
use super::shard::Shard;
use super::worker::Worker;
use burstcheck_simulator::in_parallel;
use std::time::Instant;

/// How the points of a shard, or of a whole sweep, stand.
#[derive(Default)]
pub struct Tally {
    /// The indices of those that the folder lacked.
    pub lacking: Vec<usize>,
    /// The worst ending of those that it has.
    pub worst: Ending,
    /// For each that could not be run, why not.
    pub failures: Vec<String>,
}

impl Plan {
    /// A check or a fuzzing run that reached no verdict counts as lacking: it may have been
    /// interrupted, or have met a limit that is now higher.
    pub fn tally(&self, share: &[usize], folder: &Folder) -> Result<Tally> {
        let mut tally = Tally::default();
        let is_final = |ending: &Ending| {
            *ending != Ending::Incomplete || self.manifest.kind == Kind::Simulations
        };
        for &index in share {
            let stored = folder.point(index)?.filter(|(record, standing)| {
                standing.is_same_build || !(self.tasks[index].doubts)(&record.outcome)
            });
            match stored.map(|(record, _)| record.outcome.status).filter(is_final) {
                Some(ending) => tally.worst = tally.worst.max(ending),
                None => tally.lacking.push(index),
            }
        }
        Ok(tally)
    }

    /// Runs the lacking points, and calls `finished` after each. A point that cannot be run does
    /// not hold up the others. One that cannot be stored does.
    pub fn run(
        &self,
        tally: &mut Tally,
        folder: &Folder,
        shard: Option<Shard>,
        finished: impl Fn() + Sync,
    ) -> Result<()> {
        let worker = Worker::new(self.build)?;
        let endings = in_parallel(&tally.lacking, self.at_once, |&index, threads| {
            let task = &self.tasks[index];
            let start = Instant::now();
            let outcome = (task.run)(&worker, threads);
            task.files.iter().try_for_each(|file| self.require_unchanged(file))?;
            finished();
            let outcome = match outcome {
                Ok(outcome) => outcome,
                Err(cause) => {
                    return Ok(Err(format!("{}: {cause}", self.manifest.describe(index))));
                }
            };
            let sweep = folder.history.digest.clone();
            let seconds = start.elapsed().as_secs_f64();
            let record =
                Record { format: FORMAT, sweep, point: index + 1, shard, seconds, outcome };
            folder.store(&record).map(|()| Ok(record.outcome.status))
        })?;
        for ending in endings {
            match ending {
                Ok(ending) => tally.worst = tally.worst.max(ending),
                Err(failure) => tally.failures.push(failure),
            }
        }
        if tally.failures.len() == self.tasks.len() {
            folder.abandon_if_empty();
        }
        Ok(())
    }
}
