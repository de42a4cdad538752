//! Searches the original on every instance, then each mutant until one instance refutes it.

use super::plant::Mutant;
use crate::report::Job;
use crate::{Case, Check, NamedRun, Verdict};
use burstcheck_models::Network;
use burstcheck_search::{Progress, Stop};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// What became of a mutant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fate {
    /// The loader refuses it, so no property was put to the test.
    Refused,
    /// It violates this property.
    Killed(&'static str),
    /// Every property holds on every instance.
    Survived {
        /// Whether it has the original's runs on all of them, as far as any property can see.
        has_same_runs: bool,
    },
    /// Nothing refuted it, but it does not fit the model, for this reason. No limit would help.
    Overflowed(String),
    /// Nothing refuted it, but a search stopped at this limit.
    Undecided(String),
    /// Time ran out, or Ctrl-C came, before its turn.
    Untried,
}

/// Why no mutant can be tried.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Unfit {
    #[error("it already violates {property}, {place}")]
    Violated { property: &'static str, place: String },
    #[error("its own check is incomplete on {instance}: {cause}")]
    Incomplete { instance: String, cause: String },
}

/// A protocol that passes a check, and what its mutants are compared with.
pub struct Trial<'a> {
    job: &'a Job,
    check: Check,
    /// The original on each instance, from the fewest states to the most.
    originals: Vec<(Network, NamedRun)>,
}

impl<'a> Trial<'a> {
    /// Checks the job's protocol itself.
    pub fn new(
        job: &'a Job,
        check: &Check,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<Trial<'a>, Unfit> {
        let any_path = job.properties.clone();
        let check = Check { fail_fast: true, shortest_witnesses: false, any_path, ..check.clone() };
        let mut originals = Vec::new();
        for case in &job.cases {
            let Case::Protocol(_, network) = case else { continue };
            let network = network.recording();
            let run = check.run_named(&network, &job.properties, progress);
            let instance = network.bounds().to_string();
            if let Some((property, _)) = run.counterexamples().next() {
                return Err(Unfit::Violated { property, place: format!("on {instance}") });
            } else if let Some(cause) = run.incomplete {
                return Err(Unfit::Incomplete { instance, cause });
            }
            originals.push((network, run));
        }
        let mut unreached = reachable(job);
        originals.iter().for_each(|(_, run)| strike_reached(&mut unreached, run));
        if let Some(&property) = unreached.first() {
            return Err(Unfit::Violated { property, place: "which no instance reaches".into() });
        }
        originals.sort_by_key(|(_, run)| run.states);
        Ok(Trial { job, check, originals })
    }

    /// The fate of each mutant, in order. `progress` hears of each as it is found.
    pub fn fates(&self, mutants: &[Mutant], progress: &(dyn Fn(&Fate) + Sync)) -> Vec<Fate> {
        let threads = match self.check.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        let fates: Vec<OnceLock<Fate>> = mutants.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            loop {
                let position = next.fetch_add(1, Relaxed);
                let Some(mutant) = mutants.get(position) else { return };
                progress(fates[position].get_or_init(|| self.fate(mutant)));
            }
        };
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            for _ in 1..threads {
                drop(std::thread::Builder::new().spawn_scoped(scope, work));
            }
            work();
        });
        // A search that was crowded out by its neighbours may fit alone.
        let crowded = Fate::Undecided(Stop::Memory.to_string());
        let settle = |(fate, mutant): (OnceLock<Fate>, _)| match fate.into_inner() {
            Some(fate) if threads == 1 || fate != crowded => fate,
            _ => self.search(mutant).unwrap_or_else(Fate::Undecided),
        };
        fates.into_iter().zip(mutants).map(settle).collect()
    }

    fn fate(&self, mutant: &Mutant) -> Fate {
        match self.check.limits.check_clock() {
            Ok(()) => self.search(mutant).unwrap_or_else(Fate::Undecided),
            Err(_) => Fate::Untried,
        }
    }

    fn search(&self, mutant: &Mutant) -> Result<Fate, String> {
        let check = Check { threads: 1, ..self.check.clone() };
        let Ok(protocol) = mutant.subject().and_then(|subject| subject.protocol()) else {
            return Ok(Fate::Refused);
        };
        let mut unreached = reachable(self.job);
        let mut has_same_runs = true;
        let mut overflow = None;
        let mut stop = None;
        for (original, original_run) in &self.originals {
            check.limits.check_clock().map_err(|stop| stop.to_string())?;
            let network = Network::new(protocol.clone(), original.bounds());
            let network = network.map_err(|error| error.to_string())?;
            if original.has_the_runs_of(&network) {
                strike_reached(&mut unreached, original_run);
                continue;
            }
            has_same_runs = false;
            let run = check.run_named(&network, &self.job.properties, &|_| {});
            if let Some((property, _)) = run.counterexamples().next() {
                return Ok(Fate::Killed(property));
            }
            strike_reached(&mut unreached, &run);
            if run.overflowed {
                overflow = overflow.or(run.incomplete);
            } else {
                stop = stop.or(run.incomplete);
            }
        }
        match (stop, overflow, unreached.first()) {
            (Some(cause), ..) => Err(cause),
            (None, Some(cause), _) => Ok(Fate::Overflowed(cause)),
            (None, None, Some(property)) => Ok(Fate::Killed(property)),
            (None, None, None) => Ok(Fate::Survived { has_same_runs }),
        }
    }
}

fn reachable(job: &Job) -> Vec<&'static str> {
    job.properties.iter().copied().filter(|property| job.is_reachable(property)).collect()
}

fn strike_reached(unreached: &mut Vec<&'static str>, run: &NamedRun) {
    unreached.retain(|&property| run.verdict_on(property) != Verdict::Holds);
}
