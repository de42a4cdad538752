//! A stand-in for the network of Korçak, Zeren and Alagöz, whose figure is not available.
//!
//! It has what their text states: 9 core nodes, 12 edge nodes in four groups, links of 150 km, and
//! traffic between groups. That the cores form a grid, with a group at each corner, is our choice.

use crate::topology::{Demand, Link, Node, Topology};

const CORES: usize = 9;
const EDGES: usize = 12;
const CORNERS: [usize; 4] = [0, 2, 6, 8];

pub(super) fn topology() -> Topology {
    let core_at = |core: usize| ((core % 3) as f64 - 1.0, 1.0 - (core / 3) as f64);
    let edge_at = |edge: usize| {
        let (x, y) = core_at(CORNERS[edge / 3]);
        let (dx, dy) = [(0.7, 0.0), (0.5, 0.5), (0.0, 0.7)][edge % 3];
        (x + x * dx, y + y * dy)
    };
    let cores = (0..CORES).map(|core| (format!("c{core}"), core_at(core)));
    let edges = (0..EDGES).map(|edge| (format!("e{edge}"), edge_at(edge)));
    let node = |(id, (name, at)): (usize, _)| Node { id: id.to_string(), name, position: Some(at) };

    let across = (0..CORES).filter(|core| core % 3 < 2).map(|core| [core, core + 1]);
    let down = (0..CORES - 3).map(|core| [core, core + 3]);
    let access = (0..EDGES).map(|edge| [CORNERS[edge / 3], CORES + edge]);
    let link = |ends| Link { ends, km: Some(150.0) };

    let pairs = (0..EDGES).flat_map(|from| (0..EDGES).map(move |to| (from, to)));
    let demand =
        |(from, to)| Demand { source: CORES + from, destination: CORES + to, weight: 1.0, line: 0 };
    Topology {
        nodes: cores.chain(edges).enumerate().map(node).collect(),
        links: across.chain(down).chain(access).map(link).collect(),
        demands: pairs.filter(|(from, to)| from / 3 != to / 3).map(demand).collect(),
        ..Topology::default()
    }
}
