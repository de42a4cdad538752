//! One search, by one method.

use super::expand::{Expander, Method, Report, Target};
use super::findings::{Findings, Setback, Watch};
use super::problem::Problem;
use super::store::{Exactness, Rank, State, Store};
use super::witness::Retracer;
use crate::network::Properties;
use crate::polyhedra::{Polyhedron, Union};
use burstcheck_spec::rules::Overflow;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// The most states that are expanded side by side.
const BATCH: usize = 256;

pub(super) struct Attempt<'a> {
    problem: &'a Problem,
    method: Method,
    findings: &'a mut Findings,
    watch: &'a Watch<'a>,
    store: Store,
    waiting: BTreeSet<(Rank, usize)>,
    /// States that are not exact, while those that are have their turn.
    put_off: Option<Vec<State>>,
    /// Each target so far, and for each state that has been expanded the one that it had.
    targets: Vec<Target>,
    target_of: Vec<usize>,
    /// Alarms from exact states that are in doubt. They may yet turn out not to matter.
    doubts: Vec<Report>,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        method: Method,
        findings: &'a mut Findings,
        watch: &'a Watch<'a>,
    ) -> Self {
        Attempt {
            problem,
            method,
            findings,
            watch,
            store: Store::default(),
            waiting: BTreeSet::new(),
            put_off: (!method.is_hasty).then(Vec::new),
            targets: Vec::new(),
            target_of: Vec::new(),
            doubts: Vec::new(),
        }
    }

    /// Succeeds once it has shown that whatever the findings leave open holds.
    pub(super) fn run(mut self) -> Result<(), Setback> {
        if !self.aim()? {
            return Ok(());
        }
        self.add(vec![self.problem.first_state(self.target())?])?;
        loop {
            while !self.waiting.is_empty() {
                self.watch.check(self.findings.states, self.waiting.len(), BATCH)?;
                if !self.expand_batch()? {
                    return Ok(());
                }
            }
            for doubt in &self.doubts {
                if self.matters(doubt, doubt.doubted)?.is_some() {
                    return Err(Setback::FoldedAlarm);
                }
            }
            match self.put_off.take() {
                Some(states) => self.add(states)?,
                None => return Ok(()),
            }
        }
    }

    fn target(&self) -> &Target {
        self.targets.last().expect("it starts with one")
    }

    /// Aims at what the findings leave open. Returns whether they leave anything.
    fn aim(&mut self) -> Result<bool, Overflow> {
        let bounds = self.findings.bounds();
        let scope = self.problem.case.clone().and_all(bounds)?;
        let region = self.findings.safe.and(&scope.map(Union::from).unwrap_or_default())?;
        let properties = self.findings.unbroken;
        let Some(envelope) = region.envelope()?.filter(|_| !properties.is_empty()) else {
            return Ok(false);
        };
        self.targets.push(Target { properties, region, envelope });
        Ok(true)
    }

    fn add(&mut self, mut found: Vec<State>) -> Result<(), Overflow> {
        if let Some(put_off) = &mut self.put_off {
            put_off.extend(found.extract_if(.., |state| state.exactness != Exactness::Exact));
        }
        let known = self.store.states.len();
        self.store.add(found)?;
        let new = (known..).zip(&self.store.states[known..]);
        self.waiting.extend(new.map(|(position, state)| (state.rank, position)));
        self.target_of.resize(self.store.states.len(), 0);
        self.findings.states += (self.store.states.len() - known) as u64;
        Ok(())
    }

    /// Expands the first states of the lowest rank. Returns whether anything is left to look for.
    fn expand_batch(&mut self) -> Result<bool, Setback> {
        let lowest = self.waiting.first().map(|&(rank, _)| rank);
        let mut batch = Vec::new();
        while batch.len() < BATCH && self.waiting.first().map(|&(rank, _)| rank) == lowest {
            let (_, state) = self.waiting.pop_first().expect("it has a first");
            self.target_of[state] = self.targets.len() - 1;
            batch.extend(self.store.is_current(state).then_some(state));
        }
        let expander = Expander { problem: self.problem, method: self.method, store: &self.store };
        let target = self.target();
        let expand = |&state: &usize| {
            self.watch.limits.check_clock()?;
            expander.run(state, target)
        };
        let results: Vec<_> = batch.par_iter().map(expand).collect();
        let mut all_found = Vec::new();
        for result in results {
            let (found, reports) = result?;
            all_found.extend(found);
            for report in reports {
                if !self.take_report(report)? {
                    return Ok(false);
                }
            }
        }
        self.add(all_found)?;
        Ok(true)
    }

    /// Some values for which an alarm about these properties is news, if there are any.
    fn matters(&self, report: &Report, about: Properties) -> Result<Option<Polyhedron>, Overflow> {
        match about.among(self.target().properties).is_empty() {
            true => Ok(None),
            false => self.target().region.meeting(&report.values),
        }
    }

    /// Returns whether anything is left to look for.
    fn take_report(&mut self, report: Report) -> Result<bool, Setback> {
        if let Some(values) = self.matters(&report, report.broken)? {
            report.exactness.require()?;
            let target_of = |state: usize| &self.targets[self.target_of[state]];
            let retracer =
                Retracer { problem: self.problem, store: &self.store, target_of: &target_of };
            let run = retracer.run_to(&report, &values)?;
            self.findings.add(self.problem, &run, report.broken, &report.values)?;
            if !self.aim()? {
                return Ok(false);
            }
        }
        if self.matters(&report, report.doubted)?.is_some() {
            report.exactness.require()?;
            self.doubts.push(report);
        }
        Ok(true)
    }
}

impl Exactness {
    fn require(self) -> Result<(), Setback> {
        match self {
            Exactness::Exact => Ok(()),
            Exactness::Folded => Err(Setback::FoldedAlarm),
            Exactness::Widened => Err(Setback::WidenedAlarm),
        }
    }
}
