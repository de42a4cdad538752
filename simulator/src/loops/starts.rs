//! What a new burst takes from its flow, where switches only reserve.

use burstcheck_network::{Flow, Network};

#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub(crate) offset: u64,
    /// The time that light takes from the source to the egress.
    pub(crate) flight: u64,
    pub(crate) fibre: u32,
    /// Its tree of routes, which stands for its destination and the way there.
    pub(crate) tree: u16,
}

/// One for each flow.
pub(crate) fn starts(network: &Network) -> Vec<Start> {
    let start = |flow: &Flow| {
        let links: u64 = network.route(flow).map(|fibre| network.fibres()[fibre].delay.0).sum();
        Start {
            offset: flow.offset.0,
            flight: network.scenario().access_delay.0 + links,
            fibre: network.route(flow).next().expect("a flow has a link") as u32,
            tree: flow.tree as u16,
        }
    };
    network.flows().iter().map(start).collect()
}
