//! The names of a network's nodes, timers and messages.

#![allow(missing_docs)]

use crate::fact::At;
use crate::layout::{Node, Route};
use crate::network::Plan;
use crate::story::{Stage, Units};
use crate::world::{Channel, Lane, MAX_SLOTS};
use burstcheck_spec::property::{Culprit, Sort};
use burstcheck_spec::{MAX_FIELDS, Machine, MessageId, TimerId, Value};

/// Who is who in one state.
#[derive(Clone, Copy)]
pub struct Cast<'a> {
    pub plan: &'a Plan,
    /// That of the burst in each slot.
    pub routes: [u8; MAX_SLOTS],
    pub units: &'a Units,
}

impl Plan {
    /// Its stage, given how long the switch at each depth takes to configure.
    pub fn stage(&self, t_oxc: impl Fn(u8) -> u64) -> Stage {
        let depths = 1..=self.bounds.cores as u8;
        let switches = self.nodes().into_iter().filter(|node| depths.contains(&node.depth));
        Stage {
            switches: switches.map(|node| (self.node_name(node), t_oxc(node.depth))).collect(),
            wavelengths: self.bounds.wavelengths,
            protocol: Some(self.protocol.clone()),
        }
    }
}

impl<'a> Cast<'a> {
    pub fn route(&self, slot: u8) -> &'a Route {
        self.plan.route(self.routes[usize::from(slot)])
    }

    pub fn machine(&self, at: At) -> &'a Machine {
        self.plan.protocol.machine(self.route(at.slot).role(at.depth))
    }

    pub fn node(&self, at: At) -> String {
        self.plan.node_name(self.route(at.slot).node(at.depth))
    }

    /// The node that a letter on `lane` came from.
    pub fn sender(&self, at: At, lane: Lane) -> String {
        let route = self.route(at.slot);
        let depth =
            if lane == Lane::Upstream { route.next(at.depth) } else { route.previous(at.depth) };
        self.node(At { depth, ..at })
    }

    /// The node at the far end of a channel out of `at`.
    pub fn beyond(&self, at: At, channel: Channel) -> String {
        let depth = self.route(at.slot).next(at.depth);
        self.plan.node_name(Node { depth, branch: channel.branch() })
    }

    pub fn message(&self, id: MessageId, values: &[Value; MAX_FIELDS]) -> String {
        let message = &self.plan.protocol.messages()[usize::from(id.0)];
        let field = |(position, name)| match self.plan.protocol.field_is_a_set(id, position) {
            true => format!("{name}={}", self.units.set(values[position])),
            false => format!("{name}={}", self.units.field(id, position, values[position])),
        };
        let fields: Vec<String> = message.fields.iter().enumerate().map(field).collect();
        match fields.is_empty() {
            true => message.name.clone(),
            false => format!("{}({})", message.name, fields.join(", ")),
        }
    }

    /// Of the burst and switch at `at`, those that the file's property at `position` is about each of.
    pub fn named_by(&self, position: usize, at: At) -> Culprit {
        let sorts = self.plan.protocol.properties()[position].form.each();
        Culprit {
            slot: sorts.contains(&Sort::Burst).then_some(at.slot),
            depth: sorts.iter().any(|&sort| sort != Sort::Burst).then_some(at.depth),
        }
    }

    /// Such as " for burst A at core1", as far as it names either.
    pub fn whom(&self, culprit: Culprit, burst: &str) -> String {
        let burst = culprit.slot.map(|_| format!(" for burst {burst}"));
        let node = culprit.depth.map(|_| format!(" at {}", self.node(culprit.at())));
        burst.into_iter().chain(node).collect()
    }

    pub fn timer(&self, at: At, timer: TimerId) -> String {
        self.machine(at).timers()[usize::from(timer.0)].clone()
    }
}
