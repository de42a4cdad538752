//! Splits a trigger, guard or action into words, numbers and symbols.

use super::error::{Mistake, Result};
use super::table::Text;
use crate::UnknownName;
use std::ops::Range;

/// Bounds the depth of the parser's and the interpreter's recursion.
const MAX_TOKENS: usize = 200;
const PAIRS: [&str; 4] = ["==", "!=", "<=", ">="];

#[derive(Clone)]
pub(super) struct Token<'a> {
    /// Empty at the end of the text.
    pub(super) text: &'a str,
    pub(super) span: Range<usize>,
}

impl Token<'_> {
    pub(super) fn is_word(&self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    pub(super) fn mistake(&self, cause: impl Into<String>, advice: impl Into<String>) -> Mistake {
        Mistake::new(self.span.clone(), cause, advice)
    }

    pub(super) fn expected(&self, wanted: &str) -> Mistake {
        let found = match self.text {
            "" => "the end".to_owned(),
            text => format!("`{text}`"),
        };
        self.mistake(format!("expected {wanted}, found {found}"), format!("{wanted} belongs here"))
    }

    pub(super) fn unknown(
        &self,
        kind: &str,
        valid: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Mistake {
        match self.is_word() {
            true => Mistake::unknown(self.span.clone(), &UnknownName::new(kind, self.text, valid)),
            false => self.expected(&format!("the name of the {kind}")),
        }
    }

    /// The one of `valid` that it names.
    pub(super) fn one_of<T: Copy + ToString>(&self, kind: &str, valid: &[T]) -> Result<T> {
        let names: Vec<_> = valid.iter().map(T::to_string).collect();
        Ok(valid[self.position_in(kind, &names)?])
    }

    /// Its position among `valid`.
    pub(super) fn position_in(&self, kind: &str, valid: &[impl AsRef<str>]) -> Result<usize> {
        let position = valid.iter().position(|name| name.as_ref() == self.text);
        position.ok_or_else(|| self.unknown(kind, valid))
    }
}

pub(super) struct Tokens<'a> {
    /// In reverse order, above one empty token for the end.
    stack: Vec<Token<'a>>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(source: &'a Text) -> Result<Tokens<'a>> {
        let text = source.value.as_str();
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        let mut stack = Vec::new();
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let length = match in_word(first) {
                true => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
                false if PAIRS.iter().any(|pair| rest.starts_with(pair)) => 2,
                false => first.len_utf8(),
            };
            let start = text.len() - rest.len();
            stack
                .push(Token { text: &rest[..length], span: source.span_of(start..start + length) });
            rest = rest[length..].trim_start();
        }
        if stack.len() > MAX_TOKENS {
            return Err(source.mistake(
                "this is too long",
                format!("the most is {MAX_TOKENS} words and symbols"),
            ));
        }
        stack.push(Token { text: "", span: source.span_of(text.len()..text.len()) });
        stack.reverse();
        Ok(Tokens { stack })
    }

    pub(super) fn peek(&self) -> &Token<'a> {
        &self.stack[self.stack.len() - 1]
    }

    /// The token this many after the next.
    pub(super) fn ahead(&self, count: usize) -> &'a str {
        self.stack.iter().nth_back(count).map_or("", |token| token.text)
    }

    /// The token after the bracket that closes the one which comes next.
    pub(super) fn after_bracket(&self) -> &'a str {
        let mut depth = 0;
        let mut from_the_close = self.stack.iter().rev().skip_while(|token| {
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            depth > 0
        });
        from_the_close.nth(1).map_or("", |token| token.text)
    }

    pub(super) fn take(&mut self) -> Token<'a> {
        let token = self.peek().clone();
        self.stack.truncate((self.stack.len() - 1).max(1));
        token
    }

    /// Takes the next token if it is `text`.
    pub(super) fn accept(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        if found {
            self.take();
        }
        found
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<()> {
        if self.accept(text) { Ok(()) } else { Err(self.peek().expected(&format!("`{text}`"))) }
    }

    pub(super) fn finish(&self) -> Result<()> {
        if self.peek().text.is_empty() { Ok(()) } else { Err(self.peek().expected("the end")) }
    }

    /// The remaining tokens, for comparing two texts whatever their spacing.
    pub(super) fn words(&self) -> Vec<&'a str> {
        self.stack.iter().map(|token| token.text).collect()
    }
}
