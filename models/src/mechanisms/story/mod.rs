//! One run of a mechanism, told in words.

mod narrator;
mod snapshot;
mod step;
mod words;

pub use snapshot::Snapshot;
pub use step::Step;

use super::{Action, Mesh, State};
use crate::{Entry, EntryKind};
use narrator::Narrator;
use stateright::Model;

/// A run from the initial state, and everything that happened in it.
pub struct Story<'a> {
    mesh: &'a Mesh,
    state: State,
    narrator: Narrator<'a>,
}

impl<'a> Story<'a> {
    /// A run that has not begun.
    pub fn new(mesh: &'a Mesh) -> Story<'a> {
        Story { mesh, state: mesh.start(), narrator: Narrator::new(mesh) }
    }

    /// The model that it runs on.
    pub fn mesh(&self) -> &'a Mesh {
        self.mesh
    }

    /// The current state.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The current instant.
    pub fn now(&self) -> u64 {
        self.narrator.now
    }

    /// What has happened so far.
    pub fn entries(&self) -> &[Entry] {
        &self.narrator.entries
    }

    /// The names of the nodes that have taken part, or all of them before any has.
    pub fn nodes(&self) -> Vec<String> {
        let concerns = |entry: &Entry, name: &String| match &entry.kind {
            EntryKind::Sent { to, .. } | EntryKind::Light { to: Some(to) } if to == name => true,
            _ => entry.node == *name,
        };
        let names = self.mesh.map.switches.iter().map(|switch| switch.name.clone());
        let entries = self.entries();
        names
            .filter(|name| entries.is_empty() || entries.iter().any(|entry| concerns(entry, name)))
            .collect()
    }

    /// What can happen next, in the order of [`Model::actions`].
    pub fn choices(&self) -> Vec<(Action, Step)> {
        let mut actions = Vec::new();
        self.mesh.actions(&self.state, &mut actions);
        actions.into_iter().map(|action| (action, self.step(action))).collect()
    }

    /// Takes one of the current [`Story::choices`].
    pub fn take(&mut self, action: Action) {
        self.mesh.take(&mut self.state, action, &mut self.narrator);
        self.narrator.end_step();
    }
}
