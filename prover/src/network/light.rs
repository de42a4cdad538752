//! The cross-connects and the light, over a stretch of time in which neither changes.
//!
//! Light knows nothing of labels or machines. It follows whichever cross-connect takes its input
//! wavelength, and is dropped where there is none. A stretch of no length carries no light, but
//! that is asked only where it matters, since asking may split the case in two.

use super::world::{Edge, Hold};
use super::{Observer, Step};
use crate::time::{Number, Time};
use burstcheck_models::parts::{At, Breach, Channel, Happening, MAX_SLOTS};

/// Both count from the start of the wait.
#[derive(Clone, Copy)]
pub(super) struct Stretch<V> {
    pub(super) from: V,
    pub(super) until: V,
}

impl<V: Number, T: Time<V>, O: Observer<V>> Step<'_, V, T, O> {
    /// Starts the cross-connects at a switch that are due now. One that starts takes its input from
    /// any older one, and spoils any other on its output. Two that start together spoil each other.
    pub(super) fn start_configuring(&mut self, depth: u8, now: V) {
        let mut starting = Vec::new();
        for at in self.world.slots().map(|slot| At { slot, depth }) {
            let Some(hold) = &mut self.world.place_mut(at).hold else { continue };
            if self.time.at_most(hold.starts_in, now) {
                let ready_in = self.time.sum(now, self.plan.t_oxc(depth));
                *hold = Hold { starts_in: V::NONE, ready_in, is_disturbed: false, ..*hold };
                starting.push((at, *hold));
            }
        }
        for &(at, new) in &starting {
            self.see(at, Happening::Configuring(new.output));
            for slot in self.world.slots().filter(|&slot| slot != at.slot) {
                let shares_link = self.share_input_link(at, slot);
                let Some(old) = &mut self.world.place_mut(At { slot, depth }).hold else {
                    continue;
                };
                let shares_input = shares_link && old.input == new.input;
                if old.ready_in.is_some() && (shares_input || old.output == new.output) {
                    old.is_disturbed = true;
                    if shares_input && starting.iter().all(|(other, _)| other.slot != slot) {
                        old.ready_in = V::NONE;
                    }
                }
            }
        }
    }

    pub(super) fn lasts(&self, stretch: Stretch<V>) -> bool {
        self.time.less(stretch.from, stretch.until)
    }

    /// Follows all light from the sources on.
    pub(super) fn shine(&mut self, stretch: Stretch<V>) {
        let exit = self.world.depths - 1;
        // What each burst lights at the last node of its route so far.
        let mut lit = [Channel::DARK; MAX_SLOTS];
        for depth in 0..=exit {
            let mut outputs = [Channel::DARK; MAX_SLOTS];
            for slot in self.world.slots() {
                let (at, own) = (At { slot, depth }, usize::from(slot));
                let input = match depth {
                    0 => self.world.burst(slot).light,
                    _ if depth < self.plan.route_of(self.world, slot).entry => continue,
                    _ if self.plan.frame.folds(depth) => lit[own],
                    _ => self.world.place(at).arriving,
                };
                lit[own] = match depth {
                    _ if !input.is_some() => Channel::DARK,
                    0 => self.see_light(at, input, input, stretch),
                    _ if depth == exit => self.receive(at, input, stretch),
                    _ => self.switch(at, input, stretch),
                };
                if depth == exit {
                    continue;
                }
                // Sources give each burst a fibre of its own.
                if depth > 0
                    && lit[own].is_some()
                    && let Some(other) = outputs.iter().position(|&other| other == lit[own])
                    && self.lasts(stretch)
                {
                    self.breach_on(at, Breach::COLLISION, lit[own], other as u8);
                }
                outputs[own] = lit[own];
                self.send_light(at, lit[own], stretch);
            }
        }
    }

    /// Sends a change in a node's output along a link that is not folded.
    fn send_light(&mut self, at: At, light: Channel, stretch: Stretch<V>) {
        let to = At { depth: self.plan.route_of(self.world, at.slot).next(at.depth), ..at };
        let is_stale = light.is_some() && self.has_stale_light(at);
        let place = self.world.place(at);
        if self.plan.frame.folds(to.depth)
            || (place.leaving == light && place.stale.leaving == is_stale)
            || !self.lasts(stretch)
        {
            return;
        }
        self.world.place_mut(at).leaving = light;
        self.world.place_mut(at).stale.leaving = is_stale;
        let arrives_in = self.time.sum(stretch.from, self.plan.t_link(to.depth));
        let position = self.world.edges.partition_point(|edge| edge.to <= to);
        self.world.edges.insert(position, Edge { to, light, is_stale, arrives_in });
    }

    fn see_light(
        &mut self,
        at: At,
        input: Channel,
        output: Channel,
        stretch: Stretch<V>,
    ) -> Channel {
        if O::IS_WATCHING && self.lasts(stretch) {
            self.see(at, Happening::Light { input, output });
        }
        output
    }

    fn switch(&mut self, at: At, input: Channel, stretch: Stretch<V>) -> Channel {
        let carries =
            |hold: &Hold<V>| hold.ready_in == V::ZERO && hold.input == Some(input.wavelength());
        let own = self.world.place(at).hold;
        let proper = own.filter(carries).map(|hold| hold.output);
        let output = self.stray(at, carries, stretch).or(proper).unwrap_or(Channel::DARK);
        self.see_light(at, input, output, stretch);
        let breach = own.and_then(|hold| match hold.is_disturbed {
            true => Some(Breach::RECONFIGURED),
            false => (!carries(&hold)).then_some(Breach::NOT_CONFIGURED),
        });
        if let Some(breach) = breach.filter(|_| self.lasts(stretch)) {
            self.breach(at, breach);
        }
        if !output.is_some() {
            self.note_drop(at, stretch);
        }
        output
    }

    /// Where another burst's cross-connect takes this light, which it does even from its own.
    fn stray(
        &mut self,
        at: At,
        carries: impl Fn(&Hold<V>) -> bool,
        stretch: Stretch<V>,
    ) -> Option<Channel> {
        let others =
            self.world.slots().filter(|&slot| slot != at.slot && self.share_input_link(at, slot));
        let holds = others.filter_map(|slot| self.world.place(At { slot, ..at }).hold);
        let mut outputs = holds.filter(carries).map(|hold| hold.output);
        let output = outputs.next()?;
        // It takes the one in the lowest slot, and folding links changes which burst has that.
        if outputs.any(|other| other != output) {
            self.doubt_everything();
        }
        self.note_stray(at, stretch);
        Some(output)
    }

    /// A destination takes a burst's light for as long as its machine for that burst is live.
    fn receive(&mut self, at: At, input: Channel, stretch: Stretch<V>) -> Channel {
        let is_own =
            input.branch() == self.plan.route_of(self.world, at.slot).node(at.depth).branch;
        let is_taken = is_own && self.world.place(at).is_live();
        let taken =
            self.see_light(at, input, if is_taken { input } else { Channel::DARK }, stretch);
        if !is_own && self.lasts(stretch) {
            self.breach_on(at, Breach::MISDELIVERED, input, at.slot);
        }
        self.note_light_arrives(at, is_taken, stretch);
        if !is_taken {
            self.note_drop(at, stretch);
        }
        taken
    }
}
