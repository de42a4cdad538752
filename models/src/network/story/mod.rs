//! A run of a network, in the protocol's own words.

mod cast;
mod choice;
mod facts;
mod narrator;
mod snapshot;

pub use cast::Cast;
pub(super) use facts::tell;
pub use narrator::{Happening, Narrator};
pub use snapshot::Snapshot;

use crate::story::WHOLE_TICKS;
use crate::{Network, Obligation, Story, World};

impl<'a> Story<'a> {
    /// A run that has not begun.
    pub fn new(network: &'a Network) -> Story<'a> {
        Story::of(network)
    }

    /// The network that it runs on.
    pub fn network(&self) -> &'a Network {
        self.model
    }

    /// The current state.
    pub fn world(&self) -> &World {
        &self.state
    }

    /// The name of the burst that is owed `obligation`.
    pub fn owed(&self, obligation: Obligation) -> &str {
        self.burst(obligation.slot)
    }

    pub(crate) fn cast(&self) -> Cast<'a> {
        let routes = self.state.bursts.map(|burst| burst.route);
        Cast { plan: self.model.plan(), routes, units: &WHOLE_TICKS }
    }
}
