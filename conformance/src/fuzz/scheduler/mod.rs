//! Testing the scheduler of one output port.

mod enumerate;
pub(crate) mod explain;
mod generate;
mod reached;
mod referee;
pub(super) mod simpler;
pub(super) mod wire;

pub(super) use referee::Referee;

use super::campaign::{self, Goal};
use super::{Fault, Options, Report};
use burstcheck_spec::rules::{Pick, Scheme, Setup, Timing};
use burstcheck_spec::{BurstId, Ticks, UnknownName, Wavelength};
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// The scheduler of one output port. Between resets, time never goes back.
///
/// ```
/// use burstcheck_conformance::fuzz::*;
/// use burstcheck_spec::rules::{Scheme, Setup};
/// use burstcheck_spec::{BurstId, Ticks, Wavelength};
///
/// /// Gives every burst the last wavelength, even if it is taken.
/// struct Careless(u32);
///
/// impl Scheduler for Careless {
///     fn reset(&mut self, port: &PortSettings) -> Result<(), Fault> {
///         self.0 = port.wavelengths.checked_sub(1).ok_or(Fault::new("no wavelengths"))?;
///         Ok(())
///     }
///     fn setup(&mut self, _: &Setup, _: u64) -> Result<Option<Wavelength>, Fault> {
///         Ok(Some(Wavelength(self.0)))
///     }
///     fn release(&mut self, _: BurstId, _: Ticks) -> Result<(), Fault> { Ok(()) }
/// }
///
/// let options = Options::default().scheme(Scheme::Jet).pick(PickRule::Any).seed(7);
/// assert_eq!(every_sequence(&mut Careless(0), 2, &options).verdict, Verdict::Diverges);
/// let report: Report = schedulers(&mut Careless(0), &options);
/// let found: Counterexample = report.counterexample.unwrap();
///
/// // A divergence can be saved, and tried again after a repair.
/// let saved = Saved::read(found.to_json().as_bytes())?;
/// assert_eq!(saved.replay_scheduler(&mut Careless(0))?.verdict, Verdict::Diverges);
/// # Ok::<(), SavedError>(())
/// ```
pub trait Scheduler {
    /// Forgets everything and becomes an empty port with these settings.
    fn reset(&mut self, port: &PortSettings) -> Result<(), Fault>;

    /// Decides a setup: the wavelength taken, or `None`. `draw` is for [`Pick::Random`].
    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Fault>;

    /// Forgets a burst's reservation. An unknown or finished burst must change nothing.
    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault>;

    /// Drops whatever a reset might wrongly leave, so that a counterexample stands on its own.
    fn restart(&mut self) {}

    /// Reports a fault that came after the last answer.
    fn settle(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}

/// Tests a scheduler on random operations, and shrinks the first divergence.
pub fn schedulers(scheduler: &mut impl Scheduler, options: &Options) -> Report {
    let mut generator = generate::Generator::new(options);
    let next = |referee: &Referee<_>| Some(generator.next(referee.oracle()));
    campaign::run(&mut Referee::new(scheduler), options, Goal::Sample, next)
}

/// Tests a scheduler on every sequence of `depth` requests from a small alphabet, on ports of one
/// and two wavelengths. Each step of `depth` multiplies the work by about 17.
pub fn every_sequence(scheduler: &mut impl Scheduler, depth: usize, options: &Options) -> Report {
    let mut operations = enumerate::operations(options, depth);
    campaign::run(&mut Referee::new(scheduler), options, Goal::Exhaust, |_| operations.next())
}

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
