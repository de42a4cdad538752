//! A replay as text.

use super::{Claim, Ending, Replay};
use crate::diagram::Scene;
use crate::timed::Told;
use burstcheck_models::{Entry, EntryKind, Property};

impl Replay<'_> {
    /// What it shows, and of which protocol, in a line.
    pub fn headline(&self) -> String {
        match self.ending() {
            Ending::Recurs => format!("{} violates {}", self.title, self.claim),
            Ending::Witnessed => format!("{} reaches the witness {}", self.title, self.claim),
            Ending::Repaired => {
                format!(
                    "{} does not violate {} with these bursts and faults",
                    self.title, self.claim
                )
            }
        }
    }

    /// Why the run shows what it does, in a sentence with no full stop.
    pub fn conclusion(&self) -> String {
        let for_ever = if self.cycle_start.is_some() {
            "the cycle can repeat for ever"
        } else {
            "nothing more can happen"
        };
        let owed = self.unmet_obligation().map_or("", |owed| self.story.owed(owed));
        match (&self.claim, self.ending()) {
            (_, Ending::Repaired) => "with the same bursts and faults, in any order of events, \
                 the violation does not recur"
                .into(),
            (Claim::Witness(name), _) => {
                let witness =
                    self.story.network().witnesses().iter().find(|witness| witness.name() == name);
                witness.map_or("", |witness| witness.meaning()).into()
            }
            (Claim::Violates(Property::NoDeadlock), _) => {
                let snapshot = self.story.snapshot();
                let stuck: Vec<_> = snapshot
                    .busy_nodes()
                    .map(|(node, state)| format!("{node} in {state}"))
                    .collect();
                format!("nothing more can happen, which leaves {}", stuck.join(", "))
            }
            (Claim::Violates(Property::TimeAdvances), _) => {
                format!("{for_ever}, and takes no time")
            }
            (Claim::Violates(Property::WavelengthsFreed), _) => {
                format!(
                    "{for_ever}, and burst {owed} is never freed everywhere, though its source has stopped"
                )
            }
            (Claim::Violates(Property::SourceTerminates), _) => {
                format!("{for_ever}, and burst {owed} has not completed, failed or been closed")
            }
            (Claim::Violates(claimed), _) => last_violation(self.story.entries(), claimed.name()),
        }
    }

    /// The step at which the cycle begins, if the run is a lasso that violates its property.
    pub(super) fn marked_cycle(&self) -> Option<usize> {
        self.cycle_start.filter(|_| self.ending() == Ending::Recurs)
    }

    /// The whole run, a line for each thing that happened.
    pub fn timeline(&self) -> String {
        let network = self.story.network();
        let mut lines =
            heading(self.headline(), &network.bounds().to_string(), &network.settings());
        let steps = self.steps.iter().map(|step| (step.choice.tick, step.choice.to_string()));
        lines.extend(table(&self.story.scene(), "row", steps, self.marked_cycle()));
        if self.ends_in_a_state_of_note() {
            lines.push("  The last state:".into());
            lines.extend(
                self.story.snapshot().to_string().lines().map(|line| format!("    {line}")),
            );
            lines.push(String::new());
        }
        lines.push(format!("  So {}.\n", self.conclusion()));
        lines.join("\n")
    }

    fn ends_in_a_state_of_note(&self) -> bool {
        let lasting = matches!(self.claim, Claim::Violates(property) if property.is_liveness() || property == Property::NoDeadlock);
        lasting && self.ending() == Ending::Recurs
    }
}

/// The words of the last entry that violates `property`.
pub(super) fn last_violation(entries: &[Entry], property: &str) -> String {
    let found = entries.iter().rfind(|entry| entry.violated() == Some(property));
    found.map_or(String::new(), |entry| entry.text.clone())
}

pub(super) fn heading(headline: String, instance: &str, settings: &str) -> Vec<String> {
    vec![headline, format!("  on {instance}"), format!("  with {settings}"), String::new()]
}

/// The lines of a run, and a blank one. `steps` gives each step's tick and words.
pub(super) fn table(
    scene: &Scene<'_>,
    row_title: &str,
    steps: impl Iterator<Item = (u64, String)>,
    cycle_start: Option<usize>,
) -> Vec<String> {
    let rows = scene.entries.iter().filter_map(|entry| Some(entry.row.as_ref()?.chars().count()));
    let row_width = rows.fold(row_title.len(), usize::max);
    let columns = |tick: &str, [node, burst, row]: [&str; 3], text: &str| {
        format!("  {tick:>4}  {node:<7}  {burst:<5}  {row:<row_width$}  {text}")
    };
    let mut lines = vec![columns("tick", ["node", "burst", row_title], "what happens")];
    let (mut last_tick, mut rest) = (None, scene.entries);
    for (number, (tick, step)) in steps.enumerate() {
        let (own, later) = rest.split_at(rest.partition_point(|entry| entry.step == number));
        rest = later;
        let mut told: Vec<&Entry> = own.iter().filter(|entry| !entry.text.is_empty()).collect();
        // Light is not worked out from the source on, but reads better so.
        told.sort_by_key(|entry| {
            let node = scene.nodes.iter().position(|node| *node == entry.node);
            (entry.tick, entry.violated().is_some(), node)
        });
        if cycle_start == Some(number) {
            lines.push("  ----  the cycle starts here".into());
        }
        if told.is_empty() && cycle_start.is_some_and(|start| number >= start) {
            lines.push(columns(&tick.to_string(), [""; 3], &step));
        }
        for entry in told {
            let is_new = last_tick.replace(entry.tick) != Some(entry.tick);
            let tick = if is_new { entry.tick.to_string() } else { String::new() };
            let (cells, text) = cells(entry);
            lines.push(columns(&tick, cells, &text));
        }
    }
    if cycle_start.is_some() {
        lines.push("  ----  the state is now as it was at the start of the cycle".into());
    }
    lines.push(String::new());
    lines
}

/// An entry's node, burst and row, and its text. What an event led to is indented under it.
fn cells(entry: &Entry) -> ([&str; 3], String) {
    match (entry.violated(), &entry.kind) {
        (Some(property), _) => ([&entry.node, &entry.burst, "!!"], format!("VIOLATES {property}")),
        (
            None,
            EntryKind::Sent { .. }
            | EntryKind::TimerStarted { .. }
            | EntryKind::TimerStopped { .. }
            | EntryKind::Effect,
        ) => ([""; 3], format!("  {}", entry.text)),
        _ => ([&entry.node, &entry.burst, entry.row.as_deref().unwrap_or("")], entry.text.clone()),
    }
}
