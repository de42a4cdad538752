//! When each scheme admits a burst to a wavelength.

use super::{Claim, End, Interval};
use crate::Ticks;

crate::named_enum! {
    /// A wavelength reservation scheme.
    #[non_exhaustive]
    pub enum Scheme: "scheme" {
        /// Just-In-Time (Teng 2.1.1): the wavelength is free when the setup arrives.
        Jit = "jit",
        /// Enhanced JIT (E-JIT+ dissertation 3.2.4): it is free once the setup is processed.
        EJit = "e-jit",
        /// JIT+ (Teng 2.1.4): as Horizon, with at most two reservations on a wavelength.
        JitPlus = "jit+",
        /// E-JIT+ (dissertation 3.3.2): as JIT+, with any number of reservations.
        EJitPlus = "e-jit+",
        /// Horizon (Teng 2.1.2): the burst comes after everything booked.
        Horizon = "horizon",
        /// Just-Enough-Time (Teng 2.1.2): the burst overlaps nothing booked, so it may fill a void.
        Jet = "jet",
    }
}

impl Scheme {
    /// Whether a wavelength that holds `booked` may also take `claim`.
    pub fn admits(self, claim: &Claim, booked: &[Interval]) -> bool {
        let free_by = |instant: Ticks| horizon(booked) <= End::At(instant);
        match self {
            Scheme::Jit => free_by(claim.at),
            Scheme::EJit => free_by(claim.processed),
            Scheme::JitPlus => free_by(claim.interval.from) && live(booked, claim.at) <= 1,
            Scheme::EJitPlus | Scheme::Horizon => free_by(claim.interval.from),
            Scheme::Jet => !booked.iter().any(|other| other.overlaps(&claim.interval)),
        }
    }
}

/// The latest end booked on a wavelength, or 0.
pub(super) fn horizon(booked: &[Interval]) -> End {
    booked.iter().map(|other| other.end).max().unwrap_or(End::At(Ticks(0)))
}

/// How many reservations have yet to finish at instant `at`.
pub(super) fn live(booked: &[Interval], at: Ticks) -> usize {
    booked.iter().filter(|other| other.is_live(at)).count()
}
