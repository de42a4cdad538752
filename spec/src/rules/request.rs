//! What a setup asks of a port.

use crate::{BurstId, Ticks};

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

/// A time that does not fit in 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a time does not fit in 64 bits")]
pub struct Overflow;

impl Setup {
    /// A setup for burst `id`. A `length` of `None` is unannounced.
    pub const fn new(id: BurstId, at: Ticks, offset: Ticks, length: Option<Ticks>) -> Self {
        Setup { id, at, offset, length }
    }

    /// What this setup claims, or `None` if it is too late: `offset < t_setup + t_oxc`.
    #[inline]
    pub fn claim(&self, timing: Timing) -> Result<Option<Claim>, Overflow> {
        let first = self.at.checked_add(self.offset).ok_or(Overflow)?;
        let end = match self.length {
            Some(length) => End::At(first.checked_add(length).ok_or(Overflow)?),
            None => End::Open,
        };
        let needed = timing.t_setup.checked_add(timing.t_oxc);
        if needed.is_none_or(|needed| self.offset < needed) {
            return Ok(None);
        }
        Ok(Some(Claim {
            at: self.at,
            processed: Ticks(self.at.0 + timing.t_setup.0),
            first,
            interval: Interval { from: Ticks(first.0 - timing.t_oxc.0), end },
        }))
    }
}

impl Interval {
    /// Whether the reservation has yet to finish at instant `at`.
    #[inline]
    pub fn is_live(&self, at: Ticks) -> bool {
        self.end > End::At(at)
    }

    /// Whether each interval starts before the other ends.
    #[inline]
    pub fn overlaps(&self, other: &Interval) -> bool {
        End::At(self.from) < other.end && End::At(other.from) < self.end
    }
}
