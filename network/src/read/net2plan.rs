//! Net2Plan's `.n2p`: nodes, and layers of one-way links and demands. The first version has one
//! layer, in `physicalTopology` and `demandSet`.

use super::draft::{Draft, Place};
use super::graph;
use super::tree::Item;
use super::words::{among, words};
use crate::error::{Error, Result, bail_at, counted, quoted};
use std::collections::HashSet;

pub(crate) const NAME: &str = "Net2Plan";
/// The speed of light that the simulator assumes, in km/s.
const SPEED: f64 = 200_000.0;

pub(super) fn fits(root: &Item) -> bool {
    root.child(&["layer", "physicalTopology", "demandSet"]).is_some()
        || root.all("node").any(|node| node.child(&["xCoord"]).is_some())
}

pub(super) fn read(root: &Item, draft: &mut Draft) -> Result<&'static str> {
    let first_version = root.child(&["physicalTopology"]);
    let absent = nodes(first_version.unwrap_or(root), draft)?;
    let layer = match first_version {
        Some(layer) => Some(layer),
        None => fibre_layer(root, draft)?,
    };
    for link in layer.iter().flat_map(|layer| layer.all("link")) {
        let [from, to] =
            ["originNodeId", "destinationNodeId"].map(|k| link.require(&[k], "this link"));
        let ends = [from?, to?];
        if is_down(link) || ends.iter().any(|end| absent.contains(*end)) {
            draft.note_once("links that are down, or end at a node that is left out, are left out");
            continue;
        }
        let speed =
            link.child(&["propagationSpeedInKmPerSecond"]).map_or(Ok(None), Item::number)?;
        if speed.is_some_and(|speed| speed > 0.0 && speed != SPEED) {
            draft.note_once("the links' own speeds are not used: light takes 5us a kilometre");
        }
        let km = graph::length(link, draft)?;
        if km == Some(0.0) {
            draft.note_once("some links are 0 km long, and so have no delay");
        }
        draft.link(ends, km, link.line)?;
    }
    if let Some(layer) = demand_layer(root, layer, draft) {
        demands(layer, &absent, draft)?;
    }
    draft.directed = true;
    Ok(NAME)
}

fn is_down(item: &Item) -> bool {
    item.get(&["isUp"]) == Some("false")
}

/// Declares the nodes, and returns the ids of those that are left out.
fn nodes(holder: &Item, draft: &mut Draft) -> Result<HashSet<String>> {
    // Net2Plan's library for IP over WDM adds two nodes that stand for "anywhere".
    let is_virtual = |tag: &Item| {
        tag.get(&["value"]).is_some_and(|v| v.starts_with("TAGNODE_INDICATIONVIRTUAL"))
    };
    let mut absent = HashSet::new();
    for (index, node) in holder.all("node").enumerate() {
        let id = node.get(&["id"]).map_or_else(|| index.to_string(), str::to_owned);
        if is_down(node) || node.all("tag").any(is_virtual) {
            absent.insert(id);
            continue;
        }
        // Nothing says whether these are degrees, and every link has its own length.
        let [x, y] =
            ["xCoord", "yCoord"].map(|key| node.child(&[key]).map_or(Ok(None), Item::number));
        draft.node(&id, node.get(&["name"]), x?.zip(y?).map(Place::Plane), node.line)?;
    }
    if !absent.is_empty() {
        draft.notes.push(format!("{} left out as down or virtual", counted(absent.len(), "node")));
    }
    Ok(absent)
}

fn name(layer: &Item) -> String {
    quoted(layer.get(&["name", "id"]).unwrap_or_default())
}

/// The layer whose links are fibres: one that no other carries, by its name or as the default.
fn fibre_layer<'a>(root: &'a Item, draft: &mut Draft) -> Result<Option<&'a Item>> {
    let mut layers: Vec<&Item> =
        root.all("layer").filter(|l| l.child(&["link"]).is_some()).collect();
    if layers.len() < 2 {
        return Ok(layers.pop());
    }
    let couplings = root.children.iter().filter(|child| child.key.starts_with("layerCoupling"));
    let carried: HashSet<&str> = couplings.filter_map(|c| c.get(&["upperLayerLinkId"])).collect();
    let is_carried = |link: &Item| link.get(&["id"]).is_some_and(|id| carried.contains(id));
    let is_optical = |word: &String| among("wdm dwdm optical physical fiber fibre", word);
    let tests: [&dyn Fn(&Item) -> bool; 3] = [
        &|layer| words(layer.get(&["name"]).unwrap_or_default()).iter().any(is_optical),
        &|layer| !layer.all("link").any(is_carried),
        &|layer| layer.get(&["isDefaultLayer"]) == Some("true"),
    ];
    for test in tests {
        if layers.iter().any(|layer| test(layer)) {
            layers.retain(|layer| test(layer));
        }
    }
    if let [first, second, ..] = layers[..] {
        let [a, b] = [first, second].map(name);
        bail_at!(second.line, "the layers {a} and {b} could each be the fibres; call one `WDM`");
    }
    draft.notes.push(format!("of several layers, {} gives the links", name(layers[0])));
    Ok(layers.pop())
}

/// The fibres' own layer if it has demands, or else the first that has.
fn demand_layer<'a>(
    root: &'a Item,
    fibres: Option<&'a Item>,
    draft: &mut Draft,
) -> Option<&'a Item> {
    let has_demands = |layer: &&Item| layer.child(&["demand", "demandEntry"]).is_some();
    let layer = fibres
        .into_iter()
        .chain(root.all("layer"))
        .chain(root.all("demandSet"))
        .find(has_demands)?;
    if root.all("layer").nth(1).is_some() {
        draft.notes.push(format!("of several layers, {} gives the demands", name(layer)));
    }
    Some(layer)
}

fn demands(layer: &Item, absent: &HashSet<String>, draft: &mut Draft) -> Result<()> {
    for demand in layer.all("demand").chain(layer.all("demandEntry")) {
        let [from, to] =
            ["ingressNodeId", "egressNodeId"].map(|k| demand.require(&[k], "this demand"));
        let ends = [from?, to?];
        let traffic = demand.child(&["offeredTraffic", "offeredTrafficInErlangs"]);
        let traffic = traffic.map_or(Ok(None), Item::number)?;
        let traffic =
            traffic.ok_or_else(|| Error::at(demand.line, "this demand has no `offeredTraffic`"))?;
        if ends.iter().any(|end| absent.contains(*end)) {
            draft.note_once("demands of the nodes that are left out are not used");
        } else {
            draft.demand(ends, traffic, demand.line)?;
        }
    }
    if layer.child(&["multicastDemand"]).is_some() {
        draft.notes.push("multicast demands are not used".into());
    }
    Ok(())
}
