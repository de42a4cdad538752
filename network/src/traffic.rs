//! Who sends to whom: the scenario's demands, before they are routed.

use crate::error::{Result, bail, counted};
use crate::read::rate::{self, Rate};
use crate::recorded::{self, Entry};
use crate::topology::{BUILT_IN, Demand};
use crate::{Demands, Link, Scenario, Topology, demands, limits, read};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// A demand, and the switches that its offset allows for if that is not its route's number.
pub(crate) type Wanted = (Demand, Option<u32>);

#[derive(Default)]
pub(crate) struct Traffic {
    /// Ordered by destination, then source.
    pub(crate) wanted: Vec<Wanted>,
    pub(crate) recorded: Option<Vec<Entry>>,
    /// The file that the demands' lines refer to.
    pub(crate) file: Option<PathBuf>,
}

impl Traffic {
    pub(crate) fn new(
        scenario: &Scenario,
        topology: &Topology,
        notes: &mut Vec<String>,
    ) -> Result<Traffic> {
        if scenario.hops.is_some() && !topology.is_port() {
            bail!("hops: this is only for the topology `port`; elsewhere the routes decide");
        }
        if scenario.demands != Demands::Uniform
            && (topology.is_port() || scenario.recorded.is_some())
        {
            bail!("demands: one port has none, and a recording brings its own");
        }
        if scenario.demands_both_ways
            && (scenario.recorded.is_some()
                || scenario.demands == Demands::Cross
                || topology.is_port())
        {
            bail!("demands-both-ways: one port, cross traffic and a recording run one way only");
        }
        let options = scenario.traffic_options();
        let mut traffic = Traffic::default();
        traffic.wanted = match (&scenario.recorded, &scenario.demands) {
            (Some(path), _) => from_file(path, &mut traffic.file, notes, |notes| {
                let bytes = read::bytes(path)?;
                let entries =
                    recorded::parse(&bytes, topology, &options, scenario.bit_rate, notes)?;
                let entries = traffic.recorded.insert(entries);
                merge(entries.iter().map(|entry| entry.demand), &mut Vec::new())
            })?,
            _ if topology.is_port() => {
                scenario.hops.clone().unwrap_or(1..=10).map(|k| (demand(0, 1), Some(k))).collect()
            }
            (_, Demands::Uniform) => uniform(topology, notes)?,
            (_, Demands::Neighbours) => neighbours(topology)?,
            (_, Demands::Cross) => cross(topology)?,
            (_, Demands::Topology) => {
                from_file(scenario.topology.as_ref(), &mut traffic.file, notes, |notes| {
                    shares(&topology.demands, "", scenario, notes)
                })?
            }
            (_, Demands::File(path)) => from_file(path, &mut traffic.file, notes, |notes| {
                let mut listed = demands::parse(&read::bytes(path)?, topology, &options)?;
                notes.append(&mut listed.notes);
                shares(&listed.demands, &listed.unit, scenario, notes)
            })?,
        };
        Ok(traffic)
    }
}

/// Runs a reader, and puts the file's name on its notes and errors.
fn from_file(
    path: &Path,
    file: &mut Option<PathBuf>,
    notes: &mut Vec<String>,
    read: impl FnOnce(&mut Vec<String>) -> Result<Vec<Wanted>>,
) -> Result<Vec<Wanted>> {
    *file = Some(path.to_owned());
    let mut own = Vec::new();
    let wanted = read(&mut own).map_err(|error| error.in_file(path))?;
    let name = path.file_name().unwrap_or_default().display();
    notes.extend(own.iter().map(|note| format!("{name}: {note}")));
    Ok(wanted)
}

fn demand(source: usize, destination: usize) -> Demand {
    Demand { source, destination, weight: 1.0, line: 0 }
}

fn uniform(topology: &Topology, notes: &mut Vec<String>) -> Result<Vec<Wanted>> {
    let nodes = topology.nodes.len();
    if nodes * nodes > limits::ROUTES {
        let most = limits::ROUTES.isqrt();
        bail!("uniform demands are limited to {most} nodes, and there are {nodes}; give --demands");
    }
    if topology.links.is_empty() {
        bail!("the topology has no links, so no burst has a route");
    }
    let part = topology.component_of();
    let pairs = (0..nodes).flat_map(|to| (0..nodes).map(move |from| (from, to)));
    let joined = pairs.filter(|&(from, to)| from != to && part[from] == part[to]);
    let wanted: Vec<Wanted> = joined.map(|(from, to)| (demand(from, to), None)).collect();
    let unreachable = nodes * (nodes - 1) - wanted.len();
    if unreachable > 0 {
        notes
            .push(format!("{unreachable} ordered pairs have no route, and are offered no traffic"));
    }
    if !topology.demands.is_empty() {
        notes.push("demands are uniform; --demands topology uses the file's own".into());
    }
    Ok(wanted)
}

fn neighbours(topology: &Topology) -> Result<Vec<Wanted>> {
    if topology.links.is_empty() {
        bail!("the topology has no links, so no node has a neighbour");
    }
    let both_ways = |&Link { ends: [a, b], .. }: &Link| [demand(a, b), demand(b, a)];
    merge(topology.links.iter().flat_map(both_ways), &mut Vec::new())
}

/// Every node but the last sends equally. The first sends to all the others. The rest send across
/// one link, with offsets as if for routes of 1 to N-1 links.
fn cross(topology: &Topology) -> Result<Vec<Wanted>> {
    let nodes = topology.nodes.len();
    if topology.format != BUILT_IN || !topology.name.starts_with("line:") || nodes > 1000 {
        bail!("demands: `cross` needs the topology line:N, with N up to 1000");
    }
    let toward = |to: usize| {
        let crossing =
            (2..=nodes as u32).filter(move |_| to > 1).map(move |k| (demand(to - 1, to), Some(k)));
        [(demand(0, to), None)].into_iter().chain(crossing)
    };
    Ok((1..nodes).flat_map(toward).collect())
}

/// A file's demands as shares of the load, with notes on what of them that leaves out.
fn shares(
    demands: &[Demand],
    unit: &str,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<Vec<Wanted>> {
    let mut wanted = merge(demands.iter().copied(), notes)?;
    let back = |(demand, _): &Wanted| Demand {
        source: demand.destination,
        destination: demand.source,
        ..*demand
    };
    let key = |demand: &Demand| (demand.destination, demand.source);
    let is_listed = |demand: &Demand| {
        wanted.binary_search_by_key(&key(demand), |(other, _)| key(other)).is_ok()
    };
    let answered = wanted.iter().map(back).filter(is_listed).count();
    if scenario.demands_both_ways {
        if answered > 0 {
            notes.push(format!(
                "{answered} demands are listed both ways already, so each way gets their sum"
            ));
        }
        wanted = merge(wanted.iter().flat_map(|one| [one.0, back(one)]), &mut Vec::new())?;
    } else if 2 * answered < wanted.len() {
        notes.push("each demand runs from its source to its destination only; --demands-both-ways true adds the way back".into());
    }
    let sum: f64 = wanted.iter().map(|(demand, _)| demand.weight).sum();
    // Six digits hide the error of the sum, and are enough to type.
    let sum: f64 = format!("{sum:.5e}").parse().unwrap_or(sum);
    let is_erlangs = rate::unit(unit) == Some(Rate::Erlang);
    let load = scenario.load;
    let only_shares = format!("but count only as shares of the load of {load} Erlangs");
    if !is_erlangs && !unit.is_empty() {
        notes.push(format!("the demands add up to {sum} {unit}, {only_shares}; --load sets that"));
    } else if (sum - load).abs() > 1e-5 * load {
        notes.push(match is_erlangs {
            true => format!("the demands add up to {sum} Erlangs, {only_shares}; --load {sum} offers them in full"),
            false => format!("the weights add up to {sum}, {only_shares}; if they are Erlangs, give --load {sum}"),
        });
    }
    Ok(wanted)
}

/// Adds up the demands of each pair, and drops those that ask nothing of the network.
fn merge(demands: impl Iterator<Item = Demand>, notes: &mut Vec<String>) -> Result<Vec<Wanted>> {
    let mut pairs: BTreeMap<(usize, usize), Demand> = BTreeMap::new();
    let mut listed = 0;
    let mut local = 0;
    for demand in demands.filter(|demand| demand.weight > 0.0) {
        if demand.source == demand.destination {
            local += 1;
            continue;
        }
        listed += 1;
        pairs
            .entry((demand.destination, demand.source))
            .and_modify(|sum| sum.weight += demand.weight)
            .or_insert(demand);
    }
    if pairs.is_empty() {
        bail!("it has no traffic between two different nodes");
    }
    if !pairs.values().map(|demand| demand.weight).sum::<f64>().is_finite() {
        bail!("its weights are too large to add up");
    }
    if local > 0 {
        notes.push(format!("{} from a node to itself ignored", counted(local, "demand")));
    }
    if listed > pairs.len() {
        let repeats = counted(listed - pairs.len(), "demand");
        notes.push(format!("{repeats} added to an earlier one for the same pair"));
    }
    Ok(pairs.into_values().map(|demand| (demand, None)).collect())
}
