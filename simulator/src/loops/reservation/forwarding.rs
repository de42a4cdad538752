//! The network's routes, laid out for the event loop.

use burstcheck_network::Network;

/// The exit of a burst that has reached its destination.
pub(crate) const ARRIVED: u32 = u32::MAX;

/// What a new burst takes from its flow.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub(crate) offset: u64,
    pub(crate) fibre: u32,
    /// Its destination's place among all destinations, of which the limit on routes allows 4,096.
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
        let exit = |node: usize, destination: u32| {
            network.next_fibre(node, destination as usize).map_or(ARRIVED, |fibre| fibre as u32)
        };
        let groups: Vec<_> =
            network.flows().chunk_by(|a, b| a.destination == b.destination).collect();
        let mut starts = Vec::with_capacity(network.flows().len());
        for (destination, flows) in (0..).zip(&groups) {
            starts.extend(flows.iter().map(|flow| Start {
                offset: flow.offset.0,
                fibre: exit(flow.source as usize, flow.destination),
                destination,
            }));
        }
        let nodes = 0..network.topology().nodes().len();
        let exits =
            nodes.flat_map(|node| groups.iter().map(move |flows| exit(node, flows[0].destination)));
        Forwarding { starts, exits: exits.collect(), destinations: groups.len() }
    }

    #[inline(always)]
    pub(crate) fn exits(&self, node: usize) -> &[u32] {
        &self.exits[node * self.destinations..][..self.destinations]
    }
}
