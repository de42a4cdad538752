//! Testing a port that holds classes of traffic to loss thresholds.

mod explain;
mod generate;
mod referee;
mod simpler;
pub(super) mod wire;

pub(super) use referee::Referee;

use super::campaign::{self, Goal};
use super::{Fault, Options, PortSettings, Report};
use burstcheck_spec::qos::{Draws, Outcome, Policy, QosScheme};
use burstcheck_spec::rules::Setup;
use burstcheck_spec::{BurstId, Ticks, Wavelength};

/// The scheduler of one port with classes. Between resets, time never goes back and no label
/// repeats.
///
/// ```
/// use burstcheck_conformance::fuzz::qos::{Answer, QosScheduler, random};
/// use burstcheck_conformance::fuzz::{Fault, Options, PortSettings, Verdict};
/// use burstcheck_spec::qos::{Draws, Policy, QosScheme};
/// use burstcheck_spec::{BurstId, Ticks, rules::Setup};
///
/// struct DropsEverything;
///
/// impl QosScheduler for DropsEverything {
///     fn reset(&mut self, _: &PortSettings, _: &Policy) -> Result<(), Fault> { Ok(()) }
///     fn setup(&mut self, _: &Setup, _: usize, _: Draws) -> Result<Answer, Fault> {
///         Ok(Answer { wavelength: None, preempts: None })
///     }
///     fn release(&mut self, _: BurstId, _: Ticks) -> Result<(), Fault> { Ok(()) }
/// }
///
/// let report = random(&mut DropsEverything, &[QosScheme::Rps], &Options::default());
/// assert_eq!(report.verdict, Verdict::Diverges);
/// ```
pub trait QosScheduler {
    /// Forgets everything, the counts too, and becomes an empty port.
    fn reset(&mut self, port: &PortSettings, policy: &Policy) -> Result<(), Fault>;

    /// Decides a setup of a class.
    fn setup(&mut self, setup: &Setup, class: usize, draws: Draws) -> Result<Answer, Fault>;

    /// Forgets a burst's reservation. An unknown or finished burst must change nothing.
    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault>;

    /// Drops whatever a reset might wrongly leave, so that a counterexample stands on its own.
    fn restart(&mut self) {}

    /// Reports a fault that came after the last answer.
    fn settle(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}

/// A scheduler's decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Answer {
    /// The wavelength taken, or `None` if the burst is dropped.
    pub wavelength: Option<Wavelength>,
    /// The burst that it pre-empts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preempts: Option<BurstId>,
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Answer {
        Answer { wavelength: outcome.wavelength(), preempts: outcome.victim() }
    }
}

/// Tests a scheduler on random operations under each of `schemes` (all, if it is empty), and
/// shrinks the first divergence.
pub fn random(subject: &mut impl QosScheduler, schemes: &[QosScheme], options: &Options) -> Report {
    let schemes = if schemes.is_empty() { QosScheme::ALL } else { schemes };
    let mut generator = generate::Generator::new(schemes, options);
    let next = |referee: &Referee<_>| Some(generator.next(referee.oracle()));
    campaign::run(&mut Referee::new(subject), options, Goal::Sample, next)
}
