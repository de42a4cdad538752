//! A scenario's runs in words, by the narrator of `check`'s.

use super::scenario::{Action, Moment, Scenario, Turn};
use crate::network::{Move, Observer, Shape};
use crate::time::Number;
use burstcheck_models::parts::{At, Cast, Happening, Lane, MAX_SLOTS, Narrator, Timescale};
use burstcheck_models::{About, Checkable, Choice, ChoiceKind, Goal, Property, Story, Test};
use burstcheck_spec::Value;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// A state in words. Times are in ticks.
#[derive(Serialize)]
pub struct Snapshot {
    machines: Vec<MachineView>,
    messages: Vec<MessageView>,
}

#[derive(Serialize)]
struct MachineView {
    burst: String,
    node: String,
    state: String,
    variables: BTreeMap<String, i64>,
    timers: BTreeMap<String, i64>,
    wavelength: i64,
}

#[derive(Serialize)]
struct MessageView {
    burst: String,
    message: String,
    from: String,
    to: String,
}

pub(super) fn goals(shape: &Shape) -> Vec<Goal<Scenario>> {
    let goal = |position: usize| match shape.properties[position].name {
        name if position == Property::NoDeadlock as usize => {
            Goal::new(name, Test::Never(Box::new(Scenario::is_deadlocked)), |story, _| {
                let stuck = story
                    .snapshot()
                    .machines
                    .into_iter()
                    .map(|one| format!("{} in {}", one.node, one.state));
                format!(
                    "nothing more can happen, which leaves {}",
                    stuck.collect::<Vec<_>>().join(", ")
                )
            })
        }
        name => Goal::of_steps(name, move |_, moment: &Moment| moment.broken.contains(position)),
    };
    shape.judged().map(goal).collect()
}

impl Observer<Value> for Narrator<'_> {
    const IS_WATCHING: bool = true;

    fn see(&mut self, at: At, happening: Happening<Value>) {
        self.tell(at, happening);
    }
}

impl Scenario {
    fn cast(&self, moment: &Moment) -> Cast<'_> {
        let mut routes = [0; MAX_SLOTS];
        routes.iter_mut().zip(&moment.world.bursts).for_each(|(route, burst)| *route = burst.route);
        Cast { plan: &self.plan.shape, routes, units: &self.units }
    }
}

impl Checkable for Scenario {
    type Snapshot = Snapshot;

    fn about(&self) -> About {
        let shape = &self.plan.shape;
        let nodes = shape.nodes().into_iter().filter(|node| node.depth > 0);
        About {
            kind: "protocol",
            name: shape.protocol.name().to_owned(),
            title: shape.protocol.name().to_owned(),
            instance: shape.bounds.to_string(),
            settings: self.settings.clone(),
            details: serde_json::Value::Null,
            timescale: Timescale::Dense {
                units: self.units.clone(),
                delay_into: nodes
                    .map(|node| (shape.node_name(node), self.plan.t_link(node.depth).0))
                    .collect(),
            },
            row_title: "row",
            stage: shape.stage(|depth| self.plan.t_oxc(depth).0),
            waivers: shape.protocol.waivers().to_vec(),
        }
    }

    fn goals(&self) -> &[Goal<Scenario>] {
        &self.goals
    }

    fn tell(story: &mut Story<'_, Scenario>, action: Action) {
        let choice = Scenario::choice(story, &action);
        let (scenario, moment, journal) = story.parts();
        let before = moment.now;
        let mut narrator = Narrator::new(scenario.cast(moment), journal, choice);
        scenario.take(moment, action, &mut narrator);
        if action.0.is_none() {
            journal.pass(moment.now - before);
        }
    }

    fn choice(story: &Story<'_, Scenario>, action: &Action) -> Choice {
        let Some(Turn { at, what, pick, .. }) = action.0 else {
            return Choice::blank(story.now(), ChoiceKind::Wait);
        };
        let (scenario, world) = (story.model(), &story.state().world);
        let mut cast = scenario.cast(story.state());
        let mut choice = Choice::blank(story.now(), ChoiceKind::Wait);
        choice.pick = pick;
        choice.burst = story.burst(at.slot).to_owned();
        let protocol = &scenario.plan.shape.protocol;
        if let Move::Receive(lane) | Move::Lose { lane, .. } = what {
            let letter = world.mail.iter().find(|letter| letter.to == at && letter.lane == lane);
            choice.name = protocol.messages()
                [usize::from(letter.expect("it is on offer").message.0)]
            .name
            .clone();
            choice.peer = cast.sender(at, lane);
        }
        choice.kind = match what {
            Move::Receive(Lane::Queue) => ChoiceKind::Serve,
            Move::Receive(_) => ChoiceKind::Receive,
            Move::Lose { is_excused: true, .. } => ChoiceKind::Lose,
            Move::Lose { is_excused: false, .. } => ChoiceKind::LoseKeepalive,
            Move::Timeout(timer) => {
                choice.name = cast.timer(at, timer);
                ChoiceKind::Timeout
            }
            Move::Checked(0) => ChoiceKind::Check,
            Move::Checked(code) => {
                choice.name = protocol.error_codes()[usize::from(code)].clone();
                ChoiceKind::Error
            }
            Move::Accept { confirms: false } => ChoiceKind::Accept,
            Move::Accept { confirms: true } => ChoiceKind::Confirm,
            Move::Open { route, length } => {
                cast.routes[usize::from(at.slot)] = route;
                choice.burst = story.next_burst();
                choice.peer = cast.node(At { depth: world.depths - 1, ..at });
                let length = length.filter(|length| length.is_some());
                choice.name =
                    length.map_or("unannounced".into(), |length| cast.units.duration(length.0));
                ChoiceKind::Open
            }
            Move::End => ChoiceKind::End,
            Move::Close => ChoiceKind::Close,
        };
        choice.node = cast.node(at);
        choice
    }

    fn snapshot(story: &Story<'_, Scenario>) -> Snapshot {
        let (cast, world) = (story.model().cast(story.state()), &story.state().world);
        let machines = world.live_places().map(|(at, place)| {
            let named = |names: &[String], values: &[Value]| {
                let numbers = values.iter().map(|value| value.number().map_or(-1, |n| n as i64));
                names.iter().cloned().zip(numbers).collect()
            };
            let machine = cast.machine(at);
            let mut variables = place.machine.variables;
            // A set is given with a bit for each wavelength, as `check` gives it.
            for (position, value) in
                variables.iter_mut().enumerate().take(machine.variables().len())
            {
                if cast.plan.protocol.variable_is_a_set(machine.role(), position) {
                    *value = Value(cast.units.set(*value).0);
                }
            }
            MachineView {
                burst: story.burst(at.slot).to_owned(),
                node: cast.node(at),
                state: machine.states()[usize::from(place.machine.state.0)].clone(),
                variables: named(machine.variables(), &variables),
                timers: named(machine.timers(), &place.timers),
                wavelength: place.hold.map_or(-1, |hold| hold.output.wavelength().into()),
            }
        });
        let messages = world.mail.iter().map(|letter| MessageView {
            burst: story.burst(letter.to.slot).to_owned(),
            message: cast.message(letter.message, &letter.fields),
            from: cast.sender(letter.to, letter.lane),
            to: cast.node(letter.to),
        });
        Snapshot { machines: machines.collect(), messages: messages.collect() }
    }

    fn nodes(story: &Story<'_, Scenario>) -> Vec<String> {
        let shape = &story.model().plan.shape;
        shape.nodes().into_iter().map(|node| shape.node_name(node)).collect()
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for MachineView { burst, node, state, wavelength, .. } in &self.machines {
            let holds = if *wavelength < 0 {
                String::new()
            } else {
                format!("; holds wavelength {wavelength}")
            };
            writeln!(f, "burst {burst} at {node}: {state}{holds}")?;
        }
        for MessageView { burst, message, from, to } in &self.messages {
            writeln!(f, "burst {burst}: {message} is on its way from {from} to {to}")?;
        }
        Ok(())
    }
}
