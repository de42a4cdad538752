//! Configuring a reservation's cross-connect.
//!
//! One that starts takes its input from any older one, and spoils any other on its output. Two that
//! start together spoil each other, and both stand. Most have no such rival, and need no event.

use super::World;
use crate::event::{Event, Kind, NEVER, Phase};
use crate::pool::NOBODY;
use crate::station::Hold;
use smallvec::SmallVec;

impl World<'_, '_> {
    pub(super) fn configure(&mut self, station: u32, in_turn: bool) {
        let now = self.now;
        let waits = in_turn && !self.plan.is_immediate;
        let Some(hold) = &mut self.stations[station].hold else { return };
        let start = if waits { hold.from.max(now) } else { now };
        let has_started = hold.starts_at < now;
        hold.ordered_for = start;
        hold.held_from = hold.held_from.min(start);
        if !has_started {
            hold.starts_at = start;
            hold.ready_at = start + self.plan.timing.t_oxc.0;
        }
        let (input, ready_at) = (hold.input, hold.ready_at);
        let is_alone = self.neighbours(station).iter().all(|stations| stations.len() <= 1);
        if has_started || !is_alone {
            self.announce_starts(station, has_started);
        }
        if !has_started {
            self.look_again_into(station, input, ready_at);
        }
        let at = self.stations[station].at;
        self.trace_cross_connect(at, start);
        self.stir(at.slot, start + self.plan.timing.t_oxc.0);
    }

    /// Makes an event of each start that may find another cross-connect in its way.
    fn announce_starts(&mut self, station: u32, has_started: bool) {
        let start = self.hold(station).ordered_for;
        let mut has_rival = has_started;
        for rival in self.rivals(station) {
            let theirs = self.hold(rival).ordered_for;
            has_rival |= theirs <= start;
            if start <= theirs && theirs != NEVER {
                self.announce_start(rival, theirs);
            }
        }
        if has_rival {
            self.announce_start(station, start);
        }
    }

    fn announce_start(&mut self, station: u32, when: u64) {
        let event =
            Event::new(Kind::Start, when, Phase::CrossConnect, self.stations[station].number);
        self.calendar.push(Event { item: station, order: station, ..event });
    }

    /// The stations that have a reservation on its input, and those on its output.
    #[inline(always)]
    fn neighbours(&self, station: u32) -> [&[u32]; 2] {
        let Hold { input, output, .. } = self.hold(station);
        let inputs = self.channels.get(input.channel as usize).map(|one| &one.inputs[..]);
        let outputs = self.channels.get(output.channel as usize).map(|one| &one.outputs[..]);
        [inputs.unwrap_or_default(), outputs.unwrap_or_default()]
    }

    /// The same without itself.
    #[inline(always)]
    fn rivals(&self, station: u32) -> SmallVec<[u32; 4]> {
        let mut rivals = SmallVec::new();
        for stations in self.neighbours(station) {
            for &other in stations.iter().filter(|&&other| other != station) {
                rivals.push(other);
            }
        }
        rivals
    }

    pub(super) fn start_cross_connect(&mut self, station: u32) {
        let now = self.now;
        let Some(hold) = self.stations[station].hold.filter(|hold| hold.ordered_for == now) else {
            return;
        };
        if hold.starts_at < now {
            self.disconnect(station, &hold);
            self.hold_mut(station).starts_at = now;
            self.hold_mut(station).ready_at = now + self.plan.timing.t_oxc.0;
            self.look_again_into(station, hold.input, now);
        }
        for rival in self.rivals(station) {
            if self.stations[rival].hold.is_some_and(|theirs| theirs.is_connected(now)) {
                self.disturb(rival, station);
            }
        }
    }

    #[cold]
    fn disturb(&mut self, victim: u32, station: u32) {
        let now = self.now;
        let theirs = *self.hold(victim);
        let is_same_input = theirs.input.is_shared() && theirs.input == self.hold(station).input;
        self.hold_mut(victim).disturbed_at = now;
        if is_same_input && theirs.ordered_for != now {
            self.hold_mut(victim).ready_at = NEVER;
            self.disconnect(victim, &theirs);
        }
        self.look_again_into(victim, theirs.input, now);
        let at = self.stations[victim].at;
        if at.slot == NOBODY {
            return self.forget_if_harmless(victim);
        }
        let number = self.stations[station].number;
        self.bursts[at.slot].mishaps.other = Some(number);
        self.trace(at, || format!("has its cross-connect spoiled by that of burst {number}"));
        self.stir(at.slot, now);
    }
}
