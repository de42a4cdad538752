//! What an observer of a run sees.

use burstcheck_engine::{BurstId, Setup, Ticks, Wavelength};

pub(crate) type Observer<'a> = dyn FnMut(&Step) + Send + 'a;

/// Why a burst was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cause {
    /// No wavelength of the port was admissible.
    NoWavelength,
    /// Some wavelength was, but not the burst's own, and no converter was free.
    NoConverter,
    /// The offset had shrunk below `t_setup + t_oxc`.
    Late,
    /// Another burst took its reservation.
    Preempted,
    /// Some wavelength was admissible, but the port kept it for other bursts.
    Withheld,
    /// No switch refused it, yet some of its light was dropped or its source stopped early.
    Cut,
    /// Its light and another burst's were on one wavelength at once.
    Collided,
    /// Some of its light reached another destination.
    Misdelivered,
    /// No switch refused it, yet its source never sent it.
    Unsent,
}

impl Cause {
    pub(crate) const ALL: [Cause; 9] = [
        Cause::NoWavelength,
        Cause::NoConverter,
        Cause::Late,
        Cause::Preempted,
        Cause::Withheld,
        Cause::Cut,
        Cause::Collided,
        Cause::Misdelivered,
        Cause::Unsent,
    ];

    /// The name used in results.
    pub fn name(self) -> &'static str {
        match self {
            Cause::NoWavelength => "no-wavelength",
            Cause::NoConverter => "no-converter",
            Cause::Late => "late",
            Cause::Preempted => "pre-empted",
            Cause::Withheld => "withheld",
            Cause::Cut => "cut",
            Cause::Collided => "collided",
            Cause::Misdelivered => "misdelivered",
            Cause::Unsent => "unsent",
        }
    }
}

/// One change at an output port. Steps come in order of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// A port decided a setup.
    Setup(Decision),
    /// A reject, a release, a pre-emption or a cancellation ended a reservation.
    Release {
        /// The fibre that the port feeds.
        fibre: usize,
        /// The burst.
        id: BurstId,
        /// When.
        at: Ticks,
    },
    /// New data reached a source that assembles or resends.
    #[non_exhaustive]
    Packet {
        /// Its index among the network's flows.
        flow: usize,
        /// When.
        at: Ticks,
        /// The time that it takes to send.
        length: Ticks,
        /// The queue's turn, or its first timer's end, is `turn / 2^32` of the way into a period.
        turn: u32,
    },
}

/// A setup at a port, and what came of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The fibre that the port feeds.
    pub fibre: usize,
    /// The burst's index among the network's flows.
    pub flow: usize,
    /// Its index among the scenario's classes.
    pub class: usize,
    /// What the port was told. Bursts are numbered from 0 in order of arrival.
    pub setup: Setup,
    /// The burst's length, announced or not.
    pub length: Ticks,
    /// The wavelength that it comes on. At the ingress switch it may start on any.
    pub incoming: Option<Wavelength>,
    /// The random number given to the pick.
    pub draw: u64,
    /// The wavelength reserved, or why there was none.
    pub outcome: Result<Wavelength, Cause>,
    /// Whether the results count this burst, which they do not during warm-up and cool-down.
    pub counted: bool,
}
