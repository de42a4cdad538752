//! Turns what happens in each step into entries.

#![allow(missing_docs)]

use super::cast::Cast;
use crate::breach::Breach;
use crate::fact::{At, Failure};
use crate::layout::Node;
use crate::story::{Booking, Detail, Journal};
use crate::world::{Channel, Lane};
use crate::{Choice, ChoiceKind, Entry, EntryKind, Length};
use burstcheck_spec::rules::Span;
use burstcheck_spec::{
    Event, MAX_FIELDS, MessageId, Notice, Request, Side, TimerId, Value, WavelengthSet,
};

type Fields<V = Value> = [V; MAX_FIELDS];

const HARMS_LIGHT: [Breach; 5] = [
    Breach::COLLISION,
    Breach::NOT_CONFIGURED,
    Breach::RECONFIGURED,
    Breach::DROPPED,
    Breach::MISDELIVERED,
];

/// Something that happens to one burst at one node. Times count from now.
#[derive(Clone, Copy, Debug)]
pub enum Happening<V> {
    Opened {
        route: u8,
    },
    /// A machine in this state is offered an event.
    Offered {
        state: u8,
        event: Event,
        fields: Fields<V>,
    },
    /// What came of that: the number of a row, if one applied.
    Fired(Option<usize>),
    Reserved {
        input: Option<u8>,
        output: Channel,
        span: Span<V>,
    },
    NoWavelength,
    TooLate,
    /// The row asks for nothing that the switch could ever grant.
    NoSuchOutput,
    Available(WavelengthSet),
    Retry,
    Evicted {
        slot: u8,
    },
    Freed(Channel),
    Overflow,
    Sent {
        to: u8,
        message: MessageId,
        fields: Fields<V>,
    },
    /// A message arrives, and is lost or must wait.
    Stopped {
        lane: Lane,
        message: MessageId,
        fields: Fields<V>,
        is_lost: bool,
    },
    Notified(Notice),
    TimerStarted(TimerId, V),
    TimerStopped(TimerId),
    Configuring(Channel),
    /// Light arrives on `input`, and leaves on `output` unless that is dark.
    Light {
        input: Channel,
        output: Channel,
    },
    Broke {
        breach: Breach,
        channel: Channel,
        other: u8,
    },
    /// The file's property at this position is violated.
    BrokeOwn(usize, Failure),
}

/// Tells one step, of the checker's network or the prover's.
pub struct Narrator<'a> {
    cast: Cast<'a>,
    pub(super) journal: &'a mut Journal,
    taken: Choice,
    /// The entry for the event offered to a machine, that machine's state, and the event.
    offered: Option<(usize, u8, Event)>,
}

impl<'a> Narrator<'a> {
    pub fn new(cast: Cast<'a>, journal: &'a mut Journal, taken: Choice) -> Self {
        Narrator { cast, journal, taken, offered: None }
    }

    /// Stray light is told where it is, not where it was meant to be.
    fn node_lit(&self, at: At, input: Channel) -> String {
        match at.depth == self.cast.route(at.slot).exit {
            true => self.cast.plan.node_name(Node { depth: at.depth, branch: input.branch() }),
            false => self.cast.node(at),
        }
    }

    fn add(&mut self, at: At, kind: EntryKind, text: String) -> &mut Entry {
        let node = self.cast.node(at);
        self.journal.add(&node, at.slot, kind, text)
    }

    fn offer(&mut self, at: At, state: u8, event: Event, fields: &Fields) {
        self.offered = Some((self.journal.entries.len(), state, event));
        let (kind, text) = self.event(at, event, fields);
        let brief = match event {
            Event::Receive(_, message) => self.without_fields(&text, message, fields),
            Event::Checked if self.taken.kind == ChoiceKind::Check => "finishes its check".into(),
            _ => text.clone(),
        };
        let is_setback = matches!(self.taken.kind, ChoiceKind::Error | ChoiceKind::Close);
        let entry = self.add(at, kind, text);
        entry.brief = brief;
        entry.details.extend(is_setback.then_some(Detail::Setback));
    }

    fn without_fields(&self, text: &str, message: MessageId, fields: &Fields) -> String {
        let name = &self.cast.plan.protocol.messages()[usize::from(message.0)].name;
        text.replace(&self.cast.message(message, fields), name)
    }

    fn event(&self, at: At, event: Event, fields: &Fields) -> (EntryKind, String) {
        let input = |name: &str, text: String| (EntryKind::Input { name: name.to_owned() }, text);
        match (event, self.taken.kind) {
            (Event::Receive(_, message), ChoiceKind::Serve) => input(
                "served",
                format!("takes {} from its queue", self.cast.message(message, fields)),
            ),
            (Event::Receive(side, message), _) => {
                let from = self.cast.sender(
                    at,
                    if side == Side::Upstream { Lane::Downstream } else { Lane::Upstream },
                );
                let text = format!("receives {} from {from}", self.cast.message(message, fields));
                (EntryKind::Arrival { from, lost: false }, text)
            }
            (Event::Timeout(timer), _) => {
                let timer = self.cast.timer(at, timer);
                (EntryKind::Timeout { timer: timer.clone() }, format!("{timer} expires"))
            }
            (_, ChoiceKind::Open) => {
                let (kind, to) = (&self.taken.name, &self.taken.peer);
                let what = match fields[0].number().map(|ticks| self.cast.units.duration(ticks)) {
                    None => "a burst of unannounced length".into(),
                    Some(length) if kind.parse::<Length>().is_err() => {
                        format!("a burst of length {length}")
                    }
                    Some(length) => format!("a {kind} burst of length {length}"),
                };
                input(&format!("Open {kind}"), format!("upper layer opens {what} to {to}"))
            }
            (_, kind @ (ChoiceKind::Check | ChoiceKind::Error)) => {
                let success = &self.cast.plan.protocol.error_codes()[0];
                let code = if kind == ChoiceKind::Check { success } else { &self.taken.name };
                input(code, format!("check finishes with {code}"))
            }
            (_, ChoiceKind::End) => {
                input("Close", "the burst ends, and the upper layer says Close".into())
            }
            (_, ChoiceKind::Close) => {
                input("Close", "upper layer gives up early with Close".into())
            }
            _ => input(Request::SetupComplete.name(), "upper layer answers Setup_Complete".into()),
        }
    }

    /// Completes the entry of the event on offer with what came of it.
    fn conclude(&mut self, at: At, fired: Option<usize>) {
        let Some((position, state, _)) = self.offered else { return };
        let machine = self.cast.machine(at);
        let row = machine.rows().iter().find(|row| Some(row.number) == fired);
        let (entry, name) = (&mut self.journal.entries[position], |state: u8| {
            &machine.states()[usize::from(state)]
        });
        match row {
            Some(row) if row.to != row.from => entry.text += &format!("; now {}", name(row.to.0)),
            Some(_) => {}
            None if state == 0 => entry.text += &format!(", but is {} and ignores it", name(0)),
            None => entry.text += &format!(", but has no row for it in {}", name(state)),
        }
        entry.details.push(match row {
            Some(row) => Detail::Fired { role: machine.role(), row: row.number },
            None => Detail::Ignored,
        });
        entry.row = row.map(|row| row.id.clone());
        let protocol = &self.cast.plan.protocol;
        entry.row_place =
            row.map(|row| [format!("{} {}", machine.role(), row.id), protocol.place_of(row)]);
    }

    fn reservation(&self, at: At, output: Channel, span: Span<Value>) -> String {
        let (units, now) = (self.cast.units, self.journal.now);
        let end = span.end.number().map(|end| units.duration(now.saturating_add(end)));
        format!(
            "reserves wavelength {} to {} from {} {}",
            output.wavelength(),
            self.cast.beyond(at, output),
            units.instant(now.saturating_add(span.from.0)),
            end.map_or("until released".into(), |end| format!("to {end}")),
        )
    }

    fn details(&self, at: At, happening: Happening<Value>) -> Vec<Detail> {
        let freed = |slot| Detail::Freed { burst: self.journal.burst(slot).into(), stays: false };
        match happening {
            Happening::Reserved { input, output, span } => vec![Detail::Reserved(Booking {
                wavelength: output.wavelength().into(),
                to: Some(self.cast.beyond(at, output)),
                shared_input: input.filter(|_| at.depth > self.cast.route(at.slot).entry),
                from: self.journal.now.saturating_add(span.from.0),
                until: span.end.number().map(|end| self.journal.now.saturating_add(end)),
            })],
            Happening::NoWavelength => vec![Detail::Setback, Detail::Contended],
            Happening::TooLate | Happening::NoSuchOutput | Happening::Retry => {
                vec![Detail::Setback]
            }
            Happening::Available(_) => vec![Detail::Contended],
            Happening::Evicted { slot } => vec![freed(slot)],
            Happening::Freed(_) => vec![freed(at.slot)],
            _ => Vec::new(),
        }
    }

    fn arrival(&mut self, at: At, lane: Lane, id: MessageId, fields: &Fields, lost: bool) {
        let message = self.cast.message(id, fields);
        let from = self.cast.sender(at, lane);
        let text = format!(
            "{message} from {from} {}",
            if lost { "is LOST" } else { "waits in the queue" }
        );
        let brief = self.without_fields(&text, id, fields);
        self.add(at, EntryKind::Arrival { from, lost }, text).brief = brief;
    }

    fn shine(&mut self, at: At, input: Channel, output: Channel) {
        let at_destination = at.depth == self.cast.route(at.slot).exit;
        let (kind, text) = if !output.is_some() {
            (
                EntryKind::Dropped,
                format!("light arrives on wavelength {} and is dropped", input.wavelength()),
            )
        } else if at_destination {
            (EntryKind::Light { to: None }, "light is being received".into())
        } else {
            let to = self.cast.beyond(at, output);
            let verb = if at.depth == 0 { "leaves for" } else { "passes on to" };
            let text = format!("light {verb} {to} on wavelength {}", output.wavelength());
            (EntryKind::Light { to: Some(to) }, text)
        };
        let node = self.node_lit(at, input);
        let lit = || Detail::Lit { wavelength: output.wavelength().into(), through: None };
        self.journal.add(&node, at.slot, kind, text).details.extend(output.is_some().then(lit));
    }

    /// The event on offer, and the state that it found.
    fn unhandled(&self, at: At) -> String {
        let Some((_, state, event)) = self.offered else { return String::new() };
        let what = match event {
            Event::Receive(side, message) => format!(
                "{} from {side}",
                self.cast.plan.protocol.messages()[usize::from(message.0)].name
            ),
            Event::Upper(request) => format!("{request} from its upper layer"),
            _ => "this result of its check".into(),
        };
        format!("{what} in {}", self.cast.machine(at).states()[usize::from(state)])
    }

    fn breach(&mut self, at: At, Breach(property, words): Breach, channel: Channel, other: u8) {
        let mut node = self.cast.node(at);
        let mut text = (words.replace("{node}", &node))
            .replace("{burst}", self.journal.burst(at.slot))
            .replace("{other}", self.journal.burst(other))
            .replace("{event}", &self.unhandled(at));
        if channel.is_some() {
            node = self.node_lit(at, channel);
            let is_there = at.depth == self.cast.route(at.slot).exit;
            let beyond = if is_there { node.clone() } else { self.cast.beyond(at, channel) };
            text = text.replace("{wavelength}", &channel.wavelength().to_string());
            text = text.replace("{beyond}", &beyond);
        }
        let other = (other != at.slot).then(|| Detail::Involves(self.journal.burst(other).into()));
        let is_of_light = HARMS_LIGHT.contains(&Breach(property, words));
        let entry = self.journal.add(&node, at.slot, EntryKind::Violation { property }, text);
        entry.details.extend(other.into_iter().chain(is_of_light.then_some(Detail::OfLight)));
    }

    fn own_breach(&mut self, at: At, position: usize, failure: Failure) {
        let culprit = match failure {
            Failure::False(culprit) => culprit,
            Failure::Late | Failure::Gone => self.cast.named_by(position, at),
        };
        let whom = self.cast.whom(culprit, self.journal.burst(at.slot));
        let text = match failure {
            Failure::False(_) => format!("`always` is false{whom}"),
            Failure::Late => format!("`eventually` has not come true in time{whom}"),
            Failure::Gone => {
                format!("`eventually` has not come true{whom}, and nothing of the burst is left")
            }
        };
        let node = culprit.depth.map_or(String::new(), |_| self.cast.node(at));
        let slot = culprit.slot.unwrap_or(u8::MAX);
        let property = self.cast.plan.watch.watchers[position].name;
        self.journal
            .add(&node, slot, EntryKind::Breach { property }, text)
            .details
            .push(Detail::Global);
    }

    pub fn tell(&mut self, at: At, happening: Happening<Value>) {
        let effect = |text: String| (EntryKind::Effect, text);
        let (kind, text) = match happening {
            Happening::Opened { route } => {
                self.cast.routes[usize::from(at.slot)] = route;
                return self.journal.open(at.slot);
            }
            Happening::Offered { state, event, fields } => {
                return self.offer(at, state, event, &fields);
            }
            Happening::Fired(row) => return self.conclude(at, row),
            Happening::Reserved { output, span, .. } => effect(self.reservation(at, output, span)),
            Happening::NoWavelength => effect("finds no wavelength free".into()),
            Happening::TooLate => {
                effect("reserves nothing: the offset left is under t_setup + t_oxc".into())
            }
            Happening::NoSuchOutput => effect(
                "is refused: it asks for no wavelength that this light could leave on".into(),
            ),
            Happening::Available(set) => effect(format!("finds {set} available")),
            Happening::Retry => effect("gives this attempt up, and will try again".into()),
            Happening::Evicted { slot } => {
                effect(format!("evicts the stale reservation of {}", self.journal.burst(slot)))
            }
            Happening::Freed(output) => effect(format!("frees wavelength {}", output.wavelength())),
            Happening::Overflow => effect("computes a value too large for the model".into()),
            Happening::Sent { to, message, fields } => {
                let to = self.cast.node(At { depth: to, ..at });
                let text = format!("sends {} to {to}", self.cast.message(message, &fields));
                let message =
                    self.cast.plan.protocol.messages()[usize::from(message.0)].name.clone();
                (EntryKind::Sent { to, message }, text)
            }
            Happening::Stopped { lane, message, fields, is_lost } => {
                return self.arrival(at, lane, message, &fields, is_lost);
            }
            // A switch's upper layer does nothing with what it hears, except to lose a Failure.
            Happening::Notified(Notice::Open | Notice::Close)
                if (1..self.cast.route(at.slot).exit).contains(&at.depth) =>
            {
                return;
            }
            Happening::Notified(notice) => effect(format!("tells its upper layer {notice}")),
            Happening::TimerStarted(timer, Value(ticks)) => {
                let timer = self.cast.timer(at, timer);
                let text = format!(
                    "sets {timer} to {}, due at {}",
                    self.cast.units.duration(ticks),
                    self.cast.units.instant(self.journal.now.saturating_add(ticks))
                );
                (EntryKind::TimerStarted { timer, ticks }, text)
            }
            Happening::TimerStopped(timer) => {
                let timer = self.cast.timer(at, timer);
                (EntryKind::TimerStopped { timer: timer.clone() }, format!("stops {timer}"))
            }
            Happening::Configuring(channel) => {
                let text = format!(
                    "starts to configure wavelength {} to {}",
                    channel.wavelength(),
                    self.cast.beyond(at, channel)
                );
                (EntryKind::Configuring, text)
            }
            Happening::Light { input, output } => return self.shine(at, input, output),
            Happening::BrokeOwn(position, failure) => {
                return self.own_breach(at, position, failure);
            }
            Happening::Broke { breach, channel, other } => {
                return self.breach(at, breach, channel, other);
            }
        };
        let brief = match &kind {
            EntryKind::Sent { to, message } => format!("sends {message} to {to}"),
            EntryKind::TimerStarted { timer, ticks } => {
                format!("sets {timer} to {}", self.cast.units.duration(*ticks))
            }
            _ => text.clone(),
        };
        let details = self.details(at, happening);
        let entry = self.add(at, kind, text);
        entry.brief = brief;
        entry.details = details;
    }
}
