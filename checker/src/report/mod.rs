//! One protocol, mechanism or QoS scheme on a list of instances, and what came of it.

#![allow(missing_docs)]

mod job;
pub mod json;
pub mod junit;
pub mod proof;

pub use job::{Instances, Job, overwrites};

use crate::trace::{Account, Claim, TraceError};
use crate::{NamedRun, Verdict};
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

impl<'a> Report<'a> {
    pub fn new(job: &'a Job) -> Self {
        Report { job, runs: Vec::new(), traces: Vec::new() }
    }

    /// Adds the next instance's run. `save` gets the stem of a name, and the text, for each of its
    /// counterexamples, and for whatever it is the first to reach.
    pub fn add(
        &mut self,
        run: NamedRun,
        with_witnesses: bool,
        save: impl Fn(&str, &str) -> Option<PathBuf>,
    ) -> Result<(), TraceError> {
        let mut found: Vec<_> = run
            .counterexamples()
            .map(|(property, path)| (Claim::violating(property), path))
            .collect();
        let witnesses = run.witnesses.iter().filter(|_| with_witnesses);
        for (witness, path) in run.reachable.iter().chain(witnesses) {
            let first = path.as_ref().filter(|_| self.first_trace(witness).is_none());
            found.extend(first.map(|path| (Claim::Witness(witness.to_string()), path)));
        }
        let case = &self.job.cases[self.runs.len()];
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
