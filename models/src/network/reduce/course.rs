//! What liveness must know of a leap, since the bursts are renamed at its end.

use crate::World;
use crate::world::MAX_SLOTS;

/// The class of a leap in which the oldest burst goes.
pub(super) const OLDEST_GONE: u8 = 0;
/// The class of a leap in which no tracked burst is endless at first, or one stops being so. Every
/// state has such a leap, and a run in which every unannounced burst ends makes them for ever.
const UNSTALLED: u8 = 1;

/// The bursts that are asked whether they can stay for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Tracking {
    Nothing,
    /// With a finite number of bursts, none comes or goes in a cycle.
    EveryBurst,
    /// If any burst stays for ever, then in the end the oldest does.
    TheOldest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Course {
    tracking: Tracking,
    /// If the oldest is tracked, each slot's place among the bursts by age, from 1. Otherwise 0.
    seniority: [u8; MAX_SLOTS],
    is_unstalled: bool,
    is_oldest_gone: bool,
}

impl Course {
    /// For a stored state, whose bursts are in order of age if that matters.
    #[inline]
    pub(super) fn start(world: &World, tracking: Tracking) -> Course {
        let mut seniority = [0; MAX_SLOTS];
        if tracking == Tracking::TheOldest {
            world.used_slots().for_each(|slot| seniority[usize::from(slot)] = slot + 1);
        }
        Course { tracking, seniority, is_unstalled: false, is_oldest_gone: false }.again(world)
    }

    /// For a leap from where the last one ended, with the bursts not renamed.
    #[inline]
    pub(super) fn again(self, world: &World) -> Course {
        let is_stalled = self.tracked(world).any(|slot| world.burst(slot).is_endless());
        Course { is_unstalled: !is_stalled, is_oldest_gone: false, ..self }
    }

    #[inline]
    fn tracked(self, world: &World) -> impl Iterator<Item = u8> + use<> {
        (0..world.slots).filter(move |&slot| match self.tracking {
            Tracking::Nothing => false,
            Tracking::EveryBurst => true,
            Tracking::TheOldest => self.seniority[usize::from(slot)] == 1,
        })
    }

    /// Notes one step.
    #[inline]
    pub(super) fn follow(&mut self, before: &World, after: &World) {
        let ends = |slot| before.burst(slot).is_endless() && !after.burst(slot).is_endless();
        self.is_unstalled = self.is_unstalled || self.tracked(before).any(ends);
        if self.tracking != Tracking::TheOldest {
            return;
        }
        for slot in 0..before.slots {
            let own = usize::from(slot);
            match (before.burst(slot).is_used(), after.burst(slot).is_used()) {
                (false, true) => self.seniority[own] = after.used_slots().count() as u8,
                (true, false) => {
                    let place = std::mem::take(&mut self.seniority[own]);
                    self.seniority.iter_mut().for_each(|other| *other -= u8::from(*other > place));
                    self.is_oldest_gone |= place == 1;
                }
                (false, false) | (true, true) => {}
            }
        }
    }

    /// Each slot's place among the bursts by age, or 0 for all if that does not matter.
    #[inline]
    pub(super) fn seniority(&self) -> [u8; MAX_SLOTS] {
        self.seniority
    }

    #[inline]
    pub(super) fn class(&self) -> Option<u8> {
        if self.is_oldest_gone { Some(OLDEST_GONE) } else { self.is_unstalled.then_some(UNSTALLED) }
    }
}
