//! What happens within a step, for whoever is watching. The search is not.

#![allow(missing_docs)]

use crate::actor::{Fields, Report};
use crate::breach::Breach;
use crate::world::{Channel, Post};
pub use burstcheck_spec::property::At;
use burstcheck_spec::property::Culprit;
use burstcheck_spec::{Event, Notice, TimerId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fact {
    Opened {
        route: u8,
    },
    /// A machine in this state is offered an event.
    Offered {
        state: u8,
        event: Event,
        fields: Fields,
    },
    Reported(Report),
    Sent {
        to: u8,
        post: Post,
    },
    Lost(Post),
    Queued(Post),
    Notified(Notice),
    TimerStarted(TimerId, u64),
    TimerStopped(TimerId),
    Configuring(Channel),
    /// During this tick light arrives on `input`, and leaves on `output` unless that is dark.
    /// A destination that takes the light has it as both.
    Light {
        input: Channel,
        output: Channel,
    },
    /// `channel` is the one that the breach's words speak of, and `other` the other burst's slot.
    Broke {
        breach: Breach,
        channel: Channel,
        other: u8,
    },
    /// The file's property at this position is violated.
    BrokeOwn(usize, Failure),
}

/// How a file's own property fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// What must always be true is not.
    False(Culprit),
    /// What must follow within a time has not.
    Late,
    /// The burst is gone, and what had to follow never did.
    Gone,
}

pub(crate) trait Observer {
    fn see(&mut self, at: At, fact: Fact);
    /// One tick has passed.
    fn tick(&mut self);
}

impl Observer for () {
    #[inline]
    fn see(&mut self, _: At, _: Fact) {}
    #[inline]
    fn tick(&mut self) {}
}
