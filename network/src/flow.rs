//! Flows, and the fibres that they cross.

use burstcheck_spec::Ticks;

/// One direction of a link, fed by one output port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fibre {
    /// The node that sends on it.
    pub from: usize,
    /// The node that it reaches.
    pub to: usize,
    /// The propagation delay, for light and signalling alike.
    pub delay: Ticks,
}

/// Bursts that share a route and an offset.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// The ingress switch.
    pub source: u32,
    /// The egress switch.
    pub destination: u32,
    /// The links of its route.
    pub links: u32,
    /// The switches that its least offset allows for: one more than its links, except on one port,
    /// for cross traffic, and where it can be deflected onto a longer route.
    pub switches: u32,
    /// Its tree of routes. The flows of one tree take the same fibre from any node.
    #[doc(hidden)]
    pub tree: u32,
    /// The offset on reaching the ingress switch.
    pub offset: Ticks,
    /// Its share of the load. The shares sum to 1.
    pub share: f64,
}
