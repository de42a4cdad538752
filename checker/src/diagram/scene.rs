//! What a picture is given of a run.

use burstcheck_models::parts::Timescale;
use burstcheck_models::{About, Entry};

/// A run, as far as a picture needs it.
pub(crate) struct Scene<'a> {
    pub(crate) entries: &'a [Entry],
    /// From the sources to the destinations.
    pub(crate) nodes: &'a [String],
    /// The instant of each step. Only a dense timescale or a cycle needs them.
    pub(crate) steps: Vec<u64>,
    pub(crate) now: u64,
    pub(crate) about: &'a About,
    pub(crate) fault: Option<Fault<'a>>,
}

/// The violation that a picture explains.
#[derive(Clone, Copy)]
pub(crate) struct Fault<'a> {
    pub(crate) property: &'a str,
    /// Why the run violates it.
    pub(crate) conclusion: &'a str,
    /// The step at which a cycle begins.
    pub(crate) cycle_start: Option<usize>,
}

impl Scene<'_> {
    /// The place of a node, from the sources on.
    pub(super) fn position(&self, node: &str) -> Option<usize> {
        self.nodes.iter().position(|name| name == node)
    }

    /// The end of the stretch of time that starts at an instant.
    pub(super) fn after(&self, instant: u64) -> u64 {
        match self.about.timescale {
            Timescale::Ticks { .. } => instant + 1,
            Timescale::Dense { .. } => {
                self.steps.iter().copied().find(|&tick| tick > instant).unwrap_or(self.now)
            }
        }
    }

    /// How long light takes to reach a node from the one before it.
    pub(super) fn delay_into(&self, node: &str) -> u64 {
        match &self.about.timescale {
            Timescale::Ticks { t_link } => u64::from(*t_link),
            Timescale::Dense { delay_into, .. } => delay_into.get(node).copied().unwrap_or(0),
        }
    }

    pub(super) fn cycle_start(&self) -> Option<usize> {
        self.fault?.cycle_start
    }

    /// Whether this is a lone port, which has reservations but no messages or light.
    pub(super) fn is_port(&self) -> bool {
        self.about.kind == "port"
    }
}
