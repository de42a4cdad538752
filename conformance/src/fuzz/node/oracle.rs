//! One node of the specification: the interpreter, with timers and a record of what it did.

use super::wire::{Event, Input, Light, Output, Reply, Settings};
use burstcheck_spec::rules::Timing;
use burstcheck_spec::syntax::Action;
use burstcheck_spec::{self as spec, BurstId, Ticks, UnknownName, Value, WavelengthSet};
use burstcheck_spec::{Constants, Context, Instance, MAX_TIMERS, Machine, Protocol, Role, Row};
use std::collections::BTreeMap;

/// What the node remembers of one burst.
#[derive(Clone, Copy)]
pub(super) struct Memory {
    pub(super) instance: Instance,
    /// The time left on each timer.
    pub(super) timers: [Option<u64>; MAX_TIMERS],
    pub(super) checking: bool,
}

impl Memory {
    pub(super) const IDLE: Memory =
        Memory { instance: Instance::IDLE, timers: [None; MAX_TIMERS], checking: false };
}

pub(super) struct Oracle<'a> {
    pub(super) protocol: &'a Protocol,
    pub(super) machine: &'a Machine,
    constants: Constants,
    pub(super) wavelengths: u32,
    pub(super) bursts: BTreeMap<BurstId, Memory>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(protocol: &'a Protocol, settings: &Settings) -> Result<Self, String> {
        let timing = Timing::new(settings.t_setup, settings.t_oxc);
        let setting = |name: &str| settings.parameters.get(name).copied();
        let constants =
            protocol.constants_with_jitter(timing, settings.t_link, settings.jitter, setting);
        let wavelengths = settings.wavelengths.unwrap_or(0);
        protocol.fits(wavelengths)?;
        let constants = constants.map_err(|overflow| overflow.to_string())?;
        let machine = protocol.machine(settings.role);
        Ok(Oracle { protocol, machine, constants, wavelengths, bursts: BTreeMap::new() })
    }

    /// The least time left on any timer.
    pub(super) fn soonest(&self) -> Option<u64> {
        self.bursts.values().flat_map(|memory| memory.timers).flatten().min()
    }

    pub(super) fn elapse(&mut self, ticks: Ticks) -> Result<Reply, String> {
        if self.soonest().is_some_and(|left| left < ticks.0) {
            return Err("time passes beyond a running timer".to_owned());
        }
        let timers = self.bursts.values_mut().flat_map(|memory| &mut memory.timers);
        timers.flatten().for_each(|left| *left -= ticks.0);
        Ok(self.reply(Vec::new()))
    }

    pub(super) fn allows(&self, input: &Input) -> bool {
        self.consider(input).is_ok()
    }

    /// The wavelength that the input would make the node ask for by name.
    pub(super) fn named_output(&self, input: &Input) -> Option<u64> {
        let (_, outputs, _) = self.consider(input).ok()?;
        outputs.into_iter().find_map(|output| match output {
            Output::ReserveOutput { output, .. } => output,
            _ => None,
        })
    }

    /// The reply, and the row that fired.
    pub(super) fn input(&mut self, input: &Input) -> Result<(Reply, Option<&'a Row>), String> {
        let (memory, outputs, row) = self.consider(input)?;
        if memory.instance.state == Instance::IDLE.state {
            self.bursts.remove(&input.id);
        } else {
            self.bursts.insert(input.id, memory);
        }
        Ok((self.reply(outputs), row))
    }

    /// What an input would lead to. A message or request with no row is allowed only for a burst
    /// that the node does not know.
    fn consider(&self, input: &Input) -> Result<(Memory, Vec<Output>, Option<&'a Row>), String> {
        let mut memory = self.bursts.get(&input.id).copied().unwrap_or(Memory::IDLE);
        let (event, fields) = self.resolve(&input.event)?;
        let timely = match event {
            spec::Event::Timeout(timer) => memory.timers[usize::from(timer.0)].take() == Some(0),
            spec::Event::Checked => std::mem::take(&mut memory.checking),
            _ => true,
        };
        if !timely {
            return Err("no such timer or check is due".to_owned());
        }
        let mut instance = memory.instance;
        let mut context = Context::new(&self.constants, input.offset, input.waited)
            .with_wavelengths(self.wavelengths);
        if let Some((hops, hops_left)) = input.hops.zip(input.hops_left) {
            context = context.on_route(hops, hops_left);
        }
        let mut host = Recorder { oracle: self, input, memory, outputs: Vec::new() };
        let row = self.machine.step(&mut instance, event, &fields, &context, &mut host);
        let row = row.map_err(|overflow| overflow.to_string())?;
        let outside = matches!(event, spec::Event::Receive(..) | spec::Event::Upper(_));
        if row.is_none() && outside && instance.state != Instance::IDLE.state {
            return Err("the specification has no row for this input in this state".to_owned());
        }
        Ok((Memory { instance, ..host.memory }, host.outputs, row))
    }

    fn resolve(&self, event: &Event) -> Result<(spec::Event, Vec<Value>), String> {
        let values = |fields: &[Option<u64>]| fields.iter().map(|&field| field.into()).collect();
        Ok(match event {
            Event::Upper { request, fields } => (spec::Event::Upper(*request), values(fields)),
            Event::Checked { error } => (spec::Event::Checked, vec![Value(*error)]),
            Event::Receive { from, message, fields } => {
                let names = self.protocol.messages().iter().map(|message| &message.name);
                let unknown = || UnknownName::new("message", message, names).to_string();
                let id = self.protocol.message_id(message).ok_or_else(unknown)?;
                let value = |(position, &field): (usize, &Option<u64>)| match self
                    .protocol
                    .field_is_a_set(id, position)
                {
                    true => WavelengthSet(field.unwrap_or(0)).value(),
                    false => field.into(),
                };
                (spec::Event::Receive(*from, id), fields.iter().enumerate().map(value).collect())
            }
            Event::Timeout { timer } => {
                let unknown =
                    || UnknownName::new("timer", timer, self.machine.timers()).to_string();
                let position = self.machine.timers().iter().position(|name| name == timer);
                let id = spec::TimerId(position.ok_or_else(unknown)? as u8);
                (spec::Event::Timeout(id), Vec::new())
            }
        })
    }

    fn reply(&self, outputs: Vec<Output>) -> Reply {
        let timers = self.bursts.iter().flat_map(|(&id, memory)| {
            let named = self.machine.timers().iter().zip(memory.timers);
            named.filter_map(move |(name, left)| Some((id, name.clone(), Ticks(left?))))
        });
        Reply { outputs, timers: timers.collect() }.normalised()
    }
}

/// Whether a row for this event has `word` in it. Inputs carry only what their rows may read.
pub(super) fn mentions(machine: &Machine, memory: &Memory, event: spec::Event, word: &str) -> bool {
    let rows = machine.rows_for(memory.instance.state, event);
    rows.flat_map(|row| row.action_texts.iter().chain(&row.guard_text))
        .any(|text| text.contains(word))
}

/// The fields of a message as they are written in the node protocol.
pub(super) fn spell_fields(
    protocol: &Protocol,
    message: spec::MessageId,
    fields: &[Value],
) -> Vec<Option<u64>> {
    let spelt = |(position, &value)| match protocol.field_is_a_set(message, position) {
        true => Some(WavelengthSet::in_value(value).0),
        false => value.number(),
    };
    fields.iter().enumerate().map(spelt).collect()
}

/// Whether a row for this event reads the hop count.
pub(super) fn reads_hops(machine: &Machine, memory: &Memory, event: spec::Event) -> bool {
    machine.rows_for(memory.instance.state, event).any(|row| row.uses(spec::Construct::Hops))
}

/// Whether a row for this event asks which wavelengths are available.
pub(super) fn asks_what_is_free(machine: &Machine, memory: &Memory, event: spec::Event) -> bool {
    let mut actions = machine.rows_for(memory.instance.state, event).flat_map(|row| &row.actions);
    actions.any(|action| matches!(action.unconditional(), Action::Available { .. }))
}

/// An event of the interpreter as it is written in the node protocol.
pub(super) fn spell(
    protocol: &Protocol,
    machine: &Machine,
    event: spec::Event,
    fields: Vec<Option<u64>>,
) -> Option<Event> {
    Some(match event {
        spec::Event::Upper(request) => Event::Upper { request, fields },
        spec::Event::Receive(from, id) => Event::Receive {
            from,
            message: protocol.messages()[usize::from(id.0)].name.clone(),
            fields,
        },
        spec::Event::Timeout(timer) => {
            Event::Timeout { timer: machine.timers()[usize::from(timer.0)].clone() }
        }
        spec::Event::Checked => Event::Checked { error: (*fields.first()?)? },
        _ => return None,
    })
}

struct Recorder<'a> {
    oracle: &'a Oracle<'a>,
    input: &'a Input,
    memory: Memory,
    outputs: Vec<Output>,
}

fn light(input: Option<Value>, offset: Value, length: Value) -> Light {
    Light { input: input.and_then(Value::number), offset: offset.number(), length: length.number() }
}

impl spec::Host for Recorder<'_> {
    fn send(&mut self, to: spec::Side, message: spec::MessageId, fields: &[Value]) {
        let fields = spell_fields(self.oracle.protocol, message, fields);
        let message = self.oracle.protocol.messages()[usize::from(message.0)].name.clone();
        self.outputs.push(Output::Send { to, message, fields });
    }

    fn notify(&mut self, notice: spec::Notice, field: Value) {
        self.outputs.push(Output::Notify { notice, wavelength: field.number() });
    }

    fn start_timer(&mut self, timer: spec::TimerId, duration: Ticks) {
        self.memory.timers[usize::from(timer.0)] = Some(duration.0);
    }

    fn stop_timer(&mut self, timer: spec::TimerId) {
        self.memory.timers[usize::from(timer.0)] = None;
    }

    fn reserve(&mut self, input: Option<Value>, offset: Value, length: Value) -> Value {
        self.outputs.push(Output::Reserve(light(input, offset, length)));
        self.input.grant.map(|wavelength| wavelength.0.into()).into()
    }

    fn reserve_output(
        &mut self,
        output: Value,
        input: Value,
        offset: Value,
        length: Value,
    ) -> bool {
        let light = light(Some(input), offset, length);
        self.outputs.push(Output::ReserveOutput { output: output.number(), light });
        self.input.grant.is_some_and(|granted| u64::from(granted.0) == output.0)
    }

    fn available(&mut self, among: WavelengthSet, offset: Value, length: Value) -> WavelengthSet {
        let [offset, length] = [offset, length].map(Value::number);
        self.outputs.push(Output::Available { among: among.0, offset, length });
        WavelengthSet(among.0 & self.input.free.unwrap_or(0))
    }

    fn retry(&mut self) {
        self.outputs.push(Output::Retry);
    }

    fn evict(&mut self, input: Value, offset: Value, length: Value) {
        self.outputs.push(Output::Evict(light(Some(input), offset, length)));
    }

    fn check(&mut self) {
        self.memory.checking = true;
        self.outputs.push(Output::Check);
    }

    fn configure(&mut self, in_turn: bool) {
        self.outputs.push(if in_turn { Output::ConfigureInTurn } else { Output::Configure });
    }

    fn forget(&mut self) {
        if matches!(self.oracle.machine.role(), Role::Edge | Role::Core) {
            self.outputs.push(Output::Free);
        }
    }
}
