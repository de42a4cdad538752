//! Numbers as people and spreadsheets write them.

use super::options::Decimal;
use crate::error::{Error, Result, quoted};
use std::borrow::Cow;

/// Whether a cell says that there is no value.
pub(super) fn is_blank(text: &str) -> bool {
    ["", "-", "–", "—", "?", "na", "n/a", "nan", "null", "none"]
        .iter()
        .any(|blank| text.eq_ignore_ascii_case(blank))
}

/// Whether a cell is a number in some convention, perhaps with a unit of length.
pub(super) fn is_numeric(text: &str) -> bool {
    let digits = super::words::split_unit(text).0;
    read(digits, '.').is_some() || read(digits, ',').is_some()
}

fn read(text: &str, mark: char) -> Option<f64> {
    plain(text, mark)?.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Rewrites with a point for this decimal mark. The other mark, spaces and apostrophes may group
/// thousands.
fn plain(text: &str, mark: char) -> Option<Cow<'_, str>> {
    if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.' && mark == '.') {
        return Some(text.into());
    }
    let text = text.replace('−', "-");
    let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '’', '\u{a0}', '\u{202f}']).collect();
    let lead = groups[0].trim_start_matches(['-', '+']);
    let three = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    let grouped =
        (1..=3).contains(&lead.len()) && !lead.starts_with('0') && groups[1..].iter().all(three);
    if groups.len() > 1 && !grouped {
        return None;
    }
    let whole = groups.concat();
    Some(if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") }.into())
}

/// The convention of one table's numbers.
pub(crate) struct Numbers {
    /// `None` when no cell settles it.
    mark: Option<char>,
}

impl Numbers {
    /// Takes the mark from the first cell that can be read in only one way.
    pub(crate) fn infer<'a>(
        cells: impl Iterator<Item = &'a str>,
        given: Decimal,
        delimiter: char,
        notes: &mut Vec<String>,
    ) -> Numbers {
        let mut commas = false;
        let mut whole = false;
        let mut padded = false;
        let mut doubtful = None;
        let mut evidence = cells.filter_map(|cell| {
            commas |= cell.contains(',');
            match (read(cell, '.'), read(cell, ',')) {
                (Some(_), None) => Some('.'),
                (None, Some(_)) => Some(','),
                (Some(point), Some(comma)) if point != comma => {
                    doubtful.get_or_insert((cell, point, comma));
                    padded |= cell.ends_with('0');
                    None
                }
                (point, _) => {
                    whole |= point.is_some_and(|number| number != 0.0);
                    None
                }
            }
        });
        let mark = match given {
            Decimal::Point => Some('.'),
            Decimal::Comma => Some(','),
            Decimal::Auto => evidence.next().or_else(|| {
                // Semicolons hint at a country where 1.234 may be over a thousand. So does 1.200
                // beside 850: whatever pads a fraction with zeros would have written 850.000.
                if delimiter == ';' || commas || padded && whole && delimiter != ',' {
                    return None;
                }
                notes.extend(doubtful.map(|(cell, point, comma)| {
                    format!(
                        "{} is read as {point}; give --decimal comma if it is {comma}",
                        quoted(cell)
                    )
                }));
                Some('.')
            }),
        };
        if given == Decimal::Auto && mark == Some(',') {
            notes.push("numbers are read with a decimal comma".into());
        }
        Numbers { mark }
    }

    /// A number's digits with a decimal point, none of them rounded away.
    pub(crate) fn exact<'a>(&self, text: &'a str, line: usize) -> Result<Cow<'a, str>> {
        self.parse(text, line)?;
        Ok(plain(text, self.mark.unwrap_or('.')).unwrap_or_default())
    }

    pub(crate) fn parse(&self, text: &str, line: usize) -> Result<f64> {
        let cause = match (self.mark, read(text, '.'), read(text, ',')) {
            (Some('.'), Some(number), _) | (Some(','), _, Some(number)) => return Ok(number),
            (None, Some(point), Some(comma)) if point == comma => return Ok(point),
            (None, Some(point), Some(comma)) => {
                format!("may be {point} or {comma}; give --decimal point or --decimal comma")
            }
            (_, None, None) => "is not a number".into(),
            _ => "does not have the decimal mark of the other numbers".into(),
        };
        Err(Error::at(line, format!("{} {cause}", quoted(text))))
    }
}
