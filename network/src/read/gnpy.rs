//! GNPy: ROADMs are the nodes, and each chain of fibres and amplifiers between two is a link.

use super::draft::{Draft, Place};
use super::graph;
use super::tree::Item;
use crate::error::{Error, Result, bail_at, counted, quoted};
use std::collections::HashMap;

struct Element<'a> {
    uid: &'a str,
    item: &'a Item,
    next: Vec<usize>,
}

impl Element<'_> {
    fn is(&self, kind: &str) -> bool {
        self.item.get(&["type"]).is_some_and(|own| local(own).eq_ignore_ascii_case(kind))
    }
}

/// A name without the module that YANG's form puts before it.
fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// What holds the elements and connections: the document, or in YANG's form its `topology`.
pub(super) fn network(item: &Item) -> Option<&Item> {
    if item.child(&["connections"]).is_some() && item.child(&["elements"]).is_some() {
        return Some(item);
    }
    let wraps = |child: &&Item| ["topology", "api"].contains(&local(&child.key));
    item.children.iter().filter(wraps).find_map(network)
}

pub(super) fn read(root: &Item, draft: &mut Draft) -> Result<&'static str> {
    let elements = elements(root)?;
    // A transceiver is a node only where it ends a line with no ROADM of its own.
    let mut is_node: Vec<bool> =
        elements.iter().map(|e| e.is("Roadm") || e.is("Transceiver")).collect();
    for (from, element) in elements.iter().enumerate() {
        for (a, b) in element.next.iter().flat_map(|&to| [(from, to), (to, from)]) {
            is_node[a] &= !(elements[a].is("Transceiver") && elements[b].is("Roadm"));
        }
    }
    let nodes = || elements.iter().zip(&is_node).filter(|(_, is)| **is).map(|(node, _)| node);
    for node in nodes() {
        // The coordinates are often a sketch, and every fibre has its own length.
        let place = graph::place(node.item, 2)?.map(|place| Place::Plane(place.at()));
        draft.node(node.uid, node.uid.strip_prefix("roadm "), place, node.item.line)?;
    }
    let mut used = vec![false; elements.len()];
    for node in nodes() {
        for &first in &node.next {
            let (end, km) = follow(&elements, first, &mut used, draft)?;
            if is_node[end] {
                draft.link([node.uid, elements[end].uid], Some(km), elements[first].item.line)?;
            } else if !elements[end].is("Transceiver") {
                draft.notes.push(format!(
                    "the line that stops at {} is ignored",
                    quoted(elements[end].uid)
                ));
            }
        }
    }
    let is_stray =
        |&at: &usize| !used[at] && !elements[at].is("Roadm") && !elements[at].is("Transceiver");
    let stray: Vec<usize> = (0..elements.len()).filter(is_stray).collect();
    if let Some(&first) = stray.first() {
        let count = counted(stray.len(), "element");
        let first = quoted(elements[first].uid);
        draft
            .notes
            .push(format!("{count} that no ROADM or transceiver feeds ignored (first {first})"));
    }
    draft.directed = true;
    Ok("GNPy JSON")
}

fn elements(root: &Item) -> Result<Vec<Element<'_>>> {
    let mut elements = Vec::new();
    let mut index = HashMap::new();
    for item in root.list(&["elements"]) {
        let uid = item.require(&["uid"], "this element")?;
        if index.insert(uid, elements.len()).is_some() {
            bail_at!(item.line, "a second element is called {}", quoted(uid));
        }
        elements.push(Element { uid, item, next: Vec::new() });
    }
    for connection in root.list(&["connections"]) {
        let [from, to] = ["from_node", "to_node"].map(|key| {
            let uid = connection.require(&[key], "this connection")?;
            let unknown =
                || Error::at(connection.line, format!("no element is called {}", quoted(uid)));
            index.get(uid).copied().ok_or_else(unknown)
        });
        let next = &mut elements[from?].next;
        let to = to?;
        if next.last() != Some(&to) {
            next.push(to);
        }
    }
    Ok(elements)
}

/// Where a chain of elements ends, and the length of its fibres.
fn follow(
    elements: &[Element],
    mut at: usize,
    used: &mut [bool],
    draft: &mut Draft,
) -> Result<(usize, f64)> {
    let mut km = 0.0;
    loop {
        let element = &elements[at];
        let fault =
            |cause: &str| Error::at(element.item.line, format!("{} {cause}", quoted(element.uid)));
        if element.is("Roadm") || element.is("Transceiver") {
            return Ok((at, km));
        }
        if std::mem::replace(&mut used[at], true) {
            return Err(fault("is fed by two elements, which only a ROADM may be"));
        }
        if element.is("Fiber") || element.is("RamanFiber") {
            let params = element.item.child(&["params"]).unwrap_or(element.item);
            let length = graph::length(params, draft)?.filter(|km| *km >= 0.0);
            km += length.ok_or_else(|| fault("has no length, or a negative one"))?;
        }
        match element.next[..] {
            [] => return Ok((at, km)),
            [next] => at = next,
            _ => return Err(fault("feeds two elements, which only a ROADM may do")),
        }
    }
}
