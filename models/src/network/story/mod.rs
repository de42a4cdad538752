//! A run of a network, in the protocol's own words.

mod choice;
mod narrator;
mod snapshot;

pub(super) use narrator::tell;
pub use snapshot::Snapshot;

use crate::actor::Fields;
use crate::fact::At;
use crate::layout::{Node, Route};
use crate::world::{Channel, Hold, Lane};
use crate::{Network, Obligation, Story, World};
use burstcheck_spec::{Machine, TimerId};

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

    pub(crate) fn route(&self, slot: u8) -> &'a Route {
        self.model.plan().route_of(&self.state, slot)
    }

    pub(crate) fn machine(&self, at: At) -> &'a Machine {
        self.model.plan().protocol.machine(self.route(at.slot).role(at.depth))
    }

    pub(crate) fn node(&self, at: At) -> String {
        self.model.plan().node_name(self.route(at.slot).node(at.depth))
    }

    /// The node that a letter on `lane` came from.
    pub(crate) fn sender(&self, at: At, lane: Lane) -> String {
        let route = self.route(at.slot);
        let depth =
            if lane == Lane::Upstream { route.next(at.depth) } else { route.previous(at.depth) };
        self.node(At { depth, ..at })
    }

    /// The node at the far end of a channel out of `at`.
    pub(crate) fn beyond(&self, at: At, channel: Channel) -> String {
        self.model
            .plan()
            .node_name(Node { depth: self.route(at.slot).next(at.depth), branch: channel.branch() })
    }

    pub(crate) fn message(&self, message: u8, values: &Fields) -> String {
        let message = &self.model.plan().protocol.messages()[usize::from(message)];
        let fields = message
            .fields
            .iter()
            .zip(values)
            .map(|(name, value)| format!("{name}={}", value.value()));
        match message.fields.is_empty() {
            true => message.name.clone(),
            false => format!("{}({})", message.name, fields.collect::<Vec<_>>().join(", ")),
        }
    }

    pub(crate) fn reservation(&self, at: At, hold: &Hold) -> String {
        let until = hold
            .end
            .get()
            .map_or("until released".into(), |end| format!("to {}", self.now() + u64::from(end)));
        let (wavelength, from) = (hold.output.wavelength(), self.now() + u64::from(hold.from));
        format!(
            "wavelength {wavelength} to {} from tick {from} {until}",
            self.beyond(at, hold.output)
        )
    }

    pub(crate) fn timer(&self, at: At, timer: TimerId) -> String {
        self.machine(at).timers()[usize::from(timer.0)].clone()
    }
}
