//! The requests and replies of the scheduler protocol, as they are written.

use super::{PickRule, PortSettings};
use burstcheck_spec::rules::{Pick, Scheme, Setup, Timing};
use burstcheck_spec::{BurstId, Ticks, Wavelength};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "op", rename_all = "lowercase", deny_unknown_fields)]
pub(in crate::fuzz) enum Operation {
    Reset {
        scheme: Scheme,
        pick: PickRule,
        wavelengths: u32,
        t_setup: u64,
        t_oxc: u64,
    },
    Setup {
        id: u64,
        at: u64,
        offset: u64,
        #[serde(deserialize_with = "Option::deserialize")]
        length: Option<u64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        draw: Option<u64>,
    },
    Release {
        id: u64,
        at: u64,
    },
}

impl Operation {
    pub(in crate::fuzz) fn reset(port: &PortSettings) -> Operation {
        let PortSettings { scheme, pick, wavelengths, timing } = *port;
        Operation::Reset {
            scheme,
            pick,
            wavelengths,
            t_setup: timing.t_setup.0,
            t_oxc: timing.t_oxc.0,
        }
    }

    /// The draw is written only under the pick that reads it.
    pub(in crate::fuzz) fn setup(setup: &Setup, pick: PickRule, draw: u64) -> Operation {
        let (length, draw) =
            (setup.length.map(|l| l.0), (pick == Pick::Random.into()).then_some(draw));
        Operation::Setup { id: setup.id.0, at: setup.at.0, offset: setup.offset.0, length, draw }
    }
}

pub(in crate::fuzz) fn timing(t_setup: u64, t_oxc: u64) -> Timing {
    Timing::new(Ticks(t_setup), Ticks(t_oxc))
}

pub(in crate::fuzz) fn setup(id: u64, at: u64, offset: u64, length: Option<u64>) -> Setup {
    Setup::new(BurstId(id), Ticks(at), Ticks(offset), length.map(Ticks))
}

#[derive(Serialize)]
#[serde(untagged)]
pub(in crate::fuzz) enum Reply {
    Done {},
    Decision {
        wavelength: Option<Wavelength>,
    },
    /// Stands for several right answers in a report. It is never sent.
    OneOf {
        any_of: Vec<Wavelength>,
    },
}
