//! A run's entries, sorted into events and into the things that last from one event to another.
//!
//! Events are named by their positions, which are in order of time.

use super::scene::Scene;
use burstcheck_models::parts::{Booking, Detail};
use burstcheck_models::{Entry, EntryKind};
use burstcheck_spec::{Role, Row};

pub(super) struct History<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) events: Vec<Event<'a>>,
    pub(super) messages: Vec<Message<'a>>,
    pub(super) timers: Vec<Timer<'a>>,
    pub(super) holds: Vec<Hold<'a>>,
    pub(super) connections: Vec<Connection>,
    pub(super) beams: Vec<Beam<'a>>,
}

/// Something that happens to one burst at one node, and what that node does about it.
pub(super) struct Event<'a> {
    pub(super) head: &'a Entry,
    pub(super) effects: Vec<&'a Entry>,
}

pub(super) struct Message<'a> {
    pub(super) name: &'a str,
    pub(super) to: &'a str,
    pub(super) sent: usize,
    /// Where it arrives or is lost.
    pub(super) ended: Option<usize>,
}

pub(super) struct Timer<'a> {
    pub(super) name: &'a str,
    pub(super) started: usize,
    /// Where it expires, stops or starts again.
    pub(super) ended: Option<usize>,
    pub(super) expires: bool,
}

/// A reservation.
pub(super) struct Hold<'a> {
    pub(super) booking: &'a Booking,
    pub(super) made: usize,
    pub(super) ended: Option<usize>,
    /// Where other cross-connects started on its input or output.
    pub(super) disturbed: Vec<usize>,
}

/// A cross-connect.
pub(super) struct Connection {
    pub(super) hold: usize,
    pub(super) started: usize,
    /// The instant at which it is finished.
    pub(super) ready: u64,
    pub(super) ended: Option<usize>,
}

/// A burst's light at one node, for as long as the same becomes of it.
pub(super) struct Beam<'a> {
    pub(super) started: usize,
    /// The instant at which it ends.
    pub(super) until: u64,
    /// The node that it leaves for.
    pub(super) to: Option<&'a str>,
    /// The cross-connect that it follows.
    pub(super) through: Option<usize>,
}

impl<'a> Event<'a> {
    pub(super) fn entries(&self) -> impl Iterator<Item = &'a Entry> {
        [self.head].into_iter().chain(self.effects.iter().copied())
    }

    pub(super) fn details(&self) -> impl Iterator<Item = &'a Detail> {
        self.entries().flat_map(|entry| &entry.details)
    }

    pub(super) fn has(&self, detail: &Detail) -> bool {
        self.details().any(|own| own == detail)
    }

    pub(super) fn is_at(&self, node: &str, burst: &str) -> bool {
        self.head.node == node && self.head.burst == burst
    }

    pub(super) fn is_loss(&self) -> bool {
        matches!(self.head.kind, EntryKind::Arrival { lost: true, .. })
    }

    pub(super) fn phase(&self) -> Phase {
        Phase::of(self.head)
    }
}

/// The order of things within an instant of one step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    Signalling,
    Switching,
    Light,
    Violation,
}

impl Phase {
    fn of(entry: &Entry) -> Phase {
        match entry.kind {
            _ if entry.violated().is_some() => Phase::Violation,
            EntryKind::Light { .. } | EntryKind::Dropped => Phase::Light,
            EntryKind::Configuring => Phase::Switching,
            _ if matches!(entry.details[..], [Detail::Displaced { .. }]) => Phase::Switching,
            _ => Phase::Signalling,
        }
    }
}

impl<'a> History<'a> {
    pub(super) fn of(scene: &'a Scene<'a>) -> History<'a> {
        let mut history = History {
            scene,
            events: Vec::new(),
            messages: Vec::new(),
            timers: Vec::new(),
            holds: Vec::new(),
            connections: Vec::new(),
            beams: Vec::new(),
        };
        let mut entries: Vec<&Entry> = scene.entries.iter().collect();
        entries.sort_by_key(|entry| {
            let phase = Phase::of(entry);
            // Light is not worked out from the source on, but reads better so.
            let node = scene.position(&entry.node).filter(|_| phase == Phase::Light);
            (entry.step, entry.tick, phase, node)
        });
        for entry in entries {
            if Phase::of(entry) == Phase::Light {
                history.shine(entry);
            } else {
                let event = history.event_of(entry);
                history.signal(entry, event);
                history.switch(entry, event);
            }
        }
        history
    }

    pub(super) fn head(&self, event: usize) -> &'a Entry {
        self.events[event].head
    }

    /// The entry at which a cross-connect's reservation was made.
    pub(super) fn owner(&self, connection: usize) -> &'a Entry {
        self.head(self.holds[self.connections[connection].hold].made)
    }

    /// The row that an event fired, and its machine.
    pub(super) fn row(&self, event: usize) -> Option<(Role, &'a Row)> {
        let protocol = self.scene.about.stage.protocol.as_ref()?;
        self.head(event).details.iter().find_map(|detail| {
            let Detail::Fired { role, row: number } = *detail else { return None };
            Some((role, protocol.machine(role).rows().iter().find(|row| row.number == number)?))
        })
    }

    /// Whether a message is going toward a node: whether that is its next stop, or lies beyond.
    pub(super) fn is_bound_for(&self, message: &Message<'_>, node: &str) -> bool {
        let [from, to, node] =
            [&self.head(message.sent).node, message.to, node].map(|name| self.scene.position(name));
        node.is_some() && if from < to { to <= node } else { node <= to }
    }

    /// Whether an event returns its machine to the initial state, which forgets the burst.
    pub(super) fn forgets(&self, event: usize) -> bool {
        self.row(event).is_some_and(|(_, row)| row.from.0 != 0 && row.to.0 == 0)
    }

    /// Adds an entry to the event that led to it, or starts an event with it.
    fn event_of(&mut self, entry: &'a Entry) -> usize {
        let is_effect = matches!(
            entry.kind,
            EntryKind::Sent { .. }
                | EntryKind::TimerStarted { .. }
                | EntryKind::TimerStopped { .. }
                | EntryKind::Effect
        );
        let leads_to_it = |event: &Event<'_>| {
            (event.head.step, event.head.tick) == (entry.step, entry.tick)
                && event.is_at(&entry.node, &entry.burst)
        };
        if let Some(event) = self.events.iter().rposition(leads_to_it).filter(|_| is_effect) {
            self.events[event].effects.push(entry);
            return event;
        }
        self.events.push(Event { head: entry, effects: Vec::new() });
        self.events.len() - 1
    }

    fn signal(&mut self, entry: &'a Entry, event: usize) {
        let events = &self.events;
        match &entry.kind {
            EntryKind::Sent { to, message } => {
                self.messages.push(Message { name: message, to, sent: event, ended: None });
            }
            // Links are first in, first out.
            EntryKind::Arrival { from, .. } => {
                let mut in_flight = self.messages.iter_mut().filter(|one| one.ended.is_none());
                let oldest = in_flight
                    .find(|one| one.to == entry.node && events[one.sent].is_at(from, &entry.burst));
                oldest.into_iter().for_each(|message| message.ended = Some(event));
            }
            EntryKind::TimerStarted { timer: name, .. }
            | EntryKind::TimerStopped { timer: name }
            | EntryKind::Timeout { timer: name } => {
                for timer in self.timers.iter_mut().filter(|timer| timer.ended.is_none()) {
                    if timer.name == name && events[timer.started].is_at(&entry.node, &entry.burst)
                    {
                        timer.ended = Some(event);
                        timer.expires = matches!(entry.kind, EntryKind::Timeout { .. });
                    }
                }
                if matches!(entry.kind, EntryKind::TimerStarted { .. }) {
                    self.timers.push(Timer { name, started: event, ended: None, expires: false });
                }
            }
            _ => {}
        }
    }

    fn latest_hold(&self, node: &str, burst: &str) -> Option<usize> {
        self.holds.iter().rposition(|hold| self.events[hold.made].is_at(node, burst))
    }

    fn switch(&mut self, entry: &'a Entry, event: usize) {
        for detail in &entry.details {
            match detail {
                Detail::Reserved(booking) => {
                    let disturbed = Vec::new();
                    self.holds.push(Hold { booking, made: event, ended: None, disturbed });
                }
                Detail::Freed { burst, stays } => {
                    let Some(hold) = self.latest_hold(&entry.node, burst) else { continue };
                    self.holds[hold].ended.get_or_insert(event);
                    if !stays {
                        self.disconnect(hold, event);
                    }
                }
                Detail::Displaced { .. } => {
                    if let Some(hold) = self.latest_hold(&entry.node, &entry.burst) {
                        self.disconnect(hold, event);
                    }
                }
                _ => {}
            }
        }
        if entry.kind == EntryKind::Configuring
            && let Some(hold) = self.latest_hold(&entry.node, &entry.burst)
        {
            self.configure(hold, event);
        }
    }

    fn disconnect(&mut self, hold: usize, event: usize) {
        for connection in self.connections.iter_mut().filter(|one| one.hold == hold) {
            connection.ended.get_or_insert(event);
        }
    }

    /// The cross-connects that stand at a node.
    fn standing(&self, node: &str) -> Vec<usize> {
        let stands = |&connection: &usize| {
            self.connections[connection].ended.is_none() && self.owner(connection).node == node
        };
        (0..self.connections.len()).filter(stands).collect()
    }

    /// A cross-connect spoils any other on its input or output, and takes its input from an older one.
    fn configure(&mut self, hold: usize, event: usize) {
        self.disconnect(hold, event);
        let (entry, new) = (self.head(event), self.holds[hold].booking);
        for other in self.standing(&entry.node) {
            let Connection { hold: rival, started, .. } = self.connections[other];
            let old = self.holds[rival].booking;
            let same_input = new.shared_input.is_some() && new.shared_input == old.shared_input;
            if !same_input && (new.wavelength, &new.to) != (old.wavelength, &old.to) {
                continue;
            }
            self.holds[rival].disturbed.push(event);
            if self.head(started).tick == entry.tick {
                self.holds[hold].disturbed.push(started);
            } else if same_input {
                self.disconnect(rival, event);
            }
        }
        let t_oxc = self.scene.about.stage.switches.get(&entry.node).copied().unwrap_or(0);
        let ready = entry.tick.saturating_add(t_oxc);
        self.connections.push(Connection { hold, started: event, ready, ended: None });
    }

    /// The finished cross-connect that leads where this light goes. If the model does not say
    /// whose, it is the burst's own if that can be.
    fn followed(&self, light: &Entry, to: Option<&str>) -> Option<usize> {
        let [Detail::Lit { wavelength, through }] = &light.details[..] else { return None };
        let leads_there = |&connection: &usize| {
            let Connection { hold, ready, .. } = self.connections[connection];
            let booking = self.holds[hold].booking;
            ready <= light.tick
                && (booking.wavelength, booking.to.as_deref()) == (*wavelength, to)
                && through.as_ref().is_none_or(|owner| *owner == self.owner(connection).burst)
        };
        let possible = self.standing(&light.node).into_iter().filter(leads_there);
        possible.max_by_key(|&connection| self.owner(connection).burst == light.burst)
    }

    fn shine(&mut self, entry: &'a Entry) {
        let to = if let EntryKind::Light { to } = &entry.kind { to.as_deref() } else { None };
        let through = self.followed(entry, to);
        let until = self.scene.after(entry.tick);
        let goes_on = |beam: &&mut Beam<'_>| {
            let event = &self.events[beam.started];
            event.is_at(&entry.node, &entry.burst)
                && event.head.brief == entry.brief
                && (beam.until, beam.through) == (entry.tick, through)
        };
        match self.beams.iter_mut().rfind(goes_on) {
            Some(beam) => beam.until = until,
            None => {
                let started = self.event_of(entry);
                self.beams.push(Beam { started, until, to, through });
            }
        }
    }
}
