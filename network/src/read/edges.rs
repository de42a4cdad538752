//! A topology from an edge list, CSV file or adjacency matrix.

use super::draft::Draft;
use super::fit::Reading;
use super::number::Numbers;
use super::options::Decimal;
use super::pairs::{self, Chosen, Pair, Pairs};
use super::table::Table;
use super::tree::Item;
use super::words::Rank;
use super::{graph, words};
use crate::error::{Error, Result, counted, quoted};
use std::collections::{BTreeSet, HashMap};

/// The table as a link on each row.
pub(super) fn list(table: &Table) -> Reading<Pairs> {
    pairs::reading(table, "links", &|columns, line| {
        let rank = |name: &str| words::length(name).map(|length| length.rank);
        let value = words::best(columns, rank, "the length", line)?;
        if let Some((_, name)) = columns.iter().find(|(column, _)| Some(*column) == value) {
            words::check_unit(name, line)?;
        }
        let unit = words::best(columns, words::unit_rank, "the unit", line)?;
        Ok(Chosen { value, unit: value.and(unit) })
    })
}

pub(super) fn read(pairs: Pairs, delimiter: char, decimal: Decimal) -> Result<Draft> {
    let mut draft = Draft::default();
    fill(pairs, delimiter, decimal, &mut draft)?;
    Ok(draft)
}

/// Some matrices write a huge number where there is no link. Nines such as 9999 are taken so, in a
/// matrix that says "no link" in no other way. Any other such number gets a note.
fn drop_infinities(pairs: &mut Pairs) {
    let entries = || pairs.rows.iter().filter(|pair| pair.ends[0] != pair.ends[1]);
    let values = || entries().filter_map(|pair| pair.value.parse::<f64>().ok());
    let most = values().fold(0.0, f64::max);
    let Some(next) = values().filter(|value| *value < most).reduce(f64::max) else { return };
    let is_full = entries().count() == pairs.labels.len() * (pairs.labels.len() - 1);
    let is_nines = most >= 999.0 && most.to_string().bytes().all(|digit| digit == b'9');
    if is_nines && is_full && most > 999.0 {
        pairs.rows.retain(|pair| pair.value.parse() != Ok(most));
        pairs.notes.push(format!("{most} is taken to mean no link"));
    } else if is_nines || is_full && most >= 10.0 * next {
        pairs
            .notes
            .push(format!("{most} is taken as a length; if it means no link, write 0 or `inf`"));
    }
}

fn fill(mut pairs: Pairs, delimiter: char, decimal: Decimal, draft: &mut Draft) -> Result<()> {
    if pairs.is_matrix {
        drop_infinities(&mut pairs);
    }
    draft.notes.append(&mut pairs.notes);
    declare_nodes(&pairs, draft)?;
    let values = pairs.rows.iter().map(|pair| words::split_unit(&pair.value).0);
    let numbers = Numbers::infer(values, decimal, delimiter, &mut draft.notes);
    let flags =
        pairs.is_matrix && pairs.rows.iter().all(|pair| numbers.parse(&pair.value, 0) == Ok(1.0));
    let heading = pairs.heading.as_deref();
    let named = heading.and_then(words::length);
    if let Some(heading) = heading
        && named.is_some_and(|length| length.rank != Rank::Exact)
        && (named.is_some_and(|length| length.unit.is_some())
            || pairs.rows.iter().any(|pair| !pair.unit.is_empty()))
    {
        draft.notes.push(format!("{} is taken as the length", quoted(heading)));
    }
    for pair in &pairs.rows {
        let ends = pair.ends.each_ref().map(String::as_str);
        let km = if pair.value.is_empty() || flags {
            None
        } else if pair.value.starts_with('{') {
            graph::length(&dictionary(pair), draft)?
        } else {
            let (digits, unit) = words::split_unit(&pair.value);
            let unit = unit.or(named.and_then(|length| length.unit));
            let unit = words::settle_unit(unit, &pair.unit, pair.line)?.or(pairs.unit);
            if unit.is_none() {
                let unnamed = if pairs.is_matrix { "each entry" } else { "column 3" };
                draft.assume_km(
                    &heading.map_or(unnamed.into(), quoted),
                    named.is_some_and(|length| length.rank != Rank::Weight),
                );
            }
            Some(
                numbers.parse(digits, pair.line).map_err(|error| error.on_link(ends))?
                    * unit.unwrap_or(1.0),
            )
        };
        draft.link(ends, km, pair.line)?;
    }
    draft.directed = pairs.is_matrix;
    Ok(())
}

/// NetworkX's `{'weight': 3}`.
fn dictionary(pair: &Pair) -> Item {
    let plain = |text: &'_ str| text.trim_matches([' ', '{', '}', '\'', '"']).to_owned();
    let entries = pair.value.split(',').filter_map(|entry| entry.split_once(':'));
    let children =
        entries.map(|(key, value)| Item::leaf(&plain(key), pair.line, &plain(value))).collect();
    Item { children, line: pair.line, ..Item::default() }
}

/// Declares nodes in order of their numbers if all have one, or else as they appear.
fn declare_nodes(pairs: &Pairs, draft: &mut Draft) -> Result<()> {
    for (label, line) in &pairs.labels {
        draft.node(label, None, None, *line)?;
    }
    let ends =
        || pairs.rows.iter().flat_map(|pair| pair.ends.iter().map(|end| (end.as_str(), pair.line)));
    let mut seen = BTreeSet::new();
    let mut named: Vec<(&str, usize)> = ends().filter(|(id, _)| seen.insert(*id)).collect();
    let mut numbered = named.iter().all(|(id, _)| id.parse::<usize>().is_ok());
    let mut folded = HashMap::new();
    let fold = |id: &str| {
        id.parse::<usize>().map_or_else(|_| id.to_lowercase(), |number| number.to_string())
    };
    if let Some((a, b)) =
        named.iter().find_map(|(id, _)| Some((folded.insert(fold(id), *id)?, *id)))
    {
        draft.notes.push(format!("{} and {} are taken as different nodes", quoted(a), quoted(b)));
        numbered = false;
    }
    if numbered {
        named.sort_by_key(|(id, _)| id.parse::<usize>().ok());
    }
    named.iter().try_for_each(|(id, line)| draft.mention(id, *line))?;
    check_counts(pairs, &named, numbered, draft)
}

/// Holds the file to the numbers of nodes and links that it announces.
fn check_counts(
    pairs: &Pairs,
    named: &[(&str, usize)],
    numbered: bool,
    draft: &mut Draft,
) -> Result<()> {
    let listed = pairs.rows.len();
    let fits_links = |count: usize| count == listed || count.checked_mul(2) == Some(listed);
    let differs = |count, noun, found, line| {
        Error::at(
            line,
            format!("this announces {}, but the file has {found}", counted(count, noun)),
        )
    };
    let found = if pairs.is_matrix { pairs.labels.len() } else { named.len() };
    match pairs.counts[..] {
        [] => Ok(()),
        [(count, _)] if !pairs.is_matrix && fits_links(count) => Ok(()),
        [_, (links, line)] if !fits_links(links) => Err(differs(links, "link", listed, line)),
        [(nodes, _)] | [(nodes, _), _] if nodes == found => Ok(()),
        [(nodes, line)] | [(nodes, line), _] => {
            let first = usize::from(named.first().is_some_and(|(id, _)| *id != "0"));
            let last = named.last().and_then(|(id, _)| id.parse::<usize>().ok());
            if pairs.is_matrix
                || !numbered
                || last.is_none_or(|last| last - first.min(last) >= nodes)
            {
                return Err(differs(nodes, "node", found, line));
            }
            draft.notes.push(format!(
                "line {line} announces {nodes} nodes, so those that no link names are added"
            ));
            (first..first.saturating_add(nodes))
                .try_for_each(|id| draft.mention(&id.to_string(), line))
        }
        [_, _, (_, line), ..] => {
            Err(Error::at(line, "expected at most two counts above the links: nodes, then links"))
        }
    }
}
