//! Demands from a file of their own, and the names by which files refer to nodes.

use crate::error::{Error, Result, bail_at, quoted};
use crate::read::pairs::{Chosen, Pairs};
use crate::read::table::Table;
use crate::read::{self, Numbers, Syntax};
use crate::topology::Demand;
use crate::{ReadOptions, Topology};
use burstcheck_spec::UnknownName;
use std::collections::HashMap;

/// Reads rows of source, destination and weight, a matrix, or a topology file that has demands.
pub(crate) fn parse(
    bytes: &[u8],
    topology: &Topology,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Demand>> {
    let text = read::decode(bytes, options, notes)?;
    let rows = match read::syntax(&text) {
        Syntax::Table => rows(&text, options, notes)?,
        _ => {
            let other = Topology::parse(bytes, options)?;
            let name = |node: usize| other.nodes[node].name.clone();
            let row = |d: &Demand| ([d.source, d.destination].map(name), d.weight, d.line);
            other.demands.iter().map(row).collect()
        }
    };
    let names =
        Names::new(topology, rows.iter().flat_map(|(ends, ..)| ends).map(String::as_str), notes);
    let demand = |([source, destination], weight, line): &([String; 2], f64, usize)| {
        let source = names.find(source, *line)?;
        let destination = names.find(destination, *line)?;
        Ok(Demand { source, destination, weight: *weight, line: *line })
    };
    rows.iter().map(demand).collect()
}

const WEIGHTS: &str = "weight demand traffic load erlangs erlang value volume share";
const RATES: &str = "bps kbps mbps gbps tbps erl erlang erlangs";
const LABELS: &str = "id class type kind category priority name label index no number";

/// Whether a column sorts or names demands, as `traffic_class` does.
fn is_label(name: &str) -> bool {
    read::words(name).last().is_some_and(|word| read::among(LABELS, word))
}

/// 0 for `weight` or `Traffic (Gbps)`, and 1 for a name such as `offered load` or `Gbps`.
fn weight_rank(name: &str) -> Option<u8> {
    let (weight, rate) = (|word| read::among(WEIGHTS, word), |word| read::among(RATES, word));
    let words = read::words(name);
    match &words[..] {
        [word] if weight(word) => Some(0),
        [word, unit] if weight(word) && rate(unit) => Some(0),
        _ if is_label(name) || words.iter().any(|word| word == "id") => None,
        _ => words.iter().any(|word| weight(word) || rate(word)).then_some(1),
    }
}

fn rows(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<([String; 2], f64, usize)>> {
    let table = Table::parse(text, notes)?;
    let mut pairs = Pairs::read(&table, &|columns, line| {
        let only = columns.first().filter(|(_, name)| columns.len() == 1 && !is_label(name));
        let named = read::best(columns, weight_rank, "the weight", line)?;
        Ok(Chosen { value: named.or(only.map(|(column, _)| *column)), unit: None })
    })?;
    if let Some(heading) = pairs.heading.as_ref().filter(|name| weight_rank(name) != Some(0)) {
        notes.push(format!("{} is taken as the weight", quoted(heading)));
    }
    notes.append(&mut pairs.notes);
    let numbers = Numbers::infer(
        pairs.rows.iter().map(|pair| pair.value.as_str()),
        options.decimal,
        table.delimiter,
        notes,
    );
    let unweighted = table.rows.iter().all(|row| row.cells.len() <= 2)
        && pairs.rows.iter().all(|pair| pair.value.is_empty());
    if unweighted {
        notes.push("there are no weights, so all are taken as equal".into());
    }
    let weigh = |pair: read::pairs::Pair| match pair.value.as_str() {
        "" if unweighted => Ok((pair.ends, 1.0, pair.line)),
        "" => bail_at!(
            pair.line,
            "this demand has no weight; expected source, destination and weight"
        ),
        text => match numbers.parse(text, pair.line)? {
            weight if weight < 0.0 => bail_at!(pair.line, "a demand of {weight} is negative"),
            weight => Ok((pair.ends, weight, pair.line)),
        },
    };
    pairs.rows.into_iter().map(weigh).collect()
}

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
        self.preferred.get(word).or(self.other.get(word)).copied().ok_or_else(|| {
            let nodes = &self.topology.nodes;
            let advice = if word.parse::<i64>().is_ok() {
                let [first, last] = [0, nodes.len() - 1].map(|node| quoted(&nodes[node].id));
                format!("the ids run from {first} to {last}")
            } else {
                let unknown = UnknownName::new("node", word, nodes.iter().map(|node| &node.name));
                format!("did you mean {}?", quoted(unknown.nearest().unwrap_or_default()))
            };
            Error::at(line, format!("the topology has no node {}; {advice}", quoted(word)))
        })
    }
}
