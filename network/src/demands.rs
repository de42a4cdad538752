//! Demands from a file of their own.

use crate::error::{Error, Result, bail_at, counted, quoted};
use crate::names::{self, Names};
use crate::read::fit::{self, Fit};
use crate::read::pairs::{self, Chosen, Pair, Pairs};
use crate::read::rate::{self, Rate};
use crate::read::table::Table;
use crate::read::{self, Numbers, Source, matrix, sheets};
use crate::topology::Demand;
use crate::{Format, ReadOptions, Topology};
use std::collections::HashMap;

/// What a file asks of the network.
#[derive(Default)]
pub(crate) struct Listed {
    pub(crate) demands: Vec<Demand>,
    /// The unit of the weights, as the file spells it. Empty if it names none.
    pub(crate) unit: String,
    pub(crate) notes: Vec<String>,
}

/// Reads rows of source, destination and weight, a matrix, or a topology file that has demands.
pub(crate) fn parse(bytes: &[u8], topology: &Topology, options: &ReadOptions) -> Result<Listed> {
    if options.format == Format::AdjacencyList {
        return Err(Error::new(
            "an adjacency list has no demands; they are an edge-list or a matrix",
        ));
    }
    let mut notes = Vec::new();
    let from_table = |table: &Table| from_table(table, topology, options);
    let mut listed = match Source::new(bytes, options, &mut notes)? {
        Source::Table(text) => from_table(&Table::parse(&text)?)?,
        Source::Workbook(book) => {
            sheets::choose(&book, sheets::DEMANDS, None, &mut notes, from_table)?
        }
        Source::Graph(..) => from_graph(&Topology::parse(bytes, options)?, topology)?,
    };
    listed.notes.splice(0..0, notes);
    Ok(listed)
}

fn from_graph(other: &Topology, topology: &Topology) -> Result<Listed> {
    let mut listed = Listed::default();
    let ends = other.demands.iter().flat_map(|demand| [demand.source, demand.destination]);
    let name = |node: usize| other.nodes[node].name.as_str();
    let names = Names::new(topology, ends.map(name), &mut listed.notes);
    // Net2Plan saves a traffic matrix with nodes called `Node 0`, `Node 1` and so on.
    let is_anonymous = other.format == read::NET2PLAN
        && other.nodes.len() == topology.nodes.len()
        && (0..other.nodes.len()).all(|node| names.find(name(node), 0).is_err());
    let order = is_anonymous.then(|| in_order("its nodes", topology, &mut listed.notes));
    for demand in &other.demands {
        let find = |node: usize| match &order {
            Some(order) => Ok(order[node]),
            None => names.find(name(node), demand.line),
        };
        let (source, destination) = (find(demand.source)?, find(demand.destination)?);
        listed.demands.push(Demand { source, destination, ..*demand });
    }
    Ok(listed)
}

fn in_order(what: &str, topology: &Topology, notes: &mut Vec<String>) -> Vec<usize> {
    let order = names::in_order(topology);
    let [first, last] = [0, order.len() - 1].map(|at| quoted(&topology.nodes[order[at]].name));
    notes
        .push(format!("{what} are taken as the topology's nodes in order, from {first} to {last}"));
    order
}

const WEIGHTS: &str = "weight demand traffic load erlangs erlang value volume share";
const RATES: &str = "bps kbps mbps gbps tbps erl erlang erlangs";
const LABELS: &str = "id class type kind category priority name label index no number unit units";

/// Whether a column sorts or names demands, as `traffic_class` does.
fn is_label(name: &str) -> bool {
    read::words(name).last().is_some_and(|word| read::among(LABELS, word))
}

/// 0 for `weight` or `Traffic (Gbps)`, 1 for a name such as `offered load` or `Gbps`, and 2 for one
/// such as `bandwidth`.
fn weight_rank(name: &str) -> Option<u8> {
    let (weight, rate) = (|word| read::among(WEIGHTS, word), |word| read::among(RATES, word));
    let words = read::words(name);
    let is_rate = |word: &String| read::among("bandwidth bitrate rate", word);
    match &words[..] {
        [word] if weight(word) => Some(0),
        [word, unit] if weight(word) && rate(unit) => Some(0),
        _ if is_label(name) || words.iter().any(|word| word == "id") => None,
        _ if words.iter().any(|word| weight(word) || rate(word)) => Some(1),
        _ => (words.iter().any(is_rate) || !rate::in_heading(name).is_empty()).then_some(2),
    }
}

fn columns(columns: &[(usize, &str)], line: usize) -> Result<Chosen> {
    let unit_rank = |name: &str| {
        let is_unit = read::words(name).iter().any(|word| read::unit_rank(word).is_some());
        (is_unit && weight_rank(name).is_none()).then(|| read::unit_rank(name) != Some(1))
    };
    let unit = read::best(columns, unit_rank, "the unit", line)?;
    let others: Vec<_> = columns.iter().filter(|(column, _)| Some(*column) != unit).collect();
    let only = others.first().filter(|(_, name)| others.len() == 1 && !is_label(name));
    let named = read::best(columns, weight_rank, "the weight", line)?;
    Ok(Chosen { value: named.or(only.map(|(column, _)| *column)), unit })
}

fn from_table(table: &Table, topology: &Topology, options: &ReadOptions) -> Result<Listed> {
    table.check_filled()?;
    let has_loops = |pairs: &Pairs| pairs.rows.iter().any(|pair| pair.ends[0] == pair.ends[1]);
    let mut list = pairs::reading(table, "demands", &columns);
    if list.fit == Fit::Regular && list.result.as_ref().is_ok_and(has_loops) {
        list.fit = Fit::Possible;
    }
    let mut matrix = matrix::reading(table);
    // A row for each node speaks for a matrix. Three rows of three could too easily be a list.
    if let Ok(pairs) = &matrix.result
        && pairs.labels.len() == topology.nodes.len()
        && (pairs.labels.len() > 3 || !has_loops(pairs))
    {
        matrix.doubt = None;
    }
    // `0 1` over `1 0` is as well two demands with no weights.
    if matrix.result.as_ref().is_ok_and(|pairs| pairs.is_unlabelled && pairs.labels.len() == 2)
        && topology.nodes.len() > 2
    {
        matrix.fit = Fit::Possible;
    }
    let read = |pairs| from_pairs(pairs, table, topology, options);
    let readings = vec![list.and_then(read), matrix.and_then(read)];
    fit::choose(readings, options.format, "--demands-format", table.first_line())
        .map_err(|error| table.blame(error))
}

fn from_pairs(
    mut pairs: Pairs,
    table: &Table,
    topology: &Topology,
    options: &ReadOptions,
) -> Result<Listed> {
    let mut notes = table.notes.clone();
    if let Some(heading) = pairs.heading.as_ref().filter(|name| weight_rank(name) != Some(0)) {
        notes.push(format!("{} is taken as the weight", quoted(heading)));
    }
    notes.append(&mut pairs.notes);
    let (weights, unit) = weights(&pairs, table, options, &mut notes)?;
    let places = places(&pairs, topology, &mut notes)?;
    let ends = pairs.rows.iter().flat_map(|pair| &pair.ends).filter(|_| places.is_empty());
    let names = Names::new(topology, ends.map(String::as_str), &mut notes);
    let demand = |(pair, weight): (&Pair, f64)| {
        let find = |end: &str| {
            places.get(end).map_or_else(|| names.find(end, pair.line), |node| Ok(*node))
        };
        Ok(Demand {
            source: find(&pair.ends[0])?,
            destination: find(&pair.ends[1])?,
            weight,
            line: pair.line,
        })
    };
    let demands = pairs.rows.iter().zip(weights).map(demand).collect::<Result<_>>()?;
    Ok(Listed { demands, unit, notes })
}

/// The node of each label, for a matrix whose labels only count its rows. Otherwise empty.
fn places<'a>(
    pairs: &'a Pairs,
    topology: &Topology,
    notes: &mut Vec<String>,
) -> Result<HashMap<&'a str, usize>> {
    let Some(&(_, line)) = pairs.labels.first() else { return Ok(HashMap::new()) };
    let labels = pairs.labels.iter().map(|(label, _)| label.as_str());
    let nodes = topology.nodes.len();
    let sizes = format!(
        "the matrix has {} and no labels, but the topology has {}",
        counted(labels.len(), "row"),
        counted(nodes, "node")
    );
    let names = Names::new(topology, labels.clone(), &mut Vec::new());
    let counts_from =
        |first: usize| labels.clone().zip(first..).all(|(label, n)| label.parse() == Ok(n));
    let is_numbered_otherwise = (counts_from(0) || counts_from(1))
        && labels.clone().any(|label| names.find(label, line).is_err());
    if labels.len() == nodes && (pairs.is_unlabelled || is_numbered_otherwise) {
        return Ok(labels.zip(in_order("the rows of the matrix", topology, notes)).collect());
    }
    if pairs.is_unlabelled {
        // Spare rows do no harm if they are empty, as row 0 is where nodes are numbered from 1.
        let mut ends = pairs.rows.iter().flat_map(|pair| &pair.ends);
        if labels.len() < nodes || ends.any(|end| names.find(end, line).is_err()) {
            bail_at!(line, "{sizes}; label its rows and columns");
        }
        notes.push(format!("{sizes}; counted from 0, row N is taken as the node called N"));
    }
    Ok(HashMap::new())
}

/// The weights, all in one unit, and that unit.
fn weights(
    pairs: &Pairs,
    table: &Table,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(Vec<f64>, String)> {
    let digits = pairs.rows.iter().map(|pair| rate::split(&pair.value).0);
    let numbers = Numbers::infer(digits, options.decimal, table.delimiter, notes);
    let is_pair = |row: &read::table::Row| row.cells.len() <= 2;
    if table.rows.iter().all(is_pair) && pairs.rows.iter().all(|pair| pair.value.is_empty()) {
        notes.push("there are no weights, so all are taken as equal".into());
        return Ok((vec![1.0; pairs.rows.len()], String::new()));
    }
    let heading = rate::in_heading(pairs.heading.as_deref().unwrap_or_default());
    let mut common = None;
    let mut weights = Vec::new();
    for pair in &pairs.rows {
        let (digits, own) = rate::split(&pair.value);
        if digits.is_empty() {
            bail_at!(
                pair.line,
                "this demand has no weight; expected source, destination and weight"
            );
        }
        let weight = numbers.parse(digits, pair.line)?;
        if weight < 0.0 {
            bail_at!(pair.line, "a demand of {weight} is negative");
        }
        let unit = [own, &pair.unit, heading].into_iter().find(|unit| !unit.is_empty());
        let unit = unit.unwrap_or_default();
        if !pair.unit.is_empty()
            && [own, heading].iter().any(|u| !u.is_empty() && ratio(u, &pair.unit) != Some(1.0))
        {
            bail_at!(
                pair.line,
                "the unit {} contradicts the weight's own unit",
                quoted(&pair.unit)
            );
        }
        // Nothing is nothing in any unit.
        let first = if weight == 0.0 { unit } else { *common.get_or_insert(unit) };
        let Some(ratio) = ratio(unit, first) else {
            let [this, first] =
                [unit, first].map(|u| if u.is_empty() { "no unit".into() } else { quoted(u) });
            bail_at!(
                pair.line,
                "this demand has {this} and the first has {first}, which cannot be compared"
            );
        };
        weights.push(weight * ratio);
    }
    Ok((weights, common.unwrap_or_default().to_owned()))
}

/// How many of the second unit make one of the first.
fn ratio(unit: &str, other: &str) -> Option<f64> {
    match (rate::unit(unit), rate::unit(other)) {
        (Some(Rate::BitsPerSecond(a)), Some(Rate::BitsPerSecond(b))) => Some(a / b),
        (Some(Rate::Erlang), Some(Rate::Erlang)) => Some(1.0),
        _ => (unit == other).then_some(1.0),
    }
}
