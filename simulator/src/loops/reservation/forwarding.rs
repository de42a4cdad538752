//! The network's routes, laid out for the event loop.

use burstcheck_network::Network;

pub(crate) struct Forwarding {
    /// For each node, the fibre to take on each tree of routes.
    exits: Vec<u32>,
    trees: usize,
}

/// The exit of a burst that has reached its destination.
const ARRIVED: u32 = u32::MAX;

impl Forwarding {
    pub(crate) fn new(network: &Network) -> Forwarding {
        let exit = |node: usize, tree: u32| {
            network.next_on(tree, node).map_or(ARRIVED, |fibre| fibre as u32)
        };
        let trees = network.trees();
        let nodes = 0..network.topology().nodes().len();
        let exits = nodes.flat_map(|node| (0..trees as u32).map(move |tree| exit(node, tree)));
        Forwarding { exits: exits.collect(), trees }
    }

    /// `None` at the destination.
    #[inline(always)]
    pub(crate) fn exit(&self, node: usize, tree: u16) -> Option<u32> {
        Some(self.exits[node * self.trees + usize::from(tree)]).filter(|&exit| exit != ARRIVED)
    }
}
