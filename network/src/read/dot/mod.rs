//! Graphviz's DOT.

mod parser;
mod tokens;

use super::draft::{Draft, Place};
use super::graph;
use super::tree::Item;
use crate::error::{Result, quoted};
use parser::{Attributes, Edges, Parser};

/// Attributes that Graphviz has for drawing, and that people also use for lengths.
const HINTS: [&str; 2] = ["len", "weight"];
/// Graphviz's own attributes, which are never lengths.
const DRAWING: [&str; 2] = ["labeldistance", "minlen"];

/// Whether the text starts as `graph name {` does.
pub(super) fn opens(text: &str) -> bool {
    Parser::open(text).is_ok()
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<&'static str> {
    let dot = Parser::open(text)?.finish()?;
    draft.directed = dot.directed;
    draft.unit = graph::stated_unit(&item(&dot.attributes, 1)).unwrap_or_default().to_owned();
    for node in &dot.nodes {
        let label = node.attributes.get("label").filter(|label| !label.contains("\\N"));
        let name = label.map(|label| label.replace("\\n", " ")).filter(|name| !name.is_empty());
        let place = graph::place(&item(&node.attributes, node.line), 0)?;
        let place = place.or_else(|| position(node.attributes.get("pos")?));
        draft.node(&node.id, name.as_deref(), place, node.line)?;
    }
    for edges in &dot.edges {
        let style = edges.own.get("style").or(edges.inherited.get("style"));
        if style.is_some_and(|style| style.contains("invis")) {
            draft.note_once("invisible edges are left out");
            continue;
        }
        let km = length(edges, draft)?;
        for ends in &edges.ends {
            draft.link(ends.map(|end| dot.nodes[end].id.as_str()), km, edges.line)?;
        }
    }
    Ok("DOT")
}

fn item<'a>(attributes: impl IntoIterator<Item = (&'a String, &'a String)>, line: usize) -> Item {
    let children =
        attributes.into_iter().map(|(key, value)| Item::leaf(key, line, value)).collect();
    Item { children, line, ..Item::default() }
}

/// `pos="3,4!"`.
fn position(text: &str) -> Option<Place> {
    let mut numbers = text.trim_end_matches('!').split(',').map(|part| part.trim().parse::<f64>());
    let mut next = || numbers.next()?.ok().filter(|number| number.is_finite());
    Some(Place::Plane((next()?, next()?)))
}

/// A length by its name, then a label that is a number, then a hint for drawing.
fn length(edges: &Edges, draft: &mut Draft) -> Result<Option<f64>> {
    let mut all: Attributes = edges.inherited.clone();
    all.extend(edges.own.clone());
    all.retain(|key, value| !value.is_empty() && !DRAWING.contains(&key.as_str()));
    let label = all.get("label").filter(|label| label.parse::<f64>().is_ok()).cloned();
    if label.is_some() {
        all.remove("label");
    }
    let plain = all.iter().filter(|(key, _)| !HINTS.contains(&key.as_str()));
    let mut km = graph::length(&item(plain, edges.line), draft)?;
    let mut source = "their own attribute";
    if let Some(label) = label.filter(|_| km.is_none()) {
        source = "labels";
        km = graph::bare_length(&Item::leaf("label", edges.line, &label), draft)?;
    }
    if km.is_none() {
        return graph::length(&item(&all, edges.line), draft);
    }
    if let Some(hint) = HINTS.iter().find(|hint| all.contains_key(**hint)) {
        draft.note_choice(&format!("lengths are taken from {source}, not from {}", quoted(hint)));
    }
    Ok(km)
}
