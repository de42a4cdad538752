//! One run of a model, told in words.

mod choice;
mod detail;
mod entry;
mod quantity;
mod units;

pub use choice::{Choice, ChoiceKind};
pub use detail::{Booking, Detail, Stage};
pub use entry::{Entry, EntryKind};
pub use quantity::{Fraction, Quantity};
pub(crate) use units::WHOLE_TICKS;
pub use units::{Timescale, Units};

use crate::Network;
use crate::checkable::Checkable;
use stateright::Model;
use std::collections::BTreeMap;
use std::fmt;

/// A run from the initial state, and everything that happened in it.
///
/// ```
/// use burstcheck_models::*;
/// use burstcheck_spec::{ProtocolFile, Selection};
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
/// let network = Network::new(protocol, &Bounds::default())?;
/// let mut story = Story::new(&network);
/// let opens = |(_, choice): &(Action, Choice)| choice.kind == ChoiceKind::Open;
/// let (action, _) = story.choices().into_iter().find(opens).unwrap();
/// story.take(action);
///
/// let is_sending = |entry: &Entry| matches!(entry.kind, EntryKind::Sent { .. });
/// assert!(story.entries().iter().any(is_sending));
/// let now: Snapshot = story.snapshot();
/// assert!(now.busy_nodes().any(|(_, state)| state == "SETUP_PROCEEDING"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Story<'a, M: Model = Network> {
    pub(crate) model: &'a M,
    pub(crate) state: M::State,
    pub(crate) journal: Journal,
}

/// What a story knows that its state does not.
#[derive(Clone, Default)]
pub struct Journal {
    pub(crate) entries: Vec<Entry>,
    pub(crate) now: u64,
    pub(crate) step: usize,
    opened: usize,
    /// The name of the latest burst in each slot.
    pub(crate) bursts: Vec<String>,
    /// The node, burst and text of the light in the previous tick and in this one.
    light: [Vec<[String; 3]>; 2],
}

impl<'a, M: Checkable> Story<'a, M> {
    /// A run of any model that has not begun.
    #[doc(hidden)]
    pub fn of(model: &'a M) -> Self {
        Story { model, state: model.init_states().remove(0), journal: Journal::default() }
    }

    /// What can happen next, in the order of [`Model::actions`].
    pub fn choices(&self) -> Vec<(M::Action, Choice)> {
        let mut actions = Vec::new();
        self.model.actions(&self.state, &mut actions);
        actions.into_iter().map(|action| (action.clone(), M::choice(self, &action))).collect()
    }

    /// Takes one of the current [`Story::choices`].
    pub fn take(&mut self, action: M::Action) {
        M::tell(self, action);
        self.journal.step += 1;
    }

    /// The current state.
    pub fn snapshot(&self) -> M::Snapshot {
        M::snapshot(self)
    }

    /// The names of the nodes, from the sources to the destinations.
    pub fn nodes(&self) -> Vec<String> {
        M::nodes(self)
    }
}

impl<'a, M: Model> Story<'a, M> {
    /// What it runs on.
    #[doc(hidden)]
    pub fn model(&self) -> &'a M {
        self.model
    }

    /// What a model needs in order to tell a step.
    #[doc(hidden)]
    pub fn parts(&mut self) -> (&'a M, &mut M::State, &mut Journal) {
        (self.model, &mut self.state, &mut self.journal)
    }

    /// The current state.
    #[doc(hidden)]
    pub fn state(&self) -> &M::State {
        &self.state
    }

    /// The current instant.
    pub fn now(&self) -> u64 {
        self.journal.now
    }

    /// What has happened so far.
    pub fn entries(&self) -> &[Entry] {
        &self.journal.entries
    }

    /// Drops the entries so far, which makes a copy cheap.
    #[doc(hidden)]
    pub fn forget_entries(&mut self) {
        self.journal.entries = Vec::new();
    }

    /// The words of the last entry that violates `property`.
    #[doc(hidden)]
    pub fn last_violation(&self, property: &str) -> Option<&str> {
        let found = self.entries().iter().rfind(|entry| entry.violated() == Some(property));
        found.map(|entry| entry.text.as_str())
    }

    /// The name of the latest burst in a slot.
    #[doc(hidden)]
    pub fn burst(&self, slot: u8) -> &str {
        self.journal.burst(slot)
    }

    /// The name that the next burst will have.
    #[doc(hidden)]
    pub fn next_burst(&self) -> String {
        self.journal.next_burst()
    }
}

impl<M: Model<State: Clone>> Clone for Story<'_, M> {
    fn clone(&self) -> Self {
        Story { model: self.model, state: self.state.clone(), journal: self.journal.clone() }
    }
}

impl Journal {
    pub(crate) fn burst(&self, slot: u8) -> &str {
        self.bursts.get(usize::from(slot)).map_or("", String::as_str)
    }

    /// Bursts are A, B, C in order of opening.
    pub(crate) fn next_burst(&self) -> String {
        let letter = char::from(b'A' + (self.opened % 26) as u8);
        match self.opened / 26 {
            0 => letter.to_string(),
            round => format!("{letter}{round}"),
        }
    }

    pub(crate) fn open(&mut self, slot: u8) {
        let slot = usize::from(slot);
        self.bursts.resize(self.bursts.len().max(slot + 1), String::new());
        self.bursts[slot] = self.next_burst();
        self.opened += 1;
    }

    /// Light that goes on as in the tick before loses its text.
    pub(crate) fn add(
        &mut self,
        node: &str,
        slot: u8,
        kind: EntryKind,
        mut text: String,
    ) -> &mut Entry {
        let node = node.to_owned();
        let burst = self.bursts.get(usize::from(slot)).cloned().unwrap_or_default();
        let brief = text.clone();
        if matches!(kind, EntryKind::Light { .. } | EntryKind::Dropped) {
            let told = [node.clone(), burst.clone(), text.clone()];
            if self.light[0].contains(&told) {
                text.clear();
            }
            self.light[1].push(told);
        }
        self.entries.push_mut(Entry {
            step: self.step,
            tick: self.now,
            node,
            burst,
            row: None,
            row_place: None,
            kind,
            text,
            brief,
            details: Vec::new(),
        })
    }

    pub(crate) fn tick(&mut self) {
        self.pass(1);
    }

    /// Ticks pass, in all of which the light is as it was last told.
    pub fn pass(&mut self, ticks: u64) {
        self.now += ticks;
        self.light[0] = std::mem::take(&mut self.light[1]);
    }
}

/// A line that says what may still happen. A budget below zero never runs out.
pub(crate) fn write_budgets(
    f: &mut fmt::Formatter<'_>,
    budgets: &BTreeMap<&str, i32>,
) -> fmt::Result {
    let budget = |(name, left): (&&str, &i32)| {
        if *left < 0 { format!("{name} for ever") } else { format!("{name} {left}") }
    };
    let left: Vec<_> = budgets.iter().filter(|(_, left)| **left != 0).map(budget).collect();
    writeln!(
        f,
        "still allowed: {}",
        if left.is_empty() { "no more bursts or faults".into() } else { left.join(", ") }
    )
}
