//! Judges a file's own properties on one burst, whenever anything of it changes.

use super::World;
use crate::event::{Kind, NEVER, Phase};
use crate::pool::NOBODY;
use crate::station::At;
use crate::watcher::{View, Watcher};
use burstcheck_spec::arithmetic::Overflow;
use burstcheck_spec::property::{Bindings, Condition, LeadsTo, Sort};
use burstcheck_spec::{Role, StateId};

impl World<'_, '_> {
    fn view(&self, slot: u32) -> View<'_> {
        let burst = &self.bursts[slot];
        View {
            burst,
            stations: &self.stations,
            constants: &self.plan.constants[burst.constants as usize].by_role[Role::Core as usize],
            units: &self.plan.units,
            is_announced: self.plan.is_announced,
            now: self.now,
        }
    }

    fn meets(&mut self, slot: u32, condition: &Condition, names: Bindings) -> bool {
        let holds = condition.holds(&self.view(slot), names);
        self.fits(holds).unwrap_or(true)
    }

    /// A switch's machine has fired a row, and is now in this state.
    #[inline(always)]
    pub(super) fn watch_switch(&mut self, at: At, state: StateId) {
        if self.plan.watchers.has_local
            && !self.cleared.has(self.bursts[at.slot].leg(at.place), state)
        {
            self.judge_switch(at, state);
        }
    }

    #[cold]
    fn judge_switch(&mut self, at: At, state: StateId) {
        let mut names = Bindings::default();
        names[1] = at.place as u8;
        let mut all_hold = true;
        for (position, watcher) in self.plan.watchers.all.iter().enumerate() {
            if let Watcher::Local(condition) = watcher
                && !self.meets(at.slot, condition, names)
            {
                all_hold = false;
                self.breach_own(at, position, "its condition is false");
            }
        }
        if all_hold {
            self.cleared.add(self.bursts[at.slot].leg(at.place), state);
        }
    }

    /// Something of a burst changes at `when`, with no event of its own to show it.
    #[inline(always)]
    pub(super) fn stir(&mut self, slot: u32, when: u64) {
        if self.plan.watchers.has_others && slot != NOBODY {
            self.schedule(Kind::Settle, when, Phase::Light, At { slot, place: 0 }, 0);
        }
    }

    /// Judges the properties that are not local. After the last time, nothing may be owed.
    pub(super) fn watch(&mut self, slot: u32, is_last: bool) {
        let mut cell = 0;
        for (position, watcher) in self.plan.watchers.all.iter().enumerate() {
            match watcher {
                Watcher::Always(condition) if !self.meets(slot, condition, Bindings::default()) => {
                    self.breach_own(At { slot, place: 0 }, position, "its condition is false");
                }
                Watcher::LeadsTo(leads_to) => {
                    let has_switch = leads_to.each.iter().any(|binder| binder.sort != Sort::Burst);
                    for place in if has_switch { 1..self.bursts[slot].exit() } else { 0..1 } {
                        let at = At { slot, place };
                        if let Some(why) = self.follow(at, leads_to, cell, is_last) {
                            self.breach_own(at, position, why);
                        }
                        cell += 1;
                    }
                }
                _ => {}
            }
        }
    }

    /// Brings one debt up to date, and says how it was not honoured if so.
    fn follow(
        &mut self,
        at: At,
        leads_to: &LeadsTo,
        cell: usize,
        is_last: bool,
    ) -> Option<&'static str> {
        let mut names = Bindings::default();
        for binder in leads_to.each.iter().filter(|binder| binder.sort != Sort::Burst) {
            names[binder.position] = at.place as u8;
        }
        let owed = &mut self.bursts[at.slot].owed;
        owed.resize(owed.len().max(cell + 1), None);
        let due = owed[cell].take();
        if due.is_some_and(|due| due < self.now) {
            return Some("`eventually` has not come true in time");
        }
        let is_owed = due.is_some() || self.meets(at.slot, &leads_to.whenever, names);
        if !is_owed || self.meets(at.slot, &leads_to.eventually, names) {
            return None;
        }
        let due = due.or_else(|| self.fits(self.due(at.slot, leads_to)));
        self.bursts[at.slot].owed[cell] = due;
        is_last.then_some("`eventually` never comes true")
    }

    fn due(&self, slot: u32, leads_to: &LeadsTo) -> Result<u64, Overflow> {
        let Some(formula) = &leads_to.within else { return Ok(NEVER) };
        let View { constants, units, .. } = self.view(slot);
        Ok(self.now.saturating_add(units.span(constants.value(units, formula)?)?))
    }
}
