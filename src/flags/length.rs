//! One item of `--lengths`.

use burstcheck_models::{Bounds, Length};
use burstcheck_spec::UnknownName;
use serde::Deserialize;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub(super) enum LengthChoice {
    Named(Length),
    Ticks(u32),
    /// From the short to the long.
    Every,
}

impl LengthChoice {
    pub(super) fn add_to(self, bounds: &mut Bounds) {
        match self {
            LengthChoice::Named(length) => bounds.lengths.push(length),
            LengthChoice::Ticks(ticks) => bounds.exact_lengths.push(ticks),
            LengthChoice::Every => {
                bounds.lengths.extend([Length::Short, Length::Long]);
                bounds.every_length = true;
            }
        }
    }
}

impl FromStr for LengthChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if !text.starts_with(char::is_alphabetic) {
            return text
                .parse()
                .map(Self::Ticks)
                .map_err(|_| "expected a whole number of ticks".into());
        }
        let every = (text == "every").then_some(Self::Every);
        every.or(text.parse().ok().map(Self::Named)).ok_or_else(|| {
            let names = Length::ALL.iter().map(|length| length.name()).chain(["every"]);
            format!("{}, or a number of ticks", UnknownName::new("length", text, names))
        })
    }
}

impl TryFrom<toml::Value> for LengthChoice {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        value.as_str().map_or(value.to_string(), str::to_owned).parse()
    }
}
