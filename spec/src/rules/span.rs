//! The instants that the rules compare, in any arithmetic. An open end is `none`.

use crate::arithmetic::{Arithmetic, Overflow};

/// An [`Interval`](super::Interval) in any arithmetic.
#[derive(Clone, Copy, Debug)]
pub struct Span<V> {
    /// When the switch must start configuring.
    pub from: V,
    /// When the burst has passed.
    pub end: V,
}

/// A [`Claim`](super::Claim) in any arithmetic.
#[derive(Clone, Copy, Debug)]
pub struct Need<V> {
    /// When the setup arrives.
    pub at: V,
    /// When it has been processed.
    pub processed: V,
    /// When the first bit arrives.
    pub first: V,
    /// What it would reserve.
    pub span: Span<V>,
}

impl<V: Copy + PartialEq> Need<V> {
    /// What a setup needs, or `None` if it is too late: `offset < t_setup + t_oxc`.
    #[inline]
    pub fn of_setup<A: Arithmetic<Value = V>>(
        time: &A,
        [at, offset, length]: [V; 3],
        [t_setup, t_oxc]: [V; 2],
    ) -> Result<Option<Need<V>>, Overflow> {
        let first = time.add(at, offset)?;
        let end = if length == A::NONE { A::NONE } else { time.add(first, length)? };
        if !time.add(t_setup, t_oxc).is_ok_and(|least| time.at_most(least, offset)) {
            return Ok(None);
        }
        let span = Span { from: time.subtract(first, t_oxc), end };
        Ok(Some(Need { at, processed: time.add(at, t_setup)?, first, span }))
    }
}

impl<V: Copy> Span<V> {
    /// Whether the reservation has yet to finish at instant `at`.
    #[inline]
    pub fn is_live(&self, time: &impl Arithmetic<Value = V>, at: V) -> bool {
        time.less(at, self.end)
    }

    /// Whether each starts before the other ends.
    #[inline]
    pub fn overlaps(&self, time: &impl Arithmetic<Value = V>, other: &Span<V>) -> bool {
        time.less(self.from, other.end) && time.less(other.from, self.end)
    }
}

/// Whether everything booked has ended by `instant`: the wavelength's horizon is no later.
#[inline]
pub(super) fn free_by<V: Copy>(
    time: &impl Arithmetic<Value = V>,
    mut booked: impl Iterator<Item = Span<V>>,
    instant: V,
) -> bool {
    booked.all(|other| time.at_most(other.end, instant))
}

/// How many reservations have yet to finish at instant `at`.
#[inline]
pub(super) fn live<V: Copy>(
    time: &impl Arithmetic<Value = V>,
    booked: impl Iterator<Item = Span<V>>,
    at: V,
) -> usize {
    booked.filter(|other| other.is_live(time, at)).count()
}
