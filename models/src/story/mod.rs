//! One run of a network, told in the protocol's own words.

mod choice;
mod narrator;
mod snapshot;

pub use choice::{Choice, ChoiceKind};
pub use snapshot::Snapshot;
pub(crate) use snapshot::write_budgets;

use crate::{Action, Network, Property, World};
use narrator::Narrator;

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
#[derive(Clone)]
pub struct Story<'a> {
    network: &'a Network,
    world: World,
    narrator: Narrator<'a>,
}

/// One thing that happened to one burst at one node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The step that it was part of, counted from 0.
    pub step: usize,
    /// The instant, or for light the start of the tick.
    pub tick: u64,
    /// The node's name.
    pub node: String,
    /// The burst's name: A, B, C in order of opening.
    pub burst: String,
    /// The row that it fired, if any.
    pub row: Option<String>,
    /// What kind of thing it was.
    pub kind: EntryKind,
    /// What happened. Empty for light that goes on as in the tick before.
    pub text: String,
}

/// What a picture needs to know of an [`Entry`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum EntryKind {
    /// The oldest message on the link from this node arrives, or is lost.
    Arrival { from: String, lost: bool },
    /// A timer expires.
    Timeout { timer: String },
    /// Any other event is offered to a machine, such as a request from its upper layer.
    Input { name: String },
    /// A message leaves.
    Sent { to: String, message: String },
    /// A timer starts or restarts.
    TimerStarted { timer: String, ticks: u64 },
    /// A running timer is stopped.
    TimerStopped { timer: String },
    /// Anything else that a row does.
    Effect,
    /// A cross-connect starts to configure.
    Configuring,
    /// For one tick, light leaves toward this node; or with none, a destination takes it.
    Light { to: Option<String> },
    /// For one tick, light arrives and goes no further.
    Dropped,
    /// A safety property is violated.
    Violation { property: Property },
    /// A mechanism's property is violated.
    #[doc(hidden)]
    Breach { property: &'static str },
}

impl Entry {
    /// The name of the property that it violates, if it is a violation.
    #[doc(hidden)]
    pub fn violated(&self) -> Option<&'static str> {
        match self.kind {
            EntryKind::Violation { property } => Some(property.name()),
            EntryKind::Breach { property } => Some(property),
            _ => None,
        }
    }
}

/// The name of a burst that has this many before it.
pub(crate) fn burst_name(earlier: usize) -> String {
    let letter = char::from(b'A' + (earlier % 26) as u8);
    match earlier / 26 {
        0 => letter.to_string(),
        round => format!("{letter}{round}"),
    }
}

impl<'a> Story<'a> {
    /// A run that has not begun.
    pub fn new(network: &'a Network) -> Story<'a> {
        Story { network, world: network.start(), narrator: Narrator::new(network.plan()) }
    }

    /// The network that it runs on.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The current state.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The current instant.
    pub fn now(&self) -> u64 {
        self.narrator.now
    }

    /// What has happened so far.
    pub fn entries(&self) -> &[Entry] {
        &self.narrator.entries
    }

    /// Drops the entries so far, which makes a copy cheap.
    #[doc(hidden)]
    pub fn forget_entries(&mut self) {
        self.narrator.entries = Vec::new();
    }

    /// The names of all nodes, from the sources to the destinations.
    pub fn nodes(&self) -> Vec<String> {
        let plan = self.network.plan();
        plan.nodes().into_iter().map(|node| plan.node_name(node)).collect()
    }

    /// The name of the burst that is owed `obligation`.
    pub fn owed(&self, obligation: crate::Obligation) -> &str {
        self.narrator.burst(obligation.slot)
    }

    /// What can happen next, in the order of [`stateright::Model::actions`].
    pub fn choices(&self) -> Vec<(Action, Choice)> {
        let mut actions = Vec::new();
        stateright::Model::actions(self.network, &self.world, &mut actions);
        actions.into_iter().map(|action| (action, self.choice(action))).collect()
    }

    /// Takes one of the current [`Story::choices`].
    pub fn take(&mut self, action: Action) {
        self.narrator.begin(&self.world, action);
        self.network.take(&mut self.world, action, &mut self.narrator);
        self.narrator.end();
    }
}
