//! The names by which files refer to a topology's nodes.

use crate::Topology;
use crate::error::{Error, Result, quoted};
use crate::read::normal;
use crate::read::pairs::node_id;
use burstcheck_spec::UnknownName;
use std::collections::HashMap;

/// Finds nodes by name or by id. Where a word could be either, the whole file decides.
pub(crate) struct Names<'a> {
    preferred: HashMap<&'a str, usize>,
    other: HashMap<&'a str, usize>,
    topology: &'a Topology,
}

impl<'a> Names<'a> {
    pub(crate) fn new<'b>(
        topology: &'a Topology,
        mut used: impl Iterator<Item = &'b str> + Clone,
        notes: &mut Vec<String>,
    ) -> Self {
        let nodes = topology.nodes.iter().enumerate();
        let names: HashMap<_, _> = nodes.clone().map(|(i, node)| (node.name.as_str(), i)).collect();
        let ids: HashMap<_, _> = nodes.map(|(i, node)| (node.id.as_str(), i)).collect();
        let by_id = used.clone().all(|word| ids.contains_key(word))
            && !used.clone().all(|word| names.contains_key(word));
        if let Some(word) =
            used.find(|word| names.get(word).zip(ids.get(word)).is_some_and(|(a, b)| a != b))
        {
            let taken = if by_id { "an id" } else { "a name" };
            notes.push(format!(
                "{} is one node's name and another's id, and is taken as {taken}",
                quoted(word)
            ));
        }
        let (preferred, other) = if by_id { (ids, names) } else { (names, ids) };
        Names { preferred, other, topology }
    }

    pub(crate) fn find(&self, word: &str, line: usize) -> Result<usize> {
        let word = &normal(word)[..];
        let get = |word: &str| self.preferred.get(word).or(self.other.get(word)).copied();
        get(word).or_else(|| get(&node_id(word))).ok_or_else(|| {
            let nodes = &self.topology.nodes;
            let advice = if word.parse::<i64>().is_ok() {
                let [first, last] = [0, nodes.len() - 1].map(|node| quoted(&nodes[node].id));
                format!("the ids run from {first} to {last}")
            } else {
                let unknown = UnknownName::new("node", word, nodes.iter().map(|node| &node.name));
                unknown.hint().unwrap_or("`burstcheck topology --links` shows the names".into())
            };
            Error::at(line, format!("the topology has no node {}; {advice}", quoted(word)))
        })
    }
}

/// The nodes that the rows of a matrix stand for: by number if they are numbered from 0 or 1 with
/// no gap, and otherwise as the topology lists them.
pub(crate) fn in_order(topology: &Topology) -> Vec<usize> {
    let nodes = &topology.nodes;
    let by_number = |label: fn(&crate::Node) -> &str| {
        let numbers = nodes.iter().map(|node| label(node).parse::<usize>().ok());
        let mut numbered: Vec<_> =
            numbers.collect::<Option<Vec<_>>>()?.into_iter().zip(0..).collect();
        numbered.sort_unstable();
        let first = numbered.first()?.0;
        let runs =
            first <= 1 && numbered.iter().zip(first..).all(|((number, _), next)| *number == next);
        runs.then(|| numbered.into_iter().map(|(_, node)| node).collect())
    };
    let numbered = by_number(|node| &node.name).or_else(|| by_number(|node| &node.id));
    numbered.unwrap_or_else(|| (0..nodes.len()).collect())
}
