//! One line's values by key, in either format, and reading them as numbers and names.

use crate::text::printable;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::Display;
use std::str::FromStr;

burstcheck_spec::named_enum! {
    pub(super) enum Key: "key" {
        Op = "op",
        Port = "port",
        Id = "id",
        At = "at",
        Offset = "offset",
        Length = "length",
        Wavelength = "wavelength",
        Draw = "draw",
        Incoming = "incoming",
        Version = "version",
        Scheme = "scheme",
        Pick = "pick",
        Wavelengths = "wavelengths",
        TSetup = "t_setup",
        TOxc = "t_oxc",
        Converters = "converters",
        Switch = "switch",
    }
}

impl Key {
    /// The keys of setups and releases, by their exact names.
    #[inline]
    pub(super) fn of_an_event(name: &[u8]) -> Option<Key> {
        Some(match name {
            b"op" => Key::Op,
            b"port" => Key::Port,
            b"id" => Key::Id,
            b"at" => Key::At,
            b"offset" => Key::Offset,
            b"length" => Key::Length,
            b"wavelength" => Key::Wavelength,
            b"draw" => Key::Draw,
            b"incoming" => Key::Incoming,
            _ => return None,
        })
    }

    /// The key with this name, in any case. Other names are noted in `ignored`, up to a point.
    #[inline]
    pub(super) fn named(name: &str, ignored: &mut BTreeSet<String>) -> Option<Key> {
        let keys = || Key::ALL.iter().copied();
        let exact = keys().find(|key| key.name() == name);
        let found =
            exact.or_else(|| keys().find(|key| key.name().eq_ignore_ascii_case(name.trim())));
        if found.is_none() && ignored.len() < 20 && !name.is_empty() && !ignored.contains(name) {
            ignored.insert(printable(name, 40));
        }
        found
    }
}

#[derive(Clone, Debug, Default)]
pub(super) enum Cell<'a> {
    #[default]
    Absent,
    /// JSON's null, or an empty cell.
    Null,
    Number(u64),
    Text(Cow<'a, [u8]>),
}

#[derive(Default)]
pub(super) struct Record<'a> {
    pub(super) cells: [Cell<'a>; Key::ALL.len()],
    /// The line held no event.
    pub(super) is_blank: bool,
}

impl Record<'_> {
    #[inline]
    pub(super) fn number(&self, key: Key) -> Result<Option<u64>, String> {
        match &self.cells[key as usize] {
            Cell::Absent | Cell::Null => Ok(None),
            Cell::Number(number) => Ok(Some(*number)),
            Cell::Text(text) => whole_number(text).map(Some).ok_or_else(|| not_whole(key, text)),
        }
    }

    #[inline]
    pub(super) fn required(&self, key: Key) -> Result<u64, String> {
        self.number(key)?.ok_or_else(|| format!("`{key}` is missing"))
    }

    /// A number that may be null, but may not be left out: a misspelt key must not read as null.
    #[inline]
    pub(super) fn nullable(&self, key: Key) -> Result<Option<u64>, String> {
        match self.cells[key as usize] {
            Cell::Absent => Err(format!("`{key}` is missing; write null if there is none")),
            _ => self.number(key),
        }
    }

    #[inline]
    pub(super) fn text(&self, key: Key) -> Option<Cow<'_, [u8]>> {
        match &self.cells[key as usize] {
            Cell::Absent | Cell::Null => None,
            Cell::Number(number) => Some(number.to_string().into_bytes().into()),
            Cell::Text(text) => Some(Cow::Borrowed(text)),
        }
    }

    pub(super) fn parsed<T: FromStr<Err: Display>>(&self, key: Key) -> Result<Option<T>, String> {
        let name = self.text(key).map(|text| String::from_utf8_lossy(&text).to_lowercase());
        name.map(|name| name.parse().map_err(|error: T::Err| error.to_string())).transpose()
    }
}

/// Digits, with the ".0" that data frames add to a column that has gaps.
#[inline]
fn whole_number(text: &[u8]) -> Option<u64> {
    let digits =
        Some(text.strip_suffix(b".0").unwrap_or(text)).filter(|digits| !digits.is_empty())?;
    digits.iter().try_fold(0u64, |number, byte| {
        number.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into())
    })
}

#[cold]
fn not_whole(key: Key, text: &[u8]) -> String {
    let advice = match key {
        Key::Wavelength => "; a refusal is null, or an empty cell",
        Key::At | Key::Offset | Key::Length | Key::TSetup | Key::TOxc => {
            "; write times in a unit small enough to make them whole"
        }
        _ => "",
    };
    let text = printable(&String::from_utf8_lossy(text), 60);
    format!("`{key}` is `{text}`, not plain digits for a number from 0 to 2^64 - 1{advice}")
}
