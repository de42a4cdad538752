//! `burstcheck topology`: summarise and draw a network.

use super::scenario::refuse_to_overwrite;
use crate::output::{self, Result, Status};
use burstcheck_network::{Decimal, Format, ReadOptions, Topology, printable};
use burstcheck_study::summary::notes_text;
use serde_json::json;
use std::path::PathBuf;

/// Summarise and draw a network
#[derive(clap::Args)]
#[command(after_help = "Example:\n  burstcheck topology nsfnet --svg nsfnet.svg")]
pub(crate) struct Args {
    /// A file in one of the formats below; or port, line:N, ring:N,
    /// torus:4x4, D3T(1,19,7), nsfnet, arpanet, eon or stand-in
    #[arg(value_name = "NAME|FILE")]
    topology: String,
    /// Draw it in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// List every link with its length
    #[arg(long)]
    links: bool,
    /// The reader: edge-list, matrix, adjacency-list, csv, xlsx, gml, graphml, dot, json, sndlib,
    /// gnpy or net2plan; auto tells it from the content
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = Format::named)]
    format: Format,
    /// The code page of a file that is not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The decimal mark in a table
    #[arg(long, value_name = "point|comma", default_value = "auto")]
    decimal: Decimal,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        let mut options = ReadOptions::default();
        options.encoding = self.encoding;
        options.decimal = self.decimal;
        options.format = self.format;
        let topology = Topology::open(&self.topology, &options)?;
        if let Some(path) = &self.svg {
            refuse_to_overwrite(path, [self.topology.as_ref()])?;
            std::fs::write(path, topology.to_svg())
                .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        }
        if self.json {
            output::print_json(&json(&topology))?;
        } else {
            output::print(&text(&topology, self.links))?;
        }
        Ok(Status::Ok)
    }
}

#[derive(serde::Serialize)]
struct Spread {
    min: f64,
    mean: f64,
    max: f64,
}

impl Spread {
    fn of(values: Vec<f64>) -> Option<Spread> {
        let [min, max] = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick));
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        Some(Spread { min: min?, mean, max: max? })
    }
}

fn degrees(topology: &Topology) -> Option<Spread> {
    Spread::of(topology.degrees().into_iter().map(|degree| degree as f64).collect())
}

fn lengths(topology: &Topology) -> Option<Spread> {
    Spread::of(topology.links().iter().filter_map(|link| link.km).collect())
}

fn links(topology: &Topology) -> impl Iterator<Item = ([&str; 2], Option<f64>)> {
    let name = |node: usize| topology.nodes()[node].name.as_str();
    topology.links().iter().map(move |link| (link.ends.map(name), link.km))
}

fn json(topology: &Topology) -> serde_json::Value {
    json!({
        "name": topology.name(),
        "format": topology.format(),
        "nodes": topology.nodes().len(),
        "links": topology.links().len(),
        "link_records": topology.link_records(),
        "components": topology.components(),
        "diameter": topology.diameter(),
        "degree": degrees(topology),
        "km": lengths(topology),
        "demands": topology.demand_count(),
        "notes": topology.notes(),
        "node_list": topology.nodes().iter().map(|node| json!({"id": node.id, "name": node.name})).collect::<Vec<_>>(),
        "link_list": links(topology).map(|([a, b], km)| json!({"source": a, "target": b, "km": km})).collect::<Vec<_>>(),
    })
}

fn text(topology: &Topology, with_links: bool) -> String {
    let spread = |s: Spread| format!("{:.0} to {:.0}, mean {:.2}", s.min, s.max, s.mean);
    let demands = topology.demand_count();
    let facts = [
        ("nodes", Some(topology.nodes().len().to_string())),
        ("links", Some(topology.links().len().to_string())),
        ("degree", degrees(topology).map(spread)),
        ("link km", lengths(topology).map(spread)),
        ("diameter", topology.diameter().map(|links| links.to_string())),
        ("demands", (demands > 0).then(|| demands.to_string())),
    ];
    let mut text = format!("{} ({})\n", printable(topology.name()), topology.format());
    text.extend(
        facts.into_iter().filter_map(|(name, value)| Some(format!("  {name:<9} {}\n", value?))),
    );
    for ([a, b], km) in links(topology).filter(|_| with_links) {
        let km = km.map_or("no length".into(), |km| format!("{km:.2} km"));
        text += &format!("  {km:>12}  {} - {}\n", printable(a), printable(b));
    }
    text + &notes_text(topology.notes())
}
