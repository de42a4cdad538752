//! Running one row: the interpreter on one side, and the world on the other.

use super::World;
use super::reservations::Wish;
use crate::event::{Kind, NEVER, Phase};
use crate::pool::NOBODY;
use crate::quantity::{LIMIT, Quantity};
use crate::station::{ANSWER, At};
use burstcheck_simulator::Error;
use burstcheck_spec::arithmetic::Overflow;
use burstcheck_spec::{Context, Event, Host, MessageId, Notice, Role, Side, StateId, TimerId};
use burstcheck_spec::{Machine, Row, WavelengthSet};

const IDLE: StateId = StateId(0);

/// One node, while a row runs for one burst.
struct Node<'w, 'a, 'r> {
    world: &'w mut World<'a, 'r>,
    at: At,
    station: u32,
    role: Role,
    event: Event,
}

impl World<'_, '_> {
    /// Offers an event to a burst's machine. A message says which attempt it belongs to, and how
    /// long it has waited.
    pub(super) fn offer(
        &mut self,
        at: At,
        event: Event,
        fields: &[Quantity],
        attempt: u32,
        waited: u64,
    ) {
        let plan = self.plan;
        let burst = &self.bursts[at.slot];
        let role = burst.leg(at.place).role;
        let machine = plan.machines[role as usize];
        let mut context = Context::of(
            &plan.constants[burst.constants as usize].by_role[role as usize],
            Quantity::time(burst.arrival.offset),
            Quantity::time(waited),
        )
        .on_route(burst.exit().into(), (burst.exit() - at.place).into());
        if plan.uses_sets {
            context = context.with_wavelengths(self.wavelengths_from(at));
        }
        self.trace_event(at, event, fields);
        let Some(station) = self.station_for(at, machine, event, attempt) else { return };
        let mut instance = self.stations[station].instance;
        let was_live = instance.state != IDLE;
        let mut node = Node { world: self, at, station, role, event };
        match machine.step_in(&plan.units, &mut instance, event, fields, &context, &mut node) {
            Ok(Some(row)) => {
                self.stations[station].instance = instance;
                self.trace_row(at, machine, row);
                self.bursts[at.slot].rows_left -= 1;
                if self.bursts[at.slot].rows_left < 0 {
                    self.suspect(at.slot, row);
                }
            }
            // A timer with no row just lapses, and an idle machine need understand nothing.
            Ok(None) if was_live && !matches!(event, Event::Timeout(_)) => {
                self.breach_by_reception(at, machine, event);
            }
            Ok(None) => {}
            Err(Overflow) => self.fail_by_overflow(at, machine, event),
        }
        // A destination's upper layer answers at once. That needs an event only if a property of the
        // file's must see the state between.
        let answers = role == Role::Destination
            && matches!(event, Event::Receive(..))
            && !plan.watchers.has_others
            && self.stations[station].clocks[ANSWER] == self.now;
        if !answers {
            self.after_row(at, station);
        }
        if matches!(role, Role::Edge | Role::Core) {
            self.watch_switch(at, instance.state);
        } else if role == Role::Destination && self.bursts[at.slot].attempt > 0 {
            self.note_attempt_after_row(at);
        }
        if answers {
            self.stations[station].clocks[ANSWER] = NEVER;
            self.accept(at, station);
        }
    }

    /// The station that gets an event, unless the machine is idle and has no row for it.
    #[inline(always)]
    fn station_for(
        &mut self,
        at: At,
        machine: &Machine,
        event: Event,
        attempt: u32,
    ) -> Option<u32> {
        let burst = &mut self.bursts[at.slot];
        let mut station = burst.leg(at.place).station;
        if station != NOBODY {
            let live = &mut self.stations[station];
            if attempt > live.attempt && machine.wakes(event) {
                live.attempt = attempt;
                live.hold.iter_mut().for_each(|hold| hold.deadline = NEVER);
            }
        } else if machine.rows_for(IDLE, event).next().is_some() {
            station = self.stations.take();
            burst.leg_mut(at.place).station = station;
            let new = &mut self.stations[station];
            new.at = at;
            new.number = burst.arrival.number;
            new.attempt = if at.place == 0 { burst.attempt } else { attempt };
        } else {
            return None;
        }
        Some(station)
    }

    /// Has the calendar wake a station for its next clock, or lets it go if its machine is idle.
    #[inline(always)]
    fn after_row(&mut self, at: At, index: u32) {
        let station = &mut self.stations[index];
        if station.instance.state == IDLE {
            let burst = &mut self.bursts[at.slot];
            burst.pending -= u32::from(station.is_timing);
            burst.leg_mut(at.place).station = NOBODY;
            self.dismiss(index);
            return self.note_idle(at);
        }
        self.set_alarm(index);
    }

    #[inline(always)]
    fn set_alarm(&mut self, index: u32) {
        let station = &mut self.stations[index];
        let next = station.clocks.iter().copied().fold(NEVER, u64::min);
        let burst = &mut self.bursts[station.at.slot];
        burst.pending = burst.pending + u32::from(next != NEVER) - u32::from(station.is_timing);
        station.is_timing = next != NEVER;
        if next < station.wake_at {
            station.wake_at = next;
            let at = station.at;
            self.schedule(Kind::Wake, next, Phase::Ordinary, at, index);
        }
    }

    /// Gives back a station whose machine is idle.
    #[inline(always)]
    pub(super) fn dismiss(&mut self, index: u32) {
        let station = &mut self.stations[index];
        station.wake_at = NEVER;
        station.is_timing = false;
        self.stations.give_back(index);
    }

    /// Runs the first of a station's clocks that is due. One may have been put off since it was set.
    #[inline(always)]
    pub(super) fn wake(&mut self, index: u32) {
        let now = self.now;
        let station = &mut self.stations[index];
        let at = station.at;
        station.wake_at = NEVER;
        let Some(clock) = station.clocks.iter().position(|&due| due == now) else {
            return self.set_alarm(index);
        };
        station.clocks[clock] = NEVER;
        if clock != ANSWER {
            self.offer(at, Event::Timeout(TimerId(clock as u8 - 1)), &[], 0, 0);
        } else if at.place == self.bursts[at.slot].exit() {
            self.accept(at, index);
        } else {
            if self.plan.is_queueing {
                self.occupy_processor(at, false);
            }
            self.offer(at, Event::Checked, &[Quantity::number(0)], 0, 0);
        }
    }

    #[cold]
    fn fail_by_overflow(&mut self, at: At, machine: &Machine, event: Event) {
        let state = self.stations[self.bursts[at.slot].leg(at.place).station].instance.state;
        let named = |row: &Row| format!("{} ({})", row.id, self.plan.protocol.place_of(row));
        let rows = Vec::from_iter(machine.rows_for(state, event).map(named)).join(" or ");
        let role = machine.role();
        self.fail(Error::Protocol(format!(
            "{role} row {rows} makes a time that the clock cannot hold"
        )));
    }
}

impl Node<'_, '_, '_> {
    /// A value that is used as a time, in which `none` is [`NEVER`].
    #[inline(always)]
    fn span(&mut self, value: Quantity) -> u64 {
        match self.world.plan.units.span(value) {
            Ok(span) if span == NEVER || self.world.now + span < LIMIT => span,
            _ => self.overflow(),
        }
    }

    /// The same, where `none` will not do.
    #[inline(always)]
    fn offset(&mut self, value: Quantity) -> u64 {
        if value == Quantity::NONE { self.overflow() } else { self.span(value) }
    }

    #[cold]
    fn overflow(&mut self) -> u64 {
        let machine = self.world.plan.machines[self.role as usize];
        self.world.fail_by_overflow(self.at, machine, self.event);
        0
    }

    #[inline(always)]
    fn ask(&mut self, wish: Wish) -> Option<u32> {
        self.world.reserve(self.station, wish).unwrap_or_else(|error| {
            self.world.fail(error);
            None
        })
    }

    #[inline(always)]
    fn set_check(&mut self, due: u64) {
        let before = std::mem::replace(&mut self.world.stations[self.station].clocks[ANSWER], due);
        let is_switch = matches!(self.role, Role::Edge | Role::Core);
        if self.world.plan.is_queueing && is_switch && (before == NEVER) != (due == NEVER) {
            self.world.occupy_processor(self.at, due != NEVER);
        }
    }
}

#[inline(always)]
fn wavelength(value: Quantity) -> u32 {
    value.as_wavelength().unwrap_or(NOBODY)
}

impl Host<Quantity, Quantity> for Node<'_, '_, '_> {
    #[inline]
    fn send(&mut self, to: Side, message: MessageId, fields: &[Quantity]) {
        self.world.send(self.station, to, message, fields);
    }

    #[inline(always)]
    fn notify(&mut self, notice: Notice, field: Quantity) {
        self.world.bursts[self.at.slot].leg_mut(self.at.place).told |= 1 << notice as u8;
        self.world.trace(self.at, || format!("tells its upper layer {notice}"));
        match self.role {
            Role::Source => self.world.hear_at_source(self.at, notice, field, self.event),
            Role::Destination => self.world.hear_at_destination(self.station, notice, self.event),
            Role::Edge | Role::Core => {}
        }
    }

    #[inline(always)]
    fn start_timer(&mut self, timer: TimerId, duration: Quantity) {
        let due = self.world.now + self.span(duration);
        self.world.stations[self.station].clocks[1 + usize::from(timer.0)] = due;
    }

    #[inline]
    fn stop_timer(&mut self, timer: TimerId) {
        self.world.stations[self.station].clocks[1 + usize::from(timer.0)] = NEVER;
    }

    #[inline]
    fn reserve(&mut self, input: Option<Quantity>, offset: Quantity, length: Quantity) -> Quantity {
        let wish = Wish {
            input: input.map(wavelength),
            output: None,
            offset: self.offset(offset),
            length: self.span(length),
        };
        self.ask(wish).map_or(Quantity::NONE, |granted| Quantity::number(granted.into()))
    }

    fn reserve_output(
        &mut self,
        output: Quantity,
        input: Quantity,
        offset: Quantity,
        length: Quantity,
    ) -> bool {
        let wish = Wish {
            input: Some(wavelength(input)),
            output: Some(wavelength(output)),
            offset: self.offset(offset),
            length: self.span(length),
        };
        self.ask(wish).is_some()
    }

    fn available(
        &mut self,
        among: WavelengthSet,
        offset: Quantity,
        length: Quantity,
    ) -> WavelengthSet {
        let offset = self.offset(offset);
        let length = self.span(length);
        self.world.available(self.station, among, offset, length).unwrap_or_else(|error| {
            self.world.fail(error);
            WavelengthSet::EMPTY
        })
    }

    #[inline]
    fn evict(&mut self, input: Quantity, offset: Quantity, length: Quantity) {
        let offset = self.span(offset);
        let length = self.span(length);
        self.world.evict(self.station, wavelength(input), offset, length);
    }

    #[inline]
    fn check(&mut self) {
        self.set_check(self.world.now + self.world.plan.timing.t_setup.0);
    }

    #[inline]
    fn configure(&mut self, in_turn: bool) {
        self.world.configure(self.station, in_turn);
    }

    #[inline]
    fn forget(&mut self) {
        self.set_check(NEVER);
        self.world.stations[self.station].clocks.fill(NEVER);
        self.world.release(self.station);
    }

    fn retry(&mut self) {
        self.world.retry(self.station);
    }
}
