//! The trace of a violation that `prove` found. Its ticks are as fine as its times need.

use super::account::{Account, Ending};
use super::file::{Claim, Embedded, FORMAT, TraceError};
use super::rerun::Rerun;
use super::subject::Subject;
use burstcheck_models::{About, Bounds, Checkable, Choice};
use burstcheck_prover::{Counterexample, Effort, Quantity, Question, Scenario, Times};
use burstcheck_spec::LoadError;
use serde::{Deserialize, Serialize, Serializer};

/// The keys of [`Bounds`] for which a dense trace has `times`.
const TIMED: [&str; 7] =
    ["lengths", "t_setup", "t_oxc", "t_link", "jitter", "offset", "parameters"];

/// A run in dense time, with everything needed to run it again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DenseTrace {
    #[serde(rename = "burstcheck_trace")]
    format: u64,
    pub(super) claim: Claim,
    #[serde(serialize_with = "without_times")]
    bounds: Bounds,
    times: Times,
    /// How long a tick of its steps is.
    tick: Quantity,
    pub(super) steps: Vec<Choice>,
    protocol: Embedded,
}

/// An instance as JSON, without the times that only `check` uses.
pub(crate) fn untimed(bounds: &Bounds) -> serde_json::Value {
    let mut keys = serde_json::json!(bounds);
    keys.as_object_mut()
        .into_iter()
        .for_each(|keys| keys.retain(|key, _| !TIMED.contains(&key.as_str())));
    keys
}

fn without_times<S: Serializer>(bounds: &Bounds, to: S) -> Result<S::Ok, S::Error> {
    untimed(bounds).serialize(to)
}

impl DenseTrace {
    /// Writes down a counterexample that was found for `subject` on `bounds`.
    pub fn new(subject: &Subject, bounds: &Bounds, found: &Counterexample) -> DenseTrace {
        DenseTrace {
            format: FORMAT,
            claim: Claim::violating(found.property),
            bounds: bounds.clone(),
            times: found.times.clone(),
            tick: found.tick,
            steps: found.steps.clone(),
            protocol: Embedded::of(subject),
        }
    }

    /// The protocol as it was when the trace was found.
    pub fn subject(&self) -> Result<Subject, LoadError> {
        self.protocol.subject()
    }

    /// On the protocol that it was found on, every step must be possible exactly as written. An
    /// edited one is proved again, on the same instance and with the same times and lengths.
    pub fn replay(&self, subject: &Subject) -> Result<Account, TraceError> {
        let original = self.replay_exactly(&self.subject()?)?;
        if self.protocol.is(subject) {
            return Ok(Account {
                about: About { title: subject.to_string(), ..original.about },
                ..original
            });
        }
        let question = Question::new(subject.protocol()?, &self.bounds, &self.times)?;
        let proof = question.prove(&Effort::default(), &|_| {})?;
        let (own, others): (Vec<_>, Vec<_>) =
            proof.counterexamples.iter().partition(|found| found.property == self.claim.name());
        let also_violated = others.iter().map(|found| found.property).collect();
        if let Some(found) = own.first() {
            let again = DenseTrace::new(subject, &self.bounds, found).replay_exactly(subject)?;
            return Ok(Account { also_violated, ..again });
        }
        if let Some(why) = proof.incomplete {
            return Err(TraceError::Undecided(why));
        }
        let scenario = self.scenario(subject)?;
        let about = About { title: subject.to_string(), ..scenario.about() };
        Ok(Account {
            ending: Ending::Repaired,
            conclusion: "with the same times, lengths and budgets, no run violates it".into(),
            also_violated,
            ..Rerun::new(&scenario, None).account(about, &self.claim)
        })
    }

    fn scenario(&self, subject: &Subject) -> Result<Scenario, TraceError> {
        let stops = self.steps.iter().map(|step| step.tick).collect();
        Ok(Scenario::new(subject.protocol()?, &self.bounds, &self.times, self.tick, stops)?)
    }

    fn replay_exactly(&self, subject: &Subject) -> Result<Account, TraceError> {
        let scenario = self.scenario(subject)?;
        let about = About { title: subject.to_string(), ..scenario.about() };
        Ok(Rerun::exactly(&scenario, &self.claim, &self.steps, None)?.account(about, &self.claim))
    }
}
