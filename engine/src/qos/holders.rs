//! Which group each reservation belongs to, kept so that a victim is found in a probe or two.

use crate::set::ones;
use crate::{BurstId, Wavelength};
use std::ops::Range;

/// A half-open stretch of time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    pub(super) from: u64,
    pub(super) end: u64,
}

/// A reservation. The default one is finished.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Holder {
    pub(super) id: BurstId,
    pub(super) span: Span,
    pub(super) group: usize,
}

impl Holder {
    #[inline(always)]
    fn overlaps(&self, span: Span) -> bool {
        (self.span.from < span.end) & (span.from < self.span.end)
    }
}

/// The reservations of one wavelength. Most of the time only the newest is live.
#[derive(Clone, Debug, Default)]
struct Lane {
    newest: Holder,
    older: Vec<Holder>,
    /// No older reservation ends after this.
    older_end: u64,
}

impl Lane {
    #[inline(always)]
    fn in_the_way(&self, span: Span) -> impl Iterator<Item = &Holder> {
        let older = if self.older_end > span.from { &self.older[..] } else { &[] };
        std::iter::once(&self.newest).chain(older).filter(move |holder| holder.overlaps(span))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Holders {
    lanes: Vec<Lane>,
    /// For each group, a bit for each wavelength on which it may have a live reservation.
    present: Vec<u64>,
    words: usize,
}

impl Holders {
    pub(super) fn new(wavelengths: usize, groups: usize) -> Holders {
        let words = wavelengths.div_ceil(64);
        let lanes = vec![Lane::default(); wavelengths];
        Holders { lanes, present: vec![0; words * groups], words }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, wavelength: usize, holder: Holder, now: u64) {
        let (lane, bit) = (&mut self.lanes[wavelength], 1 << (wavelength % 64));
        let word = |group: usize| group * self.words + wavelength / 64;
        let old = std::mem::replace(&mut lane.newest, holder);
        if old.span.end.max(lane.older_end) <= now {
            self.present[word(old.group)] &= !bit;
        } else {
            lane.older.retain(|other| {
                let finished = other.span.end <= now;
                self.present[word(other.group)] &= !(bit * u64::from(finished));
                !finished
            });
            lane.older.push(old);
            lane.older_end = lane.older_end.max(old.span.end);
            lane.older.iter().for_each(|other| self.present[word(other.group)] |= bit);
        }
        self.present[word(holder.group)] |= bit;
    }

    pub(super) fn wavelength_of(&self, id: BurstId, now: u64) -> Option<Wavelength> {
        let live = Span { from: now, end: u64::MAX };
        let holds = |lane: &Lane| lane.in_the_way(live).any(|holder| holder.id == id);
        self.lanes.iter().position(holds).map(|lane| Wavelength(lane as u32))
    }

    /// Makes a burst's reservation a finished one.
    #[inline]
    pub(super) fn remove(&mut self, wavelength: usize, id: BurstId) {
        let lane = &mut self.lanes[wavelength];
        for holder in lane.older.iter_mut().chain([&mut lane.newest]) {
            if holder.id == id {
                holder.span.end = 0;
            }
        }
        lane.older_end = lane.older.iter().map(|holder| holder.span.end).max().unwrap_or(0);
    }

    #[inline(always)]
    fn words_of(&self, group: usize) -> &[u64] {
        &self.present[group * self.words..][..self.words]
    }

    #[inline(always)]
    fn lanes_of(&self, group: usize) -> impl Iterator<Item = usize> {
        self.words_of(group).iter().enumerate().flat_map(|(block, word)| ones(block, *word))
    }

    /// The lowest of these wavelengths on which a burst of the group, and no other, is in the way.
    #[inline]
    pub(super) fn victim(
        &self,
        group: usize,
        span: Span,
        among: &Range<u32>,
    ) -> Option<(Wavelength, Holder)> {
        self.lanes_of(group).filter(|&lane| among.contains(&(lane as u32))).find_map(|lane| {
            let mut in_the_way = self.lanes[lane].in_the_way(span);
            let first = in_the_way.next().filter(|holder| holder.group == group)?;
            in_the_way.next().is_none().then_some((Wavelength(lane as u32), *first))
        })
    }

    /// Whether the group is in the way on fewer than `limit` wavelengths.
    pub(super) fn occupies_under(&self, group: usize, span: Span, limit: u32) -> bool {
        let at_most: u32 = self.words_of(group).iter().map(|word| word.count_ones()).sum();
        let occupied = |lane: &usize| self.lanes[*lane].in_the_way(span).any(|h| h.group == group);
        at_most < limit || self.lanes_of(group).filter(occupied).count() < limit as usize
    }
}
