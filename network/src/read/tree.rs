//! The shape that GML, JSON and XML share.

use crate::error::{Error, Result, quoted};
use crate::limits;

/// A keyed value or list. The members of a JSON array have empty keys.
#[derive(Debug, Default)]
pub(super) struct Item {
    pub(super) key: String,
    pub(super) line: usize,
    pub(super) text: String,
    pub(super) children: Vec<Item>,
}

impl Item {
    pub(super) fn leaf(key: &str, line: usize, text: &str) -> Item {
        Item { key: key.to_owned(), line, text: super::cell::normal(text), children: Vec::new() }
    }

    /// The children with this key, in any case.
    pub(super) fn all<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a Item> {
        self.children.iter().filter(move |child| child.key.eq_ignore_ascii_case(key))
    }

    /// The child with the earliest of these keys that is present.
    pub(super) fn child<'a>(&'a self, keys: &[&'a str]) -> Option<&'a Item> {
        keys.iter().find_map(|key| self.all(key).next())
    }

    /// The children of [`Item::child`].
    pub(super) fn list<'a>(&'a self, keys: &[&'a str]) -> &'a [Item] {
        self.child(keys).map_or(&[], |list| &list.children)
    }

    /// The first text that is not empty under one of these keys.
    pub(super) fn get<'a>(&'a self, keys: &[&'a str]) -> Option<&'a str> {
        keys.iter().flat_map(|key| self.all(key)).map(|c| c.text.as_str()).find(|t| !t.is_empty())
    }

    pub(super) fn require<'a>(&'a self, keys: &[&'a str], what: &str) -> Result<&'a str> {
        self.get(keys).ok_or_else(|| Error::at(self.line, format!("{what} has no `{}`", keys[0])))
    }

    /// The value as a number, or `None` if it is left blank.
    pub(super) fn number(&self) -> Result<Option<f64>> {
        if super::number::is_blank(&self.text) && self.children.is_empty() {
            return Ok(None);
        }
        let number = self.text.parse().ok().filter(|number: &f64| number.is_finite());
        number.map(Some).ok_or_else(|| {
            Error::at(
                self.line,
                format!("{} is {}, not a number", quoted(&self.key), quoted(&self.text)),
            )
        })
    }
}

/// Counts items as a parser makes them, and refuses a tree that is too deep or too large.
#[derive(Default)]
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn spend(&mut self, depth: usize, line: usize) -> Result<()> {
        self.0 += 1;
        limits::check(depth, limits::NESTING, "levels of nesting", line)?;
        limits::check(self.0, limits::VALUES, "values", line)
    }
}
