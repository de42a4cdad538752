//! Running the points that a folder lacks.

use super::manifest::{FORMAT, Kind};
use super::plan::{Fallible, Plan};
use super::record::{Ending, Record};
use super::shard::Shard;
use super::worker::Worker;
use super::{Folder, counted, shown};
use crate::files::command_line;
use crate::output::{self, Result};
use burstcheck_network::printable;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::time::{Duration, Instant};

const MOST_FAILURES_SHOWN: usize = 5;

pub(super) struct Finished {
    pub(super) ran: usize,
    pub(super) worst: Ending,
}

/// Those of `share` that have still to be run, and the worst ending of the rest.
///
/// A check or a fuzzing run that reached no verdict is tried again: it may have been interrupted,
/// or have met a limit that is now higher.
pub(super) fn remaining(
    plan: &Plan,
    share: &[usize],
    folder: &Folder,
) -> Fallible<(Vec<usize>, Ending)> {
    let (mut remaining, mut worst) = (Vec::new(), Ending::Ok);
    let is_final =
        |ending: &Ending| *ending != Ending::Incomplete || plan.manifest.kind == Kind::Simulations;
    for &index in share {
        match folder.point(index)?.map(|record| record.outcome.status).filter(is_final) {
            Some(ending) => worst = worst.max(ending),
            None => remaining.push(index),
        }
    }
    Ok((remaining, worst))
}

/// A point that cannot be run does not hold up the others. One that cannot be stored does.
pub(super) fn points(
    plan: &Plan,
    share: &[usize],
    folder: &Folder,
    shard: Option<Shard>,
) -> Result<Finished> {
    let (remaining, worst) = remaining(plan, share, folder)?;
    if remaining.len() < share.len() {
        let (kept, all) = (share.len() - remaining.len(), counted(share.len(), "point"));
        output::warn(&format!("resuming: {} already has {kept} of {all}", shown(&folder.path)));
    }
    let (worker, bar) = (Worker::new()?, bar(remaining.len())?);
    let endings = burstcheck_study::in_parallel(&remaining, plan.at_once, |&index, threads| {
        let ((task, files), start) = (&plan.tasks[index], Instant::now());
        let outcome = task(&worker, threads);
        files.iter().try_for_each(|file| plan.inputs.require_unchanged(file))?;
        bar.inc(1);
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(cause) => return Ok(Err(format!("{}: {cause}", plan.manifest.describe(index)))),
        };
        let (sweep, seconds) = (folder.digest.clone(), start.elapsed().as_secs_f64());
        let record = Record { format: FORMAT, sweep, point: index + 1, shard, seconds, outcome };
        folder.store(&record).map(|()| Ok(record.outcome.status))
    });
    bar.finish_and_clear();
    let endings: Vec<Fallible<Ending>> = endings?;
    let failures: Vec<_> = endings.iter().filter_map(|ending| ending.as_ref().err()).collect();
    if failures.is_empty() {
        return Ok(Finished {
            ran: remaining.len(),
            worst: endings.into_iter().flatten().fold(worst, Ord::max),
        });
    }
    let mut message =
        format!("{} of {} could not be run", failures.len(), counted(share.len(), "point"));
    message
        .extend(failures.iter().take(MOST_FAILURES_SHOWN).map(|failure| format!("\n  {failure}")));
    if failures.len() < plan.tasks.len() {
        let merge = command_line(&["merge", &folder.path.to_string_lossy(), "--partial"]);
        message += &format!("\nFor the results of the others:\n  {}", printable(&merge));
    } else {
        folder.abandon_if_empty();
    }
    Err(message.into())
}

/// It draws on standard error, and only on a terminal.
fn bar(points: usize) -> Result<ProgressBar> {
    let template = "{wide_bar} {human_pos} of {human_len} points in {elapsed}, about {eta} left";
    let bar = ProgressBar::new(points as u64).with_style(ProgressStyle::with_template(template)?);
    bar.enable_steady_tick(Duration::from_millis(500));
    Ok(bar.with_finish(ProgressFinish::AndClear))
}
