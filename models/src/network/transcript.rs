//! Everything that a search offered to the machines, so that another protocol can be offered the
//! same without a search.
//!
//! If its machines answer each of those inputs as the first protocol's did, then by induction on the
//! steps it has the same runs, and so the same verdicts.

use super::{Network, Plan};
use crate::actor::Fields;
use crate::world::{Memory, Small};
use burstcheck_spec::*;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, RwLock};

/// An event, and all of a node that a row can read or that decides what its timers do.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Input {
    pub(super) role: Role,
    pub(super) offset: u8,
    pub(super) hops: [u8; 2],
    pub(super) memory: Memory,
    pub(super) running: [bool; MAX_TIMERS],
    pub(super) event: Event,
    pub(super) fields: Fields,
    pub(super) waited: u8,
}

#[derive(Default)]
pub(super) struct Transcript(RwLock<HashSet<Input>>);

const UNPOISONED: &str = "nothing panics while it holds the lock";

impl Transcript {
    #[cold]
    pub(super) fn note(&self, input: Input) {
        if !self.0.read().expect(UNPOISONED).contains(&input) {
            self.0.write().expect(UNPOISONED).insert(input);
        }
    }
}

impl Network {
    /// A copy that keeps a transcript, which its own copies add to.
    #[doc(hidden)]
    pub fn recording(&self) -> Network {
        Network { transcript: Some(Arc::default()), ..self.clone() }
    }

    /// Whether `other` is sure to have the same runs. This must be a recording that has been
    /// searched to the end, and `other` must differ from it in nothing but rows.
    #[doc(hidden)]
    pub fn has_the_runs_of(&self, other: &Network) -> bool {
        let Some(transcript) = &self.transcript else { return false };
        let (ours, theirs) = (self.plan(), other.plan());
        let messages = 0..ours.protocol.messages().len() as u8;
        let queues_alike = |role| {
            let mut messages = messages.clone();
            messages.all(|id| ours.needs_processor(role, id) == theirs.needs_processor(role, id))
        };
        // What wakes a machine also makes it fresh.
        let wakes_alike = |&role: &Role| {
            let machines = [ours, theirs].map(|plan| plan.protocol.machine(role));
            let mut events = machines.iter().flat_map(|one| one.rows()).map(|row| row.event);
            events.all(|event| machines[0].wakes(event) == machines[1].wakes(event))
        };
        let inputs = transcript.0.read().expect(UNPOISONED);
        ours.confirms == theirs.confirms
            && (!ours.retries || Role::ALL.iter().all(wakes_alike))
            && (!ours.bounds.queueing || queues_alike(Role::Edge) && queues_alike(Role::Core))
            && Role::ALL.iter().all(|&role| answers_alike(ours, theirs, role, &inputs))
    }
}

/// Follows two machines side by side from their initial state, through every input that ours got.
fn answers_alike(ours: &Plan, theirs: &Plan, role: Role, inputs: &HashSet<Input>) -> bool {
    let machines = [ours, theirs].map(|plan| plan.protocol.machine(role));
    let grants = (0..ours.wavelengths).map(|wavelength| Value(wavelength.into()));
    let sets = if ours.protocol.uses(Construct::Sets) { ours.all_wavelengths().0 } else { 0 };
    let with_each_set =
        |granted| (0..=sets).map(move |bits| Port { granted, free: WavelengthSet(bits) });
    let ports: Vec<_> = grants.chain([Value::NONE]).flat_map(with_each_set).collect();
    let mut offered: HashMap<Instance, Vec<&Input>> = HashMap::new();
    for input in inputs.iter().filter(|input| input.role == role) {
        offered.entry(input.memory.instance()).or_default().push(input);
    }
    let mut waiting = vec![[Instance::IDLE; 2]];
    let mut seen = HashSet::new();
    while let Some(before) = waiting.pop() {
        for input in offered.get(&before[0]).into_iter().flatten() {
            for &port in &ports {
                let mut after = before;
                let expected = answer(ours, &mut after[0], input, port);
                let found = answer(theirs, &mut after[1], input, port);
                if expected.is_none() || expected != found || !look_alike(machines, after) {
                    return false;
                }
                if seen.insert(after) {
                    waiting.push(after);
                }
            }
        }
    }
    true
}

/// A variable that a property reads is live in both machines. One that is not may differ.
fn look_alike(machines: [&Machine; 2], [ours, theirs]: [Instance; 2]) -> bool {
    let agrees = |variable: usize| {
        let is_shared = machines.iter().all(|machine| machine.is_live(ours.state, variable));
        let value = theirs.variables[variable];
        Small::new(value).is_some() && (!is_shared || value == ours.variables[variable])
    };
    ours.state == theirs.state && (0..MAX_VARIABLES).all(agrees)
}

/// What a switch's port would answer.
#[derive(Clone, Copy, PartialEq)]
struct Port {
    granted: Value,
    free: WavelengthSet,
}

/// What a machine does with an input. Absent on overflow.
fn answer(plan: &Plan, instance: &mut Instance, input: &Input, port: Port) -> Option<Answer> {
    let is_switch = matches!(input.role, Role::Edge | Role::Core);
    let mut answer = Answer {
        port,
        heard: if is_switch { plan.watch.notices[input.role as usize] } else { u8::MAX },
        calls: Vec::new(),
        timers: input.running.map(|runs| if runs { Timer::Untouched } else { Timer::Stopped }),
    };
    let context = plan.context(input.offset, input.hops, input.waited);
    let machine = plan.protocol.machine(input.role);
    let fields = input.fields.map(Small::value);
    let fired = machine.step(instance, input.event, &fields, &context, &mut answer).ok()?;
    if fired.is_none() && input.memory.is_live() && !matches!(input.event, Event::Timeout(_)) {
        answer.calls.push(Call::NoRow);
    }
    Some(answer)
}

#[derive(PartialEq)]
struct Answer {
    port: Port,
    /// A bit for each notice that some property listens to.
    heard: u8,
    calls: Vec<Call>,
    timers: [Timer; MAX_TIMERS],
}

#[derive(PartialEq)]
enum Call {
    Send(Side, MessageId, Vec<Value>),
    Notify(Notice, Value),
    Reserve(Option<Value>, Value, Value),
    ReserveOutput([Value; 4]),
    Available(WavelengthSet, Value, Value),
    Retry,
    Evict(Value, Value, Value),
    Check,
    Configure { waits: bool },
    Forget,
    NoRow,
    Overflow,
}

#[derive(Clone, Copy, PartialEq)]
enum Timer {
    Stopped,
    Untouched,
    Set(Ticks),
}

impl Host for Answer {
    fn send(&mut self, to: Side, message: MessageId, fields: &[Value]) {
        self.calls.push(Call::Send(to, message, fields.to_vec()));
    }

    fn notify(&mut self, notice: Notice, field: Value) {
        if self.heard >> notice as u8 & 1 == 1 {
            self.calls.push(Call::Notify(notice, field));
        }
    }

    fn start_timer(&mut self, timer: TimerId, duration: Ticks) {
        if Small::new(Value(duration.0)).is_none() {
            self.calls.push(Call::Overflow);
        }
        self.timers[usize::from(timer.0)] = Timer::Set(duration);
    }

    fn stop_timer(&mut self, timer: TimerId) {
        self.timers[usize::from(timer.0)] = Timer::Stopped;
    }

    fn reserve(&mut self, input: Option<Value>, offset: Value, length: Value) -> Value {
        self.calls.push(Call::Reserve(input, offset, length));
        self.port.granted
    }

    fn reserve_output(
        &mut self,
        output: Value,
        input: Value,
        offset: Value,
        length: Value,
    ) -> bool {
        self.calls.push(Call::ReserveOutput([output, input, offset, length]));
        self.port.granted != Value::NONE
    }

    fn available(&mut self, among: WavelengthSet, offset: Value, length: Value) -> WavelengthSet {
        self.calls.push(Call::Available(among, offset, length));
        WavelengthSet(among.0 & self.port.free.0)
    }

    fn retry(&mut self) {
        self.calls.push(Call::Retry);
    }

    fn evict(&mut self, input: Value, offset: Value, length: Value) {
        self.calls.push(Call::Evict(input, offset, length));
    }

    fn check(&mut self) {
        self.calls.push(Call::Check);
    }

    fn configure(&mut self, waits: bool) {
        self.calls.push(Call::Configure { waits });
    }

    fn forget(&mut self) {
        self.timers.fill(Timer::Stopped);
        self.calls.push(Call::Forget);
    }
}
