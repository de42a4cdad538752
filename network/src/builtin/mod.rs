//! The networks that need no file.

mod classic;
mod stand_in;

use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::topology::{BUILT_IN, Link, Node, Topology};
use burstcheck_spec::UnknownName;
use std::collections::BTreeSet;
use std::f64::consts::TAU;

const EXAMPLES: [&str; 9] = [
    "port",
    "line:11",
    "ring:16",
    "torus:4x4",
    "D3T(1,19,7)",
    "nsfnet",
    "arpanet",
    "eon",
    "stand-in",
];

pub(crate) fn unknown(name: &str) -> UnknownName {
    UnknownName::new("topology", name, EXAMPLES)
}

/// The network of this name, or `None` if the name has no built-in form.
pub(crate) fn build(name: &str) -> Option<Result<Topology>> {
    let lower = name.to_ascii_lowercase().replace(' ', "");
    let built = match (lower.as_str(), lower.split_once(':')) {
        ("port", _) => Ok(line(2)),
        ("nsfnet", _) => Ok(classic::NSFNET.topology()),
        ("arpanet", _) => Ok(classic::ARPANET.topology()),
        ("eon", _) => Ok(classic::EON.topology()),
        ("stand-in", _) => Ok(stand_in::topology()),
        (_, Some(("line", size))) => number(size, 2).map(line),
        (_, Some(("ring", size))) => number(size, 3).map(ring),
        (_, Some(("torus", size))) => torus(size),
        _ => {
            let (degree, chords) = lower.strip_prefix('d')?.strip_suffix(')')?.split_once("t(")?;
            chordal_ring(degree.parse().ok()?, chords)
        }
    };
    let name = if lower.ends_with(')') { lower.to_ascii_uppercase() } else { lower };
    Some(match built {
        Ok(built) => {
            Ok(Topology { name, format: BUILT_IN, link_records: built.links.len(), ..built })
        }
        Err(cause) => Err(Error::new(format!("topology {}: {cause}", quoted(&name)))),
    })
}

fn number(text: &str, least: usize) -> Result<usize> {
    let most = limits::NODES;
    let number = text.parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| {
        Error::new(format!("{} is not a whole number from {least} to {most}", quoted(text)))
    })
}

/// Nodes named from 0 at these positions, with one link for each distinct pair.
fn graph(
    positions: impl Iterator<Item = (f64, f64)>,
    pairs: impl Iterator<Item = (usize, usize)>,
) -> Topology {
    let node =
        |(i, at): (usize, _)| Node { id: i.to_string(), name: i.to_string(), position: Some(at) };
    let pairs: BTreeSet<_> = pairs.map(|(a, b)| [a.min(b), a.max(b)]).collect();
    Topology {
        nodes: positions.enumerate().map(node).collect(),
        links: pairs.into_iter().map(|ends| Link { ends, km: None }).collect(),
        ..Topology::default()
    }
}

fn line(nodes: usize) -> Topology {
    graph((0..nodes).map(|i| (i as f64, 0.0)), (1..nodes).map(|i| (i - 1, i)))
}

fn circle(nodes: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..nodes).map(move |i| (TAU * i as f64 / nodes as f64).sin_cos())
}

fn ring(nodes: usize) -> Topology {
    graph(circle(nodes), (0..nodes).map(|i| (i, (i + 1) % nodes)))
}

fn torus(size: &str) -> Result<Topology> {
    let (rows, columns) =
        size.split_once('x').ok_or_else(|| Error::new("give rows and columns, as in torus:4x4"))?;
    let (rows, columns) = (number(rows, 2)?, number(columns, 2)?);
    let nodes = number(&rows.saturating_mul(columns).to_string(), 4)?;
    let right = |i: usize| i - i % columns + (i + 1) % columns;
    Ok(graph(
        (0..nodes).map(|i| ((i % columns) as f64, -((i / columns) as f64))),
        (0..nodes).flat_map(|i| [(i, right(i)), (i, (i + columns) % nodes)]),
    ))
}

/// `DnT(1, N-1, w3, ...)`: each odd node `i` is joined to `i + w` modulo `N`, for each chord `w`.
fn chordal_ring(degree: usize, chords: &str) -> Result<Topology> {
    let chords = chords.split(',').map(|chord| number(chord, 1)).collect::<Result<Vec<_>>>()?;
    if chords.len() != degree {
        bail!("degree {degree} needs {degree} chords, not {}", chords.len());
    }
    let [1, last, ..] = chords[..] else {
        bail!("the first two chords must be 1 and N-1, for N nodes");
    };
    let nodes = last + 1;
    if let Some(chord) = chords.iter().find(|&&chord| chord % 2 == 0 || chord >= nodes) {
        bail!("chord {chord} must be odd and below the {nodes} nodes");
    }
    if chords.iter().collect::<BTreeSet<_>>().len() < degree {
        bail!("a chord is repeated");
    }
    if nodes / 2 * degree > limits::LINKS {
        bail!("over the limit of {} links", limits::LINKS);
    }
    let from = |i: usize| chords.iter().map(move |chord| (i, (i + chord) % nodes));
    Ok(graph(circle(nodes), (1..nodes).step_by(2).flat_map(from)))
}
