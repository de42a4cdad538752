//! The wavelengths of each fibre and the converters of each switch.

use crate::error::{Error, Result, bail, quoted};
use crate::names::Names;
use crate::{Conversion, Fibre, Scenario, Topology};
use std::collections::HashMap;

/// The converters of each node.
pub(crate) fn converters(
    scenario: &Scenario,
    topology: &Topology,
    notes: &mut Vec<String>,
) -> Result<Vec<Conversion>> {
    let mut converters = vec![scenario.converters; topology.nodes.len()];
    if let Some(listed) = &scenario.converting_nodes {
        let names = Names::new(topology, listed.iter().map(String::as_str), notes);
        converters.fill(Conversion::Bank(0));
        for name in listed {
            let node = names.find(name, 0).map_err(|error| error.about("converting-nodes"))?;
            converters[node] = scenario.converters;
        }
    }
    if let Some(listed) = &scenario.node_converters {
        let names = Names::new(topology, listed.iter().map(|(name, _)| name.as_str()), notes);
        let mut is_given = vec![false; converters.len()];
        for (name, own) in listed {
            let node = names.find(name, 0).map_err(|error| error.about("node-converters"))?;
            if std::mem::replace(&mut is_given[node], true) {
                bail!("node-converters: {} is given twice", quoted(name));
            }
            converters[node] = *own;
        }
    }
    Ok(converters)
}

/// The wavelengths of each fibre.
pub(crate) fn wavelengths(
    scenario: &Scenario,
    topology: &Topology,
    fibres: &[Fibre],
    notes: &mut Vec<String>,
) -> Result<Vec<u32>> {
    let Some(listed) = &scenario.link_wavelengths else {
        return Ok(vec![scenario.wavelengths; fibres.len()]);
    };
    if topology.is_port() {
        bail!("link-wavelengths: one port has no links; give --wavelengths, or --topology");
    }
    let given = by_ends(listed, topology, fibres, notes);
    let given = given.map_err(|error| error.about("link-wavelengths"))?;
    let of = |fibre: &Fibre| given[&[fibre.from, fibre.to]].unwrap_or(scenario.wavelengths);
    Ok(fibres.iter().map(of).collect())
}

/// What the list gives the fibres from one node to another, for all nodes that have any.
fn by_ends(
    listed: &[(String, u32)],
    topology: &Topology,
    fibres: &[Fibre],
    notes: &mut Vec<String>,
) -> Result<HashMap<[usize; 2], Option<u32>>> {
    let known = Names::new(topology, std::iter::empty(), &mut Vec::new());
    let links = listed.iter().map(|(link, _)| Written::read(link, &known));
    let links = links.collect::<Result<Vec<_>>>()?;
    let names = Names::new(topology, links.iter().flat_map(|link| link.ends), notes);
    let mut given: HashMap<_, _> = fibres.iter().map(|one| ([one.from, one.to], None)).collect();
    for (link, (text, count)) in links.iter().zip(listed) {
        let from = names.find(link.ends[0], 0)?;
        let to = names.find(link.ends[1], 0)?;
        for ends in &[[from, to], [to, from]][..if link.is_one_way { 1 } else { 2 }] {
            match given.get_mut(ends).map(|cell| cell.replace(*count)) {
                None => bail!("the topology has no link {}", quoted(text)),
                Some(Some(_)) => bail!("the link {} is given twice", quoted(text)),
                Some(None) => {}
            }
        }
    }
    Ok(given)
}

/// A link as `A-B`, or one of its fibres as `A>B`.
struct Written<'a> {
    ends: [&'a str; 2],
    is_one_way: bool,
}

impl<'a> Written<'a> {
    /// Names can hold a dash too, so the text is cut where that leaves a node on each side.
    fn read(text: &'a str, names: &Names) -> Result<Written<'a>> {
        let cut = |(at, mark): (usize, &str)| Written {
            ends: [text[..at].trim(), text[at + 1..].trim()],
            is_one_way: mark == ">",
        };
        let nodes =
            |link: &Written| link.ends.iter().filter(|end| names.find(end, 0).is_ok()).count();
        let mut readings = Vec::from_iter(text.match_indices(['-', '>']).take(100).map(cut));
        readings.sort_by_cached_key(nodes);
        let best = readings.pop().ok_or_else(|| {
            Error::new(format!("expected a link such as A-B or A>B, found {}", quoted(text)))
        })?;
        if readings.last().is_some_and(|second| nodes(second) == 2) {
            bail!("{} can be read as two different links; name its nodes by id", quoted(text));
        }
        Ok(best)
    }
}
