//! The nodes and links of a tree, under the many names that tools give their attributes.

use super::draft::{Draft, Place};
use super::number::is_blank;
use super::tree::Item;
use super::words::{self, Length, Rank};
use crate::error::{Error, Result, quoted};

pub(super) const SOURCE: &[&str] =
    &["source", "src", "from", "from_node", "origin", "node1", "u", "a"];
pub(super) const TARGET: &[&str] =
    &["target", "dst", "to", "to_node", "destination", "dest", "node2", "v", "b"];

pub(super) fn only_graph(root: &Item) -> Result<&Item> {
    let mut graphs = root.all("graph");
    match (graphs.next(), graphs.next()) {
        (Some(graph), None) => Ok(graph),
        (None, _) => Err(Error::at(root.line, "there is no `graph`")),
        (_, Some(second)) => Err(Error::at(second.line, "a second graph; keep one in each file")),
    }
}

pub(super) fn node(item: &Item, draft: &mut Draft) -> Result<()> {
    let id = item.require(&["id", "uid", "name", "label"], "this node")?;
    draft.node(id, item.get(&["label", "name", "city"]), place(item, 2)?, item.line)
}

/// A node's coordinates, which may sit a few levels down.
pub(super) fn place(item: &Item, depth: usize) -> Result<Option<Place>> {
    let number = |keys| item.child(keys).map_or(Ok(None), Item::number);
    let east = number(&["longitude", "lon", "lng", "long"])?;
    let north = number(&["latitude", "lat"])?;
    if let Some(at) = east.zip(north) {
        return Ok(Some(Place::Globe(at)));
    }
    if let [x, y] | [x, y, _] = item.list(&["pos", "position", "coordinates"])
        && x.key.is_empty()
    {
        return Ok(x.number()?.zip(y.number()?).map(Place::Plane));
    }
    if let Some(at) = number(&["x"])?.zip(number(&["y"])?) {
        return Ok(Some(Place::Plane(at)));
    }
    match item.child(&["graphics", "coordinates", "position", "location", "metadata"]) {
        Some(inner) if depth > 0 => place(inner, depth - 1),
        _ => Ok(None),
    }
}

pub(super) fn link(item: &Item, draft: &mut Draft) -> Result<()> {
    let ends = [item.require(SOURCE, "this link")?, item.require(TARGET, "this link")?];
    let km = length(item, draft).map_err(|error| error.on_link(ends))?;
    draft.link(ends, km, item.line)
}

/// The unit of lengths that a link or a whole graph states.
pub(super) fn stated_unit(item: &Item) -> Option<&str> {
    let filled = item.children.iter().filter(|child| !child.text.is_empty());
    let units = filled.filter_map(|child| Some((words::unit_rank(&child.key)?, &child.text)));
    units.min_by_key(|(rank, _)| *rank).map(|(_, unit)| unit.as_str())
}

/// The attribute that most surely holds a link's length, in kilometres.
pub(super) fn length(item: &Item, draft: &mut Draft) -> Result<Option<f64>> {
    let named = item.children.iter().filter_map(|child| Some((words::length(&child.key)?, child)));
    let mut named: Vec<_> = named.collect();
    named.sort_by_key(|(length, child)| (length.rank, is_blank(&child.text)));
    if named.first().is_none_or(|(length, _)| length.rank == Rank::Weight)
        && let Some(km) = labelled(item, draft)
    {
        return Ok(Some(km));
    }
    let Some(&(length, child)) = named.first() else {
        if let Some(delay) = item.children.iter().find(|child| words::is_delay(&child.key)) {
            draft.note_choice(&format!(
                "{} is not used: delays follow from lengths",
                quoted(&delay.key)
            ));
        }
        return Ok(None);
    };
    let Some(km) = kilometres(item, child, length, draft)? else { return Ok(None) };
    // GraphML's default for an attribute follows its value, under the same key.
    for &(rival, other) in named.iter().filter(|(_, other)| other.key != child.key) {
        if rival.rank != length.rank {
            let [used, left] = [child, other].map(|attribute| quoted(&attribute.key));
            draft.note_choice(&format!("lengths are taken from {used}, not from {left}"));
        } else if kilometres(item, other, rival, draft)?
            .is_some_and(|x| (x - km).abs() > 1e-9 * km.abs())
        {
            return Err(words::tie([&child.key, &other.key], "the length", item.line));
        }
    }
    if matches!(length.rank, Rank::Qualified | Rank::Guessed) {
        draft.note_choice(&format!("{} is taken as the length", quoted(&child.key)));
    }
    Ok(Some(km))
}

/// The length in a label such as `460 km`. A bare number, or `155 M`, could be a rate.
fn labelled(link: &Item, draft: &mut Draft) -> Option<f64> {
    let label = link.get(&["label"])?;
    let (digits, unit) = words::split_unit(label);
    let value = digits.parse::<f64>().ok().filter(|_| !digits.contains(char::is_alphabetic));
    let km = value.zip(unit.filter(|unit| *unit >= 1.0)).map(|(value, unit)| value * unit);
    if km.is_some() {
        draft.note_choice("lengths are taken from the links' labels");
    } else if label.starts_with(|c: char| c.is_ascii_digit()) {
        draft.note_choice("labels of links are not used unless they read as `460 km` does");
    }
    km
}

/// A number that only its place makes a length, in kilometres.
pub(super) fn bare_length(value: &Item, draft: &mut Draft) -> Result<Option<f64>> {
    let unit = words::settle_unit(None, &draft.unit, value.line)?;
    let Some(number) = value.number()? else { return Ok(None) };
    if unit.is_none() {
        let what =
            if value.key.is_empty() { "a link's third value".into() } else { quoted(&value.key) };
        draft.assume_km(&what, false);
    }
    Ok(Some(number * unit.unwrap_or(1.0)))
}

fn kilometres(link: &Item, child: &Item, length: Length, draft: &mut Draft) -> Result<Option<f64>> {
    let (digits, own_unit) = words::split_unit(&child.text);
    let value = match own_unit {
        Some(_) => Item::leaf(&child.key, child.line, digits).number()?,
        None => child.number()?,
    };
    let Some(value) = value else { return Ok(None) };
    words::check_unit(&child.key, child.line)?;
    let own_unit = own_unit.or(length.unit);
    let stated = stated_unit(link).unwrap_or(if own_unit.is_none() { &draft.unit } else { "" });
    let unit = words::settle_unit(own_unit, stated, link.line)?;
    if unit.is_none() {
        draft.assume_km(&quoted(&child.key), length.rank != Rank::Weight);
    } else if length.rank == Rank::Weight {
        draft.note_choice(&format!("{} is taken as the length", quoted(&child.key)));
    }
    Ok(Some(value * unit.unwrap_or(1.0)))
}
