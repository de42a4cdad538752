//! The properties that look at a burst's whole route, and the end of a burst.

use super::fact::{Breach, Fact, Observer};
use super::state::{At, Kind, Letter, Past, Visit};
use super::{Step, Witness};

impl<O: Observer> Step<'_, O> {
    /// Runs after every step. The last burst goes first, since removing one moves those after it.
    pub(super) fn judge(&mut self) {
        for slot in (0..self.state.totals.open).rev() {
            if let Some(hop) = self.state.burst(slot).preempted_at() {
                self.judge_cancellation(At { slot, hop });
            }
            if !self.is_over(slot) {
                continue;
            }
            if !self.state.burst(slot).past.has(Past::OVER) {
                self.state.burst_mut(slot).past.add(Past::OVER);
                self.judge_light(slot);
                (0..self.hops(slot)).for_each(|hop| self.judge_switch(At { slot, hop }));
            }
            let remains = |visit: &Visit| visit.hold.is_held() || visit.ready_in.is_some();
            if !self.state.burst(slot).route().iter().any(remains) {
                self.show_if(
                    Witness::CrossedReject,
                    self.state.burst(slot).past.has(Past::CROSSED),
                );
                self.see(At { slot, hop: 0 }, Fact::Forgotten);
                self.state.remove_burst(slot);
            }
        }
    }

    fn hops(&self, slot: u8) -> u8 {
        self.state.burst(slot).route().len() as u8
    }

    fn letters(&self, slot: u8, kind: Kind) -> impl Iterator<Item = &Letter> {
        self.state.mail().iter().filter(move |letter| (letter.slot, letter.kind) == (slot, kind))
    }

    /// Whether a burst has no light, no message, and no reservation that will end by itself.
    fn is_over(&self, slot: u8) -> bool {
        let burst = self.state.burst(slot);
        !burst.light.iter().any(|slice| slice.node.is_some())
            && !self.state.mail().iter().any(|letter| letter.slot == slot)
            && burst.route().iter().all(|visit| visit.hold.end.get().is_none_or(|end| end == 0))
    }

    /// A cancellation takes `t_relay + t_link` for each hop, so this also bounds when each is freed.
    fn judge_cancellation(&mut self, preempted: At) {
        let (slot, burst) = (preempted.slot, *self.state.burst(preempted.slot));
        let nearest = self.letters(slot, Kind::CANCEL).map(|letter| letter.hop).min();
        let uncovered = preempted.hop + 1..nearest.unwrap_or(u8::MAX).min(self.hops(slot));
        let held =
            uncovered.map(|hop| At { slot, hop }).find(|&at| self.state.visit(at).hold.is_held());
        if let Some(at) = held.filter(|_| !burst.past.has(Past::LOST_CANCELLATION)) {
            self.breach(at, Breach::Uncancelled);
        }
        let on_a_link =
            |kind| self.letters(slot, kind).filter(|letter| !letter.leaves_in.is_some());
        let crossing = on_a_link(Kind::CANCEL).any(|cancel| {
            burst.visits[usize::from(cancel.hop)].past.has(Past::REFUSED)
                && on_a_link(Kind::NACK)
                    .any(|nack| (nack.from, nack.to) == (cancel.to, cancel.from))
        });
        if crossing {
            self.state.burst_mut(slot).past.add(Past::CROSSED);
        }
    }

    /// The switches that a learning node answers for, from itself up to the next that learns; and
    /// those beyond.
    fn stretch(&self, at: At) -> (&[Visit], &[Visit]) {
        let rest = &self.state.burst(at.slot).route()[usize::from(at.hop)..];
        let learns = |visit: &Visit| self.network.map.switch(visit.node()).learns;
        rest.split_at(rest[1..].iter().position(learns).map_or(rest.len(), |next| next + 1))
    }

    /// A learning node has counted a NACK as a fault, or as a success.
    pub(super) fn judge_blame(&mut self, at: At, fault: bool) {
        let (own, beyond) = self.stretch(at);
        let (supposed, breach) =
            if fault { (own, Breach::FalseFault) } else { (beyond, Breach::FalseSuccess) };
        if !supposed.iter().any(|visit| visit.past.has(Past::DROPPED)) {
            self.breach(at, breach);
        }
    }

    fn judge_light(&mut self, slot: u8) {
        let (burst, source) = (*self.state.burst(slot), At { slot, hop: 0 });
        let (received, length) = (burst.received, burst.length);
        if (1..length).contains(&received) {
            self.breach_at_node(slot, burst.destination, Breach::Truncated { received, length });
        }
        if burst.past.has(Past::ACKED) && received < length {
            self.breach_at_node(slot, burst.destination, Breach::FalseAck);
        }
        if burst.past.has(Past::NACKED) && received == length {
            self.breach(source, Breach::FalseNack);
        }
    }

    fn judge_switch(&mut self, at: At) {
        let visit = *self.state.visit(at);
        if visit.hold.is_held() {
            self.breach(at, Breach::NeverFreed);
        }
        let lossless = !self.state.burst(at.slot).past.has(Past::LOST_MESSAGE);
        if !(lossless && self.learns(at)) || visit.past.has(Past::REFUSED) {
            return;
        }
        let preempted = self.stretch(at).0.iter().any(|visit| visit.past.has(Past::PREEMPTED));
        self.show_if(Witness::EarlySuccess, visit.past.has(Past::SUCCESS) && preempted);
        match (visit.past.has(Past::UPDATED), visit.past.has(Past::CANCELLED)) {
            (true, _) => {}
            (false, true) => self.show_if(Witness::Unlearned, true),
            (false, false) => self.breach(at, Breach::NeverUpdated),
        }
    }
}
