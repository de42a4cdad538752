//! A replay as text.

use super::{Claim, Ending, Replay};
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
            (Claim::Violates(claimed), _) => {
                let matches = |entry: &&Entry| matches!(entry.kind, EntryKind::Violation { property } if property == *claimed);
                self.story
                    .entries()
                    .iter()
                    .rfind(matches)
                    .map_or(String::new(), |entry| entry.text.clone())
            }
        }
    }

    /// The step at which the cycle begins, if the run is a lasso that violates its property.
    pub(super) fn marked_cycle(&self) -> Option<usize> {
        self.cycle_start.filter(|_| self.ending() == Ending::Recurs)
    }

    /// The whole run, a line for each thing that happened.
    pub fn timeline(&self) -> String {
        let network = self.story.network();
        let mut lines = vec![
            self.headline(),
            format!("  on {}", network.bounds()),
            format!("  with {}", network.settings()),
            String::new(),
        ];
        let entries = self.story.entries();
        let row_width = entries
            .iter()
            .filter_map(|entry| Some(entry.row.as_ref()?.chars().count()))
            .fold(3, usize::max);
        let columns = |tick: &str, node: &str, burst: &str, row: &str, text: &str| {
            format!("  {tick:>4}  {node:<7}  {burst:<5}  {row:<row_width$}  {text}")
        };
        lines.push(columns("tick", "node", "burst", "row", "what happens"));
        let nodes = self.story.nodes();
        let (mut last_tick, mut rest) = (None, entries);
        for (number, step) in self.steps.iter().enumerate() {
            let (own, later) = rest.split_at(rest.partition_point(|entry| entry.step == number));
            rest = later;
            let mut told: Vec<&Entry> = own.iter().filter(|entry| !entry.text.is_empty()).collect();
            // Light is worked out from the far end back, but reads better from the source on.
            told.sort_by_key(|entry| {
                (entry.tick, is_violation(entry), nodes.iter().position(|node| *node == entry.node))
            });
            if self.marked_cycle() == Some(number) {
                lines.push("  ----  the cycle starts here".into());
            }
            if told.is_empty() && self.marked_cycle().is_some_and(|start| number >= start) {
                lines.push(columns(
                    &step.choice.tick.to_string(),
                    "",
                    "",
                    "",
                    &step.choice.to_string(),
                ));
            }
            for entry in told {
                let tick = if last_tick.replace(entry.tick) == Some(entry.tick) {
                    String::new()
                } else {
                    entry.tick.to_string()
                };
                lines.push(match &entry.kind {
                    EntryKind::Sent { .. }
                    | EntryKind::TimerStarted { .. }
                    | EntryKind::TimerStopped { .. }
                    | EntryKind::Effect => columns(&tick, "", "", "", &format!("  {}", entry.text)),
                    EntryKind::Violation { property } => columns(
                        &tick,
                        &entry.node,
                        &entry.burst,
                        "!!",
                        &format!("VIOLATES {property}"),
                    ),
                    _ => columns(
                        &tick,
                        &entry.node,
                        &entry.burst,
                        entry.row.as_deref().unwrap_or(""),
                        &entry.text,
                    ),
                });
            }
        }
        if self.marked_cycle().is_some() {
            lines.push("  ----  the state is now as it was at the start of the cycle".into());
        }
        lines.push(String::new());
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

fn is_violation(entry: &Entry) -> bool {
    matches!(entry.kind, EntryKind::Violation { .. })
}
