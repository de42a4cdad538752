//! The requests and replies of the scheduler protocol, as they are written.
//!
//! A port with classes gets the same requests, with more keys.

use super::{PickRule, PortSettings};
use crate::fuzz::referee::Stop;
use burstcheck_spec::qos::{BestEffort, Draws, Guarantee, Guaranteed, Outcome, Policy, QosScheme};
use burstcheck_spec::rules::{Pick, Scheme, Setup, Timing};
use burstcheck_spec::{BurstId, Ticks, Wavelength};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "op", rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Operation {
    Reset(Reset),
    Setup(Request),
    Release { id: u64, at: u64 },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Reset {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) qos: Option<QosScheme>,
    pub(super) scheme: Scheme,
    pub(super) pick: PickRule,
    pub(super) wavelengths: u32,
    pub(super) t_setup: u64,
    pub(super) t_oxc: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) best_effort: Option<BestEffort>,
    #[serde(default, skip_serializing_if = "Guaranteed::is_default")]
    pub(super) guaranteed: Guaranteed,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) guarantees: Option<Vec<Guarantee>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) memory: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Request {
    pub(crate) id: u64,
    pub(crate) at: u64,
    pub(crate) offset: u64,
    #[serde(deserialize_with = "Option::deserialize")]
    pub(crate) length: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) class: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) chance: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) draw: Option<u64>,
}

impl Operation {
    pub(crate) fn reset(port: &PortSettings, policy: Option<&Policy>) -> Operation {
        Operation::Reset(Reset {
            qos: policy.map(|policy| policy.scheme),
            scheme: port.scheme,
            pick: port.pick,
            wavelengths: port.wavelengths,
            t_setup: port.timing.t_setup.0,
            t_oxc: port.timing.t_oxc.0,
            best_effort: policy.map(|policy| policy.best_effort),
            guaranteed: policy.map_or(Guaranteed::Always, |policy| policy.guaranteed),
            guarantees: policy.map(|policy| policy.guarantees.clone()),
            memory: policy.and_then(|policy| policy.memory),
        })
    }

    /// Refuses a saved request that is for the other kind of port.
    pub(crate) fn check_keys(&self, classes: bool) -> Result<(), String> {
        let keys = match self {
            Operation::Reset(reset) => vec![
                ("qos", reset.qos.is_some()),
                ("best_effort", reset.best_effort.is_some()),
                ("guarantees", reset.guarantees.is_some()),
                ("guaranteed", !reset.guaranteed.is_default() || classes),
                ("memory", reset.memory.is_some() || classes),
            ],
            Operation::Setup(request) => {
                vec![("class", request.class.is_some()), ("chance", request.chance.is_some())]
            }
            Operation::Release { .. } => Vec::new(),
        };
        let Some((key, _)) = keys.iter().find(|(_, given)| *given != classes) else {
            return Ok(());
        };
        Err(format!("{} field `{key}`", if classes { "missing" } else { "unknown" }))
    }

    /// Moves the port's clock to this request, unless no port need take it.
    pub(crate) fn advance(&self, now: &mut u64) -> Result<(), Stop> {
        match *self {
            Operation::Reset(Reset { wavelengths, .. }) => {
                let fits = (1..=65_536).contains(&wavelengths);
                Stop::unless(fits, || "a port has 1 to 65536 wavelengths".into())?;
                *now = 0;
            }
            Operation::Setup(Request { at, .. }) | Operation::Release { at, .. } => {
                Stop::unless(at >= *now, || format!("at goes back from {now} to {at}"))?;
                *now = at;
            }
        }
        Ok(())
    }
}

impl Reset {
    pub(crate) fn port(&self) -> PortSettings {
        let Reset { scheme, pick, wavelengths, t_setup, t_oxc, .. } = *self;
        PortSettings { scheme, pick, wavelengths, timing: timing(t_setup, t_oxc) }
    }

    pub(crate) fn policy(&self) -> Option<Policy> {
        let mut policy = Policy::new(self.qos?, self.guarantees.clone()?);
        policy.best_effort = self.best_effort?;
        policy.guaranteed = self.guaranteed;
        policy.memory = self.memory;
        Some(policy)
    }
}

impl Request {
    /// The draw is written only under the pick that reads it.
    pub(crate) fn new(setup: &Setup, pick: PickRule, draw: u64) -> Request {
        let length = setup.length.map(|length| length.0);
        let draw = (pick == Pick::Random.into()).then_some(draw);
        Request {
            id: setup.id.0,
            at: setup.at.0,
            offset: setup.offset.0,
            length,
            class: None,
            chance: None,
            draw,
        }
    }

    pub(crate) fn of_class(setup: &Setup, class: usize, pick: PickRule, draws: Draws) -> Request {
        let plain = Request::new(setup, pick, draws.pick);
        Request { class: Some(class), chance: Some(draws.chance), ..plain }
    }

    pub(crate) fn setup(&self) -> Setup {
        setup(self.id, self.at, self.offset, self.length)
    }
}

pub(crate) fn timing(t_setup: u64, t_oxc: u64) -> Timing {
    Timing::new(Ticks(t_setup), Ticks(t_oxc))
}

pub(crate) fn setup(id: u64, at: u64, offset: u64, length: Option<u64>) -> Setup {
    Setup::new(BurstId(id), Ticks(at), Ticks(offset), length.map(Ticks))
}

/// A scheduler's decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Answer {
    /// The wavelength taken, or `None` if the burst is dropped.
    pub wavelength: Option<Wavelength>,
    /// The burst that it pre-empts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preempts: Option<BurstId>,
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Answer {
        Answer { wavelength: outcome.wavelength(), preempts: outcome.victim() }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Reply<T> {
    Done {},
    Decision(Answer),
    /// Stands for several right answers in a report. It is never sent.
    OneOf {
        any_of: Vec<T>,
    },
}
