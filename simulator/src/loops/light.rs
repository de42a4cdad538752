//! The time for which wavelengths are lit, from which utilisation follows.

use crate::plan::Quota;
use std::ops::Range;

pub(super) struct Light {
    /// The time that counts, in a run of fixed duration. Otherwise it is the bursts that count.
    window: Option<Range<u64>>,
    origin: u64,
    interval: u64,
    pub(super) on_fibres: Vec<u128>,
    pub(super) in_periods: Vec<u128>,
    /// How long after the warm-up the last light in the window ended.
    pub(super) lasted: u64,
}

impl Light {
    pub(super) fn new(quota: Quota, fibres: usize, periods: usize, interval: u64) -> Light {
        Light {
            window: quota.duration.map(|ticks| quota.origin..quota.origin + ticks),
            origin: quota.origin,
            interval,
            on_fibres: vec![0; fibres],
            in_periods: vec![0; periods],
            lasted: 0,
        }
    }

    /// Ends the time that counts after this many ticks.
    pub(super) fn stop_after(&mut self, ticks: u64) {
        if let Some(window) = &mut self.window {
            window.end = window.start + ticks;
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, fibre: u32, mut lit: Range<u64>, counted: bool) {
        if let Some(window) = &self.window {
            lit = lit.start.max(window.start)..lit.end.min(window.end);
        }
        if lit.is_empty() {
            return;
        }
        if counted || self.window.is_some() {
            self.on_fibres[fibre as usize] += u128::from(lit.end - lit.start);
            self.lasted = self.lasted.max(lit.end.saturating_sub(self.origin));
        }
        if !self.in_periods.is_empty() {
            self.spread(lit.start.saturating_sub(self.origin), lit.end.saturating_sub(self.origin));
        }
    }

    fn spread(&mut self, mut from: u64, until: u64) {
        while from < until
            && let Some(period) = self.in_periods.get_mut((from / self.interval) as usize)
        {
            let next = until.min((from / self.interval + 1) * self.interval);
            *period += u128::from(next - std::mem::replace(&mut from, next));
        }
    }
}
