//! A run that has been replayed, as plain data, and its timeline.

use super::file::Claim;
use crate::diagram::{Fault, Heading, Scene, State, page, sequence};
use burstcheck_models::{About, Entry, EntryKind};
use burstcheck_spec::text::{Column, line};
use serde_json::Value;
use std::collections::BTreeSet;

/// How a replay came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The run violates the trace's property.
    Recurs,
    /// The run reaches the trace's witness.
    Witnessed,
    /// No run with the trace's bursts and faults violates its property. Other runs may.
    Repaired,
    /// The run was chosen by hand, and its end violates nothing.
    #[doc(hidden)]
    Open,
}

/// Everything that is shown of a replay, whatever its model.
#[derive(Clone, Debug)]
pub struct Account {
    /// The model that it ran on.
    pub about: About,
    /// What its trace set out to show.
    pub claim: Claim,
    /// How it came out.
    pub ending: Ending,
    /// Why the run shows what it does, in a sentence with no full stop.
    pub conclusion: String,
    /// On an edited protocol, the other properties that the same bursts and faults can violate.
    pub also_violated: Vec<&'static str>,
    pub(crate) entries: Vec<Entry>,
    pub(crate) nodes: Vec<String>,
    pub(crate) steps: Vec<Moment>,
    /// The step at which the cycle begins, if the run is a lasso that violates its property.
    pub(crate) cycle_start: Option<usize>,
    pub(crate) now: u64,
    /// The last state.
    pub(crate) last: Value,
    pub(crate) last_in_words: String,
    /// Whether the fault lies in that state, and not in a step.
    pub(crate) lies_in_the_state: bool,
}

/// A step, and the state that it was taken in.
#[derive(Clone, Debug)]
pub(crate) struct Moment {
    pub(crate) tick: u64,
    pub(crate) before: Value,
    pub(crate) before_in_words: String,
    pub(crate) words: String,
    /// Among the actions on offer.
    pub(crate) position: usize,
}

impl Account {
    /// What it shows, and of which model, in a line.
    pub fn headline(&self) -> String {
        let (title, claim) = (&self.about.title, &self.claim);
        match self.ending {
            Ending::Recurs => format!("{title} violates {claim}"),
            Ending::Witnessed => format!("{title} reaches the witness {claim}"),
            Ending::Open => format!("A run of {title}"),
            Ending::Repaired => {
                format!("{title} does not violate {claim} with these bursts and faults")
            }
        }
    }

    /// A line for each thing that happened, after its tick.
    pub fn events(&self) -> Vec<String> {
        self.entries.iter().map(|entry| format!("at {}: {}", entry.tick, entry.text)).collect()
    }

    /// The run as a sequence diagram.
    pub fn to_svg(&self) -> String {
        sequence(&self.scene(), &self.heading())
    }

    /// The run as a page that needs no other file.
    pub fn to_html(&self) -> String {
        let before = self.steps.iter().map(|step| State {
            tick: step.tick,
            snapshot: &step.before,
            in_words: &step.before_in_words,
        });
        let last = State { tick: self.now, snapshot: &self.last, in_words: &self.last_in_words };
        page(&self.scene(), &self.heading(), &Vec::from_iter(before.chain([last])))
    }

    fn heading(&self) -> Heading {
        let About { instance, settings, .. } = &self.about;
        let mut letters = self.conclusion.chars();
        let first: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
        let starts_with_a_name = self.nodes.iter().any(|node| self.conclusion.starts_with(node));
        Heading {
            title: self.headline(),
            instance: format!("On {instance}; with {settings}."),
            conclusion: match starts_with_a_name {
                true => format!("{}.", self.conclusion),
                false => format!("{first}{}.", letters.as_str()),
            },
        }
    }

    fn scene(&self) -> Scene<'_> {
        let fault = Fault {
            property: self.claim.name(),
            conclusion: &self.conclusion,
            cycle_start: self.cycle_start,
        };
        Scene {
            entries: &self.entries,
            nodes: &self.nodes,
            steps: self.steps.iter().map(|step| step.tick).collect(),
            now: self.now,
            about: &self.about,
            fault: (self.ending == Ending::Recurs).then_some(fault),
        }
    }

    /// The whole run, a line for each thing that happened.
    pub fn timeline(&self) -> String {
        let About { instance, settings, .. } = &self.about;
        let mut text = format!(
            "{}\n  on {instance}\n  with {settings}\n\n{}\n",
            self.headline(),
            self.table()
        );
        text += &self.places();
        if self.lies_in_the_state {
            text += "  The last state:\n";
            text.extend(self.last_in_words.lines().map(|line| format!("    {line}\n")));
            text += "\n";
        }
        format!("{text}  So {}.\n", self.conclusion)
    }

    /// The file and line of each row that fired.
    fn places(&self) -> String {
        let places: BTreeSet<_> = self.entries.iter().flat_map(|entry| &entry.row_place).collect();
        let Some(width) = places.iter().map(|[row, _]| row.chars().count()).max() else {
            return String::new();
        };
        let columns = [Column::Left(2), Column::Left(width), Column::Left(0)];
        let lines = places.iter().map(|[row, place]| line(&columns, ["", row, place]));
        format!("  Where the rows are:\n{}\n", lines.collect::<String>())
    }

    fn table(&self) -> String {
        let rows =
            self.entries.iter().filter_map(|entry| Some(entry.row.as_ref()?.chars().count()));
        let row_width = rows.fold(self.about.row_title.len(), usize::max);
        let units = self.about.timescale.units();
        let instants = self.steps.iter().map(|step| units.duration(step.tick).len());
        let columns = [
            Column::Right(2 + instants.fold(4, usize::max)),
            Column::Left(7),
            Column::Left(5),
            Column::Left(row_width),
            Column::Left(0),
        ];
        let line = |tick: &str, [node, burst, row]: [&str; 3], text: &str| {
            line(&columns, [tick, node, burst, row, text])
        };
        let mut table =
            line(units.title(), ["node", "burst", self.about.row_title], "what happens");
        let mut last_tick = None;
        for (number, step) in self.steps.iter().enumerate() {
            let told = self.told_in(number);
            if self.cycle_start == Some(number) {
                table += "  ----  the cycle starts here\n";
            }
            if told.is_empty() && self.cycle_start.is_some_and(|start| number >= start) {
                table += &line(&units.duration(step.tick), [""; 3], &step.words);
            }
            for entry in told {
                let is_new = last_tick.replace(entry.tick) != Some(entry.tick);
                let tick = if is_new { units.duration(entry.tick) } else { String::new() };
                let (cells, text) = cells(entry);
                table += &line(&tick, cells, &text);
            }
        }
        if self.cycle_start.is_some() {
            table += "  ----  the state is now as it was at the start of the cycle\n";
        }
        table
    }

    /// Light is not worked out from the source on, but reads better so.
    fn told_in(&self, step: usize) -> Vec<&Entry> {
        let own = self.entries.iter().filter(|entry| entry.step == step && !entry.text.is_empty());
        let mut told: Vec<&Entry> = own.collect();
        told.sort_by_key(|entry| {
            let node = self.nodes.iter().position(|node| *node == entry.node);
            (entry.tick, entry.violated().is_some(), node)
        });
        told
    }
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
