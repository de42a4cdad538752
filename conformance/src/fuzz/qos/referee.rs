//! A scheduler with classes and the specification's port, in step.

use super::explain;
use crate::fuzz::fault::guarded;
use crate::fuzz::port::wire::{Answer, Operation, Reply, Request};
use crate::fuzz::referee::{Referee, Stop};
use crate::fuzz::{Fault, PickRule, PortSettings};
use burstcheck_spec::qos::{BILLION, Draws, Outcome, Policy, Port, QosScheme, Ruling};
use burstcheck_spec::rules::Setup;
use burstcheck_spec::{BurstId, Ticks};
use std::collections::{BTreeMap, HashSet};

const KEYS_CHECKED: &str = "a request to a port with classes has their keys";

/// The scheduler of one port with classes. Between resets, time never goes back and no label
/// repeats.
///
/// ```
/// use burstcheck_conformance::fuzz::qos::{Answer, QosScheduler, random};
/// use burstcheck_conformance::fuzz::{Fault, Options, PortSettings, Verdict};
/// use burstcheck_spec::qos::{Draws, Policy, QosScheme};
/// use burstcheck_spec::{BurstId, Ticks, rules::Setup};
///
/// struct DropsEverything;
///
/// impl QosScheduler for DropsEverything {
///     fn reset(&mut self, _: &PortSettings, _: &Policy) -> Result<(), Fault> { Ok(()) }
///     fn setup(&mut self, _: &Setup, _: usize, _: Draws) -> Result<Answer, Fault> {
///         Ok(Answer { wavelength: None, preempts: None })
///     }
///     fn release(&mut self, _: BurstId, _: Ticks) -> Result<(), Fault> { Ok(()) }
/// }
///
/// let report = random(&mut DropsEverything, &[QosScheme::Rps], &Options::default());
/// assert_eq!(report.verdict, Verdict::Diverges);
/// ```
pub trait QosScheduler {
    /// Forgets everything, the counts too, and becomes an empty port.
    fn reset(&mut self, port: &PortSettings, policy: &Policy) -> Result<(), Fault>;

    /// Decides a setup of a class.
    fn setup(&mut self, setup: &Setup, class: usize, draws: Draws) -> Result<Answer, Fault>;

    /// Forgets a burst's reservation. An unknown or finished burst must change nothing.
    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault>;

    /// Drops whatever a reset might wrongly leave, so that a counterexample stands on its own.
    fn restart(&mut self) {}

    /// Reports a fault that came after the last answer.
    fn settle(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}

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

pub(crate) struct QosReferee<'a, S> {
    subject: &'a mut S,
    settings: PortSettings,
    pub(super) oracle: Port,
    now: u64,
    labels: HashSet<BurstId>,
    situations: [u64; Situation::ALL.len()],
    rules: BTreeMap<(QosScheme, &'static str), u64>,
}

impl<'a, S: QosScheduler> QosReferee<'a, S> {
    pub(crate) fn new(subject: &'a mut S) -> Self {
        let settings @ PortSettings { scheme, timing, .. } = PortSettings::none();
        QosReferee {
            subject,
            settings,
            oracle: Port::new(Policy::new(QosScheme::Rps, Vec::new()), scheme, timing, 0),
            now: 0,
            labels: HashSet::new(),
            situations: Default::default(),
            rules: BTreeMap::new(),
        }
    }

    fn reset(&mut self, port: PortSettings, policy: Policy) -> Result<(), Stop> {
        let shares = policy.guarantees.iter().all(|own| (1..BILLION).contains(&own.threshold));
        Stop::unless(shares, || "a threshold is 1 to 999999999 billionths".into())?;
        self.settings = port;
        self.labels.clear();
        self.oracle = Port::new(policy, port.scheme, port.timing, port.wavelengths);
        Ok(guarded(|| self.subject.reset(&port, self.oracle.policy()))?)
    }

    fn setup(&mut self, request: &Request) -> Result<Reply<Answer>, Stop> {
        let setup = &request.setup();
        let (class, chance) = request.class.zip(request.chance).expect(KEYS_CHECKED);
        let draws = Draws::new(request.draw.unwrap_or(0), chance);
        Stop::unless(class < self.oracle.counts().len(), || format!("there is no class {class}"))?;
        Stop::unless(draws.chance < BILLION, || "a chance is 0 to 999999999 billionths".into())?;
        Stop::unless(self.labels.insert(setup.id), || format!("the label {} repeats", setup.id))?;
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

impl<S: QosScheduler> Referee for QosReferee<'_, S> {
    const SUBJECT: &'static str = "qos-scheduler";
    type Operation = Operation;
    type Reply = Reply<Answer>;

    fn judge(&mut self, operation: &Operation) -> Result<Self::Reply, Stop> {
        operation.advance(&mut self.now)?;
        match *operation {
            Operation::Setup(request) => return self.setup(&request),
            Operation::Reset(ref reset) => {
                self.reset(reset.port(), reset.policy().expect(KEYS_CHECKED))?
            }
            Operation::Release { id, at } => {
                self.situations[Situation::Release as usize] += 1;
                self.oracle.release(BurstId(id), Ticks(at));
                guarded(|| self.subject.release(BurstId(id), Ticks(at)))?;
            }
        }
        Ok(Reply::Done {})
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.subject.settle()
    }

    fn restart(&mut self) {
        self.subject.restart();
    }

    fn reached(&self) -> Vec<(String, u64)> {
        let situations = Situation::ALL.iter().map(Situation::to_string).zip(self.situations);
        let rules = self.rules.iter().map(|((qos, rule), n)| (format!("{qos}: {rule}"), *n));
        situations.chain(rules).collect()
    }
}
