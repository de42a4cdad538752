//! Turns the facts of each step into entries.

use crate::actor::{Fields, Report};
use crate::breach::Breach;
use crate::fact::{At, Fact, Observer};
use crate::layout::Node;
use crate::network::Move;
use crate::world::{Channel, Lane, Letter};
use crate::{Action, EntryKind, Length, Story};
use burstcheck_spec::{Event, Notice, Request, Side};

/// Tells one step. The story keeps the state before it until it is over.
struct Narrator<'s, 'a> {
    story: &'s mut Story<'a>,
    taken: Move,
    /// The entry for the event offered to a machine, that machine's state, and the event.
    offered: Option<(usize, u8, Event)>,
}

pub(in crate::network) fn tell(story: &mut Story<'_>, action: Action) {
    let mut world = story.state;
    story.model.take(
        &mut world,
        action,
        &mut Narrator { story, taken: action.what, offered: None },
    );
    story.state = world;
}

impl Narrator<'_, '_> {
    /// Stray light is told where it is, not where it was meant to be.
    fn node_lit(&self, at: At, input: Channel) -> String {
        match at.depth == self.story.route(at.slot).exit {
            true => {
                self.story.model.plan().node_name(Node { depth: at.depth, branch: input.branch() })
            }
            false => self.story.node(at),
        }
    }

    fn add(&mut self, at: At, kind: EntryKind, text: String) {
        let node = self.story.node(at);
        self.story.journal.add(&node, at.slot, kind, text);
    }

    fn event(&self, at: At, event: Event, fields: &Fields) -> (EntryKind, String) {
        let input = |name: &str, text: String| (EntryKind::Input { name: name.to_owned() }, text);
        match (event, self.taken) {
            (Event::Receive(_, message), Move::Deliver { position })
                if self.story.state.mail()[usize::from(position)].lane() == Lane::Queue =>
            {
                input(
                    "served",
                    format!("takes {} from its queue", self.story.message(message.0, fields)),
                )
            }
            (Event::Receive(side, message), _) => {
                let from = self.story.sender(
                    at,
                    if side == Side::Upstream { Lane::Downstream } else { Lane::Upstream },
                );
                let text =
                    format!("receives {} from {from}", self.story.message(message.0, fields));
                (EntryKind::Arrival { from, lost: false }, text)
            }
            (Event::Timeout(timer), _) => {
                let timer = self.story.timer(at, timer);
                (EntryKind::Timeout { timer: timer.clone() }, format!("{timer} expires"))
            }
            (_, Move::Open { length, .. }) => {
                let to = self.story.node(At { depth: self.story.route(at.slot).exit, ..at });
                let what = match length {
                    Length::Unannounced => "a burst of unannounced length".into(),
                    _ => format!("a {length} burst of length {}", fields[0].value()),
                };
                input(&format!("Open {length}"), format!("upper layer opens {what} to {to}"))
            }
            (_, Move::Checked { code, .. }) => {
                let code = &self.story.model.plan().protocol.error_codes()[usize::from(code)];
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
        let machine = self.story.machine(at);
        let row = machine.rows().iter().find(|row| Some(row.number) == fired.map(usize::from));
        let (entry, name) = (&mut self.story.journal.entries[position], |state: u8| {
            &machine.states()[usize::from(state)]
        });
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
            Report::Reserved(hold) => format!("reserves {}", self.story.reservation(at, &hold)),
            Report::NoWavelength => "finds no wavelength free".into(),
            Report::TooLate => "reserves nothing: the offset left is under t_setup + t_oxc".into(),
            Report::Evicted { slot } => {
                format!("evicts the stale reservation of {}", self.story.burst(slot))
            }
            Report::Freed(hold) => format!("frees wavelength {}", hold.output.wavelength()),
            Report::Overflow => "computes a value too large for the model".into(),
        };
        self.add(at, EntryKind::Effect, text);
    }

    fn arrival(&mut self, at: At, letter: &Letter, lost: bool) {
        let (from, message) = (
            self.story.sender(at, letter.lane()),
            self.story.message(letter.message, &letter.fields),
        );
        let text = format!(
            "{message} from {from} {}",
            if lost { "is LOST" } else { "waits in the queue" }
        );
        self.add(at, EntryKind::Arrival { from, lost }, text);
    }

    fn shine(&mut self, at: At, input: Channel, output: Channel) {
        let at_destination = at.depth == self.story.route(at.slot).exit;
        let (kind, text) = if !output.is_some() {
            (
                EntryKind::Dropped,
                format!("light arrives on wavelength {} and is dropped", input.wavelength()),
            )
        } else if at_destination {
            (EntryKind::Light { to: None }, "light is being received".into())
        } else {
            let to = self.story.beyond(at, output);
            let verb = if at.depth == 0 { "leaves for" } else { "passes on to" };
            let text = format!("light {verb} {to} on wavelength {}", output.wavelength());
            (EntryKind::Light { to: Some(to) }, text)
        };
        let node = self.node_lit(at, input);
        self.story.journal.add(&node, at.slot, kind, text);
    }

    /// The event on offer, and the state that it found.
    fn unhandled(&self, at: At) -> String {
        let Some((_, state, event)) = self.offered else { return String::new() };
        let what = match event {
            Event::Receive(side, message) => format!(
                "{} from {side}",
                self.story.model.plan().protocol.messages()[usize::from(message.0)].name
            ),
            Event::Upper(request) => format!("{request} from its upper layer"),
            _ => "this result of its check".into(),
        };
        format!("{what} in {}", self.story.machine(at).states()[usize::from(state)])
    }

    fn breach(&mut self, at: At, Breach(property, words): Breach, channel: Channel, other: u8) {
        let mut node = self.story.node(at);
        let mut text = (words.replace("{node}", &node))
            .replace("{burst}", self.story.burst(at.slot))
            .replace("{other}", self.story.burst(other))
            .replace("{event}", &self.unhandled(at));
        if channel.is_some() {
            node = self.node_lit(at, channel);
            let is_there = at.depth == self.story.route(at.slot).exit;
            let beyond = if is_there { node.clone() } else { self.story.beyond(at, channel) };
            text = text.replace("{wavelength}", &channel.wavelength().to_string());
            text = text.replace("{beyond}", &beyond);
        }
        self.story.journal.add(&node, at.slot, EntryKind::Violation { property }, text);
    }
}

impl Observer for Narrator<'_, '_> {
    fn see(&mut self, at: At, fact: Fact) {
        let (kind, text) = match fact {
            Fact::Opened { route } => {
                self.story.state.burst_mut(at.slot).route = route;
                return self.story.journal.open(at.slot);
            }
            Fact::Offered { state, event, fields } => {
                self.offered = Some((self.story.journal.entries.len(), state, event));
                self.event(at, event, &fields)
            }
            Fact::Reported(report) => return self.report(at, report),
            Fact::Sent { to, letter } => {
                let to = self.story.node(At { depth: to, ..at });
                let text =
                    format!("sends {} to {to}", self.story.message(letter.message, &letter.fields));
                let message = self.story.model.plan().protocol.messages()
                    [usize::from(letter.message)]
                .name
                .clone();
                (EntryKind::Sent { to, message }, text)
            }
            Fact::Lost(letter) => return self.arrival(at, &letter, true),
            Fact::Queued(letter) => return self.arrival(at, &letter, false),
            // A switch's upper layer does nothing with what it hears, except to lose a Failure.
            Fact::Notified(Notice::Open | Notice::Close)
                if (1..self.story.route(at.slot).exit).contains(&at.depth) =>
            {
                return;
            }
            Fact::Notified(notice) => {
                (EntryKind::Effect, format!("tells its upper layer {notice}"))
            }
            Fact::TimerStarted(timer, ticks) => {
                let timer = self.story.timer(at, timer);
                let text = format!(
                    "sets {timer} to {ticks}, due at tick {}",
                    self.story.now().saturating_add(ticks)
                );
                (EntryKind::TimerStarted { timer, ticks }, text)
            }
            Fact::TimerStopped(timer) => {
                let timer = self.story.timer(at, timer);
                (EntryKind::TimerStopped { timer: timer.clone() }, format!("stops {timer}"))
            }
            Fact::Configuring(channel) => {
                let text = format!(
                    "starts to configure wavelength {} to {}",
                    channel.wavelength(),
                    self.story.beyond(at, channel)
                );
                (EntryKind::Configuring, text)
            }
            Fact::Light { input, output } => return self.shine(at, input, output),
            Fact::Broke { breach, channel, other } => {
                return self.breach(at, breach, channel, other);
            }
        };
        self.add(at, kind, text);
    }

    fn tick(&mut self) {
        self.story.journal.tick();
    }
}
