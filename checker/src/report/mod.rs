//! One protocol, mechanism or QoS scheme on a list of instances, and what came of it.

#![allow(missing_docs)]

pub mod json;
pub mod junit;
pub mod proof;

use crate::trace::{Account, Claim, TraceError};
use crate::{Case, NamedRun, Verdict};
use burstcheck_models::About;
use burstcheck_spec::Overwrite;
use std::error::Error;
use std::path::PathBuf;

pub struct Job {
    /// From the project file.
    pub name: Option<String>,
    pub cases: Vec<Case>,
    /// That of the first case, which stands for them all but in its instance.
    pub about: About,
    pub properties: Vec<&'static str>,
    /// The properties that must each be violated on some instance.
    pub expected: Vec<&'static str>,
}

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

/// The edits that any of these jobs discards, each once.
pub fn overwrites<'a>(jobs: impl IntoIterator<Item = &'a Job>) -> Vec<Overwrite> {
    let mut all = Vec::new();
    for overwrite in jobs.into_iter().flat_map(Job::overwrites) {
        if !all.contains(overwrite) {
            all.push(overwrite.clone());
        }
    }
    all
}

impl Job {
    /// With no `properties` it checks them all.
    pub fn new(
        name: Option<String>,
        cases: Vec<Case>,
        properties: &[String],
        expected: &[String],
    ) -> Result<Job, Box<dyn Error>> {
        let properties = cases[0].select(properties)?;
        let checked = |name: &String| {
            cases[0].select(std::slice::from_ref(name))?;
            let found = properties.iter().copied().find(|property| property == name);
            found.ok_or_else(|| {
                format!(
                    "{name} is expected to be violated, but is not among the properties checked"
                )
                .into()
            })
        };
        let expected = expected.iter().map(checked).collect::<Result<_, Box<dyn Error>>>()?;
        Ok(Job { name, about: cases[0].about(), cases, properties, expected })
    }

    pub fn title(&self) -> String {
        match &self.name {
            Some(name) => format!("{name}: {}", self.about.title),
            None => self.about.title.clone(),
        }
    }

    /// The edits that the protocol's amendments discard.
    pub fn overwrites(&self) -> &[Overwrite] {
        match &self.cases[0] {
            Case::Protocol(_, network) => network.protocol().overwrites(),
            Case::Mechanism(_) | Case::Qos(_) => &[],
        }
    }

    pub fn kind_of(&self, property: &str) -> &'static str {
        let properties = self.cases[0].properties();
        properties.iter().find(|(name, _)| *name == property).map_or("", |(_, kind)| kind)
    }
}

impl<'a> Report<'a> {
    pub fn new(job: &'a Job) -> Self {
        Report { job, runs: Vec::new(), traces: Vec::new() }
    }

    /// Adds the next instance's run. `save` gets the stem of a name, and the text, for each of its
    /// counterexamples and any new witnesses.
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
        for (witness, path) in run.witnesses.iter().filter(|_| with_witnesses) {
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

    pub fn verdict_on(&self, property: &'static str) -> Verdict {
        let skipped = (self.runs.len() < self.job.cases.len()).then_some(Verdict::Incomplete);
        self.runs
            .iter()
            .map(|run| run.verdict_on(property))
            .chain(skipped)
            .max()
            .unwrap_or(Verdict::Incomplete)
    }

    pub fn verdict(&self) -> Verdict {
        self.job
            .properties
            .iter()
            .map(|&property| self.verdict_on(property))
            .max()
            .unwrap_or(Verdict::Incomplete)
    }

    /// Whether a property is violated though it should hold, or holds though it should not.
    pub fn is_surprise(&self, property: &'static str) -> bool {
        let is_expected = self.job.expected.contains(&property);
        self.verdict_on(property) == if is_expected { Verdict::Holds } else { Verdict::Violated }
    }

    /// The verdict on the claim that everything is as expected.
    pub fn as_expected(&self) -> Verdict {
        let is_undecided = |&property: &_| self.verdict_on(property) == Verdict::Incomplete;
        if self.job.properties.iter().any(|&property| self.is_surprise(property)) {
            Verdict::Violated
        } else if self.runs.iter().any(|run| run.incomplete.is_some())
            || self.job.properties.iter().any(is_undecided)
        {
            Verdict::Incomplete
        } else {
            Verdict::Holds
        }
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
