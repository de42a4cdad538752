//! Turns the facts of each step into entries.
//!
//! An entry's `row` is a word for what the switch did.

use super::Story;
use super::words::{in_full, name_of};
use crate::mechanisms::fact::{Breach, Fact, Observer};
use crate::mechanisms::state::{Channel, Letter};
use crate::mechanisms::{Opening, Variant};
use crate::story::{Booking, Detail};
use crate::{Entry, EntryKind};

/// An entry's kind, its word if it heads those after it, and its text.
type Telling = (EntryKind, Option<&'static str>, String);

fn head(word: &'static str, text: String) -> Telling {
    (EntryKind::Input { name: String::new() }, Some(word), text)
}

fn effect(text: impl Into<String>) -> Telling {
    (EntryKind::Effect, None, text.into())
}

/// The word that a fact gives to the event that led to it.
fn outcome(fact: Fact) -> Option<&'static str> {
    Some(match fact {
        Fact::Reserved { deflected: true, .. } => "deflected",
        Fact::Reserved { .. } => "reserved",
        Fact::Refused => "refused",
        Fact::Ignored | Fact::Silent { own: false } => "ignored",
        Fact::Counted { fault: true, .. } => "fault",
        Fact::Counted { fault: false, .. } => "success",
        _ => return None,
    })
}

impl Story<'_> {
    fn opening(
        &mut self,
        slot: u8,
        Opening { destination, length, offset, .. }: Opening,
    ) -> Telling {
        self.journal.open(slot);
        let text =
            format!("opens a {length} burst to {} at offset {offset}", self.node(destination));
        (EntryKind::Input { name: format!("({length})") }, Some("opened"), text)
    }

    fn arrival(&self, letter: &Letter, lost: bool) -> Telling {
        let (from, message) = (self.node(letter.from), in_full(letter));
        let (word, text) = match name_of(letter) {
            _ if lost => ("lost", format!("{message} from {from} is LOST")),
            "Cancel" => ("cancelled", format!("receives {message} from {from}")),
            _ => ("relayed", format!("receives {message} from {from}")),
        };
        (EntryKind::Arrival { from: from.to_owned(), lost }, Some(word), text)
    }

    fn shine(&self, slot: u8, input: Channel, through: Option<(u8, Channel)>) -> Telling {
        let (kind, mut text) = match through.map(|(_, output)| (output, output.peer.get())) {
            None if input.peer.is_some() => (
                EntryKind::Dropped,
                format!("light arrives on wavelength {} and is dropped", input.wavelength),
            ),
            None => (EntryKind::Dropped, "light is due, and is dropped".into()),
            Some((_, None)) => (EntryKind::Light { to: None }, "light is being received".into()),
            Some((output, Some(next))) => (
                EntryKind::Light { to: Some(self.node(next).to_owned()) },
                format!("light leaves on {}", self.output(output)),
            ),
        };
        if let Some((owner, _)) = through.filter(|&(owner, _)| owner != slot) {
            text += &format!(", through the cross-connect of {}", self.burst(owner));
        }
        (kind, None, text)
    }

    fn tell(&mut self, slot: u8, node: u8, fact: Fact) -> Option<Telling> {
        Some(match fact {
            Fact::Opened(opening) => self.opening(slot, opening),
            Fact::Arrived(letter) => self.arrival(&letter, false),
            Fact::Lost(letter) => self.arrival(&letter, true),
            Fact::Processed(letter) => head("sent", format!("has its {} ready", name_of(&letter))),
            Fact::Sent(letter) => {
                let (to, message) = (self.node(letter.to).to_owned(), name_of(&letter).to_owned());
                let text = format!("sends {} to {to}", in_full(&letter));
                (EntryKind::Sent { to, message }, None, text)
            }
            Fact::Preempted { winner } => {
                head("pre-empted", format!("loses its wavelength to {}", self.burst(winner)))
            }
            Fact::Evicted { newcomer } => {
                head("evicted", format!("is stale, since {} has its input", self.burst(newcomer)))
            }
            Fact::Displaced { by } => {
                head("displaced", format!("loses its cross-connect to that of {}", self.burst(by)))
            }
            Fact::LastBit => head("arrived", "the last bit has arrived".into()),
            Fact::Light { input, through } => self.shine(slot, input, through),
            Fact::Broke(breach) => {
                let kind = EntryKind::Breach { property: breach.property().name() };
                (kind, None, self.breach(slot, node, breach))
            }
            Fact::Forgotten => {
                self.journal.bursts.remove(slot.into());
                return None;
            }
            _ => return self.tell_of_booking(slot, fact).or_else(|| self.tell_of_choice(fact)),
        })
    }

    fn tell_of_booking(&self, slot: u8, fact: Fact) -> Option<Telling> {
        Some(match fact {
            Fact::Reserved { output, from, end, .. } => {
                let [from, until] = [from, end].map(|time| self.now() + u64::from(time));
                let (what, burst) = (self.output(output), self.burst(slot));
                let text = format!("reserves {what} for {burst}, from tick {from} to {until}");
                effect(text)
            }
            Fact::Refused => effect(format!("refuses {}", self.burst(slot))),
            Fact::Freed(output) => effect(format!("frees {}", self.output(output))),
            Fact::Expired(output) => {
                let text = format!("the reservation of {} ends", self.output(output));
                head("ended", text)
            }
            Fact::Configuring(output) => (
                EntryKind::Configuring,
                None,
                format!("starts to configure {}", self.output(output)),
            ),
            _ => return None,
        })
    }

    fn details(&self, slot: u8, fact: Fact) -> Vec<Detail> {
        let name = |slot| self.burst(slot).to_owned();
        match fact {
            Fact::Reserved { output, from, end, .. } => vec![Detail::Reserved(Booking {
                wavelength: output.wavelength.into(),
                to: output.peer.get().map(|next| self.node(next).to_owned()),
                shared_input: None,
                from: self.now() + u64::from(from),
                until: Some(self.now() + u64::from(end)),
            })],
            Fact::Freed(_) | Fact::Expired(_) => {
                let stays = self.model.has(Variant::LingeringCrossConnect);
                vec![Detail::Freed { burst: name(slot), stays }]
            }
            Fact::PortFull { by_error: false, .. } => vec![Detail::Setback, Detail::Contended],
            Fact::PortFull { .. } | Fact::Refused => vec![Detail::Setback],
            Fact::Preempted { winner: other } | Fact::Evicted { newcomer: other } => {
                vec![Detail::Setback, Detail::Involves(name(other))]
            }
            Fact::Displaced { by } => vec![Detail::Displaced { by: name(by) }],
            Fact::Light { through: Some((owner, output)), .. } => {
                vec![Detail::Lit {
                    wavelength: output.wavelength.into(),
                    through: Some(name(owner)),
                }]
            }
            Fact::Broke(Breach::Collision { other, .. }) => {
                vec![Detail::OfLight, Detail::Involves(name(other))]
            }
            Fact::Broke(Breach::Misdelivered { .. } | Breach::Cut | Breach::Overtaken { .. }) => {
                vec![Detail::OfLight]
            }
            Fact::Broke(_) => vec![Detail::Global],
            _ => Vec::new(),
        }
    }

    fn tell_of_choice(&self, fact: Fact) -> Option<Telling> {
        Some(match fact {
            Fact::PortFull { next, by_error } => effect(format!(
                "finds the link to {} {}",
                self.node(next),
                if by_error { "taken by other traffic" } else { "booked" }
            )),
            Fact::TooLate { offset, needed } => {
                effect(format!("is too late: the offset left is {offset}, and it needs {needed}"))
            }
            Fact::SetupDropped => effect("drops its Setup, which had not left"),
            Fact::Ignored => effect("has nothing to cancel"),
            Fact::Silent { own: true } => {
                effect("says nothing upstream, having given feedback already")
            }
            Fact::Silent { own: false } => effect("drops it, having given feedback already"),
            Fact::Counted { fault, wavelength } => effect(format!(
                "counts a {} for wavelength {wavelength}",
                if fault { "fault" } else { "success" }
            )),
            Fact::Marked => effect("marks the NACK"),
            _ => return None,
        })
    }
}

impl Observer for Story<'_> {
    fn see(&mut self, slot: u8, node: u8, fact: Fact) {
        let Some((kind, word, text)) = self.tell(slot, node, fact) else { return };
        let (step, burst) = (self.journal.step, self.burst(slot).to_owned());
        let undecided = |entry: &&mut Entry| {
            (entry.step, &entry.burst) == (step, &burst)
                && matches!(entry.row.as_deref(), Some("opened" | "relayed" | "cancelled"))
        };
        if let Some((word, event)) =
            outcome(fact).zip(self.journal.entries.iter_mut().rfind(undecided))
        {
            event.row = Some(word.to_owned());
        }
        let details = self.details(slot, fact);
        let entry = self.journal.add(self.node(node), slot, kind, text);
        entry.row = word.map(str::to_owned);
        entry.details = details;
        if let Fact::Sent(letter) | Fact::Arrived(letter) | Fact::Lost(letter) = fact {
            entry.brief = entry.text.replace(&in_full(&letter), name_of(&letter));
        }
    }

    fn tick(&mut self) {
        self.journal.tick();
    }
}
