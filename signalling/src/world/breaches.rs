//! Noting that a burst has broken a property, in the checker's words.

use super::World;
use crate::findings::{Incident, property_name};
use crate::station::{At, Lane};
use burstcheck_models::{Breach, Property};
use burstcheck_spec::{Event, Machine};

impl World<'_, '_> {
    #[cold]
    pub(super) fn breach(&mut self, at: At, breach: Breach) {
        self.note_breach(at, breach.0 as usize, |world| world.word(at, breach, &[]));
    }

    #[cold]
    pub(super) fn breach_by_reception(&mut self, at: At, machine: &Machine, event: Event) {
        self.note_breach(at, Breach::NO_ROW.0 as usize, |world| {
            world.word(at, Breach::NO_ROW, &[("event", world.event_name(machine, event))])
        });
    }

    /// A burst's light has been handed to the destination at this node.
    pub(super) fn breach_by_misdelivery(&mut self, slot: u32, node: usize) {
        let at = At { slot, place: self.bursts[slot].exit() };
        self.note_breach(at, Breach::MISDELIVERED.0 as usize, |world| {
            let beyond = format!("destination {}", world.node_name(node));
            world.word(at, Breach::MISDELIVERED, &[("beyond", beyond)])
        });
    }

    pub(super) fn breach_by_collision(&mut self, at: At, lane: Lane) {
        self.note_breach(at, Breach::COLLISION.0 as usize, |world| {
            let fibre = world.network.fibres()[lane.fibre as usize];
            let other = world.bursts[at.slot].mishaps.other.unwrap_or_default();
            let words = [
                ("node", format!("switch {}", world.node_name(fibre.from))),
                ("beyond", format!("switch {}", world.node_name(fibre.to))),
                ("wavelength", lane.wavelength.to_string()),
                ("other", other.to_string()),
            ];
            world.word(at, Breach::COLLISION, &words)
        });
    }

    /// The file's property at this position is broken: at a switch, or else by the burst as a whole.
    pub(super) fn breach_own(&mut self, at: At, position: usize, why: &str) {
        self.note_breach(at, Property::ALL.len() + position, |world| {
            let number = world.bursts[at.slot].arrival.number;
            match at.place {
                0 => format!("{why} for burst {number}"),
                _ => format!("{why} for burst {number} at {}", world.place_name(at)),
            }
        });
    }

    /// A burst counts once for each property.
    fn note_breach(&mut self, at: At, property: usize, words: impl Fn(&Self) -> String) {
        let burst = &mut self.bursts[at.slot];
        if (burst.mishaps.broken | self.plan.waived) >> property & 1 == 1 {
            return;
        }
        burst.mishaps.broken |= 1 << property;
        let burst = &self.bursts[at.slot];
        self.findings.broken[property].bursts += 1;
        if self.findings.broken[property].first.is_none() {
            let other = burst.mishaps.other;
            let incident = Incident { burst: burst.arrival.number, other, words: words(self) };
            self.findings.broken[property].first = Some(incident);
        }
        if burst.is_traced {
            let name = property_name(self.plan.protocol, property);
            let line = format!("BREAKS {name}: {}", words(self));
            self.trace(at, || line);
        }
    }

    /// Fills in the blanks of a breach's words. What is filled in is not searched again.
    fn word(&self, at: At, breach: Breach, given: &[(&str, String)]) -> String {
        let usual = [
            ("node", self.place_name(at)),
            ("burst", self.bursts[at.slot].arrival.number.to_string()),
        ];
        let fill = |piece: &str| match piece.split_once('}') {
            Some((blank, rest)) => {
                let word = given.iter().chain(&usual).find(|(name, _)| *name == blank);
                format!("{}{rest}", word.map_or(blank, |(_, word)| word))
            }
            None => piece.to_owned(),
        };
        breach.1.split('{').map(fill).collect()
    }
}
