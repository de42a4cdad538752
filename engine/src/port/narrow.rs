//! A short way to decide the commonest setups on a port of up to 64 wavelengths that keeps only
//! horizons. Whatever the keys alone cannot settle goes the long way.

use super::ledger::Entry;
use super::{Choice, Port, Rule};
use crate::simd::{Kernel, dispatch};
use crate::{BurstId, Error, Setup, Ticks, Wavelength};

/// The setup needs [`Port::setup`]. Nothing has changed.
struct Unsettled;

impl Port {
    #[inline(always)]
    pub(super) fn is_narrow(&self) -> bool {
        let usual = matches!(self.choice, Choice::Lauc | Choice::FirstFit);
        self.rule == Rule::Horizon && usual && self.horizons.len() == 1
    }

    /// [`Port::setup_each`] on a narrow port.
    #[inline(always)]
    pub(super) fn narrow_each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut request: impl FnMut(&T) -> (Setup, u64),
        mut decided: impl FnMut(T, Option<Wavelength>),
    ) -> Result<(), Error> {
        dispatch!(self.backend, |kernel| {
            for item in items {
                let (setup, _) = request(&item);
                let answer = match self.by_keys(kernel, &setup) {
                    Ok(answer) => answer,
                    Err(Unsettled) => {
                        self.the_long_way(setup.id, setup.at, setup.offset, setup.length)?
                    }
                };
                decided(item, answer);
            }
            Ok(())
        })
    }

    /// It takes the setup in pieces, so that the caller can keep them in registers.
    #[cold]
    #[inline(never)]
    fn the_long_way(
        &mut self,
        id: BurstId,
        at: Ticks,
        offset: Ticks,
        length: Option<Ticks>,
    ) -> Result<Option<Wavelength>, Error> {
        self.setup(&Setup::new(id, at, offset, length), 0)
    }

    #[inline(always)]
    fn by_keys(
        &mut self,
        kernel: impl Kernel,
        setup: &Setup,
    ) -> Result<Option<Wavelength>, Unsettled> {
        let (at, offset, length) = (setup.at.0, setup.offset.0, setup.length.ok_or(Unsettled)?.0);
        let mut scale = self.scale;
        // Below 2^62, no sum can overflow.
        if (at | offset | length) >> 62 != 0
            || at < self.now
            || offset < self.least_offset
            || scale.tick(at)
        {
            return Err(Unsettled);
        }
        let (from, end) = (at + offset - self.t_oxc, at + offset + length);
        let free_by = at + self.patience.min(offset - self.t_oxc);
        let (key, end_key) = (scale.key(free_by), scale.key(end));
        let column = self.horizons.first_mut().ok_or(Unsettled)?;
        let lanes = match self.choice {
            Choice::Lauc => {
                let gap = kernel.least_gap(&column.keys, key);
                let lanes = if gap > key { 0 } else { kernel.with_gap(&column.keys, key, gap) };
                if gap == 0 || lanes & lanes.wrapping_sub(1) != 0 {
                    return Err(Unsettled);
                }
                if lanes != 0 {
                    // The lane is found by its key, so the next decision need not wait for its index.
                    for old in &mut column.keys.0 {
                        *old = if key.wrapping_sub(*old) == gap { end_key } else { *old };
                    }
                }
                lanes
            }
            _ => {
                let lanes = !kernel.above(&column.keys, key);
                if let Some(&horizon) = column.times.get(lanes.trailing_zeros() as usize) {
                    if horizon > free_by {
                        return Err(Unsettled);
                    }
                    kernel.store(&mut column.keys, lanes.trailing_zeros() as usize, end_key);
                }
                lanes
            }
        };
        self.now = at;
        self.scale.tick(at);
        let lane = lanes.trailing_zeros();
        let Some(horizon) = column.times.get_mut(lane as usize) else { return Ok(None) };
        *horizon = end;
        self.ledger.record(lane as usize, Entry { id: setup.id, from, end }, at);
        Ok(Some(Wavelength(lane)))
    }
}
