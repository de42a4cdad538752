//! The beginning and the end of a burst.

use super::World;
use crate::burst::{Burst, Leg, Mishaps, Service};
use crate::event::{Kind, NEVER, Phase};
use crate::pool::NOBODY;
use crate::quantity::Quantity;
use crate::station::{At, Station};
use burstcheck_models::{Breach, Property};
use burstcheck_simulator::guest::{Arrival, Ending};
use burstcheck_spec::{Event, Request, Role};

const NEVER_ENDS: Breach = Breach(
    Property::SourceTerminates,
    "burst {burst} never completes, fails or is closed at {node}",
);
const NEVER_FREED: Breach = Breach(
    Property::WavelengthsFreed,
    "{node} never forgets burst {burst}, though its source has stopped",
);
const STUCK: Breach = Breach(
    Property::NoDeadlock,
    "nothing more can happen to burst {burst}, and {node} is not idle",
);

impl World<'_, '_> {
    pub(super) fn open_next(&mut self) {
        if let Some(arrival) = self.replication.as_mut().and_then(|run| run.take()) {
            self.open(arrival);
        }
        self.mark_opening();
    }

    /// Gives a burst to its source, and returns its slot.
    #[inline(always)]
    pub(super) fn open(&mut self, arrival: Arrival) -> u32 {
        self.now = arrival.opened;
        let slot = self.bursts.take();
        let burst = &mut self.bursts[slot];
        burst.arrival = arrival;
        burst.rays.clear();
        if self.plan.watchers.has_others {
            burst.owed.clear();
        }
        burst.constants = self.plan.constants_of_flow[arrival.flow];
        burst.attempt = 0;
        burst.events = 0;
        burst.messages = 0;
        burst.setup_due = NEVER;
        burst.held = 0;
        burst.is_traced = self.timeline.follows(arrival.number);
        burst.service = Service::default();
        burst.mishaps = Mishaps::default();
        self.lay_route(slot);
        let Burst { legs, rays, .. } = &mut self.bursts[slot];
        rays.reserve_exact(legs.len() - 1);
        self.bursts[slot].rows_left = self.half_of_rows(slot);
        let length = self.plan.is_announced.then(|| Quantity::time(arrival.length));
        let fields = [length.unwrap_or(Quantity::NONE), Quantity::time(arrival.offset)];
        self.offer(At { slot, place: 0 }, Event::Upper(Request::Open), &fields, 0, 0);
        self.settle(slot);
        slot
    }

    #[inline(always)]
    fn lay_route(&mut self, slot: u32) {
        let network = self.network;
        let Burst { arrival, legs, .. } = &mut self.bursts[slot];
        let mut distance = network.scenario().access_delay.0;
        legs.clear();
        legs.reserve_exact(network.flows()[arrival.flow].links as usize + 3);
        legs.push(Leg::new(Role::Source, NOBODY, 0));
        legs.push(Leg::new(Role::Edge, NOBODY, distance));
        // One port alone has no switch after it.
        let beyond = if network.is_port() { Role::Destination } else { Role::Core };
        for fibre in network.route(&network.flows()[arrival.flow]) {
            distance += network.fibres()[fibre].delay.0;
            legs.push(Leg::new(beyond, fibre as u32, distance));
        }
        if beyond == Role::Core {
            legs.push(Leg::new(Role::Destination, NOBODY, distance));
        }
    }

    /// Ends an event of a burst, and lets the burst go if nothing more can happen to it.
    #[inline(always)]
    pub(super) fn settle(&mut self, slot: u32) {
        if self.plan.watchers.has_others {
            self.watch(slot, false);
        }
        if self.bursts[slot].pending == 0 {
            self.retire_once_dark(slot);
        }
    }

    fn retire_once_dark(&mut self, slot: u32) {
        let remaining = self.bursts[slot].rays.iter().filter(|ray| ray.remains(self.now));
        if let Some(last_bit) = remaining.map(|ray| ray.end).max() {
            return self.schedule(Kind::Settle, last_bit, Phase::Light, At { slot, place: 0 }, 0);
        }
        if self.plan.watchers.has_others {
            self.watch(slot, true);
        }
        let burst = &self.bursts[slot];
        if burst.service.is_open || burst.legs.iter().any(|leg| leg.station != NOBODY) {
            self.abandon(slot);
        }
        self.count(slot);
        let burst = &mut self.bursts[slot];
        if burst.is_traced {
            self.timeline.end_one();
        }
        if burst.rows_left < 0 {
            self.suspects.remove(&slot);
        }
        burst.arrival.number = NEVER;
        self.bursts.give_back(slot);
    }

    /// No event is left for a burst that is not over. What it holds stays held.
    #[cold]
    fn abandon(&mut self, slot: u32) {
        let burst = &self.bursts[slot];
        let is_open = burst.service.is_open;
        let is_waiting = is_open && burst.leg(0).station != NOBODY && burst.rays.is_empty();
        if is_open {
            self.breach(At { slot, place: 0 }, NEVER_ENDS);
            self.finish(slot, NEVER);
        }
        for place in 0..=self.bursts[slot].exit() {
            let at = At { slot, place };
            let station = self.bursts[slot].leg(place).station;
            if station == NOBODY {
                continue;
            }
            self.breach(at, STUCK);
            if !is_waiting && (place > 0 || !is_open) {
                self.breach(at, NEVER_FREED);
            }
            if place == self.bursts[slot].exit() {
                self.end_at_destination(at, NEVER);
            }
            if let Some(hold) = self.stations[station].hold {
                self.judge_release(station, &hold, NEVER);
                self.bursts[slot].held += hold.held_for(self.now);
                self.hold_mut(station).held_from = hold.held_from.max(self.now);
            }
            let Station { number, hold, .. } = self.stations[station];
            let at = At { slot: NOBODY, place };
            self.stations[station] = Station { at, number, hold, ..Station::default() };
            self.forget_if_harmless(station);
        }
    }

    #[inline(always)]
    fn count(&mut self, slot: u32) {
        let Some(run) = &mut self.replication else { return };
        let burst = &self.bursts[slot];
        let mut carried = 0;
        for ray in burst.rays.iter().filter(|ray| ray.lane.is_shared()) {
            let delay = self.network.fibres()[ray.lane.fibre as usize].delay.0;
            run.carry(&burst.arrival, ray.lane.fibre, ray.start - delay..ray.end - delay);
            carried += ray.end - ray.start;
        }
        let links = self.network.flows()[burst.arrival.flow].links;
        let fate = burst.delivered_at().ok_or_else(|| {
            let (place, cause) = burst.gravest_mishap();
            (u32::from(place).clamp(1, links) - 1, cause)
        });
        let ending = Ending {
            fate,
            carried,
            held: burst.held,
            messages: burst.messages,
            retries: burst.attempt,
        };
        run.finish(&burst.arrival, &ending);
    }
}
