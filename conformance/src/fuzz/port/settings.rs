//! The settings of a port under test.

use burstcheck_spec::rules::{Pick, Scheme, Timing};
use burstcheck_spec::{Ticks, UnknownName};
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// What a port is reset to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PortSettings {
    /// When a wavelength is admissible.
    pub scheme: Scheme,
    /// Which admissible wavelength to take.
    pub pick: PickRule,
    /// How many wavelengths there are.
    pub wavelengths: u32,
    /// The switch's delays.
    pub timing: Timing,
}

impl PortSettings {
    /// A port with these settings.
    #[doc(hidden)]
    pub fn new(scheme: Scheme, pick: PickRule, wavelengths: u32, timing: Timing) -> PortSettings {
        PortSettings { scheme, pick, wavelengths, timing }
    }

    /// What stands in for a port until the first reset.
    pub(crate) fn none() -> PortSettings {
        let timing = Timing::new(Ticks(0), Ticks(0));
        PortSettings { scheme: Scheme::Jit, pick: PickRule::Any, wavelengths: 0, timing }
    }
}

/// Which wavelengths count as a right answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
pub enum PickRule {
    /// Only the one that this pick takes.
    Exactly(Pick),
    /// Every admissible one. The oracle follows the implementation's choice.
    Any,
}

impl From<Pick> for PickRule {
    fn from(pick: Pick) -> PickRule {
        PickRule::Exactly(pick)
    }
}

impl From<PickRule> for &str {
    fn from(rule: PickRule) -> Self {
        match rule {
            PickRule::Exactly(pick) => pick.name(),
            PickRule::Any => "any",
        }
    }
}

impl fmt::Display for PickRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad((*self).into())
    }
}

impl FromStr for PickRule {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<PickRule, UnknownName> {
        let names = Pick::ALL.iter().map(|pick| pick.name()).chain(["any"]);
        match text {
            "any" => Ok(PickRule::Any),
            _ => text
                .parse()
                .map(PickRule::Exactly)
                .map_err(|_| UnknownName::new("pick", text, names)),
        }
    }
}

impl TryFrom<String> for PickRule {
    type Error = UnknownName;

    fn try_from(text: String) -> Result<PickRule, UnknownName> {
        text.parse()
    }
}
