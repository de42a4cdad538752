//! Exact times, with or without a unit.

use num_traits::{CheckedDiv, CheckedMul};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// An exact rational number.
pub type Fraction = num_rational::Ratio<i128>;

/// Each unit, and how many of it make a second.
const UNITS: [(&str, i128); 5] =
    [("s", 1), ("ms", 1_000), ("us", 1_000_000), ("ns", 1_000_000_000), ("ps", 1_000_000_000_000)];
/// The parts of what is read stay below this, so that a product with a count of ticks fits.
const LARGEST: i128 = 1 << 62;

/// A duration such as `12.5us`, or a bare number such as `3` or `1/2`, which as a time counts ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "Written")]
pub struct Quantity {
    value: Fraction,
    has_unit: bool,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a whole number, or a time in quotes such as \"12.5us\"")]
enum Written {
    Whole(u64),
    Text(String),
}

impl Quantity {
    /// With a unit, `value` is in seconds.
    #[doc(hidden)]
    pub fn new(value: Fraction, has_unit: bool) -> Quantity {
        Quantity { value, has_unit }
    }

    /// The number, or the duration in seconds.
    #[doc(hidden)]
    pub fn value(self) -> Fraction {
        self.value
    }

    /// Whether it is a duration.
    pub fn has_unit(self) -> bool {
        self.has_unit
    }

    /// A multiple of it.
    #[doc(hidden)]
    pub fn times(self, factor: Fraction) -> Quantity {
        Quantity { value: self.value * factor, ..self }
    }

    /// The least whole number by which it must be multiplied to be written as a decimal.
    #[doc(hidden)]
    pub fn decimal_factor(self) -> i128 {
        let mut rest = *self.value.denom();
        for prime in [2, 5] {
            while rest % prime == 0 {
                rest /= prime;
            }
        }
        rest
    }
}

fn decimal(text: &str) -> Option<Fraction> {
    let (whole, places) = text.split_once('.').unwrap_or((text, ""));
    let digits = [whole, places].concat();
    let number =
        digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    Some(Fraction::new(number, 10i128.checked_pow(places.len() as u32)?))
}

impl FromStr for Quantity {
    type Err = String;

    fn from_str(text: &str) -> Result<Quantity, String> {
        let text = text.trim().replace(['µ', 'μ'], "u");
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let (above, below) = number.split_once('/').unwrap_or((number, "1"));
        let per_second = UNITS.iter().find(|(name, _)| *name == unit).map(|&(_, count)| count);
        let value = || {
            let per_second = Fraction::from(per_second.or(unit.is_empty().then_some(1))?);
            decimal(above.trim())?.checked_div(&decimal(below.trim())?.checked_mul(&per_second)?)
        };
        let value = value().ok_or(
            "expected a duration such as 12.5us (s, ms, us, ns or ps), or a number of ticks",
        )?;
        match *value.numer() < LARGEST && *value.denom() < LARGEST {
            true => Ok(Quantity { value, has_unit: per_second.is_some() }),
            false => Err("it has too many digits for exact arithmetic".into()),
        }
    }
}

/// In the largest unit of which it is at least one, and as a decimal if it is one.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let in_unit = |&(name, count): &(&'static str, i128)| {
            Some((self.value.checked_mul(&count.into())?, name))
        };
        let is_readable = |(value, _): &(Fraction, &str)| *value >= 1.into() || *value == 0.into();
        let (value, unit) = match self.has_unit {
            true => UNITS.iter().filter_map(in_unit).find(is_readable).unwrap_or((self.value, "s")),
            false => (self.value, ""),
        };
        let scaled =
            |places: u32| Some((value.checked_mul(&10i128.pow(places).into())?, places as usize));
        match (0..30).filter_map(scaled).find(|(scaled, _)| scaled.is_integer()) {
            Some((scaled, places @ 1..)) => {
                let digits = format!("{:0width$}", scaled.to_integer().abs(), width = places + 1);
                let (whole, rest) = digits.split_at(digits.len() - places);
                let sign = if value < 0.into() { "-" } else { "" };
                f.pad(&format!("{sign}{whole}.{rest}{unit}"))
            }
            _ => f.pad(&format!("{value}{unit}")),
        }
    }
}

impl From<Quantity> for String {
    fn from(quantity: Quantity) -> String {
        quantity.to_string()
    }
}

impl TryFrom<Written> for Quantity {
    type Error = String;

    fn try_from(written: Written) -> Result<Quantity, String> {
        match written {
            Written::Whole(number) => number.to_string().parse(),
            Written::Text(text) => text.parse(),
        }
    }
}
