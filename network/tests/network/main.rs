//! Readers, generators, routes and scenarios.

mod builtin;
mod deflection;
mod generated;
mod misreads;
mod readers;
mod routes;
mod scenarios;
mod shared;
mod traffic;

use burstcheck_network::{Error, ReadOptions, Topology};

fn parse(bytes: impl AsRef<[u8]>) -> Result<Topology, Error> {
    Topology::parse(bytes.as_ref(), &ReadOptions::default())
}

/// The number of nodes and then the links, as in `3: a-b 5, b-c`.
fn outline(topology: &Topology) -> String {
    let link = |link: &burstcheck_network::Link| {
        let [a, b] = link.ends.map(|end| &topology.nodes()[end].name);
        link.km.map_or(format!("{a}-{b}"), |km| format!("{a}-{b} {}", (km * 100.0).round() / 100.0))
    };
    format!(
        "{}: {}",
        topology.nodes().len(),
        topology.links().iter().map(link).collect::<Vec<_>>().join(", ")
    )
}
