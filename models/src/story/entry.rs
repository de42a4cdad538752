//! The lines of a story.

use super::detail::Detail;
use crate::Property;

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
    /// That row's machine and id, and its file and line.
    #[doc(hidden)]
    pub row_place: Option<[String; 2]>,
    /// What kind of thing it was.
    pub kind: EntryKind,
    /// What happened. Empty for light that goes on as in the tick before.
    pub text: String,
    /// The same for a picture: never empty, and without fields and states.
    #[doc(hidden)]
    pub brief: String,
    /// What else a picture needs.
    #[doc(hidden)]
    pub details: Vec<Detail>,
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
    /// Any other property is violated.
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
