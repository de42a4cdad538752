//! The network's routes, laid out for the event loop.

use burstcheck_network::{Flow, Network};

/// The exit of a burst that has reached its destination.
pub(crate) const ARRIVED: u32 = u32::MAX;

/// What a new burst takes from its flow.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub(crate) offset: u64,
    /// The time that light takes from the source to the egress.
    pub(crate) flight: u64,
    pub(crate) fibre: u32,
    /// Its tree of routes, which stands for its destination and the way there.
    pub(crate) destination: u16,
}

pub(crate) struct Forwarding {
    pub(crate) starts: Vec<Start>,
    /// For each node, the fibre to take toward each destination.
    exits: Vec<u32>,
    destinations: usize,
}

impl Forwarding {
    pub(crate) fn new(network: &Network) -> Forwarding {
        let exit = |node: usize, tree: u32| {
            network.next_on(tree, node).map_or(ARRIVED, |fibre| fibre as u32)
        };
        let start = |flow: &Flow| Start {
            offset: flow.offset.0,
            flight: network.route(flow).fold(network.scenario().access_delay.0, |sum, fibre| {
                sum + network.fibres()[fibre].delay.0
            }),
            fibre: exit(flow.source as usize, flow.tree),
            destination: flow.tree as u16,
        };
        let destinations = network.trees();
        let nodes = 0..network.topology().nodes().len();
        let exits =
            nodes.flat_map(|node| (0..destinations as u32).map(move |tree| exit(node, tree)));
        Forwarding {
            starts: network.flows().iter().map(start).collect(),
            exits: exits.collect(),
            destinations,
        }
    }

    #[inline(always)]
    pub(crate) fn exits(&self, node: usize) -> &[u32] {
        &self.exits[node * self.destinations..][..self.destinations]
    }
}
