//! The cross-connects and the light, over one tick.
//!
//! Light knows nothing of labels. It follows whichever finished cross-connect takes its input, and
//! is dropped where there is none. It moves once the events of an instant have settled.

use super::fact::{Breach, Fact, Observer};
use super::map::Role;
use super::state::{At, Channel, Kind, MAX_BURSTS, Past, Slice, Visit};
use super::{Step, Variant, Witness};
use crate::cross_connect::followed;
use crate::world::Small;

/// What one tick's light did.
#[derive(Default)]
struct Lit {
    /// For each slot, the node that its last bit passed.
    last_bits: [Option<u8>; MAX_BURSTS],
    /// The slot, node and output of each slice that was switched onto a link.
    outputs: Vec<(u8, u8, Channel)>,
}

impl<O: Observer> Step<'_, O> {
    pub(super) fn tick(&mut self) {
        self.configure();
        let mut lit = Lit::default();
        for slot in 0..self.state.totals.open {
            for number in 0..self.state.burst(slot).length {
                self.move_light(slot, number, &mut lit);
            }
        }
        self.observer.tick();
        for letter in self.state.mail_mut() {
            letter.leaves_in.count_down();
            letter.arrives_in = letter.arrives_in.saturating_sub(1);
        }
        self.for_each_visit(|step, at| step.age(at, lit.last_bits[usize::from(at.slot)]));
    }

    fn for_each_visit(&mut self, mut visit: impl FnMut(&mut Self, At)) {
        for slot in 0..self.state.totals.open {
            for hop in 0..self.state.burst(slot).route().len() as u8 {
                visit(self, At { slot, hop });
            }
        }
    }

    /// A cross-connect that starts displaces any older one on its input or output. Two that start
    /// together both stand.
    fn configure(&mut self) {
        let is_starting = |visit: &Visit| visit.hold.starts_in == Small::ZERO;
        self.for_each_visit(|step, at| {
            let new = *step.state.visit(at);
            if !is_starting(&new) {
                return;
            }
            step.see(at, Fact::Configuring(new.output));
            for slot in 0..step.state.totals.open {
                let Some(older) = step.state.find(slot, new.node()) else { continue };
                let old = step.state.visit_mut(older);
                if old.ready_in.is_some()
                    && (old.input.is_shared_with(new.input)
                        || old.output.is_shared_with(new.output))
                {
                    old.ready_in = Small::NONE;
                    step.see(older, Fact::Displaced { by: at.slot });
                }
            }
        });
        let ready_in = Small::of(self.network.instance.bounds.t_oxc as u8);
        self.for_each_visit(|step, at| {
            let visit = step.state.visit_mut(at);
            if is_starting(visit) {
                (visit.hold.starts_in, visit.ready_in) = (Small::NONE, ready_in);
            }
        });
    }

    fn move_light(&mut self, slot: u8, number: u8, lit: &mut Lit) {
        let slice = &mut self.state.burst_mut(slot).light[usize::from(number)];
        let Some(node) = slice.node.get() else { return };
        if slice.arrives_in > 0 {
            return slice.arrives_in -= 1;
        }
        let input = std::mem::take(slice).input;
        let through = self.cross_connect(slot, node, input);
        self.observer.see(slot, node, Fact::Light { input, through });
        self.judge_arrival(slot, node, through.is_some());
        let Some((_, output)) = through else { return };
        if number + 1 == self.state.burst(slot).length {
            lit.last_bits[usize::from(slot)] = Some(node);
        }
        if output.peer.is_some() {
            if let Some(&(other, ..)) =
                lit.outputs.iter().find(|lit| (lit.1, lit.2) == (node, output))
            {
                self.breach_at_node(slot, node, Breach::Collision { other, output });
            }
            lit.outputs.push((slot, node, output));
            self.state.burst_mut(slot).light[usize::from(number)] = Slice {
                node: output.peer,
                input: Channel::new(node, output.wavelength),
                arrives_in: self.network.instance.bounds.t_link as u8 - 1,
            };
        } else if node == self.state.burst(slot).destination {
            self.receive_light(slot, node);
        }
    }

    /// The owner and output of the cross-connect that light follows.
    fn cross_connect(&self, slot: u8, node: u8, input: Channel) -> Option<(u8, Channel)> {
        let takes_it = |(at, visit): &(At, &Visit)| {
            let own_port = at.slot == slot && visit.input == input;
            visit.ready_in == Small::ZERO && (own_port || visit.input.is_shared_with(input))
        };
        let finished = self.state.visits_to(node).filter(takes_it);
        followed(slot, finished.map(|(at, visit)| (at.slot, visit.output)))
    }

    fn judge_arrival(&mut self, slot: u8, node: u8, is_taken: bool) {
        let burst = *self.state.burst(slot);
        let visit = self.state.find(slot, node).map(|at| *self.state.visit(at));
        let setup_is_behind = self
            .state
            .mail()
            .iter()
            .any(|letter| (letter.kind, letter.slot, letter.to) == (Kind::SETUP, slot, node));
        let early = visit.map(|visit| visit.lead).filter(|&lead| lead > 0);
        if early.is_some() || setup_is_behind {
            self.breach_at_node(slot, node, Breach::Overtaken { early });
        }
        if self.network.map.switch(node).role == Role::Destination && node != burst.destination {
            self.breach_at_node(slot, node, Breach::Misdelivered { meant_for: burst.destination });
        }
        if !is_taken {
            let was_dropped = burst.route().iter().any(|visit| visit.past.has(Past::DROPPED));
            if !was_dropped && !burst.past.has(Past::LOST_SETUP) {
                self.breach_at_node(slot, node, Breach::Cut);
            }
            let preempted_here = visit.is_some_and(|visit| visit.past.has(Past::PREEMPTED));
            let at_core = self.network.map.switch(node).role == Role::Core;
            self.show_if(Witness::VictimDropped, preempted_here && at_core);
        }
    }

    fn receive_light(&mut self, slot: u8, node: u8) {
        let burst = self.state.burst_mut(slot);
        burst.received += 1;
        let whole = burst.received == burst.length;
        self.show_if(Witness::Delivery, whole);
        self.show_if(
            Witness::ForkDelivery,
            whole && self.network.map.switch(node - 1).role == Role::Destination,
        );
        self.show_if(Witness::DeflectedDelivery, whole && self.is_deflected(slot));
    }

    /// One tick passes at a switch. `last_bit` is the node that the burst's last bit just passed.
    fn age(&mut self, at: At, last_bit: Option<u8>) {
        let visit = self.state.visit_mut(at);
        let was_running = visit.hold.end.get().is_some_and(|end| end > 0);
        visit.lead = visit.lead.saturating_sub(1);
        visit.hold.from = visit.hold.from.saturating_sub(1);
        visit.hold.end.count_down();
        visit.hold.starts_in.count_down();
        visit.ready_in.count_down();
        let (visit, burst) = (*self.state.visit(at), self.state.burst(at.slot));
        let passed = last_bit == Some(visit.node());
        let orphaned = burst.past.has(Past::LOST_CANCELLATION)
            && burst.preempted_at().is_some_and(|hop| hop < at.hop);
        if passed && visit.node() == burst.destination && !self.network.has(Variant::AckOnSetup) {
            self.see(at, Fact::LastBit);
            self.acknowledge(at);
        }
        if was_running
            && visit.hold.end == Small::ZERO
            && (passed || !self.network.has(Variant::NoExpiry))
        {
            self.see(at, Fact::Expired(visit.output));
            self.release(at);
            self.show_if(Witness::LostCancellation, orphaned);
        }
    }
}
