//! The usual decision on a port of up to 64 wavelengths, in as few instructions as possible.
//!
//! Anything unusual, such as equal keys, a late setup or a stale scale, is left untouched for the
//! general code. The keys are updated without leaving the vector registers, because the next
//! decision has to wait for them.

use super::column::NEVER;
use super::ledger::Entry;
use super::voids::Void;
use super::{Choice, Port, Request, Rule};
use crate::simd::Kernel;
use crate::{Setup, Wavelength};

impl Port {
    /// The answer, or `None` if this setup is not for the quick path.
    #[inline(always)]
    pub(super) fn decide_quickly(
        &mut self,
        kernel: impl Kernel,
        (rule, choice): (Rule, Choice),
        setup: &Setup,
    ) -> Option<Option<Wavelength>> {
        let Request { id, at, from, end, free_by } = self.usual_request(rule, setup)?;
        let (scale, column) = (self.scale, self.horizons.first_mut()?);
        let mut previous =
            if rule == Rule::TwoDeep { Some(self.previous.first_mut()?) } else { None };
        let (key, mut gap) = (scale.key_ahead(free_by), 0);
        let lane = if choice == Choice::FirstFit {
            let shallow = previous.as_ref().map(|ends| (&ends.keys, scale.key_ahead(at)));
            kernel.first_not_above(&column.keys, key, shallow)
        } else {
            gap = kernel.least_gap(&column.keys, key);
            let nearest = kernel.with_gap(&column.keys, key, gap);
            match (gap > key, nearest & nearest.wrapping_sub(1)) {
                (true, _) => u16::MAX,
                (false, 0) => nearest.trailing_zeros() as u16,
                (false, _) => return None,
            }
        };
        let wavelength = usize::from(lane);
        let Some(&start) = column.times.get(wavelength) else {
            self.pass(at);
            return Some(None);
        };
        if start > free_by || previous.as_ref().is_some_and(|ends| ends.times[wavelength] > at) {
            return None;
        }
        if let Some(ends) = &mut previous {
            kernel.copy_lane(&mut ends.keys, lane, &column.keys);
            ends.times[wavelength] = start;
        }
        match choice {
            Choice::FirstFit => kernel.replace_lane(&mut column.keys, lane, scale.key_ahead(end)),
            _ => kernel.replace_gap(&mut column.keys, key, gap, scale.key_ahead(end)),
        }
        column.times[wavelength] = end;
        if rule == Rule::FillVoids && from - at >= self.least_offset && from - start >= self.t_oxc {
            let void = Void { wavelength, start, stop: from, before_instant: from == end };
            self.voids.add(kernel, &scale, void, at);
        }
        self.pass(at);
        self.record_one(rule, wavelength, Entry { id, from, end }, at);
        Some(Some(Wavelength(lane.into())))
    }

    #[inline(always)]
    fn usual_request(&self, rule: Rule, setup: &Setup) -> Option<Request> {
        let (at, offset) = (setup.at.0, setup.offset.0);
        let length = setup.length.map_or(0, |length| length.0);
        // With the top two bits clear, no sum below overflows.
        if (at | offset | length) >> 62 != 0 || at < self.now || offset < self.least_offset {
            return None;
        }
        let end = if setup.length.is_some() { at + offset + length } else { NEVER };
        if !self.scale.lasts(at) || (rule == Rule::FillVoids && self.voids.may_fit(end)) {
            return None;
        }
        let lead = offset - self.t_oxc;
        let wait = if rule == Rule::Horizon { lead.min(self.patience) } else { lead };
        Some(Request { id: setup.id, at, from: at + lead, end, free_by: at + wait })
    }

    #[inline(always)]
    fn pass(&mut self, at: u64) {
        self.now = at;
        self.scale.tick(at);
    }
}
