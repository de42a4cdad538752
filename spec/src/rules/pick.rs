//! Which of the admissible wavelengths a port takes.

use super::{Claim, End, Interval};
use crate::{Ticks, Wavelength};
use std::cmp::Reverse;

crate::named_enum! {
    /// A way to choose among admissible wavelengths. Ties go to the lowest index.
    ///
    /// A burst falls in a void, which starts at the latest end at or before its `from` (or 0) and
    /// stops at the `from` of the next reservation (or never).
    #[non_exhaustive]
    pub enum Pick: "pick" {
        /// The lowest index.
        FirstFit = "first-fit",
        /// Latest available unused channel: the void that starts latest.
        Lauc = "lauc",
        /// The admissible wavelength at position `draw` modulo their number.
        Random = "random",
        /// Minimum ending void: the void that stops soonest; among those that never stop, `lauc`.
        MinEv = "min-ev",
        /// The shortest void; among those that never stop, `lauc`.
        BestFit = "best-fit",
        /// The first after the wavelength that was reserved last, going round (Teng 2.1.4).
        NextFit = "next-fit",
    }
}

impl Pick {
    /// Chooses among the admissible wavelengths, given in order with what each holds. `last` is
    /// the wavelength that the port reserved last.
    pub(crate) fn choose(
        self,
        claim: &Claim,
        admissible: &[(Wavelength, Vec<Interval>)],
        draw: u64,
        last: Option<Wavelength>,
    ) -> Option<Wavelength> {
        let voids = admissible.iter().map(|(w, booked)| (*w, Void::around(claim, booked)));
        let chosen = match self {
            Pick::FirstFit => voids.min_by_key(|(w, _)| *w),
            Pick::NextFit => voids.min_by_key(|(w, _)| (Some(*w) <= last, *w)),
            Pick::Lauc => voids.min_by_key(|(_, void)| Reverse(void.start)),
            Pick::Random => {
                let position = draw.checked_rem(admissible.len() as u64)?;
                return Some(admissible[position as usize].0);
            }
            Pick::MinEv => voids.min_by_key(|(_, void)| match void.stop {
                End::At(_) => (void.stop, Reverse(Ticks(0))),
                End::Open => (End::Open, Reverse(void.start)),
            }),
            Pick::BestFit => voids.min_by_key(|(_, void)| match void.stop {
                End::At(stop) => (End::At(Ticks(stop.0 - void.start.0)), Reverse(Ticks(0))),
                End::Open => (End::Open, Reverse(void.start)),
            }),
        };
        chosen.map(|(wavelength, _)| wavelength)
    }
}

/// The free stretch of a wavelength in which an admissible burst falls.
struct Void {
    start: Ticks,
    stop: End,
}

impl Void {
    fn around(claim: &Claim, booked: &[Interval]) -> Void {
        let mut void = Void { start: Ticks(0), stop: End::Open };
        for other in booked {
            match other.end {
                End::At(end) if end <= claim.interval.from => void.start = void.start.max(end),
                _ => void.stop = void.stop.min(End::At(other.from)),
            }
        }
        void
    }
}
