//! XML: GraphML, and SNDlib's XML through [`super::sndlib`].

use super::decode::{Lines, line_of};
use super::draft::Draft;
use super::tree::{Budget, Item};
use super::{graph, sndlib};
use crate::error::{Error, Result, bail_at, quoted};
use crate::limits;
use std::collections::HashMap;

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<&'static str> {
    let mut root = parse(text)?;
    match root.key.as_str() {
        "graphml" => graphml(&mut root, draft),
        "network" if root.child(&["networkStructure"]).is_some() => sndlib::read_xml(&root, draft),
        other => Err(Error::at(
            root.line,
            format!("XML with the root {} is neither GraphML nor SNDlib", quoted(other)),
        )),
    }
}

fn graphml(root: &mut Item, draft: &mut Draft) -> Result<&'static str> {
    let mut keys = Keys::default();
    for key in root.all("key") {
        let id = key.require(&["id"], "this key")?;
        let name = key.get(&["attr.name"]).unwrap_or(id);
        keys.names.insert(id.to_owned(), name.to_owned());
        let of_length = super::words::length(name).is_some()
            || super::words::unit_rank(name).is_some() && key.get(&["for"]) != Some("node");
        if let Some(default) =
            key.get(&["default"]).filter(|_| of_length && key.get(&["for"]) != Some("graph"))
        {
            limits::check(keys.defaults.len() + 1, 16, "default lengths", key.line)?;
            keys.defaults.push(Item::leaf(name, key.line, default));
        }
    }
    keys.resolve(root);
    let graph = graph::only_graph(root)?;
    draft.directed = graph.get(&["edgedefault"]) == Some("directed");
    let is_unit = |data: &&Item| {
        let name = data.get(&["key"]).and_then(|id| keys.names.get(id));
        name.is_some_and(|name| super::words::unit_rank(name).is_some())
    };
    draft.unit = graph.all("data").find(is_unit).map(|data| data.text.clone()).unwrap_or_default();
    contents(graph, draft)?;
    Ok("GraphML")
}

/// A node that holds a graph is a group, whose members are read too.
fn contents(graph: &Item, draft: &mut Draft) -> Result<()> {
    for item in &graph.children {
        match item.key.as_str() {
            "node" => {
                graph::node(item, draft)?;
                for inner in item.all("graph") {
                    draft.note_once(
                        "nested graphs are flattened, and the nodes that hold them kept",
                    );
                    contents(inner, draft)?;
                }
            }
            "edge" => graph::link(item, draft)?,
            "hyperedge" => bail_at!(item.line, "a hyperedge is not a link"),
            _ => {}
        }
    }
    Ok(())
}

/// GraphML declares attributes once, and refers to them by id.
#[derive(Default)]
struct Keys {
    names: HashMap<String, String>,
    defaults: Vec<Item>,
}

impl Keys {
    /// Gives the `data` of nodes and edges their declared names.
    fn resolve(&self, item: &mut Item) {
        let has_data = item.key == "node" || item.key == "edge";
        let mut drawn = Vec::new();
        for child in &mut item.children {
            if child.key != "data" {
                self.resolve(child);
            } else if has_data {
                let id = child.get(&["key"]).unwrap_or_default();
                child.key = self.names.get(id).map_or(id, String::as_str).to_owned();
                child.children.retain(|inner| inner.key != "key");
                // yEd keeps a node's label in its drawing.
                let label = child.children.iter().find_map(|shape| shape.get(&["NodeLabel"]));
                drawn.extend(label.map(|label| Item::leaf("label", child.line, label)));
            }
        }
        item.children.extend(drawn);
        if item.key == "edge" {
            item.children.extend(self.defaults.iter().map(|d| Item::leaf(&d.key, d.line, &d.text)));
        }
    }
}

fn parse(text: &str) -> Result<Item> {
    check_shape(text)?;
    let body = text.trim_start();
    let skipped = text.len() - body.len();
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        nodes_limit: limits::VALUES as u32,
        ..Default::default()
    };
    let document = roxmltree::Document::parse_with_options(body, options).map_err(|error| {
        let line = match error {
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                text.lines().count()
            }
            _ => line_of(text, skipped) - 1 + error.pos().row as usize,
        };
        Error::at(line, format!("not valid XML: {error}"))
    })?;
    let lines = Lines::new(text);
    element(
        document.root_element(),
        &|offset| lines.of(skipped + offset),
        &mut Budget::default(),
        0,
    )
}

/// Refuses deep nesting before the parser recurses into it, and entities before it expands them.
fn check_shape(text: &str) -> Result<()> {
    let mut depth = 0usize;
    let mut at = 0;
    while let Some(found) = text[at..].find('<') {
        at += found;
        let rest = &text[at..];
        let past = |end: &str| rest.find(end).unwrap_or(rest.len());
        if rest.starts_with("<!ENTITY") {
            bail_at!(line_of(text, at), "XML entity declarations are not read");
        }
        at += match rest.as_bytes() {
            [_, b'!', b'-', b'-', ..] => past("-->"),
            [_, b'!', b'[', ..] => past("]]>"),
            [_, b'?', ..] => past("?>"),
            [_, b'!', ..] => 1,
            [_, b'/', ..] => {
                depth = depth.saturating_sub(1);
                1
            }
            _ => {
                let end = tag_end(rest);
                depth += usize::from(!rest[..end].ends_with('/'));
                end
            }
        };
        if depth > limits::NESTING {
            return limits::check(depth, limits::NESTING, "levels of nesting", line_of(text, at));
        }
    }
    Ok(())
}

/// The offset of the `>` that ends a start tag, passing over quoted values.
fn tag_end(tag: &str) -> usize {
    let mut quote = None;
    let ends = |byte: u8| {
        match quote {
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    };
    tag.bytes().position(ends).unwrap_or(tag.len())
}

fn element(
    node: roxmltree::Node,
    line_at: &dyn Fn(usize) -> usize,
    budget: &mut Budget,
    depth: usize,
) -> Result<Item> {
    let line = line_at(node.range().start);
    budget.spend(depth, line)?;
    let text: String = node.children().filter(|c| c.is_text()).filter_map(|c| c.text()).collect();
    let mut item = Item::leaf(node.tag_name().name(), line, &text);
    item.children.extend(node.attributes().map(|a| Item::leaf(a.name(), line, a.value())));
    for child in node.children().filter(roxmltree::Node::is_element) {
        item.children.push(element(child, line_at, budget, depth + 1)?);
    }
    Ok(item)
}
