//! Typed access to TOML tables that remembers where everything was written.

use super::error::{Mistake, Result};
use crate::UnknownName;
use std::ops::Range;
use std::str::FromStr;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A string of the file.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub(super) value: String,
    pub(super) span: Range<usize>,
    /// Whether `span` holds exactly `value`, with no escapes, so that parts of it can be marked.
    verbatim: bool,
}

impl Text {
    fn new(value: &str, span: Range<usize>, source: &str) -> Text {
        let start = source[span.clone()].find(value).filter(|_| !value.is_empty());
        let inner = start.map(|start| span.start + start..span.start + start + value.len());
        Text { value: value.to_owned(), verbatim: inner.is_some(), span: inner.unwrap_or(span) }
    }

    /// Where bytes `part` of the value stand in the file.
    pub(super) fn span_of(&self, part: Range<usize>) -> Range<usize> {
        if self.verbatim {
            self.span.start + part.start..self.span.start + part.end
        } else {
            self.span.clone()
        }
    }

    pub(super) fn parse<T: FromStr<Err = UnknownName>>(&self) -> Result<T> {
        self.value.parse().map_err(|unknown| Mistake::unknown(self.span.clone(), &unknown))
    }

    /// Its position among `valid`.
    pub(super) fn position_in(&self, kind: &str, valid: &[impl AsRef<str>]) -> Result<usize> {
        valid.iter().position(|name| name.as_ref() == self.value).ok_or_else(|| {
            Mistake::unknown(self.span.clone(), &UnknownName::new(kind, &self.value, valid))
        })
    }

    pub(super) fn mistake(&self, cause: impl Into<String>, advice: impl Into<String>) -> Mistake {
        Mistake::new(self.span.clone(), cause, advice)
    }
}

/// A value of the file.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    value: &'a Spanned<DeValue<'a>>,
    source: &'a str,
}

impl<'a> Item<'a> {
    pub(super) fn span(self) -> Range<usize> {
        self.value.span()
    }

    fn expected(self, wanted: &str) -> Mistake {
        let found = self.value.get_ref().type_str();
        Mistake::new(
            self.span(),
            format!("expected {wanted}, found {found}"),
            format!("write {wanted} here"),
        )
    }

    pub(super) fn text(self) -> Result<Text> {
        let value = self.value.get_ref().as_str().ok_or_else(|| self.expected("a string"))?;
        let text = Text::new(value, self.span(), self.source);
        // These would act on the terminal that shows them.
        if value.chars().any(|c| c.is_control() && !matches!(c, '\n' | '\t')) {
            return Err(text.mistake("a control character in a string", "remove it"));
        }
        Ok(text)
    }

    pub(super) fn flag(self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    /// A string or a whole number, as the text of a formula.
    pub(super) fn formula(self) -> Result<Text> {
        match self.value.get_ref() {
            DeValue::Integer(number) => {
                let parsed = i128::from_str_radix(number.as_str(), number.radix());
                let digits = parsed.map_or_else(|_| number.to_string(), |value| value.to_string());
                Ok(Text::new(&digits, self.span(), self.source))
            }
            DeValue::String(_) => self.text(),
            _ => Err(self.expected("a whole number, or a formula in quotes")),
        }
    }

    pub(super) fn list<T>(self, read: impl FnMut(Item<'a>) -> Result<T>) -> Result<Vec<T>> {
        let items = self.value.get_ref().as_array().ok_or_else(|| self.expected("an array"))?;
        items.iter().map(|value| Item { value, source: self.source }).map(read).collect()
    }

    pub(super) fn table(self) -> Result<Table<'a>> {
        let entries = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        Ok(Table { entries, span: self.span(), source: self.source })
    }
}

pub(super) struct Table<'a> {
    entries: &'a DeTable<'a>,
    span: Range<usize>,
    source: &'a str,
}

impl<'a> Table<'a> {
    pub(super) fn root(entries: &'a DeTable<'a>, source: &'a str) -> Table<'a> {
        Table { entries, span: 0..0, source }
    }

    pub(super) fn start(&self) -> usize {
        self.span.start
    }

    /// Keys and values in the order written.
    pub(super) fn entries(&self) -> Vec<(Text, Item<'a>)> {
        let source = self.source;
        let mut entries: Vec<_> = (self.entries.iter())
            .map(|(key, value)| {
                (Text::new(key.get_ref(), key.span(), source), Item { value, source })
            })
            .collect();
        entries.sort_by_key(|(key, _)| key.span.start);
        entries
    }

    /// Refuses any key but these.
    pub(super) fn with_keys(self, keys: &[&str]) -> Result<Self> {
        for (key, _) in self.entries() {
            key.position_in("key", keys)?;
        }
        Ok(self)
    }

    pub(super) fn get(&self, key: &str) -> Option<Item<'a>> {
        self.entries.get(key).map(|value| Item { value, source: self.source })
    }

    pub(super) fn require(&self, key: &str) -> Result<Item<'a>> {
        self.get(key).ok_or_else(|| {
            self.mistake(format!("missing key `{key}`"), format!("this table needs `{key}`"))
        })
    }

    pub(super) fn text(&self, key: &str) -> Result<Text> {
        self.require(key)?.text()
    }

    pub(super) fn optional_text(&self, key: &str) -> Result<Option<Text>> {
        self.get(key).map(Item::text).transpose()
    }

    /// The keys and values of a table, which is empty if the key is absent.
    pub(super) fn named<T>(
        &self,
        key: &str,
        read: impl Fn(Item<'a>) -> Result<T>,
    ) -> Result<Vec<(Text, T)>> {
        let Some(item) = self.get(key) else { return Ok(Vec::new()) };
        item.table()?.entries().into_iter().map(|(key, item)| Ok((key, read(item)?))).collect()
    }

    /// An array, which is empty if the key is absent.
    pub(super) fn list<T>(
        &self,
        key: &str,
        read: impl FnMut(Item<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.get(key).map_or(Ok(Vec::new()), |item| item.list(read))
    }

    pub(super) fn mistake(&self, cause: impl Into<String>, advice: impl Into<String>) -> Mistake {
        Mistake::new(self.span.clone(), cause, advice)
    }
}
