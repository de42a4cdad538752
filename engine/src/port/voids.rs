//! The gaps in front of reservations, for JET: one pool for the whole port, in no order.

use super::Request;
use super::column::{Bound, Column};
use super::scale::Scale;
use crate::set::ones;
use crate::simd::Kernel;

/// A free stretch `[start, stop)` of a wavelength, which a reservation follows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Void {
    pub(super) wavelength: usize,
    pub(super) start: u64,
    pub(super) stop: u64,
    /// The reservation at `stop` takes no time, so a burst at `stop` counts as coming after it.
    pub(super) before_instant: bool,
}

#[derive(Clone, Debug)]
struct Page {
    starts: Column,
    stops: Column,
    wavelengths: [u32; 64],
    before_instant: u64,
    /// Slots that may be overwritten. What they still hold is too old to fit any burst.
    free: u64,
}

impl Page {
    const EMPTY: Page = Page {
        starts: Column::UNUSED,
        stops: Column::UNUSED,
        wavelengths: [0; 64],
        before_instant: 0,
        free: u64::MAX,
    };
}

#[derive(Clone, Debug, Default)]
pub(super) struct Voids {
    pages: Vec<Page>,
    /// No page before this one has a free slot.
    cursor: usize,
    /// No void stops later than this.
    latest_stop: u64,
}

impl Voids {
    pub(super) fn with_room_for(voids: usize) -> Voids {
        Voids { pages: vec![Page::EMPTY; voids.div_ceil(64)], ..Voids::default() }
    }

    /// Whether any void could hold a burst that ends at `end`.
    #[inline(always)]
    pub(super) fn may_fit(&self, end: u64) -> bool {
        end <= self.latest_stop
    }

    /// Calls `visit` with the slot of each void that the request fits, at most one a wavelength.
    #[inline(always)]
    pub(super) fn each_fit(
        &self,
        kernel: impl Kernel,
        scale: &Scale,
        request: &Request,
        mut visit: impl FnMut(usize, Void),
    ) {
        if !self.may_fit(request.end) {
            return;
        }
        let (from, end_key) = (Bound::new(request.from, scale), scale.key(request.end));
        for (number, page) in self.pages.iter().enumerate() {
            let mut maybe = page.starts.maybe_by(kernel, from);
            if let Some(before_end) = end_key.checked_sub(1) {
                maybe &= kernel.above(&page.stops.keys, before_end);
            }
            for slot in ones(number, maybe) {
                let void = self.get(slot);
                let after = void.before_instant && request.from == void.stop;
                if void.start <= request.from && request.end <= void.stop && !after {
                    visit(slot, void);
                }
            }
        }
    }

    #[inline(always)]
    fn get(&self, slot: usize) -> Void {
        let (page, lane) = (&self.pages[slot / 64], slot % 64);
        Void {
            wavelength: page.wavelengths[lane] as usize,
            start: page.starts.times[lane],
            stop: page.stops.times[lane],
            before_instant: page.before_instant >> lane & 1 == 1,
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, kernel: impl Kernel, scale: &Scale, void: Void, at: u64) {
        if self.pages.get(self.cursor).is_none_or(|page| page.free == 0) {
            self.find_room(at);
        }
        let page = &mut self.pages[self.cursor];
        let lane = page.free.trailing_zeros() as usize % 64;
        page.free &= page.free - 1;
        page.starts.set(kernel, lane, Bound::new(void.start, scale));
        page.stops.set(kernel, lane, Bound::new(void.stop, scale));
        page.wavelengths[lane] = void.wavelength as u32;
        page.before_instant &= !(1 << lane);
        page.before_instant |= u64::from(void.before_instant) << lane;
        self.latest_stop = self.latest_stop.max(void.stop);
    }

    /// Leaves the part of a void that follows `end`, and returns the void as it was.
    #[inline(always)]
    pub(super) fn trim(&mut self, kernel: impl Kernel, slot: usize, end: Bound) -> Void {
        let void = self.get(slot);
        self.pages[slot / 64].starts.set(kernel, slot, end);
        void
    }

    #[inline(never)]
    fn find_room(&mut self, at: u64) {
        if self.pages.iter().skip(self.cursor).all(|page| page.free == 0) {
            let mut free = 0;
            for page in &mut self.pages {
                let stops = page.stops.times.iter().rev();
                page.free |= stops.fold(0, |mask, stop| mask << 1 | u64::from(*stop < at));
                free += page.free.count_ones() as usize;
            }
            // With a quarter of the pool free, sweeping costs a few steps for each void added.
            if free <= self.pages.len() * 16 {
                self.pages.push(Page::EMPTY);
            }
            self.cursor = 0;
        }
        self.cursor += self.pages[self.cursor..].iter().take_while(|page| page.free == 0).count();
    }

    /// Forgets every void of a wavelength.
    #[inline(always)]
    pub(super) fn clear(&mut self, wavelength: usize) {
        for page in &mut self.pages {
            let owners = page.wavelengths.iter().rev();
            let owned = owners.fold(0, |mask, w| mask << 1 | u64::from(*w == wavelength as u32));
            for lane in ones(0, owned) {
                page.starts.times[lane] = Column::UNUSED.times[0];
                page.starts.keys.0[lane] = Column::UNUSED.keys.0[0];
            }
            page.free |= owned;
        }
        self.cursor = 0;
    }

    #[inline(always)]
    pub(super) fn rescale(&mut self, scale: &Scale) {
        for page in &mut self.pages {
            page.starts.rescale(scale);
            page.stops.rescale(scale);
        }
    }
}
