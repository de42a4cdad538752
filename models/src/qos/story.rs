//! A run of a port, told in words.

use super::request::{BEST_EFFORT, Request};
use super::state::end_of;
use super::{Action, Move, Port, Property, Witness};
use crate::checkable::{About, Checkable, Coverage};
use crate::goal::Goal;
use crate::story::Timescale;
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
            legend: "Each dot is a setup or a release.",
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
                story.journal.add(NODE, u8::MAX, EntryKind::Input { name: "release".into() }, text);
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
        self.journal.open(0);
        self.journal.add(NODE, 0, EntryKind::Input { name: class_name(class) }, text.clone());
        for property in Property::ALL.iter().filter(|&&one| action.broken.contains(one as usize)) {
            let text = format!(
                "{text}; before that, class 0 had lost {} of {} and class 1 {} of {}, against thresholds of a half",
                first.lost, first.offered, second.lost, second.offered
            );
            self.journal.add(NODE, 0, EntryKind::Breach { property: property.name() }, text);
        }
    }
}

fn class_name(class: usize) -> String {
    if class == BEST_EFFORT { "best effort".to_owned() } else { format!("class {class}") }
}
