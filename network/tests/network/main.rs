//! Readers, generators, routes and scenarios.

mod builtin;
mod deflection;
mod fit;
mod fuzz;
mod generated;
mod misreads;
mod readers;
mod routes;
mod scenarios;
mod shared;
mod tools;
mod traffic;
mod weights;
mod workbooks;

use burstcheck_network::{Error, Format, ReadOptions, Topology};

fn parse(bytes: impl AsRef<[u8]>) -> Result<Topology, Error> {
    Topology::parse(bytes.as_ref(), &ReadOptions::default())
}

fn parse_as(format: &str, bytes: impl AsRef<[u8]>) -> Result<Topology, Error> {
    let mut options = ReadOptions::default();
    options.format = Format::named(format).unwrap();
    Topology::parse(bytes.as_ref(), &options)
}

const INPUTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs");

/// The text of a file in `tests/inputs`.
fn input(name: &str) -> String {
    std::fs::read_to_string(format!("{INPUTS}/{name}")).unwrap()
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
