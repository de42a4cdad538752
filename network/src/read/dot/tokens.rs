//! The words and marks of DOT.

use crate::error::{Error, Result, bail_at};
use crate::read::cell::normal;

#[derive(Clone, PartialEq)]
pub(super) enum Token {
    /// A name or number without quotes, which may be a keyword.
    Word(String),
    Quoted(String),
    /// `--` or `->`.
    Edge,
    Mark(char),
    End,
}

impl Token {
    pub(super) fn is(&self, keyword: &str) -> bool {
        matches!(self, Token::Word(word) if word.eq_ignore_ascii_case(keyword))
    }
}

pub(super) struct Tokens<'a> {
    rest: &'a str,
    line: usize,
    /// The line on which the last token started.
    pub(super) start: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Tokens { rest: text, line: 1, start: 1 }
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn skip_space(&mut self) -> Result<()> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let length = comment.find("*/").ok_or_else(|| self.unclosed("comment"))?;
                self.take(length + 4);
            } else {
                return Ok(());
            }
        }
    }

    fn unclosed(&self, what: &str) -> Error {
        Error::at(self.line, format!("this {what} is never closed"))
    }

    pub(super) fn next(&mut self) -> Result<Token> {
        self.skip_space()?;
        self.start = self.line;
        let in_word = |c: char| {
            c.is_alphanumeric() || "_.".contains(c) || !c.is_ascii() && !c.is_whitespace()
        };
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        if self.rest.starts_with("--") || self.rest.starts_with("->") {
            self.take(2);
            return Ok(Token::Edge);
        }
        match first {
            '"' => self.quoted(),
            '<' => self.html(),
            '{' | '}' | '[' | ']' | ';' | ',' | '=' | ':' => {
                self.take(1);
                Ok(Token::Mark(first))
            }
            _ => {
                let sign = usize::from(first == '-');
                let word = &self.rest[sign..];
                let length = word.find(|c| !in_word(c)).unwrap_or(word.len());
                if length == 0
                    || first == '-' && !word.starts_with(|c: char| c == '.' || c.is_ascii_digit())
                {
                    bail_at!(
                        self.line,
                        "`{first}` is not DOT; put a name that has it in double quotes"
                    );
                }
                Ok(Token::Word(normal(self.take(sign + length))))
            }
        }
    }

    /// Strings in quotes, which `+` may join.
    fn quoted(&mut self) -> Result<Token> {
        let mut text = String::new();
        while let Some(inside) = self.rest.strip_prefix('"') {
            let mut escaped = false;
            let closes = |c: char| {
                let closes = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            };
            let length = inside.find(closes).ok_or_else(|| self.unclosed("quote"))?;
            text += &inside[..length].replace("\\\n", "").replace("\\\"", "\"");
            self.take(length + 2);
            self.skip_space()?;
            if !self.rest.starts_with('+') {
                break;
            }
            self.take(1);
            self.skip_space()?;
        }
        Ok(Token::Quoted(normal(&text)))
    }

    /// `<<b>text</b>>`, without its tags.
    fn html(&mut self) -> Result<Token> {
        let mut text = String::new();
        let mut depth = 0;
        for (at, c) in self.rest.char_indices() {
            match c {
                '<' => depth += 1,
                '>' if depth == 1 => {
                    self.take(at + 1);
                    let words: Vec<_> = text.split_whitespace().collect();
                    return Ok(Token::Quoted(normal(&words.join(" "))));
                }
                '>' => {
                    depth -= 1;
                    text.push(' ');
                }
                _ if depth == 1 => text.push(c),
                _ => {}
            }
        }
        Err(self.unclosed("`<`"))
    }
}
