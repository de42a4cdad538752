//! A line of JSON as a record.

use super::record::{Cell, Key, Record};
use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, Visitor};
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;

pub(super) fn read<'a>(
    line: &'a [u8],
    record: &mut Record<'a>,
    ignored: &mut BTreeSet<String>,
) -> Result<(), String> {
    if read_plain(line, record).is_some() {
        return Ok(());
    }
    *record = Record::default();
    let text = std::str::from_utf8(line).map_err(|_| "the line is not UTF-8, as JSON must be")?;
    let mut parser = serde_json::Deserializer::from_str(text);
    let parsed = parser.deserialize_map(Object { record, ignored }).and_then(|()| parser.end());
    parsed.map_err(|error| {
        let cause = error.to_string().replace(" at line 1 column ", " at column ");
        format!("{cause}; a log has one JSON object on each line")
    })
}

/// Reads the usual line several times faster than the parser: known keys, each once, with whole
/// numbers, nulls or ASCII strings that have no escapes. It gives up on anything else.
fn read_plain<'a>(line: &'a [u8], record: &mut Record<'a>) -> Option<()> {
    let mut rest = line.strip_prefix(b"{")?;
    loop {
        let (name, after) = plain_string(unspaced(rest))?;
        let cell = &mut record.cells[Key::of_an_event(name)? as usize];
        matches!(cell, Cell::Absent).then_some(())?;
        (*cell, rest) = plain_value(unspaced(after.strip_prefix(b":")?))?;
        match rest {
            b"}" => return Some(()),
            _ => rest = rest.strip_prefix(b",")?,
        }
    }
}

#[inline]
fn unspaced(text: &[u8]) -> &[u8] {
    text.strip_prefix(b" ").unwrap_or(text)
}

#[inline]
fn plain_string(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let text = text.strip_prefix(b"\"")?;
    let length = text.iter().position(|byte| matches!(byte, b'"' | b'\\' | ..b' ' | 0x80..))?;
    Some((&text[..length], text[length..].strip_prefix(b"\"")?))
}

#[inline]
fn plain_value(text: &[u8]) -> Option<(Cell<'_>, &[u8])> {
    match text {
        [b'0', rest @ ..] => Some((Cell::Number(0), rest)),
        [b'1'..=b'9', ..] => {
            // Nineteen digits cannot overflow. A twentieth is no comma, so the caller gives up.
            let digits = text.iter().take(19).take_while(|byte| byte.is_ascii_digit());
            let (number, length) = digits.fold((0, 0), |(sum, count), digit| {
                (sum * 10 + u64::from(digit - b'0'), count + 1)
            });
            Some((Cell::Number(number), &text[length..]))
        }
        [b'n', b'u', b'l', b'l', rest @ ..] => Some((Cell::Null, rest)),
        _ => plain_string(text).map(|(string, rest)| (Cell::Text(string.into()), rest)),
    }
}

struct Object<'a, 'r> {
    record: &'r mut Record<'a>,
    ignored: &'r mut BTreeSet<String>,
}

impl<'a> Visitor<'a> for Object<'a, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<(), M::Error> {
        #[derive(serde::Deserialize)]
        struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

        while let Some(Name(name)) = map.next_key()? {
            match Key::named(&name, self.ignored).map(|key| &mut self.record.cells[key as usize]) {
                Some(cell @ Cell::Absent) => *cell = map.next_value()?,
                Some(_) => return Err(M::Error::custom(format!("`{name}` is given twice"))),
                None => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }
}

impl<'a> Deserialize<'a> for Cell<'a> {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Scalar)
    }
}

struct Scalar;

impl<'a> Visitor<'a> for Scalar {
    type Value = Cell<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number, a string or null")
    }

    fn visit_unit<E>(self) -> Result<Cell<'a>, E> {
        Ok(Cell::Null)
    }

    fn visit_u64<E>(self, number: u64) -> Result<Cell<'a>, E> {
        Ok(Cell::Number(number))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Cell<'a>, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Cell<'a>, E> {
        // Further on, the parser may have rounded a fraction away or changed the last digit.
        if number.fract() == 0.0 && (0.0..1e14).contains(&number) {
            return Ok(Cell::Number(number as u64));
        }
        self.visit_str(&format!("{number:e}"))
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Cell<'a>, E> {
        Ok(Cell::Text(Cow::Borrowed(text.as_bytes())))
    }

    fn visit_str<E>(self, text: &str) -> Result<Cell<'a>, E> {
        Ok(Cell::Text(Cow::Owned(text.as_bytes().to_vec())))
    }
}
