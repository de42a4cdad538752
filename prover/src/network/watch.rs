//! Judges a file's own properties, after every move and wherever anything changes within a wait.

use super::light::Stretch;
use super::watchers::Watcher;
use super::{Observer, Plan, Step, World};
use crate::time::{Failure, Number, Time};
use burstcheck_models::parts::{self, At, Happening};
use burstcheck_spec::property::{
    self, Bindings, BurstFact, Condition, Form, LeadsTo, NodeFact, Sort,
};
use burstcheck_spec::{Constants, Notice, Role, StateId, TimerId};

impl<'a, V: Number, T: Time<V>, O: Observer<V>> Step<'a, V, T, O> {
    pub(super) fn remember(&mut self, slot: u8, fact: BurstFact) {
        self.world.burst_mut(slot).facts |= self.plan.watch.facts & 1 << fact as u8;
    }

    pub(super) fn remember_notice(&mut self, at: At, notice: Notice) {
        self.world.place_mut(at).told |= self.plan.watch.notices & 1 << notice as u8;
    }

    /// Ends a step. A burst is judged in its last state before its slot is freed.
    pub(super) fn settle(&mut self) {
        self.settle_with(|_| true);
    }

    /// The same within a wait, where the timers have yet to be counted down. A property that reads
    /// them is judged at the end of a wait, which may come at any instant.
    pub(super) fn settle_midway(&mut self, now: V) {
        let earlier = std::mem::replace(&mut self.now, now);
        self.settle_with(|watcher| !watcher.reads_a_timer);
        self.now = earlier;
    }

    fn settle_with(&mut self, is_judged: fn(&Watcher<V>) -> bool) {
        self.watch(is_judged);
        let mut is_any_gone = false;
        for slot in self.world.slots() {
            if self.world.is_gone(slot) {
                self.fail_what_is_owed(slot);
                self.world.retire(slot);
                is_any_gone = true;
            }
        }
        if is_any_gone {
            self.watch(is_judged);
        }
    }

    fn fail_what_is_owed(&mut self, slot: u8) {
        for watcher in self.plan.watch.watchers.iter().filter(|watcher| watcher.is_of_a_burst) {
            for (cell, at) in watcher.cells().filter(|(_, at)| at.slot == slot) {
                if std::mem::replace(&mut self.world.owed[cell], V::NONE).is_some() {
                    self.fail(watcher, at, parts::Failure::Gone);
                }
            }
        }
    }

    fn watch(&mut self, is_judged: fn(&Watcher<V>) -> bool) {
        let plan = self.plan;
        for watcher in plan.watch.watchers.iter().filter(|watcher| is_judged(watcher)) {
            if watcher
                .premise
                .as_ref()
                .is_none_or(|premise| self.meets(premise, Bindings::default()))
            {
                self.outcome.tested.insert(watcher.position);
            }
            match &plan.shape.protocol.properties()[watcher.own].form {
                Form::Always(condition) if !self.meets(condition, Bindings::default()) => {
                    let culprit = condition.culprit(&self.view(), Bindings::default());
                    self.fail(watcher, culprit.at(), parts::Failure::False(culprit));
                }
                Form::LeadsTo(leads_to) => self.follow(watcher, leads_to),
                Form::Always(_) | Form::Reachable(_) => {}
            }
        }
    }

    fn follow(
        &mut self,
        watcher: &Watcher<V>,
        LeadsTo { each, whenever, eventually, .. }: &LeadsTo,
    ) {
        for (cell, at) in watcher.cells() {
            if watcher.is_of_a_burst && !self.world.burst(at.slot).is_used {
                continue;
            }
            let mut names = Bindings::default();
            for binder in each {
                names[binder.position] =
                    if binder.sort == Sort::Burst { at.slot } else { at.depth };
            }
            let owed = self.world.owed[cell];
            if owed.is_some() || self.meets(whenever, names) {
                self.world.owed[cell] = match self.meets(eventually, names) {
                    true => V::NONE,
                    false if owed.is_some() => owed,
                    false => self.time.sum(self.now, watcher.within),
                };
            }
        }
    }

    /// Judges a stretch of a wait. What is true only after its start is too late for a deadline then.
    pub(super) fn watch_stretch(&mut self, stretch: Stretch<V>) {
        let time = self.time;
        self.miss_owed(|left| time.at_most(left, stretch.from));
        self.settle_midway(stretch.from);
        self.miss_owed(|left| time.less(left, stretch.until));
    }

    fn miss_owed(&mut self, is_missed: impl Fn(V) -> bool) {
        for watcher in &self.plan.watch.watchers {
            for (cell, at) in watcher.cells() {
                if is_missed(self.world.owed[cell]) {
                    self.world.owed[cell] = V::NONE;
                    self.fail(watcher, at, parts::Failure::Late);
                }
            }
        }
    }

    fn view(&self) -> View<'_, V, T> {
        View { time: self.time, plan: self.plan, world: self.world, now: self.now }
    }

    fn meets(&self, condition: &Condition, names: Bindings) -> bool {
        condition.holds(&self.view(), names).unwrap_or_else(|_| {
            self.time.fail(Failure::Overflow);
            true
        })
    }

    fn fail(&mut self, watcher: &Watcher<V>, at: At, failure: parts::Failure) {
        if !self.outcome.broken.contains(watcher.position) {
            self.outcome.broken.insert(watcher.position);
            self.see(at, Happening::BrokeOwn(watcher.own, failure));
        }
    }
}

struct View<'a, V, T> {
    time: &'a T,
    plan: &'a Plan<V>,
    world: &'a World<V>,
    /// How far a wait has come. Countdowns still count from its start.
    now: V,
}

impl<V: Number, T: Time<V>> property::View for View<'_, V, T> {
    type Arithmetic = T;

    fn arithmetic(&self) -> &T {
        self.time
    }

    fn constants(&self) -> &Constants<V> {
        self.plan.constants(self.plan.shape.route(0), 0)
    }

    fn bursts(&self) -> impl Iterator<Item = u8> {
        self.world.slots().filter(|&slot| self.world.burst(slot).is_used)
    }

    fn switches(&self) -> u8 {
        self.world.depths - 2
    }

    fn role(&self, at: At) -> Option<Role> {
        let route = self.plan.route_of(self.world, at.slot);
        (at.depth == 0 || at.depth >= route.entry).then(|| route.role(at.depth))
    }

    fn burst_is(&self, slot: u8, fact: BurstFact) -> bool {
        let burst = self.world.burst(slot);
        match fact {
            BurstFact::Faulty => burst.excuse != super::world::Excuse::None,
            BurstFact::LostMessage => burst.excuse == super::world::Excuse::Loss,
            remembered => burst.facts >> remembered as u8 & 1 == 1,
        }
    }

    fn node_is(&self, at: At, fact: NodeFact) -> bool {
        let place = self.world.place(at);
        match fact {
            NodeFact::OnRoute => true,
            NodeFact::Reserved => place.hold.is_some(),
            // One that takes no time is finished as soon as it is due to start.
            NodeFact::Connected => place.hold.is_some_and(|hold| {
                let is_instant = self.plan.t_oxc(at.depth) == V::ZERO;
                hold.ready_in == V::ZERO
                    || is_instant && self.time.at_most(hold.starts_in, self.now)
            }),
            NodeFact::Lit if at.depth == 0 => self.world.burst(at.slot).light.is_some(),
            NodeFact::Lit => place.arriving.is_some(),
            NodeFact::Passed => {
                self.burst_is(at.slot, BurstFact::Sent) && !self.world.has_light_for(at)
            }
        }
    }

    fn state(&self, at: At) -> StateId {
        self.world.place(at).machine.state
    }

    fn has_told(&self, at: At, notice: Notice) -> bool {
        self.world.place(at).told >> notice as u8 & 1 == 1
    }

    fn variable(&self, at: At, variable: u8) -> V {
        self.world.place(at).machine.variables[usize::from(variable)]
    }

    fn timer(&self, at: At, timer: TimerId) -> V {
        self.world.place(at).timers[usize::from(timer.0)]
    }

    fn reservation(&self, at: At) -> Option<(u8, u8)> {
        self.world.place(at).hold.map(|hold| (hold.output.wavelength(), hold.output.branch()))
    }
}
