//! JSON, as a tree.

use super::cell::normal;
use super::decode::Lines;
use super::tree::{Budget, Item};
use crate::error::{Error, Result};
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

pub(super) fn parse(text: &str) -> Result<Item> {
    let text = &quote_non_numbers(text);
    let raw: &RawValue = serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        Error::at(error.line(), format!("not valid JSON: {cause} (column {})", error.column()))
    })?;
    Builder { text, lines: Lines::new(text), budget: Budget::default() }.item(String::new(), raw, 0)
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. They become strings.
fn quote_non_numbers(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len());
    let mut in_string = false;
    let mut escaped = false;
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let mut words = ["NaN", "Infinity", "-Infinity"].into_iter();
        if let Some(word) = words.find(|word| !in_string && rest.starts_with(word)) {
            quoted.extend(["\"", word, "\""]);
            rest = &rest[word.len()..];
            continue;
        }
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        quoted.push(c);
        rest = &rest[c.len_utf8()..];
    }
    quoted
}

/// Builds the tree from raw slices of the text, whose addresses give their lines.
struct Builder<'a> {
    text: &'a str,
    lines: Lines,
    budget: Budget,
}

impl Builder<'_> {
    fn item(&mut self, key: String, raw: &RawValue, depth: usize) -> Result<Item> {
        let raw = raw.get();
        let line = self.lines.of(raw.as_ptr().addr() - self.text.as_ptr().addr());
        self.budget.spend(depth, line)?;
        let invalid = |error| Error::at(line, format!("not valid JSON: {error}"));
        let mut item = Item { key: normal(&key), line, ..Item::default() };
        if raw.starts_with(['{', '[']) {
            let members = serde_json::Deserializer::from_str(raw).deserialize_any(Members);
            for (key, member) in members.map_err(invalid)? {
                item.children.push(self.item(key, member, depth + 1)?);
            }
            // YANG writes an empty value as `[null]`.
            if raw.split_whitespace().flat_map(str::chars).eq("[null]".chars()) {
                item.children.clear();
            }
            // NetworkX names the nodes of a grid by tuples.
            let named = item.key == "id" || item.key == "source" || item.key == "target";
            if named && raw.starts_with('[') {
                item.text =
                    item.children.iter().map(|c| c.text.as_str()).collect::<Vec<_>>().join(",");
            } else if named {
                item.text = item.get(&["id"]).unwrap_or_default().to_owned();
            }
        } else if raw.starts_with('"') {
            item.text = normal(&serde_json::from_str::<String>(raw).map_err(invalid)?);
        } else if raw != "null" {
            item.text = raw.strip_suffix(".0").unwrap_or(raw).to_owned();
        }
        Ok(item)
    }
}

/// The members of an object or array, in order and unparsed.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object or array")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).take(crate::limits::VALUES).collect()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let members = std::iter::from_fn(|| seq.next_element().transpose());
        members.take(crate::limits::VALUES).map(|member| Ok((String::new(), member?))).collect()
    }
}
