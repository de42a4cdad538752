//! Turns the facts of each step into entries.

use super::{Entry, EntryKind};
use crate::actor::{Fields, Report};
use crate::fact::{At, Breach, Fact, Observer};
use crate::layout::{Node, Route};
use crate::network::{Move, Plan};
use crate::world::{Channel, Hold, Lane, Letter, MAX_SLOTS};
use crate::{Action, Length, Property, World};
use burstcheck_spec::{Event, Machine, Notice, Request, Side, TimerId};
use std::collections::BTreeMap;

#[derive(Clone)]
pub(super) struct Narrator<'a> {
    plan: &'a Plan,
    pub(super) entries: Vec<Entry>,
    pub(super) now: u64,
    step: usize,
    opened: usize,
    /// The name and route of the latest burst in each slot.
    bursts: [(String, u8); MAX_SLOTS],
    /// The move being taken, and whether it serves a letter from a queue.
    current: (Move, bool),
    /// This step's entry for the event offered to a machine, that machine's state, and the event.
    offered: Option<(usize, u8, Event)>,
    /// The light's input and output at each place, in the previous tick and in this one.
    light: [BTreeMap<At, (Channel, Channel)>; 2],
}

impl<'a> Narrator<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let (bursts, light) = Default::default();
        Narrator {
            plan,
            entries: Vec::new(),
            now: 0,
            step: 0,
            opened: 0,
            bursts,
            current: (Move::Tick, false),
            offered: None,
            light,
        }
    }

    pub(super) fn begin(&mut self, world: &World, action: Action) {
        let queued = |position: u8| world.mail()[usize::from(position)].lane() == Lane::Queue;
        self.current =
            (action.what, matches!(action.what, Move::Deliver { position } if queued(position)));
        self.offered = None;
    }

    pub(super) fn end(&mut self) {
        self.step += 1;
    }

    pub(super) fn burst(&self, slot: u8) -> &str {
        &self.bursts[usize::from(slot)].0
    }

    pub(super) fn next_burst(&self) -> String {
        super::burst_name(self.opened)
    }

    fn route(&self, slot: u8) -> &'a Route {
        self.plan.route(self.bursts[usize::from(slot)].1)
    }

    fn machine(&self, at: At) -> &'a Machine {
        self.plan.protocol.machine(self.route(at.slot).role(at.depth))
    }

    pub(super) fn node(&self, at: At) -> String {
        self.plan.node_name(self.route(at.slot).node(at.depth))
    }

    /// The node that a letter on `lane` came from.
    pub(super) fn sender(&self, at: At, lane: Lane) -> String {
        let route = self.route(at.slot);
        let depth =
            if lane == Lane::Upstream { route.next(at.depth) } else { route.previous(at.depth) };
        self.node(At { depth, ..at })
    }

    /// The node at the far end of a channel out of `at`.
    fn beyond(&self, at: At, channel: Channel) -> String {
        self.plan
            .node_name(Node { depth: self.route(at.slot).next(at.depth), branch: channel.branch() })
    }

    pub(super) fn message(&self, message: u8, values: &Fields) -> String {
        let message = &self.plan.protocol.messages()[usize::from(message)];
        let fields = message
            .fields
            .iter()
            .zip(values)
            .map(|(name, value)| format!("{name}={}", value.value()));
        match message.fields.is_empty() {
            true => message.name.clone(),
            false => format!("{}({})", message.name, fields.collect::<Vec<_>>().join(", ")),
        }
    }

    fn reservation(&self, at: At, hold: &Hold) -> String {
        let until = hold
            .end
            .get()
            .map_or("until released".into(), |end| format!("to {}", self.now + u64::from(end)));
        let (wavelength, from) = (hold.output.wavelength(), self.now + u64::from(hold.from));
        format!(
            "wavelength {wavelength} to {} from tick {from} {until}",
            self.beyond(at, hold.output)
        )
    }

    fn timer(&self, at: At, timer: TimerId) -> String {
        self.machine(at).timers()[usize::from(timer.0)].clone()
    }

    fn add(&mut self, at: At, kind: EntryKind, text: String) {
        let (node, burst) = (self.node(at), self.burst(at.slot).to_owned());
        self.entries.push(Entry {
            step: self.step,
            tick: self.now,
            node,
            burst,
            row: None,
            kind,
            text,
        });
    }

    fn event(&self, at: At, event: Event, fields: &Fields) -> (EntryKind, String) {
        let input = |name: &str, text: String| (EntryKind::Input { name: name.to_owned() }, text);
        match (event, self.current.0) {
            (Event::Receive(_, message), _) if self.current.1 => {
                input("served", format!("takes {} from its queue", self.message(message.0, fields)))
            }
            (Event::Receive(side, message), _) => {
                let from = self.sender(
                    at,
                    if side == Side::Upstream { Lane::Downstream } else { Lane::Upstream },
                );
                let text = format!("receives {} from {from}", self.message(message.0, fields));
                (EntryKind::Arrival { from, lost: false }, text)
            }
            (Event::Timeout(timer), _) => {
                let timer = self.timer(at, timer);
                (EntryKind::Timeout { timer: timer.clone() }, format!("{timer} expires"))
            }
            (_, Move::Open { length, .. }) => {
                let to = self.node(At { depth: self.route(at.slot).exit, ..at });
                let what = match length {
                    Length::Unannounced => "a burst of unannounced length".into(),
                    _ => format!("a {length} burst of length {}", fields[0].value()),
                };
                input(&format!("Open {length}"), format!("upper layer opens {what} to {to}"))
            }
            (_, Move::Checked { code, .. }) => {
                let code = &self.plan.protocol.error_codes()[usize::from(code)];
                input(code, format!("check finishes with {code}"))
            }
            (_, Move::End { .. }) => {
                input("Close", "the burst ends, and the upper layer says Close".into())
            }
            (_, Move::Close { .. }) => {
                input("Close", "upper layer gives up early with Close".into())
            }
            _ => input(Request::SetupComplete.name(), "upper layer answers Setup_Complete".into()),
        }
    }

    /// Completes the entry of the event on offer with what came of it.
    fn conclude(&mut self, at: At, fired: Option<u8>) {
        let Some((position, state, _)) = self.offered else { return };
        let machine = self.machine(at);
        let row = machine.rows().iter().find(|row| Some(row.number) == fired.map(usize::from));
        let (entry, name) =
            (&mut self.entries[position], |state: u8| &machine.states()[usize::from(state)]);
        match row {
            Some(row) if row.to != row.from => entry.text += &format!("; now {}", name(row.to.0)),
            Some(_) => {}
            None if state == 0 => entry.text += &format!(", but is {} and ignores it", name(0)),
            None => entry.text += &format!(", but has no row for it in {}", name(state)),
        }
        entry.row = row.map(|row| row.id.clone());
    }

    fn report(&mut self, at: At, report: Report) {
        let text = match report {
            Report::Fired(row) => return self.conclude(at, Some(row)),
            Report::NoRow => return self.conclude(at, None),
            Report::Reserved(hold) => format!("reserves {}", self.reservation(at, &hold)),
            Report::NoWavelength => "finds no wavelength free".into(),
            Report::TooLate => "reserves nothing: the offset left is under t_setup + t_oxc".into(),
            Report::Evicted { slot } => {
                format!("evicts the stale reservation of {}", self.burst(slot))
            }
            Report::Freed(hold) => format!("frees wavelength {}", hold.output.wavelength()),
            Report::Overflow => "computes a value too large for the model".into(),
        };
        self.add(at, EntryKind::Effect, text);
    }

    fn arrival(&mut self, at: At, letter: &Letter, lost: bool) {
        let (from, message) =
            (self.sender(at, letter.lane()), self.message(letter.message, &letter.fields));
        let text = format!(
            "{message} from {from} {}",
            if lost { "is LOST" } else { "waits in the queue" }
        );
        self.add(at, EntryKind::Arrival { from, lost }, text);
    }

    fn shine(&mut self, at: At, input: Channel, output: Channel) {
        let at_destination = at.depth == self.route(at.slot).exit;
        let (kind, text) = if !output.is_some() {
            (
                EntryKind::Dropped,
                format!("light arrives on wavelength {} and is dropped", input.wavelength()),
            )
        } else if at_destination {
            (EntryKind::Light { to: None }, "light is being received".into())
        } else {
            let to = self.beyond(at, output);
            let verb = if at.depth == 0 { "leaves for" } else { "passes on to" };
            let text = format!("light {verb} {to} on wavelength {}", output.wavelength());
            (EntryKind::Light { to: Some(to) }, text)
        };
        self.light[1].insert(at, (input, output));
        let is_news = self.light[0].get(&at) != Some(&(input, output));
        self.add(at, kind, if is_news { text } else { String::new() });
        if at_destination {
            self.move_last_entry(Node { depth: at.depth, branch: input.branch() });
        }
    }

    /// Stray light is told where it is, not where it was meant to be.
    fn move_last_entry(&mut self, to: Node) {
        if let Some(entry) = self.entries.last_mut() {
            entry.node = self.plan.node_name(to);
        }
    }

    /// The event on offer, and the state that it found.
    fn unhandled(&self, at: At) -> String {
        let Some((_, state, event)) = self.offered else { return String::new() };
        let what = match event {
            Event::Receive(side, message) => format!(
                "{} from {side}",
                self.plan.protocol.messages()[usize::from(message.0)].name
            ),
            Event::Upper(request) => format!("{request} from its upper layer"),
            _ => "this result of its check".into(),
        };
        format!("{what} in {}", self.machine(at).states()[usize::from(state)])
    }

    fn breach(&self, at: At, breach: Breach) -> String {
        let (node, burst) = (self.node(at), self.burst(at.slot));
        let blameless = "although it met no fault, contention or close";
        match breach {
            Breach::Collision { other, channel } => format!(
                "bursts {} and {burst} both light wavelength {} from {node} to {}",
                self.burst(other),
                channel.wavelength(),
                self.beyond(at, channel)
            ),
            Breach::NotConfigured => format!(
                "{node} accepted burst {burst}, but its light meets no finished cross-connect"
            ),
            Breach::Reconfigured => {
                format!("{node} reconfigured the cross-connect of burst {burst} for another burst")
            }
            Breach::Dropped => {
                format!("{node} drops burst {burst} before its last bit, {blameless}")
            }
            Breach::Abandoned => {
                format!("{node} gives burst {burst} up, {blameless}")
            }
            Breach::Misdelivered { branch } => {
                let wrong = self.plan.node_name(Node { depth: at.depth, branch });
                format!("the light of burst {burst} reaches {wrong}, but was meant for {node}")
            }
            Breach::NoRow => format!("{node} has no row for {}", self.unhandled(at)),
            Breach::Untold => format!(
                "{node} has not given burst {burst} up, although its refusal has had time to arrive"
            ),
            Breach::StillHeld => format!(
                "{node} still holds a wavelength for burst {burst}, whose refusal has had time to reach it"
            ),
        }
    }
}

impl Observer for Narrator<'_> {
    fn see(&mut self, at: At, fact: Fact) {
        let (kind, text) = match fact {
            Fact::Opened { route } => {
                self.bursts[usize::from(at.slot)] = (self.next_burst(), route);
                return self.opened += 1;
            }
            Fact::Offered { state, event, fields } => {
                self.offered = Some((self.entries.len(), state, event));
                self.event(at, event, &fields)
            }
            Fact::Reported(report) => return self.report(at, report),
            Fact::Sent { to, letter } => {
                let to = self.node(At { depth: to, ..at });
                let text =
                    format!("sends {} to {to}", self.message(letter.message, &letter.fields));
                let message =
                    self.plan.protocol.messages()[usize::from(letter.message)].name.clone();
                (EntryKind::Sent { to, message }, text)
            }
            Fact::Lost(letter) => return self.arrival(at, &letter, true),
            Fact::Queued(letter) => return self.arrival(at, &letter, false),
            // A switch's upper layer does nothing with what it hears, except to lose a Failure.
            Fact::Notified(Notice::Open | Notice::Close)
                if (1..self.route(at.slot).exit).contains(&at.depth) =>
            {
                return;
            }
            Fact::Notified(notice) => {
                (EntryKind::Effect, format!("tells its upper layer {notice}"))
            }
            Fact::TimerStarted(timer, ticks) => {
                let timer = self.timer(at, timer);
                let text = format!(
                    "sets {timer} to {ticks}, due at tick {}",
                    self.now.saturating_add(ticks)
                );
                (EntryKind::TimerStarted { timer, ticks }, text)
            }
            Fact::TimerStopped(timer) => {
                let timer = self.timer(at, timer);
                (EntryKind::TimerStopped { timer: timer.clone() }, format!("stops {timer}"))
            }
            Fact::Configuring(channel) => {
                let text = format!(
                    "starts to configure wavelength {} to {}",
                    channel.wavelength(),
                    self.beyond(at, channel)
                );
                (EntryKind::Configuring, text)
            }
            Fact::Light { input, output } => return self.shine(at, input, output),
            Fact::Broke(breach) => (
                EntryKind::Violation { property: Property::broken_by(breach) },
                self.breach(at, breach),
            ),
        };
        self.add(at, kind, text);
        if let Fact::Broke(Breach::Misdelivered { branch }) = fact {
            self.move_last_entry(Node { depth: at.depth, branch });
        }
    }

    fn tick(&mut self) {
        self.now += 1;
        self.light[0] = std::mem::take(&mut self.light[1]);
    }
}
