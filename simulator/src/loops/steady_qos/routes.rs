//! Every flow's route, laid out leg by leg in the order of the labels.

use burstcheck_network::{Network, Release};

/// The mechanisms that this loop knows. Any other needs `mechanisms`.
const KNOWN: [&str; 4] = ["classes", "qos", "grouping", "fan-out"];
/// A record has a bit for each hop.
const MOST_HOPS: u32 = u32::BITS;
const MOST_LEGS: u64 = 1 << 22;

/// What a new burst takes from its flow.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) offset: u64,
    /// Of the whole route.
    pub(super) delay: u64,
    pub(super) leg: u32,
    pub(super) fibre: u32,
    links: u32,
}

/// One flow on one link.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub(super) delay: u64,
    pub(super) fibre: u32,
    pub(super) next: Option<u32>,
    pub(super) hop: u8,
}

pub(crate) struct Routes {
    pub(super) starts: Vec<Start>,
    pub(super) legs: Vec<Leg>,
}

fn suits(network: &Network) -> bool {
    let (scenario, flows) = (network.scenario(), network.flows());
    let least = |links: u32| u64::from(links + 1) * scenario.t_setup.0 + scenario.t_oxc.0;
    let needed = |links| least(if network.is_port() { 0 } else { links });
    scenario.qos_scheme().is_some()
        && scenario.mechanisms().iter().all(|used| KNOWN.contains(used))
        && scenario.release == Release::Estimated
        && scenario.duration.is_none()
        && scenario.recorded.is_none()
        && flows.iter().all(|flow| flow.links <= MOST_HOPS && flow.offset.0 >= needed(flow.links))
        && flows.iter().map(|flow| u64::from(flow.links)).sum::<u64>() <= MOST_LEGS
}

impl Routes {
    /// `None` unless the scenario suits this loop.
    pub(crate) fn new(network: &Network) -> Option<Routes> {
        let mut routes =
            suits(network).then_some(Routes { starts: Vec::new(), legs: Vec::new() })?;
        for flow in network.flows() {
            let fibres: Vec<u32> = network.route(flow).map(|fibre| fibre as u32).collect();
            let first = routes.legs.len();
            routes.legs.extend(fibres.iter().enumerate().map(|(hop, &fibre)| Leg {
                delay: network.fibres()[fibre as usize].delay.0,
                fibre,
                next: fibres.get(hop + 1).copied(),
                hop: hop as u8,
            }));
            routes.starts.push(Start {
                offset: flow.offset.0,
                delay: routes.legs[first..].iter().map(|leg| leg.delay).sum(),
                leg: first as u32,
                fibre: fibres[0],
                links: flow.links,
            });
        }
        Some(routes)
    }

    #[inline(always)]
    pub(super) fn of(&self, flow: u32) -> &[Leg] {
        let start = &self.starts[flow as usize];
        &self.legs[start.leg as usize..][..start.links as usize]
    }

    /// The leg on which a flow crosses a fibre, and the delay from its port to the egress.
    pub(super) fn find(&self, flow: u32, fibre: u32) -> (u32, u64) {
        let start = &self.starts[flow as usize];
        let before = self.of(flow).iter().take_while(|leg| leg.fibre != fibre);
        before
            .fold((start.leg, start.delay), |(leg, to_go), passed| (leg + 1, to_go - passed.delay))
    }
}
