//! The control links, and the cancellation that follows a burst downstream.

use super::fact::{Fact, Observer};
use super::map::Role;
use super::state::{At, Hold, Kind, Letter, Past, State};
use super::{Network, Step, Variant, Witness};
use crate::world::Small;
use std::sync::atomic::Ordering::Relaxed;

impl State {
    /// The position of a burst's setup that has yet to leave for `hop`.
    fn waiting_setup(&self, slot: u8, hop: u8) -> Option<u8> {
        let is_it = |letter: &Letter| {
            (letter.kind, letter.slot, letter.hop) == (Kind::SETUP, slot, hop)
                && letter.leaves_in.is_some()
        };
        self.mail().iter().position(is_it).map(|position| position as u8)
    }
}

impl Network {
    /// Whether a letter is a cancellation that must let its setup leave first.
    pub(super) fn waits_for_setup(&self, state: &State, letter: &Letter) -> bool {
        self.has(Variant::CancelBehindSetup)
            && letter.kind == Kind::CANCEL
            && state.waiting_setup(letter.slot, letter.hop).is_some()
    }
}

impl<O: Observer> Step<'_, O> {
    /// A letter to the switch that the burst was sent on to.
    pub(super) fn downstream(&self, at: At, kind: Kind) -> Letter {
        let visit = self.state.visit(at);
        let to = visit.output.peer.get().expect("a switch that forwarded the burst");
        Letter { from: visit.node(), to, kind, slot: at.slot, hop: at.hop + 1, ..Letter::default() }
    }

    /// A letter to the switch that the burst came from.
    pub(super) fn upstream(&self, at: At, kind: Kind) -> Letter {
        let visit = self.state.visit(at);
        let to = visit.input.peer.get().expect("a switch past the source");
        Letter { from: visit.node(), to, kind, slot: at.slot, hop: at.hop - 1, ..Letter::default() }
    }

    /// Sends a letter after `delay`.
    pub(super) fn post(&mut self, mut letter: Letter, delay: u8) {
        if delay > 0 || self.network.waits_for_setup(self.state, &letter) {
            letter.leaves_in = Small::of(delay);
        } else {
            letter.arrives_in = self.network.instance.bounds.t_link as u8;
            self.observer.see(letter.slot, letter.from, Fact::Sent(letter));
        }
        if !self.state.add_letter(letter) {
            self.state.totals.overflowed = 1;
            self.network.overflowed.store(true, Relaxed);
        }
    }

    pub(super) fn relay(&mut self, letter: Letter) {
        self.post(letter, self.network.instance.t_relay() as u8);
    }

    pub(super) fn send(&mut self, position: u8) {
        let letter = Letter { leaves_in: Small::NONE, ..self.state.remove_letter(position) };
        self.observer.see(letter.slot, letter.from, Fact::Processed(letter));
        self.post(letter, 0);
    }

    pub(super) fn lose(&mut self, position: u8) {
        let letter = self.state.remove_letter(position);
        self.observer.see(letter.slot, letter.to, Fact::Lost(letter));
        self.state.totals.losses -= 1;
        self.state.burst_mut(letter.slot).past.add(match letter.kind {
            Kind::SETUP => Past::LOST_SETUP,
            Kind::CANCEL => Past::LOST_CANCELLATION,
            _ => Past::LOST_FEEDBACK,
        });
        self.show_if(Witness::LostFeedback, matches!(letter.kind, Kind::ACK | Kind::NACK));
    }

    /// Delivers anything but a setup.
    pub(super) fn deliver(&mut self, position: u8) {
        let letter = self.state.remove_letter(position);
        self.observer.see(letter.slot, letter.to, Fact::Arrived(letter));
        let at = At { slot: letter.slot, hop: letter.hop };
        let visit = *self.state.visit(at);
        if letter.kind != Kind::CANCEL {
            self.receive_feedback(at, &letter);
        } else if !visit.node.is_some()
            || visit.past.has(Past::DROPPED)
            || visit.past.has(Past::CANCELLED)
        {
            self.observer.see(letter.slot, letter.to, Fact::Ignored);
        } else {
            self.show_if(Witness::Cancellation, visit.hold.is_held());
            self.withdraw(at, Past::CANCELLED);
        }
    }

    /// Gives up a burst here and downstream. If its setup has not left, that is dropped instead: a
    /// cancellation would overtake it.
    pub(super) fn withdraw(&mut self, at: At, why: Past) {
        self.state.visit_mut(at).past.add(why);
        self.free(at);
        let goes_on = self.network.has(Variant::ForwardVictimSetup)
            || self.network.has(Variant::CancelBehindSetup);
        if let Some(position) = self.state.waiting_setup(at.slot, at.hop + 1).filter(|_| !goes_on) {
            self.state.remove_letter(position);
            self.see(at, Fact::SetupDropped);
            self.show_if(Witness::SetupDropped, true);
        } else if self.state.visit(at).output.peer.is_some()
            && !self.network.has(Variant::NoCancellation)
        {
            self.relay(self.downstream(at, Kind::CANCEL));
        }
    }

    /// Ends a reservation before its time.
    pub(super) fn free(&mut self, at: At) {
        if self.state.visit(at).hold.is_held() {
            self.see(at, Fact::Freed(self.state.visit(at).output));
            self.release(at);
        }
    }

    /// A cross-connect is taken down with its reservation.
    pub(super) fn release(&mut self, at: At) {
        let visit = self.state.visit_mut(at);
        visit.hold = Hold::default();
        if !self.network.has(Variant::LingeringCrossConnect) {
            visit.ready_in = Small::NONE;
        }
    }

    pub(super) fn learns(&self, at: At) -> bool {
        self.network.map.switch(self.state.visit(at).node()).learns
    }

    pub(super) fn is_deflected(&self, slot: u8) -> bool {
        let route = self.state.burst(slot).route();
        route.iter().any(|visit| self.network.map.switch(visit.node()).role == Role::Bypass)
    }
}
