//! The current state of a run, by name.

use crate::cross_connect::stage;
use crate::fact::At;
use crate::story::write_budgets;
use crate::world::{Lane, Place, Small};
use crate::{Bursts, Story};
use burstcheck_spec::{MessageId, WavelengthSet};
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// A state in the protocol's words. It displays as a few lines, and serialises with the same fields
/// in every state; a number that is absent is -1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Snapshot {
    /// What may still happen. Bursts that never stop are absent.
    budgets: BTreeMap<&'static str, i32>,
    bursts: Vec<BurstView>,
    machines: Vec<MachineView>,
    messages: Vec<MessageView>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct BurstView {
    burst: String,
    progress: &'static str,
    ticks_left: i32,
    excused: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct MachineView {
    burst: String,
    node: String,
    state: String,
    variables: BTreeMap<String, i32>,
    /// The variables that hold sets of wavelengths, a bit for each.
    #[serde(skip)]
    sets: Vec<String>,
    timers: BTreeMap<String, i32>,
    answer_in: i32,
    wavelength: i32,
    reserved_for: i32,
    cross_connect: &'static str,
    lights: i32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct MessageView {
    burst: String,
    message: String,
    from: String,
    to: String,
    age: i32,
    queued: bool,
}

fn number(small: Small) -> i32 {
    small.get().map_or(-1, i32::from)
}

impl Story<'_> {
    pub(in crate::network) fn view(&self) -> Snapshot {
        let (plan, world, totals) = (self.model.plan(), &self.state, self.state.totals);
        let budgets = BTreeMap::from([
            (
                "bursts",
                if plan.bounds.bursts == Bursts::Forever { -1 } else { totals.bursts.into() },
            ),
            ("losses", totals.losses.into()),
            ("errors", totals.errors.into()),
            ("closes", totals.closes.into()),
            ("keepalive_losses", totals.keepalive_losses.into()),
        ]);
        let places = world
            .used_slots()
            .flat_map(|slot| (0..world.depths).map(move |depth| At { slot, depth }));
        let busy = places.filter(|at| *world.place(at.slot, at.depth) != Place::default());
        let message = |(position, letter): (u8, &crate::world::Letter)| {
            let at = plan.recipient(world, position);
            MessageView {
                burst: self.burst(at.slot).to_owned(),
                message: self.cast().message(
                    MessageId(letter.message),
                    &world.post_at(position).fields().map(Small::value),
                ),
                from: self.cast().sender(at, letter.lane()),
                to: self.cast().node(at),
                age: letter.age.into(),
                queued: letter.lane() == Lane::Queue,
            }
        };
        Snapshot {
            budgets,
            bursts: world.used_slots().map(|slot| self.burst_view(slot)).collect(),
            machines: busy.map(|at| self.machine_view(at)).collect(),
            messages: (0..).zip(world.mail()).map(message).collect(),
        }
    }

    fn burst_view(&self, slot: u8) -> BurstView {
        let burst = self.state.burst(slot);
        let progress = match burst.light.is_some() {
            true => "being sent",
            false if burst.is_unsent() => "not yet sent",
            false if burst.is_open() => "sent, but not reported complete",
            false => "over at its source",
        };
        let name = self.burst(slot).to_owned();
        BurstView {
            burst: name,
            progress,
            ticks_left: number(burst.left),
            excused: burst.is_excused(),
        }
    }

    fn machine_view(&self, at: At) -> MachineView {
        let machine = self.model.plan().machine_at(&self.state, at);
        let Place { memory, hold, clocks } = self.state.place(at.slot, at.depth);
        let named = |names: &[String], values: &[Small]| {
            names.iter().cloned().zip(values.iter().copied().map(number)).collect()
        };
        let role = machine.role();
        let mut variables: BTreeMap<_, _> = named(machine.variables(), &memory.variables);
        let mut sets = Vec::new();
        for (position, name) in machine.variables().iter().enumerate() {
            if self.model.protocol().variable_is_a_set(role, position) {
                let set = WavelengthSet::in_value(memory.variables[position].value());
                variables.insert(name.clone(), set.0 as i32);
                sets.push(name.clone());
            }
        }
        MachineView {
            burst: self.burst(at.slot).to_owned(),
            node: self.cast().node(at),
            state: machine.states()[usize::from(memory.state)].clone(),
            variables,
            sets,
            timers: named(machine.timers(), &clocks.timers),
            answer_in: number(clocks.answer),
            wavelength: if hold.is_reserved() { hold.output.wavelength().into() } else { -1 },
            reserved_for: number(hold.end),
            cross_connect: stage(hold.starts_in, hold.ready_in),
            lights: clocks
                .light
                .iter()
                .find(|cell| cell.is_some())
                .map_or(-1, |cell| cell.wavelength().into()),
        }
    }
}

impl Snapshot {
    /// The node and state of each machine that has anything of a burst.
    pub fn busy_nodes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.machines.iter().map(|machine| (machine.node.as_str(), machine.state.as_str()))
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for BurstView { burst, progress, ticks_left, excused } in &self.bursts {
            let left =
                if *ticks_left > 0 { format!(", {ticks_left} to go") } else { String::new() };
            writeln!(
                f,
                "burst {burst}: {progress}{left}{}",
                if *excused { "; it has met a fault, contention or close" } else { "" }
            )?;
            for machine in self.machines.iter().filter(|machine| machine.burst == *burst) {
                writeln!(f, "  {machine}")?;
            }
            for MessageView { message, from, to, age, queued, .. } in
                self.messages.iter().filter(|message| message.burst == *burst)
            {
                match queued {
                    true => writeln!(f, "  {message} has waited {age} at {to}")?,
                    false => writeln!(f, "  {message} is on its way from {from} to {to}")?,
                }
            }
        }
        write_budgets(f, &self.budgets)
    }
}

impl fmt::Display for MachineView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.node, self.state)?;
        for (name, &value) in &self.variables {
            match self.sets.contains(name) {
                true if value > 0 => write!(f, "; {name}={}", WavelengthSet(value as u64))?,
                false if value >= 0 => write!(f, "; {name}={value}")?,
                _ => {}
            }
        }
        for (name, left) in self.timers.iter().filter(|(_, left)| **left >= 0) {
            write!(f, "; {name} in {left}")?;
        }
        if self.answer_in >= 0 {
            write!(f, "; answers in {}", self.answer_in)?;
        }
        if self.wavelength >= 0 {
            let until = if self.reserved_for < 0 {
                "until released".into()
            } else {
                format!("for {}", self.reserved_for)
            };
            write!(
                f,
                "; holds wavelength {} {until}; cross-connect {}",
                self.wavelength, self.cross_connect
            )?;
        }
        if self.lights >= 0 {
            write!(f, "; its light is on wavelength {} downstream", self.lights)?;
        }
        Ok(())
    }
}
