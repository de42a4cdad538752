//! Deciding a setup: find the admissible wavelengths by their keys, pick one, and book it.
//!
//! Everything that takes a kernel is inlined, so that it is compiled for that kernel's
//! instructions, and so that a constant [`Rule`] or [`Choice`] removes the branches on it.

use super::column::{Bound, NEVER, latest_by};
use super::ledger::Entry;
use super::voids::Void;
use super::{Choice, Port, Request, Rule};
use crate::set::ones;
use crate::simd::{Kernel, dispatch};
use crate::{Error, Setup, Wavelength};

/// Where a burst goes.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) wavelength: usize,
    /// The slot of the void that it fills, unless it follows everything booked.
    pub(super) void: Option<usize>,
}

impl Port {
    /// Checks a setup and moves the clock to it. Returns `None` if it is too late.
    #[inline(always)]
    pub(super) fn receive(&mut self, setup: &Setup) -> Result<Option<Request>, Error> {
        let at = setup.at.0;
        let first = at.saturating_add(setup.offset.0);
        let last = first.saturating_add(setup.length.map_or(0, |length| length.0));
        if last == NEVER {
            return Err(Error::Overflow);
        }
        self.advance(at)?;
        if setup.offset.0 < self.least_offset {
            return Ok(None);
        }
        let from = first - self.t_oxc;
        if self.scale.tick(at) {
            self.rescale(from - at);
        }
        let end = if setup.length.is_some() { last } else { NEVER };
        let free_by = from.min(at.saturating_add(self.patience));
        Ok(Some(Request { id: setup.id, at, from, end, free_by }))
    }

    #[cold]
    #[inline(never)]
    fn rescale(&mut self, ahead: u64) {
        // Rescaling costs time in proportion to the width, so wide ports do it less often.
        let setups = 384 + 128 * self.horizons.len() as u64;
        self.scale = self.scale.next(self.now, ahead, setups);
        dispatch!(self.backend, |_kernel| {
            for column in self.horizons.iter_mut().chain(&mut self.previous) {
                column.rescale(&self.scale);
            }
            self.voids.rescale(&self.scale);
        })
    }

    #[inline(always)]
    pub(super) fn decide(
        &mut self,
        kernel: impl Kernel,
        (rule, choice): (Rule, Choice),
        setup: &Setup,
        draw: u64,
    ) -> Result<Option<Wavelength>, Error> {
        let Some(request) = self.receive(setup)? else { return Ok(None) };
        let place = match choice {
            Choice::Random => self.at_random(kernel, &request, draw),
            Choice::NextFit => self.next_fit(kernel, &request),
            _ => self.best(kernel, (rule, choice), &request),
        };
        let Some(place) = place else { return Ok(None) };
        self.book(kernel, rule, &request, place);
        Ok(Some(Wavelength(place.wavelength as u32)))
    }

    #[inline(always)]
    fn best(&self, kernel: impl Kernel, plan: (Rule, Choice), request: &Request) -> Option<Place> {
        let (rule, choice) = plan;
        let bound = Bound::new(request.free_by, &self.scale);
        let last = match (rule, choice) {
            (_, Choice::FirstFit) => self.first_fit(kernel, rule, request, bound),
            (Rule::TwoDeep, _) => self.latest_two_deep(kernel, request, bound),
            _ => latest_by(kernel, &self.horizons, bound),
        };
        let mut best = last.map(|wavelength| Place { wavelength, void: None });
        if rule == Rule::FillVoids {
            let mut best_cost = None;
            self.voids.each_fit(kernel, &self.scale, request, |slot, void| {
                let least = best_cost.get_or_insert_with(|| match last {
                    Some(last) => (choice.cost(self.horizon(last), NEVER), last),
                    None => (NEVER, usize::MAX),
                });
                let cost = (choice.cost(void.start, void.stop), void.wavelength);
                if cost < *least {
                    *least = cost;
                    best = Some(Place { wavelength: void.wavelength, void: Some(slot) });
                }
            });
        }
        best
    }

    #[inline(always)]
    fn first_fit(
        &self,
        kernel: impl Kernel,
        rule: Rule,
        request: &Request,
        bound: Bound,
    ) -> Option<usize> {
        for (block, column) in self.horizons.iter().enumerate() {
            let mut maybe = column.maybe_by(kernel, bound);
            if rule == Rule::TwoDeep {
                maybe &= self.previous[block].maybe_by(kernel, Bound::new(request.at, &self.scale));
            }
            for lane in ones(0, maybe) {
                let shallow =
                    rule != Rule::TwoDeep || self.previous[block].times[lane] <= request.at;
                if column.times[lane] <= bound.time && shallow {
                    return Some(block * 64 + lane);
                }
            }
        }
        None
    }

    #[inline(always)]
    fn latest_two_deep(
        &self,
        kernel: impl Kernel,
        request: &Request,
        bound: Bound,
    ) -> Option<usize> {
        let latest = latest_by(kernel, &self.horizons, bound)?;
        if self.previous[latest / 64].times[latest % 64] <= request.at {
            return Some(latest);
        }
        let mut best: Option<usize> = None;
        for block in 0..self.horizons.len() {
            for wavelength in ones(block, self.admissible_last(kernel, request, block)) {
                if best.is_none_or(|best| self.horizon(wavelength) > self.horizon(best)) {
                    best = Some(wavelength);
                }
            }
        }
        best
    }

    #[inline(always)]
    fn at_random(&mut self, kernel: impl Kernel, request: &Request, draw: u64) -> Option<Place> {
        self.mark_admissible(kernel, request);
        let position = draw.checked_rem(self.marked.len() as u64)?;
        self.place_on(kernel, request, self.marked.nth(position as usize)?.0 as usize)
    }

    #[inline(always)]
    fn next_fit(&mut self, kernel: impl Kernel, request: &Request) -> Option<Place> {
        self.mark_admissible(kernel, request);
        let onward = self.marked.iter().find(|wavelength| wavelength.0 >= self.after_last);
        self.place_on(kernel, request, onward.or(self.marked.nth(0))?.0 as usize)
    }

    /// The wavelengths of one block on which the burst may follow everything booked.
    #[inline(always)]
    fn admissible_last(&self, kernel: impl Kernel, request: &Request, block: usize) -> u64 {
        let free = self.horizons[block].by(kernel, Bound::new(request.free_by, &self.scale));
        match self.previous.get(block) {
            Some(previous) => free & previous.by(kernel, Bound::new(request.at, &self.scale)),
            None => free,
        }
    }

    #[inline(always)]
    pub(super) fn mark_admissible(&mut self, kernel: impl Kernel, request: &Request) {
        for block in 0..self.horizons.len() {
            self.marked.words[block] = self.admissible_last(kernel, request, block);
        }
        self.voids.each_fit(kernel, &self.scale, request, |_, void| {
            self.marked.words[void.wavelength / 64] |= 1 << (void.wavelength % 64);
        });
    }

    /// Where the burst would go on one wavelength, if it is admissible there.
    #[inline(always)]
    pub(super) fn place_on(
        &self,
        kernel: impl Kernel,
        request: &Request,
        wavelength: usize,
    ) -> Option<Place> {
        if self.horizon(wavelength) <= request.free_by {
            let previous = self.previous.get(wavelength / 64);
            let shallow = previous.is_none_or(|ends| ends.times[wavelength % 64] <= request.at);
            return shallow.then_some(Place { wavelength, void: None });
        }
        let mut place = None;
        self.voids.each_fit(kernel, &self.scale, request, |slot, void| {
            if void.wavelength == wavelength {
                place = Some(Place { wavelength, void: Some(slot) });
            }
        });
        place
    }

    #[inline(always)]
    pub(super) fn book(
        &mut self,
        kernel: impl Kernel,
        rule: Rule,
        request: &Request,
        place: Place,
    ) {
        let (Request { id, at, from, end, .. }, wavelength) = (*request, place.wavelength);
        let until = Bound::new(end, &self.scale);
        let start = match place.void {
            Some(slot) => self.voids.trim(kernel, slot, until).start,
            None => {
                let column = &mut self.horizons[wavelength / 64];
                let horizon = column.times[wavelength % 64];
                column.set(kernel, wavelength, until);
                horizon
            }
        };
        if rule == Rule::TwoDeep {
            self.previous[wavelength / 64].set(kernel, wavelength, Bound::new(start, &self.scale));
        }
        // No later burst can end sooner than the least offset from now.
        if rule == Rule::FillVoids && from - at >= self.least_offset && from - start >= self.t_oxc {
            let void = Void { wavelength, start, stop: from, before_instant: from == end };
            self.voids.add(kernel, &self.scale, void, at);
        }
        self.record_one(rule, wavelength, Entry { id, from, end }, at);
        self.after_last = wavelength as u32 + 1;
    }

    /// The ledger is too large to stay in the cache, so it is spared what no release will ask for.
    #[inline(always)]
    pub(super) fn record_one(&mut self, rule: Rule, wavelength: usize, entry: Entry, at: u64) {
        if rule == Rule::Horizon && entry.end - at < self.brief {
            self.ledger.pen().keep_only_end(wavelength, entry.end);
        } else {
            self.ledger.record(wavelength, entry, at);
        }
    }

    /// Works a wavelength's horizon and voids out afresh from the ledger, after a release.
    #[inline(always)]
    pub(super) fn rebuild(&mut self, kernel: impl Kernel, wavelength: usize) {
        let top_two =
            |(first, second): (u64, u64), end: u64| (first.max(end), second.max(first.min(end)));
        let (horizon, previous) = self.ledger.ends(wavelength).fold((0, 0), top_two);
        self.horizons[wavelength / 64].set(kernel, wavelength, Bound::new(horizon, &self.scale));
        if let Some(column) = self.previous.get_mut(wavelength / 64) {
            column.set(kernel, wavelength, Bound::new(previous, &self.scale));
        }
        if self.rule == Rule::FillVoids {
            self.voids.clear(wavelength);
            self.ledger.sort(wavelength);
            let finished = self.ledger.ends(wavelength).filter(|end| *end <= self.now);
            let mut start = finished.max().unwrap_or(0);
            for &Entry { from, end, .. } in self.ledger.live(wavelength, self.now) {
                let void = Void { wavelength, start, stop: from, before_instant: from == end };
                self.voids.add(kernel, &self.scale, void, self.now);
                start = end;
            }
        }
    }

    #[inline(always)]
    fn horizon(&self, wavelength: usize) -> u64 {
        self.horizons[wavelength / 64].times[wavelength % 64]
    }
}

impl Choice {
    /// What the pick minimises. A void that never stops costs the most under the void picks.
    #[inline(always)]
    fn cost(self, start: u64, stop: u64) -> u64 {
        match self {
            Choice::FirstFit | Choice::Random | Choice::NextFit => 0,
            Choice::Lauc => NEVER - start,
            Choice::MinEv => stop,
            Choice::BestFit if stop == NEVER => NEVER,
            Choice::BestFit => stop - start,
        }
    }
}
