//! One protocol on a list of instances, and what came of it.

use crate::files;
use crate::output::{Result, Status};
use burstcheck_checker::trace::{Claim, Replay, Subject, Trace};
use burstcheck_checker::{Run, Verdict};
use burstcheck_models::{Bounds, Network, Property};
use std::path::{Path, PathBuf};

pub(super) struct Job {
    /// From the project file.
    pub(super) name: Option<String>,
    pub(super) subject: Subject,
    pub(super) networks: Vec<Network>,
    pub(super) properties: Vec<Property>,
    /// The properties that must each be violated on some instance.
    pub(super) expected: Vec<Property>,
}

pub(super) struct Report<'a> {
    pub(super) job: &'a Job,
    /// In the order of the job's networks.
    pub(super) runs: Vec<Run>,
    pub(super) traces: Vec<Saved>,
}

pub(super) struct Saved {
    /// The position of its run.
    pub(super) run: usize,
    pub(super) trace: Trace,
    /// Absent if it could not be written.
    pub(super) path: Option<PathBuf>,
}

impl Job {
    pub(super) fn new(
        name: Option<String>,
        subject: Subject,
        instances: &[Bounds],
        properties: Vec<Property>,
        expected: Vec<Property>,
    ) -> Result<Job> {
        if let Some(unchecked) = expected.iter().find(|property| !properties.contains(property)) {
            return Err(format!(
                "{unchecked} is expected to be violated, but is not among the properties checked"
            )
            .into());
        }
        let networks =
            instances.iter().map(|bounds| Ok(subject.network(bounds)?)).collect::<Result<_>>()?;
        Ok(Job { name, subject, networks, properties, expected })
    }

    pub(super) fn title(&self) -> String {
        match &self.name {
            Some(name) => format!("{name}: {}", self.subject),
            None => self.subject.to_string(),
        }
    }

    pub(super) fn protocol_name(&self) -> &str {
        self.networks[0].protocol().name()
    }
}

impl<'a> Report<'a> {
    pub(super) fn new(job: &'a Job) -> Self {
        Report { job, runs: Vec::new(), traces: Vec::new() }
    }

    /// Adds the next instance's run, and saves its counterexamples and any new witnesses in `folder`.
    pub(super) fn add(&mut self, run: Run, folder: &Path, with_witnesses: bool) {
        let mut found: Vec<_> = run
            .counterexamples()
            .map(|(property, path)| (Claim::Violates(property), path))
            .collect();
        for (witness, path) in run.witnesses.iter().filter(|_| with_witnesses) {
            let claim = Claim::Witness(witness.name().to_owned());
            found.extend(
                path.as_ref()
                    .filter(|_| self.first_trace(&claim).is_none())
                    .map(|path| (claim, path)),
            );
        }
        let number = self.runs.len();
        for (claim, path) in found {
            let trace = Trace::new(&self.job.subject, &self.job.networks[number], claim, path);
            let path = files::save_trace(folder, self.job.protocol_name(), &trace);
            self.traces.push(Saved { run: number, trace, path });
        }
        self.runs.push(run);
    }

    pub(super) fn first_trace(&self, claim: &Claim) -> Option<&Saved> {
        self.traces.iter().find(|saved| saved.trace.claim() == claim)
    }

    pub(super) fn trace(&self, run: usize, claim: &Claim) -> Option<&Saved> {
        self.traces.iter().find(|saved| saved.run == run && saved.trace.claim() == claim)
    }

    pub(super) fn replay(&self, saved: &Saved) -> Result<Replay<'a>> {
        Ok(saved.trace.replay(&self.job.subject, &self.job.networks[saved.run])?)
    }

    pub(super) fn verdict_on(&self, property: Property) -> Verdict {
        let skipped = (self.runs.len() < self.job.networks.len()).then_some(Verdict::Incomplete);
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
    pub(super) fn is_surprise(&self, property: Property) -> bool {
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
        let witnesses = self.job.networks[0].witnesses().iter().enumerate();
        let unreached = witnesses.filter(|&(position, _)| {
            self.runs.iter().all(|run| run.witnesses[position].1.is_none())
        });
        unreached.map(|(_, witness)| witness.name()).collect()
    }
}
