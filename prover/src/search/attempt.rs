//! One search, by one method.

use super::expand::{Expander, Harvest, Method, Report, Target};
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
    wanted: Properties,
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
    /// Properties that are in doubt for some values. Those may yet turn out to be unsafe anyway.
    doubts: Vec<(Properties, Polyhedron)>,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        wanted: Properties,
        method: Method,
        findings: &'a mut Findings,
        watch: &'a Watch<'a>,
    ) -> Self {
        Attempt {
            problem,
            wanted,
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

    /// Succeeds once it has shown that whatever the findings leave open holds, but for the
    /// properties that it returns, which are in doubt.
    pub(super) fn run(mut self) -> Result<Properties, Setback> {
        if !self.aim()? {
            return Ok(Properties::default());
        }
        self.add(vec![self.problem.first_state(self.target())?])?;
        loop {
            while !self.waiting.is_empty() {
                self.watch.check(self.findings.states, self.waiting.len(), BATCH)?;
                if !self.expand_batch()? {
                    return Ok(Properties::default());
                }
            }
            let Some(states) = self.put_off.take() else { break };
            self.add(states)?;
        }
        let mut doubted = Properties::default();
        for (properties, values) in &self.doubts {
            if self.matters(*properties, values)?.is_some() {
                doubted = doubted.and(properties.among(self.target().properties));
            }
        }
        Ok(doubted)
    }

    fn target(&self) -> &Target {
        self.targets.last().expect("it starts with one")
    }

    /// Aims at what the findings leave open. Returns whether they leave anything.
    fn aim(&mut self) -> Result<bool, Overflow> {
        let bounds = self.findings.bounds();
        let scope = self.problem.case.clone().and_all(bounds)?;
        let region = self.findings.safe.and(&scope.map(Union::from).unwrap_or_default())?;
        let properties = self.findings.unbroken.among(self.wanted);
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
            let Harvest { found, reports, tested } = result?;
            self.findings.tested = self.findings.tested.and(tested);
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

    /// Some of the values for which an alarm about these properties is news, if there are any.
    fn matters(
        &self,
        about: Properties,
        values: &Polyhedron,
    ) -> Result<Option<Polyhedron>, Overflow> {
        match about.among(self.target().properties).is_empty() {
            true => Ok(None),
            false => self.target().region.meeting(values),
        }
    }

    /// Returns whether anything is left to look for.
    fn take_report(&mut self, report: Report) -> Result<bool, Setback> {
        let mut doubted = report.doubted;
        if let Some(values) = self.matters(report.broken, &report.values)? {
            if !self.confirms(&report, &values)? {
                // With free names, nothing that follows a violation has been searched.
                doubted =
                    doubted.and(if self.problem.names == 0 { report.broken } else { self.wanted });
            } else if !self.aim()? {
                return Ok(false);
            }
        }
        let is_known = |(known, values): &(Properties, Polyhedron)| {
            report.values.is_within(values).then_some(*known)
        };
        let news = self.doubts.iter().filter_map(is_known).fold(doubted, Properties::without);
        if self.matters(news, &report.values)?.is_some() {
            match report.exactness {
                Exactness::Widened => return Err(Setback::NeedsCare),
                Exactness::Folded if self.method.is_hasty => return Err(Setback::NeedsCare),
                Exactness::Folded | Exactness::Exact => self.doubts.push((news, report.values)),
            }
        }
        Ok(true)
    }

    /// Adds a violation to the findings if it is exact, and a run with some of `values` shows it.
    fn confirms(&mut self, report: &Report, values: &Polyhedron) -> Result<bool, Setback> {
        if report.exactness != Exactness::Exact {
            return Ok(false);
        }
        let target_of = |state: usize| &self.targets[self.target_of[state]];
        let retracer =
            Retracer { problem: self.problem, store: &self.store, target_of: &target_of };
        let run = retracer.run_to(report, values)?;
        match self.findings.add(self.problem, &run, report.broken, &report.values) {
            Err(Setback::Unconfirmed(_)) if !self.problem.plan.frame.is_global() => Ok(false),
            result => result.map(|()| true),
        }
    }
}
