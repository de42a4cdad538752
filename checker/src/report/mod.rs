//! One protocol, mechanism or QoS scheme on a list of instances, and what came of it.

#![allow(missing_docs)]

mod job;
pub mod json;
pub mod junit;
pub mod proof;

pub use job::{Instances, Job, each_once, overwrites};

use crate::trace::{Account, Claim, TraceError};
use crate::{Check, NamedRun, Verdict};
use burstcheck_search::Progress;
use std::path::PathBuf;

pub struct Report<'a> {
    pub job: &'a Job,
    /// In the order of the job's cases.
    pub runs: Vec<NamedRun>,
    pub traces: Vec<Saved>,
}

pub struct Saved {
    /// The position of its run.
    pub run: usize,
    pub account: Account,
    /// Absent if it could not be written.
    pub path: Option<PathBuf>,
}

/// Which traces a report keeps. It always keeps the first of each property.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tracing {
    /// One for each instance on which a property is violated.
    pub every_violation: bool,
    /// The first of each witness.
    pub witnesses: bool,
}

impl<'a> Report<'a> {
    pub fn new(job: &'a Job) -> Self {
        Report { job, runs: Vec::new(), traces: Vec::new() }
    }

    /// Checks the next instance. `save` gets the stem of a name, and the text, of each trace.
    pub fn check_next(
        &mut self,
        check: &Check,
        tracing: Tracing,
        progress: &(dyn Fn(Progress) + Sync),
        save: impl Fn(&str, &str) -> Option<PathBuf>,
    ) -> Result<(), TraceError> {
        let case = &self.job.cases[self.runs.len()];
        let mut check = check.clone();
        check.shortest_witnesses = tracing.witnesses;
        check.any_path = self.traced_enough(tracing);
        let run = case.run(&check, &self.job.properties, progress);

        let violations = run.counterexamples().map(|(name, path)| (Claim::violating(name), path));
        let witnesses = run.witnesses.iter().filter(|_| tracing.witnesses);
        let reached = (run.reachable.iter().chain(witnesses))
            .filter_map(|(name, path)| Some((Claim::Witness(name.to_string()), path.as_ref()?)));
        let found =
            violations.chain(reached).filter(|(claim, _)| !check.any_path.contains(&claim.name()));
        for (claim, path) in found {
            let stem = format!("{}-{claim}", self.job.about.name);
            let trace = case.trace(claim, path);
            let account = case.replay(&trace)?;
            self.traces.push(Saved {
                run: self.runs.len(),
                account,
                path: save(&stem, &trace.to_json()),
            });
        }
        self.runs.push(run);
        Ok(())
    }

    /// The properties and witnesses of which no further trace is wanted.
    fn traced_enough(&self, tracing: Tracing) -> Vec<&'static str> {
        let violated =
            |run: &NamedRun| run.counterexamples().map(|(name, _)| name).collect::<Vec<_>>();
        let violated = self.runs.iter().filter(|_| !tracing.every_violation).flat_map(violated);
        let sought = self.runs.iter().flat_map(|run| run.reachable.iter().chain(&run.witnesses));
        let reached = sought.filter(|(_, path)| path.is_some()).map(|(name, _)| *name);
        violated.chain(reached).collect()
    }

    /// The first trace of the property or witness of this name.
    pub fn first_trace(&self, name: &str) -> Option<&Saved> {
        self.traces.iter().find(|saved| saved.account.claim.name() == name)
    }

    pub fn trace(&self, run: usize, name: &str) -> Option<&Saved> {
        self.traces.iter().find(|saved| saved.run == run && saved.account.claim.name() == name)
    }

    /// A `reachable` property must hold on some instance, and any other on all.
    pub fn verdict_on(&self, property: &'static str) -> Verdict {
        self.verdict_among(property, |_| true)
    }

    fn verdict_among(&self, property: &'static str, is_counted: impl Fn(usize) -> bool) -> Verdict {
        let on = |case: usize| {
            self.runs.get(case).map_or(Verdict::Incomplete, |run| run.verdict_on(property))
        };
        let verdicts = (0..self.job.cases.len()).filter(|&case| is_counted(case)).map(on);
        let verdict = if self.job.is_reachable(property) { verdicts.min() } else { verdicts.max() };
        verdict.unwrap_or(Verdict::Holds)
    }

    /// Whether its premise occurred on no instance, so that it holds for want of a test.
    pub fn is_vacuous(&self, property: &'static str) -> bool {
        self.verdict_on(property) == Verdict::Holds
            && self.runs.iter().all(|run| run.vacuous.contains(&property))
    }

    pub fn verdict(&self) -> Verdict {
        self.job
            .properties
            .iter()
            .map(|&property| self.verdict_on(property))
            .max()
            .unwrap_or(Verdict::Incomplete)
    }

    /// The verdict on the claim that a property is violated exactly if it is expected to be.
    fn as_expected_of(&self, property: &'static str) -> Verdict {
        if !self.job.expected.contains(&property) {
            return self.verdict_among(property, |case| self.job.counts(case, property));
        }
        match self.verdict_on(property) {
            Verdict::Holds => Verdict::Violated,
            Verdict::Incomplete => Verdict::Incomplete,
            Verdict::Violated => Verdict::Holds,
        }
    }

    /// Whether a property is violated though it should hold, or holds though it should not.
    pub fn is_surprise(&self, property: &'static str) -> bool {
        self.as_expected_of(property) == Verdict::Violated
    }

    /// The first trace of each property that is violated though it should hold.
    pub fn surprises(&self) -> impl Iterator<Item = &Saved> {
        self.traces.iter().filter(|saved| {
            let name = saved.account.claim.name();
            let mut properties = self.job.properties.iter();
            self.first_trace(name).is_some_and(|first| first.run == saved.run)
                && properties.any(|&property| property == name && self.is_surprise(property))
        })
    }

    /// The verdict on the claim that everything is as expected.
    pub fn as_expected(&self) -> Verdict {
        let properties = self.job.properties.iter();
        let counts = |case| properties.clone().any(|property| self.job.counts(case, property));
        let cut_short = self
            .runs
            .iter()
            .enumerate()
            .filter(|(case, run)| run.incomplete.is_some() && counts(*case));
        let verdicts = properties.clone().map(|&property| self.as_expected_of(property));
        verdicts.chain(cut_short.map(|_| Verdict::Incomplete)).max().unwrap_or(Verdict::Incomplete)
    }

    /// The rows that fired on no instance, as "machine id".
    pub fn unfired_rows(&self) -> Vec<String> {
        let candidates = self.runs.iter().take(1).flat_map(|run| &run.unfired_rows);
        let unfired =
            candidates.filter(|row| self.runs.iter().all(|run| run.unfired_rows.contains(row)));
        unfired.map(|(role, id)| format!("{role} {id}")).collect()
    }

    /// The witnesses that no instance reached.
    pub fn unreached_witnesses(&self) -> Vec<&'static str> {
        let sightings = |run: &'_ NamedRun| {
            let sought = run.witnesses.iter().map(|(name, path)| (*name, path.is_some()));
            let counted = run.sightings.iter().map(|(name, count)| (*name, *count > 0));
            sought.chain(counted).collect::<Vec<_>>()
        };
        let all: Vec<_> = self.runs.iter().map(sightings).collect();
        let names = all.iter().take(1).flatten().map(|(name, _)| *name);
        names.filter(|&name| !all.iter().any(|run| run.contains(&(name, true)))).collect()
    }
}
