//! The bounds of one instance: the network, its timing, its traffic and its fault budgets.

use crate::Layout;
use crate::world::{MAX_LINK, MAX_PLACES, MAX_SLOTS};
use burstcheck_spec::rules::Rule;
use burstcheck_spec::{BurstKind, Protocol, UnknownName, named_enum};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

/// The longest delay, length or offset. Countdowns are bytes, and some hold the sum of two.
pub(crate) const MAX_TICKS: u32 = 100;
const MAX_CORES: u32 = 8;
const MAX_WAVELENGTHS: u32 = 8;
const MAX_BUDGET: u32 = 200;

/// One instance to check. Times are in ticks.
///
/// The default is the smallest: one core, one burst, one wavelength and no faults.
///
/// ```
/// use burstcheck_models::{Bounds, BoundsError, Bursts, Layout, Length, Network};
/// use burstcheck_spec::{ProtocolFile, Selection};
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
/// let mut bounds = Bounds::default();
/// (bounds.layout, bounds.cores) = (Layout::Merge, 2);
/// (bounds.bursts, bounds.lengths) = (Bursts::Count(2), vec![Length::Short]);
/// assert!(Network::new(protocol.clone(), &bounds).is_ok());
///
/// bounds.wavelengths = 0;
/// assert!(matches!(Network::new(protocol, &bounds), Err(BoundsError::Range { .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Bounds {
    /// How sources and destinations attach to the line of cores.
    pub layout: Layout,
    /// Switches on the longest route.
    pub cores: u32,
    /// Bursts that the sources open between them.
    pub bursts: Bursts,
    /// The most bursts in the network at once. By default all of them, or 2 if they never stop.
    pub in_flight: Option<u32>,
    /// Wavelengths on each link out of a core.
    pub wavelengths: u32,
    /// No switch can change a burst's wavelength.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub no_converters: bool,
    /// The kinds of burst that sources may open. With all of them, those that the protocol takes.
    pub lengths: Vec<Length>,
    /// Announced lengths, in ticks, that sources may open as well.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exact_lengths: Vec<u32>,
    /// Sources may also open every length between the short and the long.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub every_length: bool,
    /// Messages that may be lost.
    pub losses: u32,
    /// Error checks that may fail, with any of the protocol's codes.
    pub errors: u32,
    /// Bursts that an upper layer, at either end, may close early.
    pub closes: u32,
    /// Keep-alives that may be lost without excusing a cut.
    pub keepalive_losses: u32,
    /// The admission rule, in place of the protocol's own.
    pub scheme: Option<Rule>,
    /// Explores every admissible wavelength. Always so for a scheme whose pick is not first-fit.
    pub any_pick: bool,
    /// Time to process a setup at a switch.
    pub t_setup: u32,
    /// Time to configure a cross-connect.
    pub t_oxc: u32,
    /// Propagation delay of every link, for light and messages alike.
    pub t_link: u32,
    /// The most that a message may lag behind `t_link`.
    pub jitter: u32,
    /// Each switch processes one setup at a time.
    pub queueing: bool,
    /// The offset on the longest route, in place of `cores * t_setup + t_oxc`. A shorter route has
    /// `t_setup` less for each switch that it skips.
    pub offset: Option<u32>,
    /// Values for the protocol's parameters, in place of the file's.
    pub parameters: BTreeMap<String, u32>,
}

/// How many bursts are opened. Written as a number or `forever`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Bursts {
    /// The sources never stop.
    Forever,
    /// Up to this many.
    #[serde(untagged)]
    Count(u32),
}

named_enum! {
    /// A kind of burst.
    #[non_exhaustive]
    pub enum Length: "length" {
        /// One tick.
        Short = "short",
        /// The protocol's `long_burst`: several keep-alive periods.
        Long = "long",
        /// Not stated in the setup. The upper layer ends it at any instant.
        Unannounced = "unannounced",
    }
}

impl Length {
    fn kind(self) -> BurstKind {
        match self {
            Length::Short | Length::Long => BurstKind::Announced,
            Length::Unannounced => BurstKind::Unannounced,
        }
    }
}

/// Why an instance cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BoundsError {
    /// A number outside its range.
    #[error("{name} must be from {least} to {most}, not {value}")]
    #[allow(missing_docs)]
    Range { name: String, value: u64, least: u32, most: u32 },
    /// A parameter that the protocol does not have.
    #[error(transparent)]
    Parameter(#[from] UnknownName),
    /// Settings that do not go together.
    #[error("{0}")]
    Conflict(String),
}

impl Default for Bounds {
    fn default() -> Bounds {
        Bounds {
            layout: Layout::Line,
            cores: 1,
            bursts: Bursts::Count(1),
            in_flight: None,
            wavelengths: 1,
            no_converters: false,
            lengths: Length::ALL.to_vec(),
            exact_lengths: Vec::new(),
            every_length: false,
            losses: 0,
            errors: 0,
            closes: 0,
            keepalive_losses: 0,
            scheme: None,
            any_pick: false,
            t_setup: 1,
            t_oxc: 1,
            t_link: 1,
            jitter: 0,
            queueing: false,
            offset: None,
            parameters: BTreeMap::new(),
        }
    }
}

impl Bounds {
    /// The least offset by equation 3.1 of the E-JIT+ dissertation, on the longest route.
    pub fn least_offset(&self) -> u32 {
        self.cores.saturating_mul(self.t_setup).saturating_add(self.t_oxc)
    }

    /// The most bursts that can be in the network at once.
    #[doc(hidden)]
    pub fn slots(&self) -> u32 {
        match self.bursts {
            Bursts::Count(count) => self.in_flight.map_or(count, |most| most.min(count)),
            Bursts::Forever => self.in_flight.unwrap_or(2),
        }
    }

    /// The same, with only the bursts that a protocol takes. Asking for another by name is an error.
    pub(crate) fn for_protocol(&self, protocol: &Protocol) -> Result<Bounds, BoundsError> {
        let mut bounds = self.clone();
        if Length::ALL.iter().all(|length| self.lengths.contains(length)) {
            bounds.lengths.retain(|length| protocol.takes(length.kind()));
        }
        let has_numbers = bounds.every_length || !bounds.exact_lengths.is_empty();
        let named = bounds.lengths.iter().map(|length| length.kind());
        let mut asked = named.chain(has_numbers.then_some(BurstKind::Announced));
        match asked.find(|&kind| !protocol.takes(kind)) {
            Some(kind) => Err(BoundsError::Conflict(format!(
                "{} takes no {kind} bursts; leave them out of lengths",
                protocol.origin()
            ))),
            None => Ok(bounds),
        }
    }

    pub(crate) fn validate(&self) -> Result<(), BoundsError> {
        within("cores", self.cores, 1, MAX_CORES)?;
        within("wavelengths", self.wavelengths, 1, MAX_WAVELENGTHS)?;
        if let Bursts::Count(count) = self.bursts {
            within("bursts", count, 1, MAX_BUDGET)?;
        }
        within("in-flight", self.in_flight.unwrap_or(1), 1, MAX_BUDGET)?;
        within("losses", self.losses, 0, MAX_BUDGET)?;
        within("errors", self.errors, 0, MAX_BUDGET)?;
        within("closes", self.closes, 0, MAX_BUDGET)?;
        within("keepalive-losses", self.keepalive_losses, 0, MAX_BUDGET)?;
        within("t-setup", self.t_setup, 0, MAX_TICKS)?;
        within("t-oxc", self.t_oxc, 0, MAX_TICKS)?;
        within("t-link", self.t_link, 1, MAX_LINK as u32)?;
        within("jitter", self.jitter, 0, MAX_TICKS)?;
        within("offset", self.offset.unwrap_or(self.least_offset()), 0, MAX_TICKS)?;
        self.exact_lengths.iter().try_for_each(|&ticks| within("a length", ticks, 1, MAX_TICKS))?;
        if self.lengths.is_empty() && self.exact_lengths.is_empty() {
            return Err(BoundsError::Conflict(
                "lengths must name at least one kind of burst".into(),
            ));
        }
        let room = (MAX_PLACES as u32 / (self.cores + 2)).min(MAX_SLOTS as u32);
        if self.slots() > room {
            return Err(BoundsError::Conflict(format!(
                "with {} the model holds {room} bursts at once, not {}; set in-flight to {room} or less",
                counted(self.cores, "core", "cores"),
                self.slots()
            )));
        }
        Ok(())
    }
}

pub(crate) fn within(
    name: &str,
    value: impl Into<u64>,
    least: u32,
    most: u32,
) -> Result<(), BoundsError> {
    let value = value.into();
    match (u64::from(least)..=u64::from(most)).contains(&value) {
        true => Ok(()),
        false => Err(BoundsError::Range { name: name.to_owned(), value, least, most }),
    }
}

fn counted(count: u32, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The size and budgets, then whatever else differs from the default.
impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let usual = Bounds::default();
        let mut parts = vec![self.layout.to_string(), counted(self.cores, "core", "cores")];
        parts.push(match self.bursts {
            Bursts::Count(count) if count == self.slots() => counted(count, "burst", "bursts"),
            Bursts::Count(count) => format!("{count} bursts ({} at once)", self.slots()),
            Bursts::Forever => format!("bursts for ever ({} at once)", self.slots()),
        });
        parts.push(counted(self.wavelengths, "wavelength", "wavelengths"));
        parts.extend(self.no_converters.then(|| "no converters".into()));
        let budgets = [
            (self.losses, "loss", "losses"),
            (self.errors, "error", "errors"),
            (self.closes, "close", "closes"),
            (self.keepalive_losses, "lost keep-alive", "lost keep-alives"),
        ];
        if budgets.iter().all(|budget| budget.0 == 0) {
            parts.push("no faults".into());
        }
        parts.extend(
            budgets
                .iter()
                .filter(|budget| budget.0 > 0)
                .map(|&(n, one, many)| counted(n, one, many)),
        );
        let exact = self.exact_lengths.iter().map(|ticks| format!("length {ticks}"));
        if Length::ALL.iter().all(|length| self.lengths.contains(length)) {
            parts.extend(exact.map(|length| format!("also {length}")));
        } else {
            let names: Vec<_> = exact.chain(self.lengths.iter().map(Length::to_string)).collect();
            parts.push(format!("only {}", names.join(" and ")));
        }
        parts.extend(self.every_length.then(|| "every length".into()));
        parts.extend(self.scheme.map(|scheme| format!("scheme {scheme}")));
        parts.extend(self.any_pick.then(|| "any pick".into()));
        parts.extend(self.queueing.then(|| "queueing".into()));
        let times = [
            ("t_setup", self.t_setup, usual.t_setup),
            ("t_oxc", self.t_oxc, usual.t_oxc),
            ("t_link", self.t_link, usual.t_link),
            ("jitter", self.jitter, usual.jitter),
        ];
        parts.extend(
            times
                .iter()
                .filter(|time| time.1 != time.2)
                .map(|(name, value, _)| format!("{name} {value}")),
        );
        parts.extend(self.offset.map(|offset| format!("offset {offset}")));
        parts.extend(self.parameters.iter().map(|(name, value)| format!("{name} {value}")));
        f.pad(&parts.join(", "))
    }
}

impl Bursts {
    /// What a state starts with. For ever is a budget of 1 that is never spent.
    pub(crate) fn budget(self) -> u8 {
        match self {
            Bursts::Count(count) => count as u8,
            Bursts::Forever => 1,
        }
    }
}

impl FromStr for Bursts {
    type Err = String;

    fn from_str(text: &str) -> Result<Bursts, String> {
        match text {
            "forever" => Ok(Bursts::Forever),
            _ => {
                text.parse().map(Bursts::Count).map_err(|_| "expected a number or `forever`".into())
            }
        }
    }
}

impl fmt::Display for Bursts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Bursts::Forever => f.pad("forever"),
            Bursts::Count(count) => count.fmt(f),
        }
    }
}
