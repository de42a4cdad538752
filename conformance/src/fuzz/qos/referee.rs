//! A scheduler with classes and the specification's port, in step.

use super::wire::{Operation, Reply};
use super::{Answer, QosScheduler, explain, simpler};
use crate::fuzz::campaign::{Duel, Stop};
use crate::fuzz::fault::guarded;
use crate::fuzz::scheduler::wire::{setup, timing};
use crate::fuzz::{Fault, PickRule, PortSettings};
use burstcheck_spec::qos::{BILLION, Draws, Outcome, Policy, Port, QosScheme, Ruling};
use burstcheck_spec::rules::{Scheme, Setup};
use burstcheck_spec::{BurstId, Ticks};
use std::collections::{BTreeMap, HashSet};

burstcheck_spec::named_enum! {
    enum Situation: "situation" {
        Scheduled = "scheduled",
        Dropped = "drops",
        Preemption = "preemptions",
        ByBestEffort = "by_best_effort",
        InTransmission = "in_transmission",
        InBreach = "in_breach",
        WithinGuard = "within_guard",
        Release = "releases",
    }
}

pub(in crate::fuzz) struct Referee<'a, S> {
    subject: &'a mut S,
    settings: PortSettings,
    oracle: Port,
    now: u64,
    labels: HashSet<BurstId>,
    situations: [u64; Situation::ALL.len()],
    rules: BTreeMap<(QosScheme, &'static str), u64>,
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<(), Stop> {
    if holds { Ok(()) } else { Err(Stop::Illegal(otherwise())) }
}

impl<'a, S: QosScheduler> Referee<'a, S> {
    pub(in crate::fuzz) fn new(subject: &'a mut S) -> Self {
        let (scheme, timing) = (Scheme::Jit, timing(0, 0));
        Referee {
            subject,
            settings: PortSettings { scheme, pick: PickRule::Any, wavelengths: 0, timing },
            oracle: Port::new(Policy::new(QosScheme::Rps, Vec::new()), scheme, timing, 0),
            now: 0,
            labels: HashSet::new(),
            situations: Default::default(),
            rules: BTreeMap::new(),
        }
    }

    pub(super) fn oracle(&self) -> &Port {
        &self.oracle
    }

    fn advance(&mut self, at: u64) -> Result<(), Stop> {
        require(at >= self.now, || format!("at goes back from {} to {at}", self.now))?;
        self.now = at;
        Ok(())
    }

    fn reset(&mut self, settings: PortSettings, policy: Policy) -> Result<Reply, Stop> {
        let width = settings.wavelengths;
        require((1..=65_536).contains(&width), || "a port has 1 to 65536 wavelengths".into())?;
        let shares = policy.guarantees.iter().all(|own| (1..BILLION).contains(&own.threshold));
        require(shares, || "a threshold is 1 to 999999999 billionths".into())?;
        (self.settings, self.now) = (settings, 0);
        self.labels.clear();
        self.oracle = Port::new(policy, settings.scheme, settings.timing, width);
        guarded(|| self.subject.reset(&settings, self.oracle.policy()))?;
        Ok(Reply::Done {})
    }

    fn setup(&mut self, setup: &Setup, class: usize, draws: Draws) -> Result<Reply, Stop> {
        self.advance(setup.at.0)?;
        require(class < self.oracle.counts().len(), || format!("there is no class {class}"))?;
        require(draws.chance < BILLION, || "a chance is 0 to 999999999 billionths".into())?;
        require(self.labels.insert(setup.id), || format!("the label {} repeats", setup.id))?;
        let ruling = self.oracle.ruling(setup, class, draws.chance)?;
        let right = match self.settings.pick {
            PickRule::Any => ruling.allowed.clone(),
            PickRule::Exactly(pick) => {
                vec![self.oracle.choose(setup, class, &ruling, pick, draws.pick)?]
            }
        };
        let got = guarded(|| self.subject.setup(setup, class, draws))?;
        let Some(&outcome) = right.iter().find(|&&outcome| got == outcome.into()) else {
            let expected = match right[..] {
                [only] => Reply::Decision(only.into()),
                _ => Reply::OneOf { any_of: right.into_iter().map(Answer::from).collect() },
            };
            let why = explain::why(&self.oracle, &self.settings, (setup, class), &ruling, got);
            return Err(Stop::mismatch(&expected, &got, why));
        };
        self.note(setup, class, &ruling, outcome);
        self.oracle.apply(setup, class, ruling.group, outcome)?;
        Ok(Reply::Decision(got))
    }

    /// Counts the situations that a run came across, so that "agrees" can be weighed.
    fn note(&mut self, setup: &Setup, class: usize, ruling: &Ruling, outcome: Outcome) {
        let policy = self.oracle.policy();
        *self.rules.entry((policy.scheme, ruling.rule)).or_default() += 1;
        let victim = outcome.victim().and_then(|id| {
            self.oracle.held.iter().flatten().find(|held| held.id == id).map(|held| held.interval)
        });
        let lit = |from: Ticks| from.0 + self.settings.timing.t_oxc.0 <= setup.at.0;
        let own = policy.guarantees.get(class);
        let standing = own.map(|own| (own.distance(self.oracle.counts()[class]), own.guard.into()));
        for (situation, happened) in [
            (Situation::Scheduled, matches!(outcome, Outcome::Scheduled(_))),
            (Situation::Dropped, outcome == Outcome::Dropped),
            (Situation::Preemption, victim.is_some()),
            (Situation::ByBestEffort, victim.is_some() && own.is_none()),
            (Situation::InTransmission, victim.is_some_and(|victim| lit(victim.from))),
            (Situation::InBreach, standing.is_some_and(|(distance, _)| distance == 0)),
            (Situation::WithinGuard, standing.is_some_and(|(d, guard)| (1..guard).contains(&d))),
        ] {
            self.situations[situation as usize] += u64::from(happened);
        }
    }
}

impl<S: QosScheduler> Duel for Referee<'_, S> {
    const SUBJECT: &'static str = "qos-scheduler";
    type Operation = Operation;
    type Reply = Reply;

    fn is_reset(operation: &Operation) -> bool {
        matches!(operation, Operation::Reset { .. })
    }

    fn step(&mut self, operation: &Operation) -> Result<Reply, Stop> {
        match *operation {
            Operation::Reset {
                qos,
                scheme,
                pick,
                wavelengths,
                t_setup,
                t_oxc,
                best_effort,
                ref guarantees,
                memory,
            } => {
                let mut policy = Policy::new(qos, guarantees.clone());
                (policy.best_effort, policy.memory) = (best_effort, memory);
                let timing = timing(t_setup, t_oxc);
                self.reset(PortSettings { scheme, pick, wavelengths, timing }, policy)
            }
            Operation::Setup { id, at, offset, length, class, chance, draw } => {
                let draws = Draws::new(draw.unwrap_or(0), chance);
                self.setup(&setup(id, at, offset, length), class, draws)
            }
            Operation::Release { id, at } => {
                self.advance(at)?;
                self.situations[Situation::Release as usize] += 1;
                self.oracle.release(BurstId(id), Ticks(at));
                guarded(|| self.subject.release(BurstId(id), Ticks(at)))?;
                Ok(Reply::Done {})
            }
        }
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.subject.settle()
    }

    fn restart(&mut self) {
        self.subject.restart();
    }

    fn simpler(operations: &[Operation]) -> impl Iterator<Item = Vec<Operation>> {
        simpler::variations(operations)
    }

    fn reached(&self) -> Vec<(String, u64)> {
        let situations = Situation::ALL.iter().map(Situation::to_string).zip(self.situations);
        let rules = self.rules.iter().map(|((qos, rule), n)| (format!("{qos}: {rule}"), *n));
        situations.chain(rules).collect()
    }
}
