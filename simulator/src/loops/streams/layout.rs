//! Which ports feed which, and how far each may run ahead of the others.

use crate::loops::Round;
use burstcheck_network::{Conversion, Flow, Network, Release};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The setups in the longest run of an average port. Many more would not stay in the nearest cache.
const LONGEST_RUN: f64 = 400.0;
/// With shorter runs than this on average, a calendar of all ports' events is faster.
const SHORTEST_RUN: f64 = 2.0;
const MOST_QUEUES: usize = 1 << 22;

/// One output port.
#[derive(Clone, Default)]
pub(super) struct Wiring {
    /// The queues that it reads, each as a row and a place there. Each fibre has a row, with a
    /// place for each way on from its far end. The last row has the new bursts of each fibre.
    pub(super) inputs: Vec<(usize, usize)>,
    /// The ports that it can hear from, each with the least time that word takes.
    pub(super) neighbours: Vec<(usize, u64)>,
    /// The places in its row. The last is for bursts that have arrived.
    pub(super) places: usize,
}

pub(crate) struct Layout {
    pub(super) ports: Vec<Wiring>,
    /// For each node and tree of routes, the place in a row.
    turns: Vec<u16>,
    trees: usize,
    /// Every offset that a setup can have. Each is followed by what is left of it one switch later.
    pub(super) offsets: Vec<u64>,
    /// Where each flow's offset is among those.
    pub(super) rungs: Vec<u16>,
    /// The most ticks that one run covers.
    pub(super) reach: u64,
    /// The longest time from a burst's first decision to its last.
    pub(super) crossing: u64,
}

/// Whether the traffic is random, wavelengths are freely chosen, and no setup comes too late.
fn suits(network: &Network) -> bool {
    let scenario = network.scenario();
    let switches = |flow: &Flow| u64::from(if network.is_port() { 1 } else { flow.links + 1 });
    let is_timely =
        |flow: &Flow| flow.offset.0 >= switches(flow) * scenario.t_setup.0 + scenario.t_oxc.0;
    scenario.converters == Conversion::Full
        && scenario.release == Release::Estimated
        && scenario.recorded.is_none()
        && network.flows().iter().all(is_timely)
}

impl Layout {
    /// `None` unless the round suits this loop.
    pub(crate) fn new(round: &Round) -> Option<Layout> {
        let network = Some(round.network).filter(|network| suits(network))?;
        let fibres = network.fibres();
        let mut exits = vec![Vec::new(); network.topology().nodes().len()];
        let mut place_of = Vec::new();
        for (index, fibre) in fibres.iter().enumerate() {
            place_of.push(u16::try_from(exits[fibre.from].len() + 1).ok()? - 1);
            exits[fibre.from].push(index);
        }
        if fibres.iter().map(|fibre| exits[fibre.to].len()).sum::<usize>() > MOST_QUEUES {
            return None;
        }
        let trees = network.trees();
        let turn = |node: usize, tree: usize| match network.next_on(tree as u32, node) {
            Some(fibre) => place_of[fibre],
            None => exits[node].len() as u16,
        };
        let turns = (0..exits.len()).flat_map(|node| (0..trees).map(move |tree| turn(node, tree)));
        let (offsets, rungs) = ladder(network)?;
        let mut layout = Layout {
            ports: vec![Wiring::default(); fibres.len()],
            turns: turns.collect(),
            trees,
            offsets,
            rungs,
            reach: 0,
            crossing: 0,
        };
        for (port, fibre) in layout.ports.iter_mut().zip(fibres) {
            port.places = exits[fibre.to].len() + 1;
        }
        layout.connect(network, &place_of);
        layout.pace(round).then_some(layout)
    }

    /// Joins the ports that follow each other on some route.
    fn connect(&mut self, network: &Network, place_of: &[u16]) {
        let (scenario, fibres) = (network.scenario(), network.fibres());
        for flow in network.flows() {
            let mut row = fibres.len();
            let mut crossing = 0;
            for port in network.route(flow) {
                let before = fibres.get(row).map(|fibre| fibre.delay.0);
                let input = (row, if before.is_some() { place_of[port].into() } else { port });
                if !self.ports[port].inputs.contains(&input) {
                    self.ports[port].inputs.push(input);
                    if let Some(delay) = before {
                        self.ports[port].neighbours.push((row, delay + scenario.t_setup.0));
                        // A reject from further on is not processed on its way, so only links count.
                        self.ports[row]
                            .neighbours
                            .extend(scenario.rejects.then_some((port, delay)));
                    }
                }
                crossing += before.map_or(0, |delay| delay + scenario.t_setup.0);
                row = port;
            }
            self.crossing = self.crossing.max(crossing);
        }
    }

    /// Sets the reach, and says whether runs will be long enough.
    fn pace(&mut self, round: &Round) -> bool {
        let flows = round.network.flows().iter();
        let links: f64 = flows.map(|flow| flow.share * f64::from(flow.links)).sum();
        let setups_a_tick = links / round.plan.mean_gap;
        let used = self.ports.iter().filter(|port| !port.inputs.is_empty());
        self.reach =
            (LONGEST_RUN * used.clone().count() as f64 / setups_a_tick).clamp(1.0, 1e17) as u64;
        // Two neighbours overtake each other in turn, so each moves by twice what it may be ahead.
        let stride = |port: &Wiring| {
            port.neighbours.iter().map(|(_, ticks)| 2 * ticks).fold(self.reach, u64::min)
        };
        let runs_a_tick: f64 = used.map(|port| 1.0 / stride(port) as f64).sum();
        setups_a_tick >= SHORTEST_RUN * runs_a_tick
    }

    /// The place in a row that leads to a node, for each tree of routes.
    pub(super) fn turns(&self, node: usize) -> &[u16] {
        &self.turns[node * self.trees..][..self.trees]
    }
}

/// [`Layout::offsets`] and [`Layout::rungs`], unless there are too many offsets.
fn ladder(network: &Network) -> Option<(Vec<u64>, Vec<u16>)> {
    let t_setup = network.scenario().t_setup.0;
    let mut most_links = BTreeMap::new();
    for flow in network.flows() {
        let links = most_links.entry(Reverse(flow.offset.0)).or_insert(0);
        *links = flow.links.max(*links);
    }
    let mut offsets = Vec::new();
    let mut rung_of = BTreeMap::new();
    let mut top = 0;
    for (Reverse(offset), links) in most_links {
        // Most offsets are what is left of a longer one, and share its rungs.
        let shared = offsets[top..].iter().position(|&other| other == offset);
        top = shared.map_or(offsets.len(), |place| top + place);
        let missing = (offsets.len() - top) as u64..u64::from(links);
        offsets.extend(missing.map(|hop| offset - hop * t_setup));
        rung_of.insert(offset, top as u16);
    }
    let rungs = network.flows().iter().map(|flow| rung_of[&flow.offset.0]).collect();
    (offsets.len() <= u16::MAX.into()).then_some((offsets, rungs))
}
