//! The keys of a batch, and the lanes that its setups are given.

use super::claims::Claims;
use super::marks::{REFUSED, mark};
use super::ruler::Ruler;
use super::{Answer, BATCH};
use crate::Wavelength;
use crate::set::ones;
use pulp::x86::V3;

/// The pipeline reads and writes beyond the last setup.
pub(super) const ROOM: usize = BATCH + 96;

#[repr(C, align(32))]
pub(super) struct Keys {
    /// A setup may fit a horizon only if that has a key below the setup's limit.
    pub(super) limits: [i16; ROOM],
    pub(super) ends: [i16; BATCH],
    /// The [`mark`] of each setup's lane.
    pub(super) marks: [i16; ROOM],
}

impl Keys {
    pub(super) const EMPTY: Keys = Keys { limits: [0; _], ends: [0; _], marks: [0; _] };

    #[inline(always)]
    pub(super) fn load(&mut self, simd: V3, ruler: Ruler, claims: &Claims) {
        for group in 0..claims.count.min(BATCH).div_ceil(16) {
            let (free_by, ends) = (claims.free_by.as_chunks().0, claims.ends.as_chunks().0);
            self.limits.as_chunks_mut().0[group] = ruler.limits(simd, &free_by[group]);
            self.ends.as_chunks_mut().0[group] = ruler.keys(simd, &ends[group]);
        }
        for (block, word) in claims.late.iter().enumerate() {
            ones(block, *word).for_each(|index| self.limits[index] = mark(REFUSED));
        }
    }

    /// The answers to the first `count` setups.
    #[inline(always)]
    pub(super) fn answers(&self, count: usize) -> impl Iterator<Item = Answer> {
        let answer = |&to: &i16| (to < mark(REFUSED)).then_some(Wavelength((to as u8).into()));
        self.marks[..count].iter().map(answer)
    }
}
