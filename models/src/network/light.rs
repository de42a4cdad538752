//! The cross-connects and the light, over one tick.
//!
//! Light knows nothing of labels or machines. It follows whichever cross-connect takes its input
//! wavelength, and is dropped where there is none. It is judged only while time passes, once the
//! events of an instant have settled, which is what makes intervals half-open.

use super::Step;
use crate::breach::Breach;
use crate::cross_connect::followed;
use crate::fact::{At, Fact, Observer};
use crate::witness::Shown;
use crate::world::{Channel, Hold, MAX_LINK, MAX_SLOTS, Small};

impl<O: Observer> Step<'_, O> {
    pub(super) fn shine(&mut self) {
        let exit = self.world.depths - 1;
        for depth in 1..exit {
            self.start_configuring(depth);
        }
        // From the far end, so that each link is read before it moves.
        for slot in self.world.used_slots() {
            self.receive(At { slot, depth: exit });
        }
        for depth in (0..exit).rev() {
            let mut outputs = [Channel::DARK; MAX_SLOTS];
            for slot in self.world.used_slots() {
                let at = At { slot, depth };
                let output = if depth == 0 { self.emit(at) } else { self.switch(at) };
                // Sources give each burst a fibre of its own.
                if depth > 0
                    && output.is_some()
                    && let Some(other) = outputs.iter().position(|&lit| lit == output)
                {
                    self.breach_on(at, Breach::COLLISION, output, other as u8);
                }
                outputs[usize::from(slot)] = output;
                let cells = &mut self.world.place_mut(slot, depth).clocks.light;
                for cell in (1..MAX_LINK).rev().filter(|&cell| cell < usize::from(self.plan.t_link))
                {
                    cells[cell] = cells[cell - 1];
                }
                cells[0] = output;
            }
        }
    }

    /// A cross-connect that starts takes its input from any older one, and spoils any other on its
    /// output. Two that start together spoil each other, and both stand.
    #[inline]
    fn start_configuring(&mut self, depth: u8) {
        let due = |slot: u8| {
            u8::from(self.world.place(slot, depth).hold.starts_in == Small::ZERO) << slot
        };
        let starting: u8 = (0..self.world.slots).map(due).sum();
        if starting == 0 {
            return;
        }
        let starters = (0..self.world.slots).filter(|slot| starting >> slot & 1 == 1);
        for slot in starters.clone() {
            let hold = &mut self.world.place_mut(slot, depth).hold;
            let ready_in = Small::of(self.plan.timing.t_oxc.0 as u8);
            *hold = Hold { starts_in: Small::NONE, ready_in, disturbed: 0, ..*hold };
            let output = hold.output;
            self.see(At { slot, depth }, Fact::Configuring(output));
        }
        for slot in starters {
            let new = self.world.place(slot, depth).hold;
            for other in (0..self.world.slots).filter(|&other| other != slot) {
                let same_link = self.share_input_link(slot, other, depth);
                let old = &mut self.world.place_mut(other, depth).hold;
                let same_input = same_link && old.input == new.input;
                if old.is_connected() && (same_input || old.output == new.output) {
                    old.disturbed = 1;
                    if same_input && starting >> other & 1 == 0 {
                        old.ready_in = Small::NONE;
                    }
                }
            }
        }
    }

    fn share_input_link(&self, slot: u8, other: u8, depth: u8) -> bool {
        [slot, other].iter().all(|&slot| depth > self.plan.route_of(self.world, slot).entry)
    }

    #[inline]
    fn emit(&mut self, at: At) -> Channel {
        let output = self.world.burst(at.slot).light;
        if output.is_some() {
            self.see(at, Fact::Light { input: output, output });
        }
        output
    }

    #[inline]
    fn switch(&mut self, at: At) -> Channel {
        let input = self.plan.arriving(self.world, at);
        if !input.is_some() {
            return Channel::DARK;
        }
        let carries = |hold: &Hold| {
            hold.ready_in == Small::ZERO && hold.input == Small::of(input.wavelength())
        };
        let own = self.world.place(at.slot, at.depth).hold;
        let finished = (0..self.world.slots)
            .filter(|&owner| owner == at.slot || self.share_input_link(at.slot, owner, at.depth))
            .map(|owner| (owner, &self.world.place(owner, at.depth).hold))
            .filter(|(_, hold)| carries(hold));
        let output = followed(at.slot, finished).map_or(Channel::DARK, |(_, hold)| hold.output);
        self.see(at, Fact::Light { input, output });
        if own.disturbed == 1 {
            self.breach(at, Breach::RECONFIGURED);
        } else if own.is_reserved() && !carries(&own) {
            self.breach(at, Breach::NOT_CONFIGURED);
        }
        if !output.is_some() {
            self.drop_light(at);
        }
        output
    }

    /// A destination takes a burst's light for as long as its machine for that burst is live.
    #[inline]
    fn receive(&mut self, at: At) {
        let input = self.plan.arriving(self.world, at);
        if !input.is_some() {
            return;
        }
        let own = input.branch() == self.plan.route_of(self.world, at.slot).node(at.depth).branch;
        let taken = own && self.world.place(at.slot, at.depth).memory.is_live();
        self.see(at, Fact::Light { input, output: if taken { input } else { Channel::DARK } });
        if !own {
            self.breach_on(at, Breach::MISDELIVERED, input, at.slot);
        }
        if !taken {
            return self.drop_light(at);
        }
        self.note_light_taken(at);
        if self.has_stale_light(at) {
            return;
        }
        let burst = self.world.burst(at.slot);
        if !burst.is_unsent() && !burst.is_excused() {
            let cells = self.world.places_of(at.slot).iter().flat_map(|place| place.clocks.light);
            if cells.filter(|cell| cell.is_some()).count() == 1 {
                self.world.show(Shown::Delivery { branch: input.branch() });
            }
        }
    }

    fn drop_light(&mut self, at: At) {
        if self.has_stale_light(at) {
            return;
        }
        self.note_cut(at.slot);
        if !self.world.burst(at.slot).is_excused() {
            self.breach(at, Breach::DROPPED);
        }
    }
}
