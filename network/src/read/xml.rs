//! XML, as a tree.

use super::decode::{Lines, line_of};
use super::tree::{Budget, Item};
use crate::error::{Error, Result, bail_at};
use crate::limits;

pub(super) fn parse(text: &str) -> Result<Item> {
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
pub(super) fn check_shape(text: &str) -> Result<()> {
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
