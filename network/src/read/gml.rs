//! GML: nested lists of keys and values.

use super::draft::Draft;
use super::graph;
use super::tree::{Budget, Item};
use crate::error::{Error, Result, bail_at, quoted};

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<&'static str> {
    let items = Parser { rest: text, line: 1, budget: Budget::default() }.list(0, None)?;
    let root = Item { children: items, line: 1, ..Item::default() };
    let graph = graph::only_graph(&root)?;
    draft.unit = graph::stated_unit(graph).unwrap_or_default().to_owned();
    for node in graph.all("node") {
        graph::node(node, draft)?;
    }
    for edge in graph.all("edge") {
        if let Some(again) = edge.all("source").nth(1).or_else(|| edge.all("target").nth(1)) {
            bail_at!(again.line, "this edge has a second `{}`", again.key);
        }
        graph::link(edge, draft)?;
    }
    draft.directed = graph.get(&["directed"]) == Some("1");
    Ok("GML")
}

enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
    budget: Budget,
}

impl<'a> Parser<'a> {
    /// The items up to the bracket that closes the list opened on line `opened`.
    fn list(&mut self, depth: usize, opened: Option<usize>) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        loop {
            let key = match (self.token()?, opened) {
                (None, None) | (Some(Token::Close), Some(_)) => return Ok(items),
                (None, Some(line)) => bail_at!(line, "this `[` is never closed"),
                (Some(Token::Word(key)), _)
                    if key.starts_with(|c: char| c.is_alphabetic() || c == '_') =>
                {
                    key
                }
                (Some(Token::Word(found) | Token::Text(found)), _) => {
                    bail_at!(self.line, "expected a key, found {}", quoted(found));
                }
                _ => bail_at!(self.line, "expected a key, found a bracket"),
            };
            let line = self.line;
            self.budget.spend(depth, line)?;
            items.push(match self.token()? {
                Some(Token::Open) => Item {
                    children: self.list(depth + 1, Some(line))?,
                    ..Item::leaf(key, line, "")
                },
                Some(Token::Word(word)) => Item::leaf(key, line, word),
                Some(Token::Text(text)) => Item::leaf(key, line, &unescape(text)),
                _ => bail_at!(line, "{} has no value", quoted(key)),
            });
        }
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn take_until(&mut self, stop: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(stop).unwrap_or(self.rest.len()))
    }

    fn token(&mut self) -> Result<Option<Token<'a>>> {
        self.take_until(|c| !c.is_whitespace());
        while self.rest.starts_with('#') {
            self.take_until(|c| c == '\n');
            self.take_until(|c| !c.is_whitespace());
        }
        let (bytes, token) = match self.rest.chars().next() {
            None => return Ok(None),
            Some('[') => (1, Token::Open),
            Some(']') => (1, Token::Close),
            Some('"') => {
                let unclosed = || Error::at(self.line, "this quote is never closed");
                let length = self.rest[1..].find('"').ok_or_else(unclosed)?;
                (length + 2, Token::Text(&self.rest[1..=length]))
            }
            Some(_) => {
                (0, Token::Word(self.take_until(|c| c.is_whitespace() || "[]\"".contains(c))))
            }
        };
        self.take(bytes);
        Ok(Some(token))
    }
}

/// The names of the characters from U+00C0 to U+00FF.
const LATIN_1: &str = "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml \
    Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute \
    Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute \
    ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash \
    ugrave uacute ucirc uuml yacute thorn yuml";

/// GML writes whatever is not ASCII as an HTML entity. An unknown entity stays as it is.
fn unescape(text: &str) -> String {
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))) {
            Some((c, rest)) => plain.extend([c].into_iter().chain(rest.chars())),
            None => plain.extend(['&'].into_iter().chain(part.chars())),
        }
    }
    plain
}

fn entity(name: &str) -> Option<char> {
    char::from_u32(match (name, name.strip_prefix("#x"), name.strip_prefix('#')) {
        (_, Some(hex), _) => u32::from_str_radix(hex, 16).ok()?,
        (_, _, Some(decimal)) => decimal.parse().ok()?,
        ("amp", ..) => '&'.into(),
        ("lt", ..) => '<'.into(),
        ("gt", ..) => '>'.into(),
        ("quot", ..) => '"'.into(),
        ("apos", ..) => '\''.into(),
        _ => 0xc0 + LATIN_1.split(' ').position(|known| known == name)? as u32,
    })
}
