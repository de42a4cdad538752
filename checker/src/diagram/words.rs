//! What a picture says of each event.

use super::history::{History, Phase};
use burstcheck_models::EntryKind;
use burstcheck_models::parts::Detail;

impl History<'_> {
    /// What happens, and what the node does about it.
    pub(super) fn words(&self, position: usize) -> String {
        let event = &self.events[position];
        let head = event.head;
        if let Some(property) = head.violated() {
            return format!("violates {property}: {}{}", head.brief, self.demand(property));
        }
        let row = self.row(position).map(|(_, row)| row);
        let forgets = self.forgets(position);
        let effects = event
            .effects
            .iter()
            .filter(|effect| !(forgets && matches!(effect.kind, EntryKind::TimerStopped { .. })));
        // A reservation is worked out from the fields of a message, so there they are shown.
        let reserves = event.details().any(|detail| matches!(detail, Detail::Reserved(_)));
        let what = match head.text.split("; now ").next() {
            Some(in_full) if reserves && matches!(head.kind, EntryKind::Arrival { .. }) => in_full,
            _ => &head.brief,
        };
        let mut parts = vec![format!("{}: {what}{}", head.node, self.remark(position))];
        parts.extend(effects.map(|effect| effect.brief.clone()));
        parts.extend(forgets.then(|| format!("forgets\u{a0}{}", head.burst)));
        parts.extend(
            self.leaves_standing(position).then(|| "leaves its cross-connect standing".into()),
        );
        parts.extend(
            self.left_untold(position).map(|node| format!("passes nothing on toward {node}")),
        );
        parts.join("; ") + &row.map_or(String::new(), |row| format!(" (row\u{a0}{})", row.id))
    }

    /// The words of a violation that is no event, but lies in how the run ends.
    pub(super) fn ending(&self) -> Option<String> {
        let fault = self.scene.fault.filter(|_| self.violation().is_none())?;
        Some(format!(
            "violates {}: {}{}",
            fault.property,
            fault.conclusion,
            self.demand(fault.property)
        ))
    }

    /// What a property asks, if the protocol's file states it.
    fn demand(&self, property: &str) -> String {
        let mut own =
            self.scene.about.stage.protocol.iter().flat_map(|protocol| protocol.properties());
        own.find(|own| own.name == property)
            .map_or(String::new(), |own| format!(". It asks: {}", own.text))
    }

    /// What the event's own words leave out, though it decides the outcome.
    fn remark(&self, position: usize) -> String {
        let event = &self.events[position];
        if event.has(&Detail::Ignored) {
            return ", but no row says what to do, so nothing happens".into();
        }
        if let Some(lag) = self.lag(position) {
            return format!(", late by {}", self.scene.about.timescale.units().duration(lag));
        }
        if let Some(message) = self.overtaken(position) {
            return format!(" while {message} is still on its way");
        }
        if let Some(hold) = self.holds.iter().find(|hold| hold.disturbed.contains(&position)) {
            return format!(", which spoils the cross-connect of {}", self.head(hold.made).burst);
        }
        if event.head.kind == EntryKind::Dropped {
            return match self.scene.about.stage.switches.contains_key(&event.head.node) {
                true => ", as no cross-connect is ready for it".into(),
                false if self.forgotten_by(position).is_some() => {
                    format!(", as {} has forgotten it", event.head.node)
                }
                false => ", as it is not expected here".into(),
            };
        }
        let is_told = |detail: &Detail| matches!(detail, Detail::Lit { through: Some(_), .. });
        match self.borrowed(position).filter(|_| !event.details().any(is_told)) {
            Some(owner) => format!(", through the cross-connect of {owner}"),
            None => String::new(),
        }
    }

    /// The message that a timeout or the light has come before.
    fn overtaken(&self, event: usize) -> Option<&str> {
        self.late_messages(event).first().map(|message| message.name)
    }

    /// The event in which a node forgot or freed the burst whose light it drops in this one.
    fn forgotten_by(&self, event: usize) -> Option<usize> {
        let head = Some(self.head(event)).filter(|head| head.kind == EntryKind::Dropped)?;
        let frees = |earlier: usize| self.holds.iter().any(|hold| hold.ended == Some(earlier));
        (0..event).rfind(|&earlier| {
            self.events[earlier].is_at(&head.node, &head.burst)
                && (self.forgets(earlier) || frees(earlier))
        })
    }

    /// How much longer than light the message that arrives has taken, if it has.
    fn lag(&self, event: usize) -> Option<u64> {
        let message = self.messages.iter().find(|message| message.ended == Some(event))?;
        let ends = [self.head(message.sent), self.head(event)];
        let far = ends.iter().max_by_key(|end| self.scene.position(&end.node))?;
        let due = ends[0].tick + self.scene.delay_into(&far.node);
        ends[1].tick.checked_sub(due).filter(|&lag| lag > 0 && !self.events[event].is_loss())
    }

    /// Whether a reservation ends in it, and its cross-connect does not.
    fn leaves_standing(&self, event: usize) -> bool {
        self.connections.iter().any(|connection| {
            self.holds[connection.hold].ended == Some(event)
                && connection.ended.is_none_or(|ended| ended > event)
        })
    }

    /// The node of the violation, if a message that was going there stops in this event.
    fn left_untold(&self, event: usize) -> Option<&str> {
        let violation = self.violation().filter(|&at| !self.events[at].has(&Detail::OfLight))?;
        let head = self.head(violation);
        self.stopped_short(&head.node, &head.burst, violation)
            .contains(&event)
            .then_some(&head.node)
    }

    /// The other burst whose cross-connect the light of this event follows.
    fn borrowed(&self, event: usize) -> Option<&str> {
        let beam = self.beams.iter().find(|beam| beam.started == event)?;
        let owner = &self.owner(beam.through?).burst;
        (*owner != self.head(event).burst).then_some(owner)
    }

    /// Whether something goes wrong in it, or otherwise than for a lone burst with no fault.
    pub(super) fn is_mishap(&self, position: usize) -> bool {
        let event = &self.events[position];
        let ends_another = |detail: &Detail| match detail {
            Detail::Freed { burst, .. } => *burst != event.head.burst,
            _ => matches!(detail, Detail::Ignored | Detail::Setback | Detail::Displaced { .. }),
        };
        let disturbs = self.holds.iter().any(|hold| hold.disturbed.contains(&position));
        event.phase() != Phase::Violation
            && (event.is_loss()
                || event.head.kind == EntryKind::Dropped
                || event.details().any(ends_another)
                || disturbs
                || self.lag(position).is_some()
                || self.leaves_standing(position)
                || self.is_queued(position)
                || self.left_untold(position).is_some()
                || (position..self.events.len())
                    .any(|later| self.forgotten_by(later) == Some(position))
                || self.overtaken(position).is_some()
                || self.borrowed(position).is_some())
    }
}
