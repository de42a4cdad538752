//! Judges a file's own properties, after every step and every tick.
//!
//! They only look on: nothing that they remember changes what the network can do.

use super::watchers::Watcher;
use super::{Move, Step};
use crate::fact::{At, Fact, Failure, Observer};
use crate::world::Small;
use crate::{View, World};
use burstcheck_spec::Notice;
use burstcheck_spec::property::{Bindings, BurstFact, Condition, Form, LeadsTo, Sort};
use bytemuck::cast_mut;
use std::sync::atomic::Ordering::Relaxed;

/// Where a step may have left a condition about one switch's machine false.
#[derive(Clone, Copy)]
pub(super) enum Suspect {
    Nowhere,
    Only(At),
    Anywhere,
}

impl Suspect {
    #[inline]
    pub(super) fn before(world: &World, what: Move) -> Suspect {
        match world.totals.broken.0 != 0 || matches!(what, Move::Open { .. }) {
            true => Suspect::Anywhere,
            false => Suspect::Nowhere,
        }
    }

    /// A machine is offered an event.
    #[inline]
    pub(super) fn add(&mut self, at: At) {
        *self =
            if matches!(self, Suspect::Nowhere) { Suspect::Only(at) } else { Suspect::Anywhere };
    }
}

impl<O: Observer> Step<'_, O> {
    #[inline]
    pub(super) fn remember(&mut self, slot: u8, fact: BurstFact) {
        self.world.cells[usize::from(slot)] |= self.plan.watch.facts & 1 << fact as u8;
    }

    /// Of the facts about a burst, only that it is announced outlasts an attempt.
    pub(super) fn forget_facts_of_attempt(&mut self, slot: u8) {
        let of_attempt = self.plan.watch.facts & !(1 << BurstFact::Announced as u8);
        self.world.cells[usize::from(slot)] &= !of_attempt;
    }

    #[inline]
    pub(super) fn remember_notice(&mut self, at: At, notice: Notice) {
        let role = self.plan.route_of(self.world, at.slot).role(at.depth);
        let cell = self.plan.watch.notice_cell(self.world, at);
        self.world.cells[cell] |= self.plan.watch.notices[role as usize] & 1 << notice as u8;
    }

    /// Ends a step or a tick. A burst is judged in its last state before its slot is freed.
    #[inline]
    pub(super) fn settle(&mut self) {
        self.watch();
        let mut any_gone = false;
        for slot in self.world.used_slots() {
            if self.world.is_gone(slot) {
                self.retire(slot);
                any_gone = true;
            }
        }
        if any_gone {
            self.watch();
        }
    }

    fn retire(&mut self, slot: u8) {
        let watch = &self.plan.watch;
        for (position, watcher) in watch.watchers.iter().enumerate() {
            for cell in watcher.cells_of(slot) {
                if std::mem::take(&mut self.world.cells[cell]) != 0 {
                    self.fail(position, watcher.place_of(cell), Failure::Gone);
                }
            }
        }
        if watch.facts != 0 {
            self.world.cells[usize::from(slot)] = 0;
        }
        if watch.notices.iter().any(|&bits| bits != 0) {
            let first = watch.notice_cell(self.world, At { slot, depth: 0 });
            self.world.cells[first..][..usize::from(self.world.depths)].fill(0);
        }
        self.world.services[usize::from(slot)] = Default::default();
        *self.world.burst_mut(slot) = Default::default();
    }

    #[inline]
    fn watch(&mut self) {
        let plan = self.plan;
        for (position, watcher) in plan.watch.watchers.iter().enumerate() {
            let tested = &self.network.tested[position];
            if !tested.load(Relaxed)
                && watcher
                    .premise
                    .as_ref()
                    .is_none_or(|premise| self.meets(premise, Bindings::default()))
            {
                tested.store(true, Relaxed);
            }
            match &plan.protocol.properties()[position].form {
                Form::Always(_) if self.still_holds(watcher) => {}
                Form::Always(condition) if !self.meets(condition, Bindings::default()) => {
                    let culprit =
                        condition.culprit(&View::of(plan, self.world), Bindings::default());
                    self.fail(position, culprit.at(), Failure::False(culprit));
                }
                Form::Reachable(condition) if self.meets(condition, Bindings::default()) => {
                    self.world.totals.broken.insert(watcher.mark);
                }
                Form::LeadsTo(leads_to) => self.follow(watcher, leads_to),
                Form::Always(_) | Form::Reachable(_) => {}
            }
        }
    }

    /// Whether a local property is seen to hold without looking at every burst and switch.
    #[inline]
    fn still_holds(&mut self, watcher: &Watcher) -> bool {
        let Some(condition) = &watcher.local else { return false };
        match self.suspect {
            Suspect::Only(at) if (1..self.world.depths - 1).contains(&at.depth) => {
                let mut names = Bindings::default();
                names[..2].copy_from_slice(&[at.slot, at.depth]);
                self.meets(condition, names)
            }
            Suspect::Only(_) | Suspect::Nowhere => true,
            Suspect::Anywhere => false,
        }
    }

    fn follow(&mut self, watcher: &Watcher, LeadsTo { each, whenever, eventually, .. }: &LeadsTo) {
        for cell in watcher.cells.clone() {
            let at = watcher.place_of(cell);
            if watcher.per_slot.is_some() && !self.world.burst(at.slot).is_used() {
                continue;
            }
            let mut names = Bindings::default();
            for binder in each {
                names[binder.position] =
                    if binder.sort == Sort::Burst { at.slot } else { at.depth };
            }
            if self.world.cells[cell] != 0 || self.meets(whenever, names) {
                let is_met = self.meets(eventually, names);
                let left: &mut Small = cast_mut(&mut self.world.cells[cell]);
                match is_met {
                    true => *left = Small::NONE,
                    false => left.tighten(Small::of(watcher.within.unwrap_or(0))),
                }
            }
        }
    }

    #[inline]
    pub(super) fn count_watchers_down(&mut self) {
        let watchers = self.plan.watch.watchers.iter().enumerate();
        for (position, watcher) in watchers.filter(|(_, watcher)| watcher.within.is_some()) {
            for cell in watcher.cells.clone() {
                if cast_mut::<u8, Small>(&mut self.world.cells[cell]).lapses() {
                    self.fail(position, watcher.place_of(cell), Failure::Late);
                }
            }
        }
    }

    fn meets(&mut self, condition: &Condition, names: Bindings) -> bool {
        condition.holds(&View::of(self.plan, self.world), names).unwrap_or_else(|_| {
            self.overflow("a property computed a number that does not fit in 64 bits");
            true
        })
    }

    fn fail(&mut self, position: usize, at: At, failure: Failure) {
        self.world.totals.broken.insert(self.plan.watch.watchers[position].mark);
        self.see(at, Fact::BrokeOwn(position, failure));
    }
}
