//! What a setup asks of a port.

use super::span::{Need, Span};
use crate::arithmetic::{Arithmetic, Overflow};
use crate::{BurstId, Ticks, Value};

/// The two delays of a switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Timing {
    /// Time to process a setup message.
    pub t_setup: Ticks,
    /// Time to configure a cross-connect.
    pub t_oxc: Ticks,
}

impl Timing {
    /// A switch with these delays. Either may be zero.
    pub const fn new(t_setup: Ticks, t_oxc: Ticks) -> Self {
        Timing { t_setup, t_oxc }
    }
}

/// A setup message as a port sees it.
///
/// ```
/// use burstcheck_spec::rules::{Claim, End, Interval, Overflow, Setup, Timing};
/// use burstcheck_spec::{BurstId, Ticks};
///
/// let timing = Timing::new(Ticks(1), Ticks(2));
/// let setup = |offset| Setup::new(BurstId(1), Ticks(10), Ticks(offset), Some(Ticks(7)));
/// let claim: Claim = setup(5).claim(timing)?.unwrap();
/// assert_eq!(claim.interval, Interval { from: Ticks(13), end: End::At(Ticks(22)) });
/// assert_eq!(setup(2).claim(timing), Ok(None));
/// assert_eq!(setup(u64::MAX).claim(timing), Err(Overflow));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Setup {
    /// The burst's label.
    pub id: BurstId,
    /// When the setup arrives.
    pub at: Ticks,
    /// How long after `at` the first bit arrives.
    pub offset: Ticks,
    /// The burst's length, if announced.
    pub length: Option<Ticks>,
}

/// When a reservation ends. An open end is later than every instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum End {
    /// The instant after the last bit.
    At(Ticks),
    /// Unannounced: the reservation lasts until it is released.
    Open,
}

/// The half-open interval `[from, end)` for which a burst needs a wavelength.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    /// When the switch must start configuring.
    pub from: Ticks,
    /// When the burst has passed.
    pub end: End,
}

/// A timely setup, with the instants that the rules compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// When the setup arrives.
    pub at: Ticks,
    /// When it has been processed.
    pub processed: Ticks,
    /// When the first bit arrives.
    pub first: Ticks,
    /// What it would reserve.
    pub interval: Interval,
}

impl Setup {
    /// A setup for burst `id`. A `length` of `None` is unannounced.
    pub const fn new(id: BurstId, at: Ticks, offset: Ticks, length: Option<Ticks>) -> Self {
        Setup { id, at, offset, length }
    }

    /// What this setup claims, or `None` if it is too late: `offset < t_setup + t_oxc`.
    #[inline]
    pub fn claim(&self, timing: Timing) -> Result<Option<Claim>, Overflow> {
        let length = self.length.map_or(End::Open, End::At);
        let setup = [End::At(self.at), End::At(self.offset), length];
        let need = Need::of_setup(&Instants, setup, [timing.t_setup, timing.t_oxc].map(End::At))?;
        Ok(need.map(|need| Claim {
            at: need.at.ticks(),
            processed: need.processed.ticks(),
            first: need.first.ticks(),
            interval: Interval { from: need.span.from.ticks(), end: need.span.end },
        }))
    }
}

impl Claim {
    #[inline]
    pub(super) fn need(&self) -> Need<End> {
        let [at, processed, first] = [self.at, self.processed, self.first].map(End::At);
        Need { at, processed, first, span: self.interval.span() }
    }
}

impl Interval {
    /// Whether the reservation has yet to finish at instant `at`.
    #[inline]
    pub fn is_live(&self, at: Ticks) -> bool {
        self.span().is_live(&Instants, End::At(at))
    }

    /// Whether each interval starts before the other ends.
    #[inline]
    pub fn overlaps(&self, other: &Interval) -> bool {
        self.span().overlaps(&Instants, &other.span())
    }

    #[inline]
    pub(super) fn span(&self) -> Span<End> {
        Span { from: End::At(self.from), end: self.end }
    }
}

impl End {
    #[inline]
    fn ticks(self) -> Ticks {
        match self {
            End::At(ticks) => ticks,
            End::Open => unreachable!("arithmetic takes and gives only numbers"),
        }
    }
}

/// The arithmetic of [`End`]s, in which a port may use every tick that fits in 64 bits.
pub(super) struct Instants;

impl Arithmetic for Instants {
    type Value = End;
    type Duration = Ticks;

    const NONE: End = End::Open;

    #[inline]
    fn number(&self, number: u64) -> End {
        End::At(Ticks(number))
    }

    #[inline]
    fn duration(number: End) -> Ticks {
        number.ticks()
    }

    fn plain(&self, value: End) -> Value {
        match value {
            End::At(ticks) => Value(ticks.0),
            End::Open => Value::NONE,
        }
    }

    #[inline]
    fn at_most(&self, left: End, right: End) -> bool {
        left <= right
    }

    #[inline]
    fn add(&self, left: End, right: End) -> Result<End, Overflow> {
        left.ticks().checked_add(right.ticks()).map(End::At).ok_or(Overflow)
    }

    #[inline]
    fn subtract(&self, left: End, right: End) -> End {
        self.number(left.ticks().0.saturating_sub(right.ticks().0))
    }

    #[inline]
    fn multiply(&self, left: End, right: End) -> Result<End, Overflow> {
        Ok(self.number(left.ticks().0.checked_mul(right.ticks().0).ok_or(Overflow)?))
    }
}
