//! The words of a timeline. Each call costs one test unless its burst is traced.

use super::World;
use crate::burst::{ASTRAY, Ray};
use crate::event::NEVER;
use crate::quantity::Quantity;
use crate::station::At;
use crate::timeline::Line;
use burstcheck_network::format_duration;
use burstcheck_spec::arithmetic::Arithmetic;
use burstcheck_spec::{Event, Machine, MessageId, Role, Row, Side, Ticks, WavelengthSet};

fn duration(picoseconds: u64) -> String {
    format_duration(Ticks(picoseconds))
}

impl World<'_, '_> {
    #[inline(always)]
    pub(super) fn trace(&mut self, at: At, text: impl FnOnce() -> String) {
        self.trace_with(at, |_| text());
    }

    #[inline(always)]
    fn trace_with(&mut self, at: At, text: impl FnOnce(&Self) -> String) {
        if self.bursts[at.slot].is_traced {
            self.write(at, text);
        }
    }

    #[cold]
    #[inline(never)]
    fn write(&mut self, at: At, text: impl FnOnce(&Self) -> String) {
        self.write_at(at.slot, self.place_name(at), text(self));
    }

    fn write_at(&mut self, slot: u32, node: String, text: String) {
        let burst = self.bursts[slot].arrival.number;
        self.timeline.add(Line { at: self.now, burst, node, text });
    }

    #[inline(always)]
    pub(super) fn trace_event(&mut self, at: At, event: Event, fields: &[Quantity]) {
        self.trace_with(at, |world| {
            let machine = world.plan.machines[world.bursts[at.slot].leg(at.place).role as usize];
            let fields = match event {
                Event::Receive(_, message) => world.fields(Some(message), fields),
                Event::Checked => String::new(),
                _ => world.fields(None, fields),
            };
            format!("{}{fields}", world.event_name(machine, event))
        });
    }

    #[inline(always)]
    pub(super) fn trace_sending(&mut self, at: At, to: Side, id: MessageId, fields: &[Quantity]) {
        self.trace_with(at, |world| {
            format!("{to} ! {}{}", world.plan.message_name(id), world.fields(Some(id), fields))
        });
    }

    #[inline(always)]
    pub(super) fn trace_row(&mut self, at: At, machine: &Machine, row: &Row) {
        if self.bursts[at.slot].is_traced {
            self.write_row(at, machine, row);
        }
    }

    #[cold]
    fn write_row(&mut self, at: At, machine: &Machine, row: &Row) {
        let state = &machine.states()[usize::from(row.to.0)];
        self.write(at, |_| format!("that was row {}, to {state}", row.id));
        let place = format!("{} {}: {}", machine.role(), row.id, self.plan.protocol.place_of(row));
        self.timeline.add_row(self.bursts[at.slot].arrival.number, row.number, place);
    }

    #[inline(always)]
    pub(super) fn trace_reservation(&mut self, station: u32) {
        self.trace_with(self.stations[station].at, |world| {
            let hold = world.hold(station);
            let until = match hold.end {
                NEVER => "it is freed".into(),
                end => format!("{} from now", duration(end - world.now)),
            };
            let (output, input) = (hold.output.wavelength, hold.input.wavelength);
            format!("reserves wavelength {output} for light on {input}, until {until}")
        });
    }

    #[inline(always)]
    pub(super) fn trace_cross_connect(&mut self, at: At, start: u64) {
        self.trace_with(at, |world| {
            let wait = start - world.now + world.plan.timing.t_oxc.0;
            format!("its cross-connect will be finished in {}", duration(wait))
        });
    }

    #[inline(always)]
    pub(super) fn trace_light(&mut self, slot: u32, ray: &Ray, fate: &str) {
        if self.bursts[slot].is_traced {
            self.write_light(slot, ray, fate);
        }
    }

    #[inline(always)]
    pub(super) fn trace_passing(&mut self, slot: u32, ray: &Ray, station: u32) {
        if self.bursts[slot].is_traced {
            self.write_passing(slot, ray, station);
        }
    }

    #[cold]
    fn write_passing(&mut self, slot: u32, ray: &Ray, station: u32) {
        let output = self.hold(station).output;
        let way = match self.network.fibres().get(output.fibre as usize) {
            Some(fibre) => format!("on {} toward {}", output.wavelength, self.node_name(fibre.to)),
            None => "for the destination here".into(),
        };
        let fate = match self.stations[station].number {
            own if own == self.bursts[slot].arrival.number => format!("leaves {way}"),
            other => format!("follows the cross-connect of burst {other}, and leaves {way}"),
        };
        self.write_light(slot, ray, &fate);
    }

    #[cold]
    fn write_light(&mut self, slot: u32, ray: &Ray, fate: &str) {
        let node = match ray.place {
            ASTRAY => format!("switch {}", self.node_name(self.node_reached(slot, ray))),
            place => self.place_name(At { slot, place }),
        };
        let left = duration(ray.end - self.now);
        let text = format!("light on wavelength {}, {left} of it, {fate}", ray.lane.wavelength);
        self.write_at(slot, node, text);
    }

    pub(super) fn node_name(&self, node: usize) -> &str {
        &self.network.topology().nodes()[node].name
    }

    pub(super) fn place_name(&self, at: At) -> String {
        let kind = match self.bursts[at.slot].leg(at.place).role {
            Role::Source => "source",
            Role::Edge | Role::Core => "switch",
            Role::Destination => "destination",
        };
        format!("{kind} {}", self.node_name(self.node_at(at)))
    }

    /// An event as a row's `on` has it.
    pub(super) fn event_name(&self, machine: &Machine, event: Event) -> String {
        match event {
            Event::Receive(side, id) => format!("{side} ? {}", self.plan.message_name(id)),
            Event::Upper(request) => format!("upper ? {request}"),
            Event::Timeout(timer) => format!("timeout {}", machine.timers()[usize::from(timer.0)]),
            _ => "checked".into(),
        }
    }

    fn fields(&self, message: Option<MessageId>, values: &[Quantity]) -> String {
        let protocol = self.plan.protocol;
        let declared = |id: MessageId| protocol.messages()[usize::from(id.0)].fields.len();
        let word = |(field, &value): (usize, &Quantity)| {
            let plain = self.plan.units.plain(value);
            match message.is_some_and(|id| protocol.field_is_a_set(id, field)) {
                true => WavelengthSet::in_value(plain).to_string(),
                false => value.as_time().map_or(plain.to_string(), duration),
            }
        };
        let values = &values[..message.map_or(values.len(), declared)];
        let words = Vec::from_iter(values.iter().enumerate().map(word));
        if words.is_empty() { String::new() } else { format!("({})", words.join(", ")) }
    }
}
