//! The passing of time.

use super::Step;
use crate::breach::Breach;
use crate::fact::{At, Observer};
use crate::world::{Clocks, Hold, Small};

impl<O: Observer> Step<'_, O> {
    /// Goes straight to the next instant at which anything can happen, or a halting property is broken.
    pub(super) fn advance(&mut self) {
        loop {
            self.shine();
            self.count_down();
            self.observer.tick();
            self.settle();
            let totals = self.world.totals;
            let noteworthy =
                totals.broken.0 & self.plan.watch.halting.0 != 0 || totals.overflowed != 0;
            if noteworthy
                || self.plan.events(self.world, &mut |_| {}).1
                || !self.plan.is_changed_by_time(self.world)
            {
                return;
            }
        }
    }

    fn count_down(&mut self) {
        for position in 0..usize::from(self.world.letter_count) {
            let age = u64::from(self.world.letters[position].age) + 1;
            self.world.letters[position].age = self.small(age).get().unwrap_or(0);
        }
        self.count_watchers_down();
        for slot in self.world.used_slots() {
            self.count_service_down(slot);
            let burst = self.world.burst_mut(slot);
            burst.stale_for = burst.stale_for.saturating_sub(1);
            let mut is_sent = false;
            if burst.light.is_some() {
                burst.left.count_down();
                is_sent = burst.left == Small::ZERO;
            }
            if burst.deadline.lapses() {
                self.breach(At { slot, depth: 0 }, Breach::UNTOLD);
            }
            for depth in 0..self.world.depths {
                let place = self.world.place_mut(slot, depth);
                place.clocks.count_down();
                place.hold.count_down();
                if place.hold.deadline.lapses() {
                    self.breach(At { slot, depth }, Breach::STILL_HELD);
                }
            }
            if is_sent {
                self.world.burst_mut(slot).go_dark();
                self.note_last_bit(slot);
                self.judge_bookings(slot);
            }
        }
    }
}

impl Clocks {
    #[inline]
    pub(super) fn any_due(&self) -> bool {
        // Five bytes at once: one is due if taking `ZERO` away leaves nothing of it.
        const ONES: u64 = 0x01_0101_0101;
        let left = u64::from_le(bytemuck::cast(*self)) ^ ONES;
        left.wrapping_sub(ONES) & !left & ONES << 7 != 0
    }

    #[inline]
    pub(super) fn is_still(&self) -> bool {
        bytemuck::cast::<Clocks, u64>(*self) == 0
    }

    #[inline]
    fn count_down(&mut self) {
        self.answer.count_down();
        self.timers.iter_mut().for_each(Small::count_down);
    }
}

impl Hold {
    #[inline]
    pub(super) fn is_counting(&self) -> bool {
        let running = |left: Small| left.get().is_some_and(|left| left > 0);
        self.from > 0
            || running(self.end)
            || running(self.ready_in)
            || self.starts_in.is_some()
            || self.deadline.is_some()
    }

    #[inline]
    fn count_down(&mut self) {
        self.from = self.from.saturating_sub(1);
        for left in [&mut self.end, &mut self.ready_in, &mut self.starts_in] {
            left.count_down();
        }
    }
}
