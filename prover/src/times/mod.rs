//! The times of a proof: as they are given, and as linear forms in the free names.

mod dimensions;
mod inequality;
mod space;

pub(crate) use dimensions::Dimensions;
pub(crate) use inequality::tokens;
pub(crate) use space::{Scale, Space, TOO_FINE};

use burstcheck_models::parts::Quantity;
use burstcheck_spec::BurstKind;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

/// The times to prove a protocol for. One that is neither given nor free is what `check` takes it
/// to be. If none is given and none is free, they are those that the protocol's file assumes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Times {
    /// Time to process a setup: one for all switches, or one for each from the source on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub t_setup: Vec<Quantity>,
    /// Time to configure a cross-connect, likewise.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub t_oxc: Vec<Quantity>,
    /// Propagation delay: one for all links, or one for each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub t_link: Vec<Quantity>,
    /// The most that a message may lag behind `t_link`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jitter: Option<Quantity>,
    /// The offset on the longest route.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<Quantity>,
    /// Values for the protocol's parameters.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub set: BTreeMap<String, Quantity>,
    /// The bursts that sources may open. With none, any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lengths: Vec<Length>,
    /// The names that may have any value.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub free: Vec<String>,
    /// Inequalities that those values satisfy, such as `t_link <= 2*KA_Time`.
    #[serde(rename = "where", skip_serializing_if = "Vec::is_empty")]
    pub constraints: Vec<String>,
}

/// A kind of burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Length {
    /// Its setup states its length, which is anything above 0.
    Announced,
    /// Its setup states this length.
    Exactly(Quantity),
    /// Its upper layer ends it at any instant.
    Unannounced,
}

impl Length {
    fn kind(self) -> BurstKind {
        match self {
            Length::Announced | Length::Exactly(_) => BurstKind::Announced,
            Length::Unannounced => BurstKind::Unannounced,
        }
    }
}

impl Times {
    /// Whether they leave the times to the protocol's file.
    pub fn are_unstated(&self) -> bool {
        let rest = Times { lengths: Vec::new(), constraints: Vec::new(), ..self.clone() };
        rest == Times::default()
    }

    /// Each time that is given, with the flag that gave it.
    pub(crate) fn each(&self, is_time: impl Fn(&str) -> bool) -> Vec<(String, Quantity)> {
        let lists =
            [("--t-setup ", &self.t_setup), ("--t-oxc ", &self.t_oxc), ("--t-link ", &self.t_link)];
        let mut all: Vec<(String, Quantity)> = Vec::new();
        for (flag, list) in lists {
            all.extend(list.iter().map(|&time| (flag.into(), time)));
        }
        all.extend(self.jitter.map(|time| ("--jitter ".into(), time)));
        all.extend(self.offset.map(|time| ("--offset ".into(), time)));
        let settings = self.set.iter().filter(|(name, time)| time.has_unit() || is_time(name));
        all.extend(settings.map(|(name, &time)| (format!("--set {name}="), time)));
        for length in &self.lengths {
            if let Length::Exactly(time) = length {
                all.push(("--lengths ".into(), *time));
            }
        }
        all
    }
}

impl FromStr for Length {
    type Err = String;

    /// `check`'s short and long bursts stand for all announced ones.
    fn from_str(text: &str) -> Result<Length, String> {
        match text {
            "announced" | "short" | "long" => Ok(Length::Announced),
            "unannounced" => Ok(Length::Unannounced),
            _ if text.starts_with(|c: char| c.is_ascii_digit()) => {
                text.parse().map(Length::Exactly)
            }
            _ => Err("expected announced, unannounced or a length such as 80us".into()),
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Length::Announced => f.pad("announced"),
            Length::Exactly(length) => length.fmt(f),
            Length::Unannounced => f.pad("unannounced"),
        }
    }
}

impl From<Length> for String {
    fn from(length: Length) -> String {
        length.to_string()
    }
}

impl TryFrom<String> for Length {
    type Error = String;

    fn try_from(text: String) -> Result<Length, String> {
        text.parse()
    }
}
