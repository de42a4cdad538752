//! SNDlib's native and XML formats. Neither has lengths; both have coordinates and demands.

use super::cell::normal;
use super::draft::{Draft, Place};
use super::graph;
use super::tree::Item;
use crate::error::{Error, Result, bail_at, quoted};

pub(super) fn read_xml(root: &Item, draft: &mut Draft) -> Result<&'static str> {
    for structure in root.all("networkStructure") {
        for nodes in structure.all("nodes") {
            let geographic = nodes.get(&["coordinatesType"]) == Some("geographical");
            for node in nodes.all("node") {
                let place = graph::place(node, 1)?
                    .map(|p| if geographic { Place::Globe(p.at()) } else { p });
                draft.node(node.require(&["id"], "this node")?, None, place, node.line)?;
            }
        }
        for link in structure.all("links").flat_map(|links| links.all("link")) {
            graph::link(link, draft)?;
        }
    }
    for demand in root.all("demands").flat_map(|demands| demands.all("demand")) {
        let [source, target, value] =
            ["source", "target", "demandValue"].map(|key| demand.require(&[key], "this demand"));
        draft.demand([source?, target?], number(value?, demand.line)?, demand.line)?;
    }
    Ok("SNDlib XML")
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<&'static str> {
    let mut section: Option<(String, usize)> = None;
    let mut depth = 0;
    for (line, content) in (1..).zip(text.lines()) {
        let content = normal(content.split('#').next().unwrap_or_default())
            .replace('(', " ( ")
            .replace(')', " ) ");
        let tokens: Vec<&str> = content.split_whitespace().collect();
        let count = |bracket| tokens.iter().filter(|&&token| token == bracket).count() as i64;
        match (&section, &tokens[..]) {
            (_, []) => {}
            (None, [first, ..]) if first.starts_with('?') => continue,
            (None, [_, "(", ")"]) => {}
            (None, [name, "("]) => section = Some((name.to_ascii_uppercase(), line)),
            (None, _) => bail_at!(line, "expected a section, such as `NODES (`"),
            (Some(_), [")"]) if depth == 1 => section = None,
            (Some((name, _)), _) => entry(name, &tokens, line, draft)?,
        }
        depth += count("(") - count(")");
    }
    match section {
        Some((name, line)) => {
            Err(Error::at(line, format!("the section {} is never closed", quoted(&name))))
        }
        None => Ok("SNDlib native"),
    }
}

fn entry(section: &str, tokens: &[&str], line: usize, draft: &mut Draft) -> Result<()> {
    let expected = |form: &str| Err(Error::at(line, format!("expected `{form}`")));
    let one_link = |rest: &[&str]| rest.iter().filter(|&&token| token == "(").count() <= 1;
    // A node may end with empty lists.
    let mut bare = tokens;
    while let [rest @ .., "(", ")"] = bare {
        bare = rest;
    }
    match (section, if section == "NODES" { bare } else { tokens }) {
        ("NODES", [id]) => draft.node(id, None, None, line),
        ("NODES", [id, "(", east, north, ")"]) => draft.node(
            id,
            None,
            Some(Place::Globe((number(east, line)?, number(north, line)?))),
            line,
        ),
        ("NODES", _) => expected("name ( longitude latitude )"),
        ("LINKS", [_, "(", a, b, ")", rest @ ..]) if one_link(rest) => {
            draft.link([a, b], None, line)
        }
        ("LINKS", _) => expected("name ( source target ) ..."),
        ("DEMANDS", [_, "(", a, b, ")", _, value] | [_, "(", a, b, ")", _, value, _]) => {
            draft.demand([a, b], number(value, line)?, line)
        }
        ("DEMANDS", _) => expected("name ( source target ) unit value max_path_length"),
        _ => Ok(()),
    }
}

fn number(text: &str, line: usize) -> Result<f64> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| Error::at(line, format!("{} is not a number", quoted(text))))
}
