//! A run of a port, told in words.

use super::request::{BEST_EFFORT, Request};
use super::state::end_of;
use super::{Action, Move, Port, Property, Witness};
use crate::checkable::{About, Checkable, Coverage};
use crate::goal::Goal;
use crate::story::{Booking, Detail, Stage, Timescale};
use crate::{Choice, ChoiceKind, EntryKind};
use burstcheck_spec::BurstId;
use burstcheck_spec::qos::{BestEffort, Held, Outcome};
use serde::Serialize;
use serde_json::json;
use stateright::Model;
use std::fmt;
use std::sync::atomic::Ordering::Relaxed;

type Story<'a> = crate::Story<'a, Port>;

const NODE: &str = "port";

#[derive(Serialize)]
pub struct Snapshot {
    /// A line for each.
    reservations: Vec<String>,
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reservations.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl Checkable for Port {
    type Snapshot = Snapshot;

    fn about(&self) -> About {
        let super::Instance { qos, scheme, wavelengths, offsets, lengths, t_oxc, flaw, guaranteed } =
            self.instance;
        let rule = if guaranteed.is_default() { "" } else { ", under the ratio rule" };
        About {
            kind: "port",
            name: qos.to_string(),
            title: flaw.map_or(qos.to_string(), |flaw| format!("{qos} with {flaw}")),
            instance: format!(
                "{scheme}, wavelengths {wavelengths}, offsets {offsets}, lengths {lengths}"
            ),
            settings: format!("two guaranteed classes and best effort, t_oxc {t_oxc}{rule}"),
            details: json!({ "instance": self.instance }),
            waivers: Vec::new(),
            timescale: Timescale::Ticks { t_link: 0 },
            row_title: "row",
            stage: Stage { switches: [(NODE.into(), t_oxc)].into(), wavelengths, protocol: None },
        }
    }

    fn goals(&self) -> &[Goal<Port>] {
        &self.goals
    }

    fn count(&self, action: &Action) {
        self.decisions.fetch_add(action.decisions, Relaxed);
        for (total, count) in
            self.sightings.iter().zip(action.sightings).filter(|(_, count)| *count > 0)
        {
            total.fetch_add(count, Relaxed);
        }
    }

    fn coverage(&self) -> Coverage {
        let sighting =
            |&witness: &Witness| (witness.name(), self.sightings[witness as usize].load(Relaxed));
        Coverage {
            transitions: Some(self.decisions.load(Relaxed)),
            sightings: Witness::ALL.iter().map(sighting).collect(),
            ..Coverage::default()
        }
    }

    fn tell(story: &mut Story<'_>, action: Action) {
        match action.what {
            Move::Tick => story.journal.tick(),
            Move::Release(id) => {
                let text = format!("{} is released", story.holder(id));
                let freed = story.freed(id);
                story
                    .journal
                    .add(NODE, u8::MAX, EntryKind::Input { name: "release".into() }, text)
                    .details
                    .push(freed);
            }
            Move::Decide(index, outcome) => {
                story.tell_decision(&story.model.requests[index], outcome, &action)
            }
        }
        story.state =
            story.model.next_state(&story.state, action).expect("every action has a state");
    }

    fn choice(story: &Story<'_>, action: &Action) -> Choice {
        let at_port = |kind| Choice { node: NODE.into(), ..Choice::blank(story.now(), kind) };
        let label = |id: BurstId| format!("reservation {id}");
        match action.what {
            Move::Tick => Choice::blank(story.now(), ChoiceKind::Wait),
            Move::Release(id) => Choice { peer: label(id), ..at_port(ChoiceKind::Release) },
            Move::Decide(index, outcome) => {
                let request = &story.model.requests[index];
                let [first, second, _] = request.counts.map(|counts| counts.lost);
                let draw = if request.chance == 0 { "low" } else { "high" };
                let drops = if request.best_effort == BestEffort::Drops { ", drops" } else { "" };
                Choice {
                    burst: story.journal.next_burst(),
                    name: class_name(request.class),
                    peer: outcome.victim().map(label).unwrap_or_default(),
                    offset: Some(request.setup.offset.0),
                    length: request.setup.length.map(|length| length.0),
                    wavelength: outcome.wavelength().map(|wavelength| wavelength.0),
                    standing: format!("{first} and {second} lost, {draw} draw{drops}"),
                    ..at_port(ChoiceKind::Decide)
                }
            }
        }
    }

    fn snapshot(story: &Story<'_>) -> Snapshot {
        let lanes = story.state.lanes.iter().enumerate();
        let held =
            lanes.flat_map(|(wavelength, lane)| lane.iter().map(move |held| (wavelength, held)));
        let line = |(wavelength, held): (usize, &Held)| {
            format!("wavelength {wavelength}: {}", story.holder(held.id))
        };
        Snapshot { reservations: held.map(line).collect() }
    }

    fn nodes(_: &Story<'_>) -> Vec<String> {
        vec![NODE.into()]
    }
}

impl Story<'_> {
    fn holder(&self, id: BurstId) -> String {
        let mut all = self.state.lanes.iter().flatten();
        let held = all.find(|held| held.id == id).expect("a move names a live burst");
        format!(
            "the burst of {} that ends at {}",
            class_name(held.class),
            self.now() + end_of(held)
        )
    }

    /// The state does not know bursts' names, so this looks for the last to book that wavelength up to that end.
    fn freed(&self, id: BurstId) -> Detail {
        let lanes = (0..).zip(&self.state.lanes);
        let mut all =
            lanes.flat_map(|(wavelength, lane)| lane.iter().map(move |held| (wavelength, held)));
        let (wavelength, held) =
            all.find(|(_, held)| held.id == id).expect("a move names a live burst");
        let until = Some(self.now() + end_of(held));
        let books_it = |detail: &Detail| matches!(detail, Detail::Reserved(booking) if booking.wavelength == wavelength && booking.until == until);
        let booked = self.entries().iter().rfind(|entry| entry.details.iter().any(books_it));
        Detail::Freed {
            burst: booked.map(|entry| entry.burst.clone()).unwrap_or_default(),
            stays: false,
        }
    }

    fn tell_decision(&mut self, request: &Request, outcome: Outcome, action: &Action) {
        let Request { setup, class, counts: [first, second, _], .. } = *request;
        let first_bit = self.now() + setup.offset.0;
        let from = first_bit - self.model.instance.t_oxc;
        let end = first_bit + setup.length.map_or(0, |length| length.0);
        let fate = match outcome {
            Outcome::Scheduled(wavelength) => format!("takes wavelength {wavelength}"),
            Outcome::Dropped => "is dropped".to_owned(),
            Outcome::Preempts { wavelength, victim, .. } => {
                format!("pre-empts {} on wavelength {wavelength}", self.holder(victim))
            }
        };
        let text = format!("a burst of {} needs [{from}, {end}), and {fate}", class_name(class));
        let booking = |wavelength| Booking {
            wavelength,
            to: None,
            shared_input: None,
            from,
            until: Some(end),
        };
        let mut details = Vec::new();
        if !matches!(outcome, Outcome::Scheduled(_)) {
            details.extend([Detail::Setback, Detail::Contended]);
        }
        details.extend(outcome.victim().map(|victim| self.freed(victim)));
        details.extend(outcome.wavelength().map(|taken| Detail::Reserved(booking(taken.0))));
        self.journal.open(0);
        let entry =
            self.journal.add(NODE, 0, EntryKind::Input { name: class_name(class) }, text.clone());
        entry.brief =
            format!("a burst of {} needs ticks {from} to {end}, and {fate}", class_name(class));
        entry.details = details;
        for property in Property::ALL.iter().filter(|&&one| action.broken.contains(one as usize)) {
            let text = format!(
                "{text}; before that, class 0 had lost {} of {} and class 1 {} of {}, against thresholds of a half",
                first.lost, first.offered, second.lost, second.offered
            );
            let entry =
                self.journal.add(NODE, 0, EntryKind::Breach { property: property.name() }, text);
            entry.brief = format!(
                "{}. So far class 0 had lost {} of {} bursts, and class 1 had lost {} of {}. Each is promised to lose under half",
                demand(*property),
                first.lost,
                first.offered,
                second.lost,
                second.offered
            );
        }
    }
}

/// What a property asks, for someone who sees only the picture.
fn demand(property: Property) -> &'static str {
    match property {
        Property::NoCollision => "two reservations of one wavelength must not overlap",
        Property::BestEffortRestrained => {
            "best effort must not pre-empt best effort, nor a class that has lost all that it may"
        }
        Property::HigherClassFirst => {
            "when both classes have lost all that they may, class 0 must take the place of class 1, and keep its own"
        }
        Property::GuaranteedRestrained => {
            "a class must pre-empt best effort when it has lost all that it may, and must not while it is well clear of that"
        }
        Property::CountedOnce => {
            "a burst must be counted as lost once if it is dropped or pre-empted, and otherwise not at all"
        }
    }
}

fn class_name(class: usize) -> String {
    if class == BEST_EFFORT { "best effort".to_owned() } else { format!("class {class}") }
}
