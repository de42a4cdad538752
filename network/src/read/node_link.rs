//! Node-link and adjacency JSON, as NetworkX, D3, Cytoscape and simulators write them.

use super::draft::Draft;
use super::graph;
use super::tree::Item;
use crate::error::{Error, Result, bail_at};

const LINKS: &[&str] = &["links", "edges"];

pub(super) fn read(root: &Item, draft: &mut Draft) -> Result<&'static str> {
    let lists = |item: &&Item| item.child(&["nodes"]).or(item.child(LINKS)).is_some();
    let wrapped =
        ["graph", "elements", "network", "topology"].into_iter().flat_map(|k| root.all(k));
    let body = [root].into_iter().chain(wrapped).find(lists).ok_or_else(|| {
        Error::at(
            root.line,
            "expected `nodes` and `links` (or `edges`), or GNPy's `elements` and `connections`",
        )
    })?;
    draft.directed = body.get(&["directed"]) == Some("true");
    draft.open = body.child(&["nodes"]).is_none();
    let stated = [body].into_iter().chain(root.child(&["graph"])).find_map(graph::stated_unit);
    draft.unit = stated.unwrap_or_default().to_owned();
    let ids = nodes(body, draft)?;
    links(body, &ids, draft)?;
    for source in root.child(&["graph"]).map_or(&[][..], |graph| graph.list(&["demands"])) {
        for target in source.children.iter().filter(|_| !source.key.is_empty()) {
            let weight = target.number()?.unwrap_or(0.0);
            draft.demand([&source.key, &target.key], weight, target.line)?;
        }
    }
    Ok("node-link JSON")
}

/// Cytoscape keeps every attribute under `data`.
fn attributes(item: &Item) -> &Item {
    item.child(&["data"]).filter(|_| item.child(&["id", "source"]).is_none()).unwrap_or(item)
}

/// Declares the nodes, and returns their ids in order.
fn nodes(body: &Item, draft: &mut Draft) -> Result<Vec<String>> {
    let list = body.list(&["nodes"]);
    // Older D3 files give nodes no ids, and links count them from 0.
    let by_position =
        |link: &Item| link.get(graph::SOURCE).is_some_and(|end| end.parse::<usize>().is_ok());
    let named_by_number =
        |node: &Item| node.get(&["name", "label"]).unwrap_or(&node.text).parse::<usize>().is_ok();
    let counted = body.list(LINKS).iter().all(by_position) && !list.iter().all(named_by_number);
    let mut ids = Vec::new();
    for (index, node) in list.iter().map(attributes).enumerate() {
        let name =
            node.get(&["label", "name", "city"]).or((!node.text.is_empty()).then_some(&node.text));
        let id = match node.get(&["id", "uid", "key"]) {
            Some(id) => id.to_owned(),
            None if !node.key.is_empty() && node.key != "data" => node.key.clone(),
            None if counted => index.to_string(),
            None => name.ok_or_else(|| Error::at(node.line, "this node has no `id`"))?.to_owned(),
        };
        draft.node(&id, name, graph::place(node, 2)?, node.line)?;
        ids.push(id);
    }
    Ok(ids)
}

fn links(body: &Item, ids: &[String], draft: &mut Draft) -> Result<()> {
    if let (Some(_), Some(second)) = (body.list(&["links"]).first(), body.list(&["edges"]).first())
    {
        bail_at!(second.line, "there are both `links` and `edges`; keep one");
    }
    if body.child(&["links", "edges", "adjacency"]).is_none() {
        bail_at!(body.line, "there are `nodes`, but no `links` or `edges`");
    }
    for link in LINKS.iter().flat_map(|key| body.list(&[key])).map(attributes) {
        match &link.children[..] {
            [a, b, rest @ ..] if a.key.is_empty() => {
                let km = match rest.first() {
                    Some(more) if !more.children.is_empty() => graph::length(more, draft)?,
                    Some(more) => graph::bare_length(more, draft)?,
                    None => None,
                };
                draft.link([&a.text, &b.text], km, link.line)?;
            }
            _ => graph::link(link, draft)?,
        }
    }
    for (index, neighbours) in body.list(&["adjacency"]).iter().enumerate() {
        let id = ids
            .get(index)
            .ok_or_else(|| Error::at(neighbours.line, "more adjacency lists than nodes"))?;
        for neighbour in &neighbours.children {
            let km = graph::length(neighbour, draft)?;
            draft.link([id, neighbour.require(&["id"], "this neighbour")?], km, neighbour.line)?;
        }
    }
    Ok(())
}
