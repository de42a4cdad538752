//! One time for each lane, kept both exactly and as a key, and the searches over them.

use super::scale::Scale;
use crate::set::ones;
use crate::simd::{Block, Kernel};

/// The time of a lane that stands for nothing, and the end of an unannounced burst.
pub(super) const NEVER: u64 = u64::MAX;

/// 64 lanes.
#[derive(Clone, Debug)]
pub(super) struct Column {
    pub(super) keys: Block,
    pub(super) times: [u64; 64],
}

/// An instant with its key.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub(super) time: u64,
    pub(super) key: u16,
}

impl Bound {
    #[inline(always)]
    pub(super) fn new(time: u64, scale: &Scale) -> Bound {
        Bound { time, key: scale.key(time) }
    }
}

impl Column {
    pub(super) const UNUSED: Column = Column { keys: Block::EMPTY, times: [NEVER; 64] };

    /// Enough columns for `lanes` lanes at time 0.
    pub(super) fn zeros(lanes: usize) -> Vec<Column> {
        let mut columns = vec![Column::UNUSED; lanes.div_ceil(64)];
        for lane in 0..lanes {
            columns[lane / 64].keys.0[lane % 64] = 0;
            columns[lane / 64].times[lane % 64] = 0;
        }
        columns
    }

    #[inline(always)]
    pub(super) fn set(&mut self, kernel: impl Kernel, lane: usize, to: Bound) {
        self.times[lane % 64] = to.time;
        kernel.store(&mut self.keys, lane, to.key);
    }

    #[inline(always)]
    pub(super) fn rescale(&mut self, scale: &Scale) {
        for (key, &time) in self.keys.0.iter_mut().zip(&self.times) {
            *key = scale.key(time) | (u16::from(time == NEVER) * Block::UNUSED);
        }
    }

    /// Every lane at or before `bound`, and perhaps some with the same key just after it.
    #[inline(always)]
    pub(super) fn maybe_by(&self, kernel: impl Kernel, bound: Bound) -> u64 {
        !kernel.above(&self.keys, bound.key)
    }

    /// Exactly the lanes at or before `bound`.
    #[inline(always)]
    pub(super) fn by(&self, kernel: impl Kernel, bound: Bound) -> u64 {
        let doubtful = ones(0, kernel.with_gap(&self.keys, bound.key, 0));
        let late = doubtful.filter(|lane| self.times[lane % 64] > bound.time);
        late.fold(self.maybe_by(kernel, bound), |mask, lane| mask & !(1 << lane))
    }
}

/// The lane with the latest time at or before `bound`, and the lowest such lane on a tie.
#[inline(always)]
pub(super) fn latest_by(kernel: impl Kernel, columns: &[Column], bound: Bound) -> Option<usize> {
    let mut key = bound.key;
    loop {
        let mut gap = u16::MAX;
        for column in columns {
            gap = gap.min(kernel.least_gap(&column.keys, key));
        }
        if gap > key {
            return None;
        }
        let mut best: Option<(u64, usize)> = None;
        for (block, column) in columns.iter().enumerate() {
            for lane in ones(block, kernel.with_gap(&column.keys, key, gap)) {
                let time = column.times[lane % 64];
                if time <= bound.time && best.is_none_or(|(latest, _)| time > latest) {
                    best = Some((time, lane));
                }
            }
        }
        if let Some((_, lane)) = best {
            return Some(lane);
        }
        // Every lane with the bound's own key turned out to be just after it.
        key = key.checked_sub(1)?;
    }
}
