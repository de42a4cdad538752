//! A scenario with its files read and its routes found.

use crate::deflection::{self, Deflections};
use crate::error::{Error, Result, bail, counted, quoted};
use crate::flow::{Fibre, Flow};
use crate::protocol::Rows;
use crate::recorded::Entry;
use crate::routes::listed::{self, Listed};
use crate::routes::{Distance, Routes};
use crate::traffic::Traffic;
use crate::{
    Conversion, Offset, RecordedBurst, Scenario, Signalling, Topology, equipment, mechanisms, read,
};
use burstcheck_spec::Ticks;
use std::collections::HashMap;

/// Light takes 5 microseconds a kilometre.
const TICKS_PER_KM: f64 = 5e6;
const DEFAULT_KM: f64 = 100.0;

/// Everything that a simulation or an analysis needs.
///
/// ```
/// use burstcheck_network::{Fibre, Flow, Network, Scenario, format_duration};
///
/// let network = Network::new(&Scenario::from_toml("topology = 'line:3'\nlink-km = 10")?)?;
/// let flow: &Flow = network.flows().iter().find(|flow| flow.links == 2).unwrap();
/// let route: Vec<Fibre> = network.route(flow).map(|fibre| network.fibres()[fibre]).collect();
/// assert_eq!((route[0].to, route[1].from), (1, 1));
/// assert_eq!(format_duration(route[0].delay), "50us");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Network {
    scenario: Scenario,
    topology: Topology,
    fibres: Vec<Fibre>,
    routes: Routes,
    deflections: Deflections,
    wavelengths: Vec<u32>,
    converters: Vec<Conversion>,
    flows: Vec<Flow>,
    recorded: Option<Vec<RecordedBurst>>,
    longest_delay: Ticks,
    rows: Option<Rows>,
    notes: Vec<String>,
}

impl Network {
    /// Reads the scenario's files and routes its demands.
    pub fn new(scenario: &Scenario) -> Result<Network> {
        Network::on(Topology::open(&scenario.topology, &scenario.read_options())?, scenario)
    }

    /// As [`Network::new`], on a topology that is already read.
    pub fn on(topology: Topology, scenario: &Scenario) -> Result<Network> {
        scenario.check()?;
        let mut notes = topology.notes.clone();
        let rows = Rows::open(scenario, &mut notes)?;
        let mut resolved = scenario.clone();
        resolved.scheme = rows.as_ref().and_then(Rows::scheme).unwrap_or(scenario.scheme);
        let scenario = &resolved;
        deflection::check(scenario, &topology)?;
        mechanisms::check(scenario, &topology)?;
        crate::scenario::qos::check(scenario, &topology, &mut notes)?;
        let converters = equipment::converters(scenario, &topology, &mut notes)?;
        let fibres = fibres(&topology, scenario, &mut notes);
        let wavelengths = equipment::wavelengths(scenario, &topology, &fibres, &mut notes)?;
        if let Some((rows, &most)) = rows.as_ref().zip(wavelengths.iter().max()) {
            rows.protocol.fits(most).map_err(Error::new)?;
        }
        let traffic = Traffic::new(scenario, &topology, &mut notes)?;
        let listed = listed_routes(&topology, &fibres, scenario, &mut notes)?;
        let (mut routes, mut flows, mut longest_delay) =
            route(&topology, &fibres, scenario, &traffic, &listed)?;
        follow(&listed, &fibres, &mut routes, &mut flows, &mut notes)
            .map_err(|error| error.about("routes"))?;
        let deflections =
            deflect(&topology, &fibres, scenario, &routes, &mut flows, &mut longest_delay)?;
        if scenario.deflection > 0 && deflections.is_empty() {
            notes.push("no route has another way round, so no burst can be deflected".into());
        }
        set_offsets(&mut flows, scenario)?;
        let recorded = traffic.recorded.map(|entries| replay(&entries, &flows, scenario));
        Ok(Network {
            scenario: scenario.clone(),
            topology,
            fibres,
            routes,
            deflections,
            wavelengths,
            converters,
            flows,
            recorded,
            longest_delay,
            rows,
            notes,
        })
    }

    /// The settings that it was made from.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The protocol's rows, if the scenario [runs them](Scenario::runs_rows).
    #[doc(hidden)]
    pub fn rows(&self) -> Option<&Rows> {
        self.rows.as_ref()
    }

    /// Its graph.
    pub fn topology(&self) -> &Topology {
        &self.topology
    }

    /// Fibres `2i` and `2i + 1` are the two directions of link `i`.
    pub fn fibres(&self) -> &[Fibre] {
        &self.fibres
    }

    /// Its traffic, ordered by destination and then source.
    pub fn flows(&self) -> &[Flow] {
        &self.flows
    }

    /// The bursts to replay, in order of time, if the scenario names a recording.
    pub fn recorded(&self) -> Option<&[RecordedBurst]> {
        self.recorded.as_deref()
    }

    /// The fibre that starts the shortest route from a node to the destination of some flow; `None`
    /// on arrival. A route from a file may go another way: [`Network::route`] follows both.
    #[inline]
    pub fn next_fibre(&self, node: usize, destination: usize) -> Option<usize> {
        self.routes.next_shortest(node, destination)
    }

    /// The fibre that the flows of a [tree](Flow::tree) take from a node; `None` on arrival.
    #[doc(hidden)]
    #[inline]
    pub fn next_on(&self, tree: u32, node: usize) -> Option<usize> {
        self.routes.next(tree, node)
    }

    /// How many trees of routes there are: at most 2^16.
    #[doc(hidden)]
    pub fn trees(&self) -> usize {
        self.routes.trees()
    }

    /// The fibres of a flow, from its source on.
    pub fn route(&self, flow: &Flow) -> impl Iterator<Item = usize> {
        let tree = flow.tree;
        let first = self.next_on(tree, flow.source as usize);
        std::iter::successors(first, move |&fibre| self.next_on(tree, self.fibres[fibre].to))
    }

    /// The deflection routes of flow number `flow`, at the switch that feeds link number `hop` of
    /// its route (counted from 0), in the order to try them. Each is the fibres from that switch to
    /// the destination. No two start alike, and none enters a switch that the burst has passed.
    ///
    /// ```
    /// # use burstcheck_network::{Network, Scenario};
    /// let text = "topology = 'ring:4' \n demands = 'neighbours' \n deflection = 1";
    /// let network = Network::new(&Scenario::from_toml(text)?)?;
    /// assert_eq!(network.deflections(0, 0).map(<[u32]>::len).collect::<Vec<_>>(), [3]);
    /// # Ok::<(), burstcheck_network::Error>(())
    /// ```
    #[inline]
    pub fn deflections(&self, flow: usize, hop: usize) -> impl Iterator<Item = &[u32]> {
        self.deflections.at(flow, hop)
    }

    /// The links of the longest route that a flow's bursts can take.
    #[doc(hidden)]
    pub fn most_links(&self, flow: usize) -> u32 {
        let links = self.flows[flow].links;
        let hops = if self.deflections.is_empty() { 0 } else { links };
        let deflected = |hop: u32| {
            self.deflections(flow, hop as usize).map(move |route| hop + route.len() as u32)
        };
        (0..hops).flat_map(deflected).fold(links, u32::max)
    }

    /// The flows of each pair of nodes in turn.
    #[doc(hidden)]
    pub fn pairs(&self) -> impl Iterator<Item = &[Flow]> + Clone {
        self.flows.chunk_by(|a, b| (a.source, a.destination) == (b.source, b.destination))
    }

    /// The data wavelengths of a fibre.
    #[inline]
    pub fn wavelengths(&self, fibre: usize) -> u32 {
        self.wavelengths[fibre]
    }

    /// Those of the fibre that has most.
    #[doc(hidden)]
    pub fn most_wavelengths(&self) -> u32 {
        self.wavelengths.iter().copied().max().unwrap_or(self.scenario.wavelengths)
    }

    /// The converters of a node.
    #[inline]
    pub fn converters(&self, node: usize) -> Conversion {
        self.converters[node]
    }

    /// Whether a node has any, and so can change a burst's wavelength.
    #[inline]
    pub fn converts(&self, node: usize) -> bool {
        self.converters[node] != Conversion::Bank(0)
    }

    /// The longest propagation delay of any flow, deflected or not.
    pub fn longest_delay(&self) -> Ticks {
        self.longest_delay
    }

    /// Whether this is one output port alone, with no switch after it.
    pub fn is_port(&self) -> bool {
        self.topology.is_port()
    }

    /// What was assumed in reading its files and filling their gaps.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

fn fibres(topology: &Topology, scenario: &Scenario, notes: &mut Vec<String>) -> Vec<Fibre> {
    let mut known: Vec<f64> = topology.links.iter().filter_map(|link| link.km).collect();
    known.sort_by(f64::total_cmp);
    let median = known.get(known.len() / 2).copied();
    let assumed =
        if topology.is_port() { 0.0 } else { scenario.link_km.or(median).unwrap_or(DEFAULT_KM) };
    match (known.len() < topology.links.len(), scenario.link_km) {
        (true, None) if !topology.is_port() => {
            notes.push(format!(
                "links without a length are taken as {assumed:.0} km; --link-km changes that"
            ));
        }
        (false, Some(_)) => notes.push("every link has a length, so link-km is not used".into()),
        _ => {}
    }
    let both_ways = topology.links.iter().flat_map(|link| {
        let [a, b] = link.ends;
        let delay = Ticks((link.km.unwrap_or(assumed) * TICKS_PER_KM).round() as u64);
        [Fibre { from: a, to: b, delay }, Fibre { from: b, to: a, delay }]
    });
    both_ways.collect()
}

fn listed_routes(
    topology: &Topology,
    fibres: &[Fibre],
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<Listed> {
    let Some(path) = &scenario.routes else { return Ok(Listed::new()) };
    if topology.is_port() {
        bail!("routes: one port has none; give --topology");
    }
    read::bytes(path)
        .and_then(|bytes| read::decode(&bytes, &scenario.read_options(), notes))
        .and_then(|text| listed::parse(&text, topology, fibres, notes))
        .map_err(|error| error.in_file(path))
}

/// Moves the flows that have a listed route onto it.
fn follow(
    listed: &Listed,
    fibres: &[Fibre],
    routes: &mut Routes,
    flows: &mut [Flow],
    notes: &mut Vec<String>,
) -> Result<()> {
    let mut trees_to = HashMap::new();
    let mut unlisted = 0;
    let mut unused = listed.len();
    for pair in flows.chunk_by_mut(|a, b| (a.source, a.destination) == (b.source, b.destination)) {
        let Flow { source, destination, tree: shortest, .. } = pair[0];
        let Some(route) = listed.get(&(destination as usize, source as usize)) else {
            unlisted += 1;
            continue;
        };
        let trees = trees_to.entry(destination).or_insert_with(|| vec![shortest]);
        let tree = routes.add(route, fibres, trees)?;
        pair.iter_mut().for_each(|flow| flow.tree = tree);
        unused -= 1;
    }
    if unlisted > 0 && !listed.is_empty() {
        let pairs = counted(unlisted, "pair");
        notes.push(format!("routes: the shortest route is taken for {pairs} that the file does not list; a route runs one way"));
    }
    if unused > 0 {
        notes.push(format!(
            "routes: no traffic is offered to {} of the file",
            counted(unused, "route")
        ));
    }
    Ok(())
}

fn route(
    topology: &Topology,
    fibres: &[Fibre],
    scenario: &Scenario,
    traffic: &Traffic,
    listed: &Listed,
) -> Result<(Routes, Vec<Flow>, Ticks)> {
    let mut groups = traffic.wanted.chunk_by(|a, b| a.0.destination == b.0.destination);
    let destinations: Vec<usize> = groups.clone().map(|group| group[0].0.destination).collect();
    let total: f64 = traffic.wanted.iter().map(|(demand, _)| demand.weight).sum();
    let mut flows = Vec::with_capacity(traffic.wanted.len());
    let mut longest = 0;
    let routes = Routes::new(
        topology.nodes.len(),
        fibres,
        scenario,
        &destinations,
        |destination, tree, distances| {
            for (demand, switches) in groups.next().unwrap_or_default() {
                let given = listed.get(&(destination, demand.source)).map(|route| {
                    route.iter().fold(Distance::default(), |sum, &fibre| sum.beyond(&fibres[fibre]))
                });
                let Some(distance) = given.or(distances[demand.source]) else {
                    let [from, to] =
                        [demand.source, destination].map(|node| quoted(&topology.nodes[node].name));
                    let error =
                        Error::at(demand.line, format!("there is no route from {from} to {to}"));
                    return Err(traffic.file.iter().fold(error, |error, file| error.in_file(file)));
                };
                longest = longest.max(distance.delay);
                flows.push(Flow {
                    source: demand.source as u32,
                    destination: destination as u32,
                    links: distance.links,
                    switches: switches.unwrap_or(distance.links + 1),
                    tree,
                    offset: Ticks(0),
                    share: demand.weight / total,
                });
            }
            Ok(())
        },
    )?;
    Ok((routes, flows, Ticks(longest)))
}

/// Finds the deflection routes, and allows for them in the flows' switches and the longest delay.
fn deflect(
    topology: &Topology,
    fibres: &[Fibre],
    scenario: &Scenario,
    routes: &Routes,
    flows: &mut [Flow],
    longest: &mut Ticks,
) -> Result<Deflections> {
    let mut most = vec![0; if scenario.deflection > 0 { flows.len() } else { 0 }];
    let nodes = topology.nodes.len();
    let deflections = Deflections::new(scenario, nodes, fibres, routes, flows, |flow, whole| {
        most[flow] = most[flow].max(whole.links + 1);
        longest.0 = longest.0.max(whole.delay);
    })?;
    if scenario.offset != Offset::Primary {
        flows.iter_mut().zip(most).for_each(|(flow, most)| flow.switches = flow.switches.max(most));
    }
    Ok(deflections)
}

fn set_offsets(flows: &mut [Flow], scenario: &Scenario) -> Result<()> {
    let most = flows.iter().map(|flow| flow.switches).max().unwrap_or(0);
    let total = scenario.t_setup.0.checked_mul(most.into());
    if total.is_none_or(|total| total > 1_000_000_000_000_000_000) {
        bail!("t-setup: over {most} switches it adds up to more than 1000000s");
    }
    let least = |switches: u32| Ticks(u64::from(switches) * scenario.t_setup.0 + scenario.t_oxc.0);
    for flow in flows {
        let wanted = match scenario.offset {
            Offset::Least | Offset::Primary => least(flow.switches),
            Offset::Constant => least(most),
            Offset::Fixed(offset) => offset,
        };
        flow.offset = at_edge(wanted, scenario);
    }
    Ok(())
}

/// Under JumpStart the first bit cannot arrive until the setup ack has gone to the source and the
/// light has come back. Rows that are run see to that themselves.
fn at_edge(offset: Ticks, scenario: &Scenario) -> Ticks {
    match scenario.resolved_protocol() {
        Signalling::JumpStart if !scenario.runs_rows() => {
            offset.max(Ticks(scenario.t_setup.0 + 2 * scenario.access_delay.0))
        }
        Signalling::JumpStart | Signalling::EJitPlus => offset,
    }
}

fn replay(entries: &[Entry], flows: &[Flow], scenario: &Scenario) -> Vec<RecordedBurst> {
    let burst = |entry: &Entry| {
        let pair = (entry.demand.destination as u32, entry.demand.source as u32);
        let flow = flows.partition_point(|flow| (flow.destination, flow.source) < pair);
        let offset = entry.offset.map_or(flows[flow].offset, |offset| at_edge(offset, scenario));
        RecordedBurst { at: entry.at, flow, offset, length: entry.length }
    };
    entries.iter().map(burst).collect()
}
