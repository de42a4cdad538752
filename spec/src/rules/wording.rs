//! Readings of the published rules that are unsafe, kept so that the checker can refute them.

use super::request::Instants;
use super::span::{Need, Span, free_by, live};
use super::{Claim, Interval, Pick, Scheme};
use crate::UnknownName;
use crate::arithmetic::Arithmetic;
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

crate::named_enum! {
    /// An unsafe reading of a scheme.
    #[non_exhaustive]
    pub enum Wording: "wording" {
        /// JIT+ admitting on one of its two conditions (E-JIT+ dissertation 3.2.3).
        JitPlusEither = "jit+either",
        /// E-JIT+ comparing the burst's end with the horizon, as the examples of 3.3.2 do.
        EJitPlusEnd = "e-jit+end",
        /// E-JIT+ comparing the first bit with the horizon, which leaves no time to configure.
        EJitPlusNoOxc = "e-jit+no-oxc",
    }
}

/// The admission rule that a core runs: a scheme, or an unsafe wording of one.
///
/// ```
/// use burstcheck_spec::rules::{End, Interval, Rule, Scheme, Setup, Timing, Wording};
/// use burstcheck_spec::{BurstId, Ticks};
///
/// // The cross-connect would have to move at 13, under a burst that lasts until 14.
/// let setup = Setup::new(BurstId(2), Ticks(10), Ticks(5), Some(Ticks(7)));
/// let claim = setup.claim(Timing::new(Ticks(1), Ticks(2)))?.unwrap();
/// let booked = [Interval { from: Ticks(0), end: End::At(Ticks(14)) }];
/// assert!(!Rule::Scheme(Scheme::EJitPlus).admits(&claim, &booked));
/// assert!(Rule::Wording(Wording::EJitPlusNoOxc).admits(&claim, &booked));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Rule {
    /// One of the six schemes.
    Scheme(Scheme),
    /// A reading that the checker refutes.
    Wording(Wording),
}

impl Rule {
    /// Whether a wavelength that holds `booked` may also take `claim`.
    pub fn admits(self, claim: &Claim, booked: &[Interval]) -> bool {
        self.admits_in(&Instants, &claim.need(), booked.iter().map(Interval::span))
    }

    /// As [`Rule::admits`], in any arithmetic.
    #[doc(hidden)]
    #[inline]
    pub fn admits_in<V: Copy>(
        self,
        time: &impl Arithmetic<Value = V>,
        need: &Need<V>,
        mut booked: impl Iterator<Item = Span<V>> + Clone,
    ) -> bool {
        match self {
            Rule::Scheme(scheme) => scheme.admits_in(time, need, booked),
            Rule::Wording(Wording::JitPlusEither) => {
                free_by(time, booked.clone(), need.span.from) || live(time, booked, need.at) <= 1
            }
            Rule::Wording(Wording::EJitPlusEnd) => {
                live(time, booked.clone(), need.at) == 0
                    || booked.all(|other| time.less(other.end, need.span.end))
            }
            Rule::Wording(Wording::EJitPlusNoOxc) => free_by(time, booked, need.first),
        }
    }

    /// Whether the wavelength is taken as soon as the setup is processed, not just before the burst.
    pub fn is_immediate(self) -> bool {
        matches!(self, Rule::Scheme(scheme) if scheme.facts().is_immediate())
    }

    /// The pick that goes with this rule.
    pub fn default_pick(self) -> Pick {
        match self {
            Rule::Scheme(scheme) => scheme.default_pick(),
            Rule::Wording(_) => Pick::FirstFit,
        }
    }

    /// The name used in files, flags and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Rule::Scheme(scheme) => scheme.name(),
            Rule::Wording(wording) => wording.name(),
        }
    }

    fn all() -> impl Iterator<Item = Rule> {
        let schemes = Scheme::ALL.iter().copied().map(Rule::Scheme);
        schemes.chain(Wording::ALL.iter().copied().map(Rule::Wording))
    }
}

impl From<Scheme> for Rule {
    fn from(scheme: Scheme) -> Self {
        Rule::Scheme(scheme)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Rule {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let found = Rule::all().find(|rule| rule.name() == text);
        found.ok_or_else(|| UnknownName::new("scheme", text, Rule::all().map(Rule::name)))
    }
}

impl From<Rule> for String {
    fn from(rule: Rule) -> String {
        rule.name().to_owned()
    }
}

impl TryFrom<String> for Rule {
    type Error = UnknownName;

    fn try_from(text: String) -> Result<Self, UnknownName> {
        text.parse()
    }
}
