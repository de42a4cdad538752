//! What is checked: a mechanism, any variants of its rules, and the bounds.

use super::Variant;
use super::state::{MAX_BURSTS, MAX_LENGTH};
use crate::bounds::{MAX_TICKS, within};
use crate::{Bounds, BoundsError, Bursts, Length};
use burstcheck_spec::named_enum;
use burstcheck_spec::rules::{Rule, Scheme};
use serde::{Deserialize, Serialize};
use std::fmt;

pub(super) const MAX_CORES: u32 = 4;
pub(super) const MAX_ORDER: u32 = 2;

named_enum! {
    /// Something added to one-way signalling. Feedback and learning run under all three.
    #[non_exhaustive]
    pub enum Mechanism: "mechanism" {
        /// Korçak, Zeren and Alagöz's LWA: ACKs, NACKs and their marks.
        Learning = "learning",
        /// Their LWA-WP: a newcomer may take a booked wavelength.
        Preemption = "pre-emption",
        /// Zalesky and others' deflection routes.
        Deflection = "deflection",
    }
}

named_enum! {
    /// Which switches convert wavelengths, and so learn.
    #[non_exhaustive]
    pub enum Converting: "set of converting switches" {
        /// None of them.
        None = "none",
        /// Those with odd numbers.
        Odd = "odd",
        /// Those with even numbers.
        Even = "even",
        /// All of them.
        All = "all",
    }
}

/// Bounds that only mechanisms have. What is absent is left to the mechanism or its suite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Which switches convert.
    pub converting: Option<Converting>,
    /// Deflection routes at the source and at each core.
    pub deflection: Option<u32>,
    /// Each burst takes its route's offset, or this much more.
    pub extra_offset: Option<u32>,
    /// The ticks of a long burst.
    pub long_burst: Option<u32>,
    /// How long a switch takes to send on anything but a setup.
    pub t_relay: Option<u32>,
    /// How long a switch takes to try each further port.
    pub t_retry: Option<u32>,
}

/// One mechanism with its bounds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Instance {
    /// The mechanism.
    pub name: Mechanism,
    /// Departures from its rules.
    pub variants: Vec<Variant>,
    /// The bounds that protocols have too.
    pub bounds: Bounds,
    /// The rest.
    pub options: Options,
}

impl Instance {
    /// Why unannounced bursts are refused.
    pub const UNANNOUNCED: &str =
        "a mechanism's reservations carry their length, so no burst can be unannounced";

    /// If `bounds` allows every kind of burst, that means the two whose length is announced.
    pub fn new(
        name: Mechanism,
        variants: &[Variant],
        bounds: Bounds,
        options: Options,
    ) -> Instance {
        let variants = Variant::ALL.iter().copied().filter(|one| variants.contains(one)).collect();
        Instance { name, variants, bounds, options }
    }

    /// Such as "pre-emption with no-expiry".
    pub fn title(&self) -> String {
        let names: Vec<_> = self.variants.iter().map(|variant| variant.name()).collect();
        match names.is_empty() {
            true => self.name.to_string(),
            false => format!("{} with {}", self.name, names.join(", ")),
        }
    }

    /// The scheme, delays and lengths in force, in a line.
    pub fn settings(&self) -> String {
        let Bounds { t_setup, t_oxc, t_link, .. } = self.bounds;
        format!(
            "scheme {}, t_setup {t_setup}, t_oxc {t_oxc}, t_link {t_link}, t_relay {}, \
             extra offset {}, long burst {}",
            self.rule(),
            self.t_relay(),
            self.extra_offset(),
            self.long_burst()
        )
    }

    pub(super) fn preempts(&self) -> bool {
        self.name == Mechanism::Preemption
    }

    /// Both papers assume JET.
    pub(super) fn rule(&self) -> Rule {
        self.bounds.scheme.unwrap_or(Rule::Scheme(Scheme::Jet))
    }

    pub(super) fn converting(&self) -> Converting {
        let usual = match self.name {
            Mechanism::Deflection => Converting::All,
            _ => Converting::Even,
        };
        self.options.converting.unwrap_or(usual)
    }

    pub(super) fn order(&self) -> u32 {
        self.options.deflection.unwrap_or(u32::from(self.name == Mechanism::Deflection))
    }

    pub(super) fn extra_offset(&self) -> u32 {
        self.options.extra_offset.unwrap_or(2)
    }

    /// With the usual delays, 5 lets a burst that is passing the last core but one block a newcomer.
    pub(super) fn long_burst(&self) -> u32 {
        self.options.long_burst.unwrap_or(5)
    }

    pub(super) fn t_relay(&self) -> u32 {
        self.options.t_relay.unwrap_or(0)
    }

    pub(super) fn t_retry(&self) -> u32 {
        self.options.t_retry.unwrap_or(0)
    }

    /// The offset of the longest primary route: `t_setup` for each switch on the longest way that
    /// its bursts could take, and `t_oxc`.
    pub(super) fn offset(&self) -> u32 {
        let detour = if self.variants.contains(&Variant::PrimaryOffset) { 0 } else { self.order() };
        let switches = self.bounds.cores + 2 + detour;
        self.bounds.offset.unwrap_or(switches * self.bounds.t_setup + self.bounds.t_oxc)
    }

    pub(super) fn validate(&self) -> Result<(), BoundsError> {
        within("cores", self.bounds.cores, 1, MAX_CORES)?;
        let deflects = self.name == Mechanism::Deflection;
        within("deflection", self.order(), u32::from(deflects), MAX_ORDER)?;
        within("extra-offset", self.extra_offset(), 0, 50)?;
        within("long-burst", self.long_burst(), 2, MAX_LENGTH as u32)?;
        within("t-relay", self.t_relay(), 0, MAX_TICKS)?;
        within("t-retry", self.t_retry(), 0, 20)?;
        if let Some(conflict) = self.conflict() {
            return Err(BoundsError::Conflict(conflict));
        }
        self.bounds.validate()?;
        within("offset", self.offset(), 0, MAX_TICKS)
    }

    fn conflict(&self) -> Option<String> {
        let bounds = &self.bounds;
        let unmodelled = [
            ("closes", bounds.closes > 0),
            ("keepalive-losses", bounds.keepalive_losses > 0),
            ("queueing", bounds.queueing),
            ("no-converters (use --converting none)", bounds.no_converters),
            ("jitter", bounds.jitter > 0),
            ("a length in ticks", !bounds.exact_lengths.is_empty() || bounds.every_length),
            ("set", !bounds.parameters.is_empty()),
        ];
        if let Some((name, _)) = unmodelled.iter().find(|(_, given)| *given) {
            return Some(format!("`{name}` is modelled for protocols, and not for mechanisms"));
        }
        for variant in &self.variants {
            match variant.needs() {
                Some(Mechanism::Deflection) if self.order() > 0 => {}
                Some(needed) if needed != self.name => {
                    return Some(format!(
                        "{variant} is a variant of {needed}, not of {}",
                        self.name
                    ));
                }
                _ => {}
            }
        }
        let has = |variant| self.variants.contains(&variant);
        let conflicts = [
            (
                bounds.lengths.contains(&Length::Unannounced) && bounds.lengths != Length::ALL,
                Self::UNANNOUNCED,
            ),
            (
                bounds.slots() > MAX_BURSTS as u32,
                "a mechanism's model holds 3 bursts at once; set in-flight to 3 or less",
            ),
            (
                self.t_retry() > 0 && self.order() == 0,
                "t-retry is the time to try a deflection route, and there is none",
            ),
            (
                has(Variant::PrimaryOffset) && bounds.offset.is_some(),
                "primary-offset sets the offset, so give only one of the two",
            ),
            (
                self.preempts() && !matches!(self.rule(), Rule::Scheme(_)),
                "pre-emption is defined for the six schemes, and not for an unsafe wording",
            ),
            (
                has(Variant::ForwardVictimSetup) && has(Variant::CancelBehindSetup),
                "forward-victim-setup and cancel-behind-setup contradict each other",
            ),
            (
                has(Variant::NeverMark) && has(Variant::MarkEverywhere),
                "never-mark and mark-everywhere contradict each other",
            ),
            (
                has(Variant::LingeringCrossConnect)
                    && bounds.bursts != Bursts::Count(bounds.slots()),
                "a lingering cross-connect keeps its burst in the model, so every burst must fit \
                 at once: give 3 or fewer, and no in-flight",
            ),
        ];
        conflicts.iter().find(|(found, _)| *found).map(|(_, why)| (*why).to_owned())
    }
}

/// The size and budgets, then whatever else was chosen.
impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = format!("{}, converting {}", self.bounds, self.converting());
        let Options { extra_offset, long_burst, t_relay, t_retry, .. } = self.options;
        let chosen = [
            ("order", Some(self.order()).filter(|&order| order > 0)),
            ("extra offset", extra_offset),
            ("long burst", long_burst),
            ("t_relay", t_relay),
            ("t_retry", t_retry),
        ];
        for (name, value) in chosen {
            text.extend(value.map(|value| format!(", {name} {value}")));
        }
        f.pad(&text)
    }
}
