//! The events that a violation rests on: a backward slice of the run.
//!
//! An event rests on whatever set the things that it reads: the message that it receives, the timer
//! that expires, its machine's state and variables, the reservations in its way, the light that
//! arrives and the cross-connect that this follows. It also rests on what failed to change them: a
//! message to it that was lost or is late, and an event for which it had no row.

use super::history::{Beam, Event, History, Message, Phase};
use super::scene::Fault;
use burstcheck_models::parts::Detail;
use burstcheck_models::{Entry, EntryKind, Property};
use burstcheck_spec::Event as Trigger;
use burstcheck_spec::syntax::Action;
use std::collections::BTreeSet;

impl History<'_> {
    /// The event that violates the scene's property, if one does rather than the run's end.
    pub(super) fn violation(&self) -> Option<usize> {
        let property = self.scene.fault?.property;
        self.events.iter().rposition(|event| event.head.violated() == Some(property))
    }

    /// The violation and all that it rests on. Empty if there is none, or nothing to point at.
    pub(super) fn causes(&self) -> BTreeSet<usize> {
        let mut waiting = match (self.violation(), self.scene.fault) {
            (Some(violation), _) => vec![violation],
            (None, Some(fault)) => self.stuck(fault),
            (None, None) => Vec::new(),
        };
        let mut causes = BTreeSet::new();
        while let Some(event) = waiting.pop() {
            if causes.insert(event) {
                waiting.extend(self.direct_causes(event));
            }
        }
        causes
    }

    fn before(&self, event: usize, is_wanted: impl Fn(&Event<'_>) -> bool) -> Vec<usize> {
        (0..event).filter(|&earlier| is_wanted(&self.events[earlier])).collect()
    }

    /// What is left for ever: the bursts that some machine never forgets, and what they go on doing.
    fn stuck(&self, fault: Fault<'_>) -> Vec<usize> {
        let end = self.events.len();
        let cycle = fault.cycle_start.unwrap_or(usize::MAX);
        let mut causes = Vec::new();
        for (event, Event { head, .. }) in self.events.iter().enumerate() {
            let is_live = self.row(event).is_some_and(|(_, row)| row.to.0 != 0);
            if !is_live || self.last_change(&head.node, &head.burst, end) != Some(event) {
                continue;
            }
            let own = self.before(end, |other| other.head.burst == head.burst);
            let opening = self.head(own[0]);
            if opening.step < cycle {
                causes.extend(self.lingering(&head.node, &head.burst, end));
                causes.extend(self.state(&opening.node, &head.burst, end));
                causes.extend(own.into_iter().filter(|&own| self.head(own).step >= cycle));
            }
        }
        causes
    }

    /// Whether it changes its node's state or variables. With no rows to go by, any signal may.
    fn changes_state(&self, position: usize) -> bool {
        let event = &self.events[position];
        if self.scene.about.stage.protocol.is_none() {
            return event.phase() < Phase::Light && !event.is_loss();
        }
        let writes = |action: &Action| match action.unconditional() {
            Action::Check | Action::Configure { .. } | Action::Retry => true,
            other => other.overwrites().is_some(),
        };
        match self.row(position) {
            Some((_, row)) => {
                row.from != row.to || !row.bindings.is_empty() || row.actions.iter().any(writes)
            }
            None => self.is_queued(position),
        }
    }

    fn last_change(&self, node: &str, burst: &str, event: usize) -> Option<usize> {
        let own = self.before(event, |earlier| earlier.is_at(node, burst));
        own.into_iter().rfind(|&earlier| self.changes_state(earlier))
    }

    /// The messages of a burst that were lost on their way to a node, before `event`.
    fn losses(&self, node: &str, burst: &str, event: usize) -> Vec<usize> {
        let towards = self.messages.iter().filter(|message| self.is_bound_for(message, node));
        let lost = towards.filter_map(|message| message.ended).filter(|&ended| {
            ended < event && self.events[ended].is_loss() && self.head(ended).burst == burst
        });
        lost.collect()
    }

    /// Why a node is as it is for a burst, when `event` comes.
    fn state(&self, node: &str, burst: &str, event: usize) -> Vec<usize> {
        let mut causes = self.losses(node, burst, event);
        // With no rows, a switch's light and cross-connects turn only on what it has granted.
        let is_optical = self.events.get(event).is_some_and(|event| {
            matches!(event.phase(), Phase::Switching | Phase::Light) || event.has(&Detail::OfLight)
        });
        if self.scene.about.stage.protocol.is_none() && is_optical {
            causes.extend(self.switching(node, burst, event));
            causes.extend(
                self.before(event, |one| one.is_at(node, burst) && one.has(&Detail::Setback)),
            );
        } else {
            causes.extend(self.last_change(node, burst, event));
        }
        causes
    }

    /// Why it is still so: the same, the events since for which it had no row, and any message that
    /// was lost or not passed on, which might have moved it on.
    fn lingering(&self, node: &str, burst: &str, event: usize) -> Vec<usize> {
        let change = self.last_change(node, burst, event);
        let mut ignored = self
            .before(event, |earlier| earlier.is_at(node, burst) && earlier.has(&Detail::Ignored));
        ignored.retain(|&ignored| Some(ignored) > change);
        let lost = self.before(event, |earlier| earlier.is_loss() && earlier.head.burst == burst);
        [self.state(node, burst, event), ignored, lost, self.stopped_short(node, burst, event)]
            .concat()
    }

    /// The events, before `event`, at which a message that was going toward a node went no further.
    pub(super) fn stopped_short(&self, node: &str, burst: &str, event: usize) -> Vec<usize> {
        let towards = self.messages.iter().filter(|message| {
            message.sent < event
                && self.head(message.sent).burst == burst
                && self.is_bound_for(message, node)
        });
        let ends = towards
            .clone()
            .filter(|message| message.to != node)
            .filter_map(|message| message.ended);
        let goes_on = |end: usize| {
            towards
                .clone()
                .any(|next| next.sent >= end && self.head(next.sent).node == self.head(end).node)
        };
        ends.filter(|&end| end < event && !self.events[end].is_loss() && !goes_on(end)).collect()
    }

    /// Whether a message arrives in it, and must wait for the switch to finish with another.
    pub(super) fn is_queued(&self, event: usize) -> bool {
        let head = self.head(event);
        matches!(head.kind, EntryKind::Arrival { lost: false, .. })
            && head.details.is_empty()
            && self.scene.about.stage.protocol.is_some()
    }

    /// The events that set a switch to work, or wait for it to, when a message has to queue.
    fn ahead_in_the_queue(&self, event: usize) -> Vec<usize> {
        let is_ahead = |&earlier: &usize| {
            let Entry { node, burst, .. } = self.head(earlier);
            let checks = self.row(earlier).is_some_and(|(_, row)| {
                row.actions.iter().any(|action| *action.unconditional() == Action::Check)
            });
            *node == self.head(event).node
                && (checks || self.is_queued(earlier))
                && self.last_change(node, burst, event) == Some(earlier)
        };
        (0..event).filter(|_| self.is_queued(event)).filter(is_ahead).collect()
    }

    /// What has become of a burst's reservations at a node, when `event` comes.
    fn switching(&self, node: &str, burst: &str, event: usize) -> Vec<usize> {
        let mut causes = Vec::new();
        for (position, hold) in self.holds.iter().enumerate() {
            if self.events[hold.made].is_at(node, burst) {
                causes.extend([hold.made].iter().chain(&hold.ended).chain(&hold.disturbed));
                let connections = self.connections.iter().filter(|one| one.hold == position);
                causes
                    .extend(connections.flat_map(|one| one.ended.into_iter().chain([one.started])));
            }
        }
        causes.retain(|&cause| cause < event);
        causes
    }

    fn direct_causes(&self, position: usize) -> Vec<usize> {
        let event = &self.events[position];
        let (node, burst) = (&event.head.node, &event.head.burst);
        let ends_here = |ended: Option<usize>| ended == Some(position);
        let message = self.messages.iter().filter(|message| ends_here(message.ended));
        let mut causes: Vec<usize> = message.map(|message| message.sent).collect();
        if event.is_loss() {
            return causes;
        }
        causes.extend(self.state(node, burst, position));
        let timer = self.timers.iter().filter(|timer| timer.expires && ends_here(timer.ended));
        causes.extend(timer.map(|timer| timer.started));
        causes.extend(self.late_messages(position).iter().map(|message| message.sent));
        causes.extend(self.unanswered(position));
        causes.extend(self.ahead_in_the_queue(position));
        causes.extend(self.rivals(position));
        for detail in event.details() {
            if let Detail::Involves(other) | Detail::Displaced { by: other } = detail {
                causes.extend(self.lingering(node, other, position));
            }
        }
        if let Some(beam) = self.beams.iter().find(|beam| beam.started == position) {
            causes.extend(self.of_light(beam));
        }
        if event.phase() == Phase::Violation {
            causes.extend(self.of_violation(position));
        }
        causes
    }

    /// The messages, still on their way to an event's node, that would have forestalled it: one that
    /// restarts a timer before it ends the burst, or the first news of a burst whose light has come.
    pub(super) fn late_messages(&self, event: usize) -> Vec<&Message<'_>> {
        let head = self.head(event);
        let is_late = |message: &Message<'_>| match &head.kind {
            EntryKind::Timeout { .. } => self.forgets(event) && self.restarts(event, message),
            EntryKind::Dropped => self.is_first_news(message, head),
            _ if head.violated().is_none() => false,
            _ => !head.details.contains(&Detail::OfLight) || self.is_first_news(message, head),
        };
        let on_its_way = |message: &&Message<'_>| {
            message.sent < event
                && message.ended.is_none_or(|ended| ended > event)
                && self.head(message.sent).burst == head.burst
                && self.is_bound_for(message, &head.node)
        };
        self.messages.iter().filter(on_its_way).filter(|message| is_late(message)).collect()
    }

    /// The lost messages whose answer a timeout may have been waiting for: any of its burst if it
    /// gives up, and otherwise those of a kind that it sends again.
    fn unanswered(&self, event: usize) -> Vec<usize> {
        let head = self.head(event);
        let is_awaited = |lost: &&Message<'_>| {
            let is_repeated =
                self.messages.iter().any(|again| again.sent == event && again.name == lost.name);
            matches!(head.kind, EntryKind::Timeout { .. }) && (self.forgets(event) || is_repeated)
        };
        let ends = self.messages.iter().filter(is_awaited).filter_map(|message| message.ended);
        ends.filter(|&end| {
            end < event && self.events[end].is_loss() && self.head(end).burst == head.burst
        })
        .collect()
    }

    /// Whether a message would have restarted the timer that expires in this event.
    fn restarts(&self, timeout: usize, message: &Message<'_>) -> bool {
        let Some(((role, fired), protocol)) =
            self.row(timeout).zip(self.scene.about.stage.protocol.as_ref())
        else {
            return false;
        };
        let starts_it = |action: &Action| matches!(action.unconditional(), Action::StartTimer(timer, _) if fired.event == Trigger::Timeout(*timer));
        protocol.machine(role).rows().iter().any(|row| {
            let Trigger::Receive(_, id) = row.event else { return false };
            row.from == fired.from
                && protocol.messages()[usize::from(id.0)].name == message.name
                && row.actions.iter().any(starts_it)
        })
    }

    /// Whether a message is of the kind that announced its burst, and none has reached this node.
    fn is_first_news(&self, message: &Message<'_>, at: &Entry) -> bool {
        let mut own = self.messages.iter().filter(|one| self.head(one.sent).burst == at.burst);
        let has_arrived = |one: &Message<'_>| {
            one.to == at.node && one.ended.is_some_and(|ended| self.head(ended).step <= at.step)
        };
        own.clone().next().is_some_and(|first| first.name == message.name) && !own.any(has_arrived)
    }

    /// Whether a violation is about a burst.
    fn concerns(&self, violation: usize, burst: &str) -> bool {
        let event = &self.events[violation];
        ["", burst].contains(&&*event.head.burst) || event.has(&Detail::Involves(burst.into()))
    }

    /// The light of a violation's bursts at its node and instant.
    fn light_at(&self, violation: usize) -> Vec<usize> {
        let head = self.head(violation);
        let lit = self.beams.iter().filter(|beam| {
            let start = self.head(beam.started);
            start.node == head.node
                && self.concerns(violation, &start.burst)
                && beam.started < violation
                && head.tick < beam.until
        });
        lit.map(|beam| beam.started).collect()
    }

    /// Why the reservations are there that an event finds in its way, passes over or ends.
    fn rivals(&self, position: usize) -> Vec<usize> {
        let event = &self.events[position];
        let own = self.holds.iter().find(|hold| hold.made == position);
        let mut causes = Vec::new();
        for hold in self.holds.iter().filter(|hold| hold.made < position) {
            let holder = self.head(hold.made);
            let has_lapsed = self.scene.is_port() && hold.booking.until <= Some(event.head.tick);
            let stands = hold.ended.is_none_or(|ended| ended >= position) && !has_lapsed;
            let is_passed_over = own.is_some_and(|own| {
                own.booking.to == hold.booking.to
                    && own.booking.wavelength > hold.booking.wavelength
            });
            let is_judged = self.scene.is_port() && event.phase() == Phase::Violation;
            let matters = event.has(&Detail::Contended)
                || hold.ended == Some(position)
                || is_passed_over
                || is_judged;
            if holder.node == event.head.node && stands && matters {
                causes.push(hold.made);
                causes.extend(self.lingering(&holder.node, &holder.burst, position));
            }
        }
        causes
    }

    fn of_light(&self, beam: &Beam<'_>) -> Vec<usize> {
        let head = self.head(beam.started);
        let mut causes = self.switching(&head.node, &head.burst, beam.started);
        let left = head.tick.saturating_sub(self.scene.delay_into(&head.node));
        let arriving = self.beams.iter().rfind(|other| {
            let start = self.head(other.started);
            other.to == Some(&head.node) && start.burst == head.burst && start.tick <= left
        });
        causes.extend(arriving.map(|other| other.started));
        if let Some(connection) = beam.through {
            let owner = &self.owner(connection).burst;
            causes.push(self.connections[connection].started);
            if *owner != head.burst {
                causes.extend(self.lingering(&head.node, owner, beam.started));
            }
        }
        causes
    }

    /// Harm to the light is judged where it happens. Anything else may also turn on how the burst
    /// has fared elsewhere.
    fn of_violation(&self, position: usize) -> Vec<usize> {
        let event = &self.events[position];
        let head = event.head;
        if event.has(&Detail::OfLight) {
            return [self.switching(&head.node, &head.burst, position), self.light_at(position)]
                .concat();
        }
        let mut causes = self.lingering(&head.node, &head.burst, position);
        let judges_delivery = event.has(&Detail::Global)
            || head.kind == EntryKind::Violation { property: Property::NoFalseSuccess };
        let mut opened = BTreeSet::new();
        for earlier in self.before(position, |earlier| self.concerns(position, &earlier.head.burst))
        {
            let other = &self.events[earlier];
            let is_its_step = other.head.step == head.step && other.phase() == Phase::Signalling;
            if is_its_step
                || other.has(&Detail::Setback)
                || (judges_delivery && other.head.kind == EntryKind::Dropped)
            {
                causes.push(earlier);
            }
            let is_source = opened.insert(&other.head.burst);
            if is_source || event.has(&Detail::Global) {
                causes.extend(self.state(&other.head.node, &other.head.burst, position));
            }
        }
        causes
    }
}
