//! GraphML, with the labels and groups that yEd adds.

use super::draft::Draft;
use super::tree::Item;
use super::{graph, words};
use crate::error::{Result, bail_at};
use crate::limits;
use std::collections::{HashMap, HashSet};

pub(super) fn read(root: &mut Item, draft: &mut Draft) -> Result<&'static str> {
    Keys::new(root)?.resolve(root);
    let graph = graph::only_graph(root)?;
    draft.directed = graph.get(&["edgedefault"]) == Some("directed");
    draft.unit = graph::stated_unit(graph).unwrap_or_default().to_owned();
    let mut ends = HashSet::new();
    collect_ends(graph, &mut ends);
    contents(graph, &ends, draft)?;
    Ok("GraphML")
}

fn collect_ends<'a>(item: &'a Item, ends: &mut HashSet<&'a str>) {
    for edge in item.all("edge") {
        ends.extend([graph::SOURCE, graph::TARGET].into_iter().filter_map(|end| edge.get(end)));
    }
    for inner in item.all("node").flat_map(|node| node.all("graph")) {
        collect_ends(inner, ends);
    }
}

/// A node that holds a graph is a group, whose members are read too.
fn contents(graph: &Item, ends: &HashSet<&str>, draft: &mut Draft) -> Result<()> {
    for item in &graph.children {
        match item.key.as_str() {
            "node" => {
                let is_box = item.child(&["yfiles.foldertype"]).is_some()
                    && !item.get(&["id"]).is_some_and(|id| ends.contains(id));
                if is_box {
                    draft.note_once("the boxes of groups are not nodes, but their members are");
                } else {
                    graph::node(item, draft)?;
                }
                for inner in item.all("graph") {
                    if !is_box {
                        draft.note_once(
                            "nested graphs are flattened, and the nodes that hold them kept",
                        );
                    }
                    contents(inner, ends, draft)?;
                }
            }
            "edge" => graph::link(item, draft)?,
            "hyperedge" => bail_at!(item.line, "a hyperedge is not a link"),
            _ => {}
        }
    }
    Ok(())
}

/// What an attribute can be declared for.
const DOMAINS: [&str; 3] = ["node", "edge", "graph"];

/// GraphML declares attributes once, and refers to them by id.
#[derive(Default)]
struct Keys {
    /// For each domain, the names by id.
    names: [HashMap<String, String>; 3],
    defaults: [Vec<Item>; 3],
}

impl Keys {
    fn new(root: &Item) -> Result<Keys> {
        let mut keys = Keys::default();
        for key in root.all("key") {
            let id = key.require(&["id"], "this key")?;
            let name = key.get(&["attr.name"]).unwrap_or(id);
            let target = key.get(&["for"]).unwrap_or("all");
            for (at, domain) in DOMAINS.into_iter().enumerate() {
                let applies = target == domain || target == "all";
                // Data that uses the key of another domain still has that key's name.
                if applies || !keys.names[at].contains_key(id) {
                    keys.names[at].insert(id.to_owned(), name.to_owned());
                }
                if let Some(default) =
                    key.get(&["default"]).filter(|_| applies && is_used(name, domain))
                {
                    limits::check(keys.defaults[at].len() + 1, 16, "defaults", key.line)?;
                    limits::check(name.len() + default.len(), 200, "bytes in a default", key.line)?;
                    keys.defaults[at].push(Item::leaf(name, key.line, default));
                }
            }
        }
        Ok(keys)
    }

    /// Gives each `data` its declared name, and adds the defaults after them.
    fn resolve(&self, item: &mut Item) {
        let domain = DOMAINS.iter().position(|domain| *domain == item.key);
        let mut drawn = Vec::new();
        for child in &mut item.children {
            if child.key != "data" {
                self.resolve(child);
            } else if let Some(domain) = domain {
                let id = child.get(&["key"]).unwrap_or_default();
                let name = self.names[domain].get(id).map_or(id, String::as_str);
                // A graph's other data must not be taken for its nodes and edges.
                if DOMAINS[domain] != "graph" || is_used(name, "graph") {
                    child.key = name[..name.floor_char_boundary(200)].to_owned();
                }
                child.children.retain(|inner| inner.key != "key");
                // yEd keeps labels in the drawing.
                let mut shapes = child.children.iter();
                let label = shapes.find_map(|shape| shape.get(&["NodeLabel", "EdgeLabel"]));
                drawn.extend(label.map(|label| Item::leaf("label", child.line, label)));
            }
        }
        item.children.extend(drawn);
        let defaults = domain.iter().flat_map(|&domain| &self.defaults[domain]);
        item.children.extend(defaults.map(|d| Item::leaf(&d.key, d.line, &d.text)));
    }
}

/// Whether an attribute bears on lengths.
fn is_used(name: &str, domain: &str) -> bool {
    match domain {
        "node" => words::coordinate(name).is_some(),
        "edge" => words::length(name).is_some() || words::unit_rank(name).is_some(),
        _ => words::unit_rank(name).is_some(),
    }
}
