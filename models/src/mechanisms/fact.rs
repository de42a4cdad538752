//! What a step reports as it goes. The search ignores it, and a story tells it.

use super::state::{At, Channel, Letter};
use super::{Opening, Property, Step, Witness};

#[derive(Clone, Copy)]
pub(super) enum Fact {
    Opened(Opening),
    /// A switch has finished with a letter that it held.
    Processed(Letter),
    Sent(Letter),
    Arrived(Letter),
    Lost(Letter),
    /// No wavelength toward `next` is admissible; or one is, but the budget of errors takes it.
    PortFull {
        next: u8,
        by_error: bool,
    },
    TooLate {
        offset: u8,
        needed: u8,
    },
    Refused,
    Reserved {
        output: Channel,
        from: u8,
        end: u8,
        deflected: bool,
    },
    Preempted {
        winner: u8,
    },
    Evicted {
        newcomer: u8,
    },
    Freed(Channel),
    Expired(Channel),
    /// The burst's setup was still being processed, and goes no further.
    SetupDropped,
    /// A cancellation finds nothing to do.
    Ignored,
    /// The switch has given feedback on this burst already.
    Silent {
        own: bool,
    },
    Counted {
        fault: bool,
        wavelength: u8,
    },
    Marked,
    LastBit,
    Configuring(Channel),
    Displaced {
        by: u8,
    },
    /// For one tick, light follows the cross-connect of the burst in slot `owner`, or is dropped.
    Light {
        input: Channel,
        through: Option<(u8, Channel)>,
    },
    Broke(Breach),
    /// Nothing of the burst remains, and later ones move up a slot.
    Forgotten,
}

/// A way to violate a property.
#[derive(Clone, Copy)]
pub(super) enum Breach {
    Collision {
        other: u8,
        output: Channel,
    },
    Misdelivered {
        meant_for: u8,
    },
    Cut,
    Truncated {
        received: u8,
        length: u8,
    },
    /// Light came `early` ticks before a cross-connect could be ready, or before its setup.
    Overtaken {
        early: Option<u8>,
    },
    NeverFreed,
    Uncancelled,
    UpdatedAgain,
    NeverUpdated,
    MarkedAgain,
    NeverMarked,
    FalseFault,
    FalseSuccess,
    FalseAck,
    FalseNack,
}

impl Breach {
    pub(super) fn property(self) -> Property {
        match self {
            Self::Collision { .. } => Property::NoCollision,
            Self::Misdelivered { .. } => Property::NoMisdelivery,
            Self::Cut => Property::NoCutWithoutCause,
            Self::Truncated { .. } => Property::NoTruncation,
            Self::Overtaken { .. } => Property::NoOvertaking,
            Self::NeverFreed => Property::ReservationsFreed,
            Self::Uncancelled => Property::CancellationFrees,
            Self::UpdatedAgain => Property::UpdatedAtMostOnce,
            Self::NeverUpdated => Property::UpdatedAtLeastOnce,
            Self::MarkedAgain | Self::NeverMarked => Property::MarkedOnce,
            Self::FalseFault | Self::FalseSuccess | Self::FalseAck | Self::FalseNack => {
                Property::FeedbackIsTrue
            }
        }
    }
}

pub(super) trait Observer {
    fn see(&mut self, slot: u8, node: u8, fact: Fact);
    fn tick(&mut self);
}

impl Observer for () {
    fn see(&mut self, _: u8, _: u8, _: Fact) {}
    fn tick(&mut self) {}
}

impl<O: Observer> Step<'_, O> {
    pub(super) fn see(&mut self, at: At, fact: Fact) {
        self.observer.see(at.slot, self.state.visit(at).node(), fact);
    }

    pub(super) fn breach(&mut self, at: At, breach: Breach) {
        self.breach_at_node(at.slot, self.state.visit(at).node(), breach);
    }

    /// Light can be where its setup never was.
    pub(super) fn breach_at_node(&mut self, slot: u8, node: u8, breach: Breach) {
        self.state.totals.broken.insert(breach.property() as usize);
        self.observer.see(slot, node, Fact::Broke(breach));
    }

    pub(super) fn show_if(&mut self, witness: Witness, shown: bool) {
        if shown {
            self.state.totals.shown.insert(witness as usize);
        }
    }
}
