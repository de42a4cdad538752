//! When each scheme admits a burst to a wavelength.

use super::request::Instants;
use super::span::{Need, Span, free_by, live};
use super::{Claim, Interval};
use crate::arithmetic::Arithmetic;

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
        self.admits_in(&Instants, &claim.need(), booked.iter().map(Interval::span))
    }

    #[inline]
    pub(super) fn admits_in<V: Copy>(
        self,
        time: &impl Arithmetic<Value = V>,
        need: &Need<V>,
        mut booked: impl Iterator<Item = Span<V>> + Clone,
    ) -> bool {
        let free_by = |instant| free_by(time, booked.clone(), instant);
        match self {
            Scheme::Jit => free_by(need.at),
            Scheme::EJit => free_by(need.processed),
            Scheme::JitPlus => free_by(need.span.from) && live(time, booked, need.at) <= 1,
            Scheme::EJitPlus | Scheme::Horizon => free_by(need.span.from),
            Scheme::Jet => !booked.any(|other| other.overlaps(time, &need.span)),
        }
    }
}
