//! The nodes and links of a tree, under the many names that tools give their attributes.

use super::draft::{Draft, Place};
use super::tree::Item;
use super::words::{self, Length};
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
    let (east, north) =
        (number(&["longitude", "lon", "lng", "long"])?, number(&["latitude", "lat"])?);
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
    let km = length(item, draft)?;
    draft.link(ends, km, item.line)
}

/// The attribute that most surely holds a link's length, in kilometres.
pub(super) fn length(item: &Item, draft: &mut Draft) -> Result<Option<f64>> {
    let named = item.children.iter().filter_map(|child| Some((words::length(&child.key)?, child)));
    let Some((Length { mut unit, sure }, child)) = named.min_by_key(|(length, _)| !length.sure)
    else {
        return Ok(None);
    };
    if let Some(name) = item.get(&["length_units", "length_unit"]) {
        let unknown = || Error::at(item.line, format!("unknown unit of length {}", quoted(name)));
        unit = Some(words::km_per(name).ok_or_else(unknown)?);
    }
    let (digits, own_unit) = words::split_unit(&child.text);
    let value = match own_unit {
        Some(_) => Item::leaf(&child.key, child.line, digits).number()?,
        None => child.number()?,
    };
    if own_unit.or(unit).is_none() && value.is_some() {
        draft.assume_km(&quoted(&child.key), sure);
    }
    Ok(value.map(|value| value * own_unit.or(unit).unwrap_or(1.0)))
}
