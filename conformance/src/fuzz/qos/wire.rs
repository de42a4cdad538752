//! The requests and replies of the protocol for ports with classes, as they are written.

use super::Answer;
use crate::fuzz::{PickRule, PortSettings};
use burstcheck_spec::qos::{BestEffort, Draws, Guarantee, Policy, QosScheme};
use burstcheck_spec::rules::{Pick, Scheme, Setup};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "op", rename_all = "lowercase", deny_unknown_fields)]
pub(in crate::fuzz) enum Operation {
    Reset {
        qos: QosScheme,
        scheme: Scheme,
        pick: PickRule,
        wavelengths: u32,
        t_setup: u64,
        t_oxc: u64,
        best_effort: BestEffort,
        guarantees: Vec<Guarantee>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        memory: Option<u64>,
    },
    Setup {
        id: u64,
        at: u64,
        offset: u64,
        #[serde(deserialize_with = "Option::deserialize")]
        length: Option<u64>,
        class: usize,
        chance: u32,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        draw: Option<u64>,
    },
    Release {
        id: u64,
        at: u64,
    },
}

impl Operation {
    pub(in crate::fuzz) fn reset(port: &PortSettings, policy: &Policy) -> Operation {
        Operation::Reset {
            qos: policy.scheme,
            scheme: port.scheme,
            pick: port.pick,
            wavelengths: port.wavelengths,
            t_setup: port.timing.t_setup.0,
            t_oxc: port.timing.t_oxc.0,
            best_effort: policy.best_effort,
            guarantees: policy.guarantees.clone(),
            memory: policy.memory,
        }
    }

    /// The pick's draw is written only under the pick that reads it.
    pub(in crate::fuzz) fn setup(
        setup: &Setup,
        class: usize,
        pick: PickRule,
        draws: Draws,
    ) -> Operation {
        Operation::Setup {
            id: setup.id.0,
            at: setup.at.0,
            offset: setup.offset.0,
            length: setup.length.map(|length| length.0),
            class,
            chance: draws.chance,
            draw: (pick == Pick::Random.into()).then_some(draws.pick),
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub(in crate::fuzz) enum Reply {
    Done {},
    Decision(Answer),
    /// Stands for several right answers in a report. It is never sent.
    OneOf {
        any_of: Vec<Answer>,
    },
}
