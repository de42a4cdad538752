//! First-fit over a long run of setups, on a port of up to 64 wavelengths.
//!
//! The keys stay in registers from one setup to the next, labels wait in a [`Backlog`], and
//! whatever is rare is behind a branch.

mod backlog;
#[cfg(test)]
mod tests;

use super::column::{Bound, Column, NEVER};
use super::ledger::{Entry, Ledger};
use super::scale::Scale;
use super::{Choice, Port, Rule};
use crate::simd::{Block, Kernel, dispatch};
use crate::{Error, Setup, Wavelength};
use backlog::{Backlog, REFUSED};
use std::hint::cold_path;

/// The fewest setups that repay the cost of making a [`Backlog`].
pub(super) const SHORTEST: usize = 512;

impl Port {
    #[inline(always)]
    pub(super) fn suits_long_runs(&self) -> bool {
        self.choice == Choice::FirstFit && self.rule != Rule::FillVoids && self.wavelengths <= 64
    }

    /// [`Port::setup_each`] on a port that suits it.
    #[inline(never)]
    pub(super) fn long_run<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        request: impl FnMut(&T) -> (Setup, u64),
        decided: impl FnMut(T, Option<Wavelength>),
    ) -> Result<(), Error> {
        let Run { port, backlog } = &mut Run { port: self, backlog: Backlog::new() };
        let calls = (items, request, decided);
        match (port.backend, port.rule, port.patience) {
            (on, Rule::TwoDeep, _) => {
                dispatch!(on, |k| each(k, Wait::TwoDeep, port, backlog, calls))
            }
            (on, _, NEVER) => dispatch!(on, |k| each(k, Wait::ForBurst, port, backlog, calls)),
            (on, ..) => dispatch!(on, |k| each(k, Wait::Fixed, port, backlog, calls)),
        }
    }
}

/// How long a setup may wait for a wavelength. Each case gets code of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wait {
    /// The port's patience, which is at most `t_setup` and so ends before a timely burst comes.
    Fixed,
    /// Until its reservation starts.
    ForBurst,
    /// As long, but behind one reservation at most.
    TwoDeep,
}

/// Settles the backlog however the run ends, even if the caller's code panics.
struct Run<'a> {
    port: &'a mut Port,
    backlog: Backlog,
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.backlog.settle(&mut self.port.ledger, self.port.now);
    }
}

#[inline(always)]
fn each<T>(
    kernel: impl Kernel,
    wait: Wait,
    port: &mut Port,
    backlog: &mut Backlog,
    (mut items, mut request, mut decided): (
        impl Iterator<Item = T>,
        impl FnMut(&T) -> (Setup, u64),
        impl FnMut(T, Option<Wavelength>),
    ),
) -> Result<(), Error> {
    loop {
        let mut stretch = Stretch::new(kernel, wait, port, backlog);
        let (item, setup) = loop {
            let Some(item) = items.next() else { return Ok(()) };
            let (setup, _) = request(&item);
            match stretch.decide(kernel, &setup) {
                Some(answer) => decided(item, answer),
                None => break (item, setup),
            }
        };
        decided(item, port.setup_in_general(&{ setup }, 0)?);
    }
}

/// A port, borrowed until a setup needs the general code.
struct Stretch<'a> {
    /// The keys of `horizons`, from [`Kernel::hold`].
    held: Block,
    horizons: &'a mut Column,
    previous: Option<&'a mut Column>,
    ledger: &'a mut Ledger,
    backlog: &'a mut Backlog,
    now: &'a mut u64,
    scale: &'a mut Scale,
    /// [`Scale::far`].
    far: u64,
    t_oxc: &'a u64,
    least_offset: &'a u64,
    patience: Option<&'a u64>,
}

impl<'a> Stretch<'a> {
    #[inline(always)]
    fn new(kernel: impl Kernel, wait: Wait, port: &'a mut Port, backlog: &'a mut Backlog) -> Self {
        let horizons = &mut port.horizons[0];
        Stretch {
            held: kernel.hold(&horizons.keys),
            horizons,
            previous: (wait == Wait::TwoDeep).then(|| &mut port.previous[0]),
            ledger: &mut port.ledger,
            backlog,
            now: &mut port.now,
            far: port.scale.far(),
            scale: &mut port.scale,
            t_oxc: &port.t_oxc,
            least_offset: &port.least_offset,
            patience: (wait == Wait::Fixed).then_some(&port.patience),
        }
    }

    /// The answer, or `None`, with the port untouched, if this setup is for the general code.
    #[inline(always)]
    fn decide(&mut self, kernel: impl Kernel, setup: &Setup) -> Option<Option<Wavelength>> {
        let at = setup.at.0;
        let (from, free_by, end) = self.usual(setup)?;
        #[cfg(test)]
        tests::DECIDED.set(tests::DECIDED.get() + 1);
        *self.now = at;
        self.scale.tick(at);
        let noted = self.backlog.push(self.ledger, Entry { id: setup.id, from, end: end.time }, at);
        let mut maybe = !kernel.held_above(&self.held, free_by.key);
        while maybe != 0 {
            let lane = maybe.trailing_zeros() as usize;
            // Few wavelengths are free in time and yet two deep, so keys for that would not pay.
            let shallow = self.previous.as_ref().is_none_or(|ends| ends.times[lane] <= at);
            if self.horizons.times[lane] <= free_by.time && shallow {
                *noted = lane as u8;
                self.book(kernel, lane, end);
                return Some(Some(Wavelength(lane as u32)));
            }
            cold_path();
            maybe &= maybe - 1;
        }
        cold_path();
        *noted = REFUSED;
        Some(None)
    }

    /// When the reservation starts, the latest horizon that it may follow, and its end.
    #[inline(always)]
    fn usual(&self, setup: &Setup) -> Option<(u64, Bound, Bound)> {
        let (at, offset, scale) = (setup.at.0, setup.offset.0, &*self.scale);
        require(at >= *self.now)?;
        require(offset >= *self.least_offset)?;
        require(scale.has_setups_left())?;
        let first = at.checked_add(offset)?;
        let from = first - self.t_oxc;
        let free_by = self.patience.map_or(from, |patience| at + patience);
        let mut end = NEVER;
        if let Some(length) = setup.length {
            end = first.checked_add(length.0)?;
            if end < self.far {
                let near = |time| Bound { time, key: scale.key_near(time) };
                return Some((from, near(free_by), near(end)));
            }
            require(end < NEVER)?;
        }
        cold_path();
        // The scale's age matters only once times run off its end.
        require(first < NEVER && scale.lasts(at))?;
        Some((from, Bound::new(free_by, scale), Bound::new(end, scale)))
    }

    #[inline(always)]
    fn book(&mut self, kernel: impl Kernel, lane: usize, end: Bound) {
        kernel.replace_held(&mut self.held, lane, end.key);
        if let Some(ends) = &mut self.previous {
            ends.times[lane] = self.horizons.times[lane];
            ends.keys.0[lane] = self.horizons.keys.0[lane];
        }
        self.horizons.times[lane] = end.time;
        self.horizons.keys.0[lane] = end.key;
    }
}

#[inline(always)]
fn require(usual: bool) -> Option<()> {
    if !usual {
        cold_path();
        return None;
    }
    Some(())
}
