//! A file of routes: on each line, the nodes of one route from its source to its destination.

use crate::error::{Result, bail, bail_at, quoted};
use crate::names::Names;
use crate::read::is_error;
use crate::{Fibre, Topology};
use std::collections::{BTreeMap, HashMap, HashSet};

/// The fibres of each route, by its destination and then its source.
pub(crate) type Listed = BTreeMap<(usize, usize), Vec<usize>>;

pub(crate) fn parse(
    text: &str,
    topology: &Topology,
    fibres: &[Fibre],
    notes: &mut Vec<String>,
) -> Result<Listed> {
    let lines = (1..).zip(text.lines().map(str::trim));
    let rows = lines.map(|(at, line)| (at, words(line)));
    // A spreadsheet's `#N/A` is no comment, though a rule of `###` is.
    let is_comment =
        |word: &str| word.starts_with("##") || word.starts_with('#') && !is_error(word);
    let rows = rows.filter(|(_, words)| words.first().is_some_and(|word| !is_comment(word)));
    let rows: Vec<_> = rows.collect();
    let names = Names::new(topology, rows.iter().flat_map(|(_, words)| words).copied(), notes);
    let between: HashMap<_, _> =
        (0..).zip(fibres).map(|(index, fibre)| ((fibre.from, fibre.to), index)).collect();
    let name = |node: usize| quoted(&topology.nodes[node].name);
    let mut listed = Listed::new();
    for &(line, ref words) in &rows {
        let nodes = words.iter().map(|word| names.find(word, line)).collect::<Result<Vec<_>>>()?;
        let [source, .., destination] = nodes[..] else {
            bail_at!(line, "a route needs two nodes or more, and this has one");
        };
        let mut passed = HashSet::new();
        if let Some(&again) = nodes.iter().find(|&&node| !passed.insert(node)) {
            bail_at!(line, "the route passes {} twice", name(again));
        }
        let mut route = Vec::new();
        for step in nodes.windows(2) {
            let Some(&fibre) = between.get(&(step[0], step[1])) else {
                bail_at!(line, "no link joins {} and {}", name(step[0]), name(step[1]));
            };
            route.push(fibre);
        }
        if *listed.entry((destination, source)).or_insert_with(|| route.clone()) != route {
            bail_at!(
                line,
                "an earlier line gives another route from {} to {}",
                name(source),
                name(destination)
            );
        }
    }
    if listed.is_empty() {
        bail!("it lists no route; write the nodes of one on each line, such as `0 1 2`");
    }
    Ok(listed)
}

/// Spaces part the nodes only where nothing else does, since a name may have some.
fn words(line: &str) -> Vec<&str> {
    let separator = ["->", "\t", ";", ","].into_iter().find(|separator| line.contains(separator));
    let words = line.split(separator.unwrap_or(" ")).map(|word| word.trim().trim_matches('"'));
    words.filter(|word| !word.is_empty()).collect()
}
