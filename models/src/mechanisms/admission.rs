//! What a switch does with a setup: evict, reserve, pre-empt, deflect or refuse.
//!
//! Times count from now, so the reservation rules are asked about a setup that arrives at 0.

use super::fact::{Fact, Observer};
use super::map::Role;
use super::state::{At, Channel, Hold, Kind, Letter, Past, Slice, State, Visit};
use super::{Network, Opening, Step, Variant, Witness};
use crate::world::Small;
use crate::{Bursts, cross_connect};
use burstcheck_spec::policies::victims;
use burstcheck_spec::rules::{Claim, End, Interval, Rule, Setup, Timing};
use burstcheck_spec::{BurstId, Ticks};

/// What a switch's policy makes of a setup. Ports are counted from the primary one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    Take { port: u8, wavelength: u8 },
    Refuse,
}

/// A setup as it reaches a switch.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    node: u8,
    input: Channel,
    destination: u8,
    offset: u8,
    length: u8,
}

/// What one wavelength can do for a setup.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Prospect {
    Free,
    /// It would be free without the bursts in these slots, a bit for each, and they may be pre-empted.
    Winnable(u8),
    /// A burst in the way has begun to configure, and may not be pre-empted.
    Spared,
    Closed,
}

impl Opening {
    pub(super) fn arrival(self) -> Arrival {
        let Opening { source, destination, offset, ticks: length, .. } = self;
        Arrival { node: source, input: Channel::default(), destination, offset, length }
    }
}

impl State {
    pub(super) fn arrival_of(&self, setup: &Letter) -> Arrival {
        let burst = self.burst(setup.slot);
        Arrival {
            node: setup.to,
            input: Channel::new(setup.from, setup.wavelength),
            destination: burst.destination,
            offset: setup.offset,
            length: burst.length,
        }
    }
}

fn interval(from: u8, end: Small) -> Interval {
    let end = end.get().filter(|&end| end > 0).map_or(End::Open, |end| End::At(Ticks(end.into())));
    Interval { from: Ticks(from.into()), end }
}

impl Network {
    /// Every decision that some policy could make. Any admissible wavelength may be the favourite,
    /// and a newcomer may or may not outrank the bursts in its way.
    pub(super) fn decisions(
        &self,
        state: &State,
        setup: &Arrival,
        mut offer: impl FnMut(Decision),
    ) {
        if self.map.switch(setup.node).role == Role::Destination {
            let take = Decision::Take { port: 0, wavelength: setup.input.wavelength };
            return offer(if self.claim(setup, 0).is_some() { take } else { Decision::Refuse });
        }
        let mut errors = state.totals.errors;
        for (port, next) in (0..).zip(self.map.ports(setup.node, setup.destination)) {
            let Some(claim) = self.claim(setup, port) else { break };
            let has_room = self.has_room(state, setup, &claim, next);
            for wavelength in self.wavelengths(setup) {
                match self.prospect(state, setup, &claim, Channel::new(next, wavelength)) {
                    Prospect::Free => offer(Decision::Take { port, wavelength }),
                    Prospect::Winnable(_) if !has_room => {
                        offer(Decision::Take { port, wavelength })
                    }
                    _ => {}
                }
            }
            if has_room {
                let Some(left) = errors.checked_sub(1) else { return };
                errors = left;
            }
        }
        offer(Decision::Refuse);
    }

    /// The time to process a setup as far as trying `port`.
    fn processing(&self, port: u8) -> u8 {
        (self.instance.bounds.t_setup + u32::from(port) * self.instance.t_retry()) as u8
    }

    /// `None` if by then the setup is too late.
    fn claim(&self, setup: &Arrival, port: u8) -> Option<Claim> {
        let [processing, offset, length] =
            [self.processing(port), setup.offset, setup.length].map(|time| Ticks(time.into()));
        let timing = Timing::new(processing, Ticks(self.instance.bounds.t_oxc.into()));
        Setup::new(BurstId(0), Ticks(0), offset, Some(length)).claim(timing).expect("small times")
    }

    fn wavelengths(&self, setup: &Arrival) -> std::ops::Range<u8> {
        match self.map.switch(setup.node).learns {
            true => 0..self.instance.bounds.wavelengths as u8,
            false => setup.input.wavelength..setup.input.wavelength + 1,
        }
    }

    fn has_room(&self, state: &State, setup: &Arrival, claim: &Claim, next: u8) -> bool {
        self.wavelengths(setup).any(|wavelength| {
            self.prospect(state, setup, claim, Channel::new(next, wavelength)) == Prospect::Free
        })
    }

    fn prospect(&self, state: &State, setup: &Arrival, claim: &Claim, output: Channel) -> Prospect {
        let rule = self.instance.rule();
        let admits = |ignored: u8| {
            let kept = self.holds(state, setup, output).filter(|(bit, _)| bit & ignored == 0);
            cross_connect::admits(rule, claim, kept.map(|(_, hold)| interval(hold.from, hold.end)))
        };
        if admits(0) {
            return Prospect::Free;
        }
        let may_preempt = self.instance.preempts()
            && !(self.has(Variant::WciOnly) && self.map.switch(setup.node).learns);
        let passing = self.has(Variant::PreemptPassing);
        match may_preempt.then(|| self.victims(state, setup, claim, output, passing)).flatten() {
            // JIT+ also counts reservations, so the victims' going may not be enough.
            Some(victims) if admits(victims) => Prospect::Winnable(victims),
            None if may_preempt => Prospect::Spared,
            _ => Prospect::Closed,
        }
    }

    /// The slots, a bit for each, that a setup pre-empts if it outranks every burst in its way.
    fn victims(
        &self,
        state: &State,
        setup: &Arrival,
        claim: &Claim,
        output: Channel,
        passing: bool,
    ) -> Option<u8> {
        let Rule::Scheme(scheme) = self.instance.rule() else { return None };
        let outranked =
            |(bit, hold): (u8, Hold)| (BurstId(bit.into()), interval(hold.from, hold.end), 0.0);
        let booked: Vec<_> = self.holds(state, setup, output).map(outranked).collect();
        let bits = victims(scheme, claim, 1.0, &booked, 1.0, passing)?;
        Some(bits.iter().map(|bit| bit.0 as u8).sum())
    }

    /// The reservations of `output` that the setup does not evict, each with its slot's bit.
    fn holds<'a>(
        &'a self,
        state: &'a State,
        setup: &'a Arrival,
        output: Channel,
    ) -> impl Iterator<Item = (u8, Hold)> {
        state
            .visits_to(setup.node)
            .filter(move |(_, visit)| visit.hold.is_held() && visit.output == output)
            .filter(|(_, visit)| !self.is_stale(visit, setup))
            .map(|(at, visit)| (1 << at.slot, visit.hold))
    }

    /// Whether a reservation would use the setup's input while its burst needs it. The switch
    /// upstream gives a wavelength to one burst at a time, so it has withdrawn the older one.
    fn is_stale(&self, visit: &Visit, setup: &Arrival) -> bool {
        let evicts = self.instance.preempts() && !self.has(Variant::NoEviction);
        if !(evicts && visit.hold.is_held() && visit.input.is_shared_with(setup.input)) {
            return false;
        }
        let starts_in = match self.instance.rule().is_immediate() {
            true => self.processing(0),
            false => setup.offset.saturating_sub(self.instance.bounds.t_oxc as u8),
        };
        interval(visit.hold.starts_in.get().unwrap_or(0), visit.hold.end)
            .overlaps(&interval(starts_in, Small::of(setup.offset + setup.length)))
    }
}

impl<O: Observer> Step<'_, O> {
    pub(super) fn open(&mut self, opening: Opening, decision: Decision) {
        let (setup, slot) = (opening.arrival(), self.state.totals.open);
        self.state.totals.open += 1;
        self.state.totals.unopened -=
            u8::from(self.network.instance.bounds.bursts != Bursts::Forever);
        let burst = self.state.burst_mut(slot);
        (burst.destination, burst.length) = (setup.destination, setup.length);
        for (later, slice) in (0..setup.length).zip(&mut burst.light) {
            let arrives_in = setup.offset + later;
            *slice = Slice { node: Small::of(setup.node), input: setup.input, arrives_in };
        }
        self.observer.see(slot, setup.node, Fact::Opened(opening));
        self.admit(At { slot, hop: 0 }, &setup, decision);
    }

    pub(super) fn receive_setup(&mut self, position: u8, decision: Decision) {
        let letter = self.state.remove_letter(position);
        self.observer.see(letter.slot, letter.to, Fact::Arrived(letter));
        let setup = self.state.arrival_of(&letter);
        self.admit(At { slot: letter.slot, hop: letter.hop }, &setup, decision);
    }

    fn admit(&mut self, at: At, setup: &Arrival, decision: Decision) {
        *self.state.visit_mut(at) = Visit::new(setup.node, setup.input);
        self.evict(at, setup);
        let last_tried = self.pass_over_ports(at, setup, decision);
        let needed = self.network.processing(last_tried) + self.network.instance.bounds.t_oxc as u8;
        self.state.visit_mut(at).lead = needed;
        match decision {
            Decision::Take { port, wavelength } => self.reserve(at, setup, port, wavelength),
            Decision::Refuse => {
                if setup.offset < needed {
                    self.see(at, Fact::TooLate { offset: setup.offset, needed });
                }
                self.see(at, Fact::Refused);
                self.state.visit_mut(at).past.add(Past::REFUSED);
                let role = self.network.map.switch(setup.node).role;
                self.show_if(Witness::DeflectedRefusal, role == Role::Bypass);
                self.report_drop(at);
            }
        }
    }

    /// This comes first, and even for a setup that is then refused, since its light still comes.
    fn evict(&mut self, at: At, setup: &Arrival) {
        for slot in 0..self.state.totals.open {
            if let Some(older) = self.state.find(slot, setup.node)
                && self.network.is_stale(self.state.visit(older), setup)
            {
                self.see(older, Fact::Evicted { newcomer: at.slot });
                self.show_if(Witness::Eviction, true);
                self.withdraw(older, Past::CANCELLED);
            }
        }
    }

    /// Accounts for the ports that `decision` does not take. Returns the last port tried.
    fn pass_over_ports(&mut self, at: At, setup: &Arrival, decision: Decision) -> u8 {
        let (network, mut last_tried) = (self.network, 0);
        for (port, next) in (0..).zip(network.map.ports(setup.node, setup.destination)) {
            last_tried = port;
            let Some(claim) = network.claim(setup, port) else { break };
            if matches!(decision, Decision::Take { port: taken, .. } if taken == port) {
                break;
            }
            let by_error = network.has_room(self.state, setup, &claim, next);
            self.state.totals.errors -= u8::from(by_error);
            self.show_if(Witness::Contention, !by_error && at.hop > 0);
            self.show_if(
                Witness::PassingSpared,
                !by_error && self.spares_light(setup, &claim, next),
            );
            self.see(at, Fact::PortFull { next, by_error });
        }
        last_tried
    }

    /// Whether the setup could pre-empt on the link to `next`, but for a burst whose light is passing.
    fn spares_light(&self, setup: &Arrival, claim: &Claim, next: u8) -> bool {
        self.state.visits_to(setup.node).any(|(holder, visit)| {
            visit.output.peer == Small::of(next)
                && visit.hold.is_held()
                && self.state.burst(holder.slot).has_passed(holder.hop)
                && self.network.wavelengths(setup).contains(&visit.output.wavelength)
                && self.network.prospect(self.state, setup, claim, visit.output) == Prospect::Spared
        })
    }

    fn reserve(&mut self, at: At, setup: &Arrival, port: u8, wavelength: u8) {
        let (network, processing) = (self.network, self.network.processing(port));
        let claim = network.claim(setup, port).expect("a decision that was on offer");
        let next = network.map.ports(setup.node, setup.destination).nth(port.into());
        let output = Channel { peer: next.map_or(Small::NONE, Small::of), wavelength };
        if next.is_some()
            && let Prospect::Winnable(victims) = network.prospect(self.state, setup, &claim, output)
        {
            for slot in (0..self.state.totals.open).filter(|slot| victims >> slot & 1 == 1) {
                self.preempt(self.state.find(slot, setup.node).expect("a holder"), at.slot);
            }
        }
        let (from, end) = (claim.interval.from.0 as u8, setup.offset + setup.length);
        let starts_in = if network.instance.rule().is_immediate() { processing } else { from };
        let visit = self.state.visit_mut(at);
        (visit.output, visit.hold) = (output, Hold::new(from, end, starts_in));
        self.see(at, Fact::Reserved { output, from, end, deflected: port > 0 });

        self.show_if(Witness::Conversion, at.hop > 0 && wavelength != setup.input.wavelength);
        self.show_if(Witness::DeflectionAtSource, port > 0 && at.hop == 0);
        self.show_if(Witness::DeflectionAtCore, port > 0 && at.hop > 0);
        self.show_if(Witness::SecondRoute, port > 1);
        let last_moment = next.is_none() && from == processing;
        self.show_if(Witness::JustInTime, last_moment && self.is_deflected(at.slot));

        if next.is_some() {
            let offset = setup.offset - processing;
            let letter = Letter { wavelength, offset, ..self.downstream(at, Kind::SETUP) };
            self.post(letter, processing);
        } else if network.has(Variant::AckOnSetup) {
            self.acknowledge(at);
        }
    }

    fn preempt(&mut self, victim: At, winner: u8) {
        self.see(victim, Fact::Preempted { winner });
        self.show_if(Witness::Preemption, !self.learns(victim));
        self.withdraw(victim, Past::PREEMPTED);
        self.report_drop(victim);
    }
}
