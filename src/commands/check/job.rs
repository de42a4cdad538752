//! One protocol or mechanism on a list of instances, and what came of it.

use super::case::{Case, Claim, Shown};
use crate::files;
use crate::flags::{PropertyName, PropertySet};
use crate::output::{Result, Status};
use burstcheck_checker::trace::Subject;
use burstcheck_checker::{NamedRun, Verdict};
use burstcheck_models::Bounds;
use burstcheck_models::mechanisms::Mesh;
use std::path::{Path, PathBuf};

pub(super) struct Job {
    /// From the project file.
    pub(super) name: Option<String>,
    pub(super) cases: Vec<Case>,
    pub(super) properties: Vec<&'static str>,
    /// The properties that must each be violated on some instance.
    pub(super) expected: Vec<&'static str>,
}

pub(super) struct Report<'a> {
    pub(super) job: &'a Job,
    /// In the order of the job's cases.
    pub(super) runs: Vec<NamedRun>,
    pub(super) traces: Vec<Saved>,
}

pub(super) struct Saved {
    /// The position of its run.
    pub(super) run: usize,
    pub(super) claim: Claim,
    pub(super) shown: Shown,
    /// Absent if it could not be written.
    pub(super) path: Option<PathBuf>,
}

pub(super) fn protocol_cases(subject: &Subject, instances: &[Bounds]) -> Result<Vec<Case>> {
    let case = |bounds| Ok(Case::Protocol(Box::new((subject.clone(), subject.network(bounds)?))));
    instances.iter().map(case).collect()
}

pub(super) fn mechanism_cases(meshes: Vec<Mesh>) -> Vec<Case> {
    meshes.into_iter().map(|mesh| Case::Mechanism(Box::new(mesh))).collect()
}

impl Job {
    /// With no `properties` it checks them all.
    pub(super) fn new(
        name: Option<String>,
        cases: Vec<Case>,
        properties: &[PropertySet],
        expected: &[PropertyName],
    ) -> Result<Job> {
        let properties = PropertySet::select(properties, &cases[0].properties(), cases[0].name())?;
        let expected: Vec<_> = expected.iter().map(|property| property.0).collect();
        if let Some(unchecked) = expected.iter().find(|property| !properties.contains(property)) {
            return Err(format!(
                "{unchecked} is expected to be violated, but is not among the properties checked"
            )
            .into());
        }
        Ok(Job { name, cases, properties, expected })
    }

    pub(super) fn title(&self) -> String {
        match &self.name {
            Some(name) => format!("{name}: {}", self.cases[0].title()),
            None => self.cases[0].title(),
        }
    }
}

impl<'a> Report<'a> {
    pub(super) fn new(job: &'a Job) -> Self {
        Report { job, runs: Vec::new(), traces: Vec::new() }
    }

    /// Adds the next instance's run, and saves its counterexamples and any new witnesses in `folder`.
    pub(super) fn add(&mut self, run: NamedRun, folder: &Path, with_witnesses: bool) -> Result<()> {
        let mut found: Vec<_> = run
            .counterexamples()
            .map(|(property, path)| (Claim::Violates(property), path))
            .collect();
        for (witness, path) in run.witnesses.iter().filter(|_| with_witnesses) {
            let claim = Claim::Witness(witness);
            let first = path.as_ref().filter(|_| self.first_trace(claim).is_none());
            found.extend(first.map(|path| (claim, path)));
        }
        let (number, case) = (self.runs.len(), &self.job.cases[self.runs.len()]);
        for (claim, path) in found {
            let (shown, stem) =
                (case.show(claim, path)?, format!("{}-{}", case.name(), claim.name()));
            let path = files::save_trace_text(folder, &stem, &shown.json);
            self.traces.push(Saved { run: number, claim, shown, path });
        }
        self.runs.push(run);
        Ok(())
    }

    pub(super) fn first_trace(&self, claim: Claim) -> Option<&Saved> {
        self.traces.iter().find(|saved| saved.claim == claim)
    }

    pub(super) fn trace(&self, run: usize, claim: Claim) -> Option<&Saved> {
        self.traces.iter().find(|saved| saved.run == run && saved.claim == claim)
    }

    pub(super) fn verdict_on(&self, property: &'static str) -> Verdict {
        let skipped = (self.runs.len() < self.job.cases.len()).then_some(Verdict::Incomplete);
        self.runs
            .iter()
            .map(|run| run.verdict_on(property))
            .chain(skipped)
            .max()
            .unwrap_or(Verdict::Incomplete)
    }

    pub(super) fn verdict(&self) -> Verdict {
        self.job
            .properties
            .iter()
            .map(|&property| self.verdict_on(property))
            .max()
            .unwrap_or(Verdict::Incomplete)
    }

    /// Whether a property is violated though it should hold, or holds though it should not.
    pub(super) fn is_surprise(&self, property: &'static str) -> bool {
        self.verdict_on(property)
            == if self.job.expected.contains(&property) {
                Verdict::Holds
            } else {
                Verdict::Violated
            }
    }

    pub(super) fn status(&self) -> Status {
        if self.job.properties.iter().any(|&property| self.is_surprise(property)) {
            Status::Violation
        } else if self.runs.iter().any(|run| run.incomplete.is_some()) {
            Status::Incomplete
        } else {
            Status::Ok
        }
    }

    /// The rows that fired on no instance, as "machine id".
    pub(super) fn unfired_rows(&self) -> Vec<String> {
        let candidates = self.runs.iter().take(1).flat_map(|run| &run.unfired_rows);
        let unfired =
            candidates.filter(|row| self.runs.iter().all(|run| run.unfired_rows.contains(row)));
        unfired.map(|(role, id)| format!("{role} {id}")).collect()
    }

    /// The witnesses that no instance reached.
    pub(super) fn unreached_witnesses(&self) -> Vec<&'static str> {
        let witnesses = self.runs.iter().take(1).flat_map(|run| &run.witnesses).enumerate();
        let unreached = witnesses.filter(|&(position, _)| {
            self.runs.iter().all(|run| run.witnesses[position].1.is_none())
        });
        unreached.map(|(_, (witness, _))| *witness).collect()
    }
}
