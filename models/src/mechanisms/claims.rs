//! The properties, and the witnesses that put them to the test.

use super::{Instance, Mechanism, Mesh, State};
use burstcheck_spec::named_enum;
use stateright::Property;

named_enum! {
    /// What is checked of a mechanism. A burst's every step is bounded in time, so all are safety.
    #[non_exhaustive]
    pub enum Guarantee: "property" {
        /// Two bursts never light one output wavelength at once.
        NoCollision = "no-collision",
        /// Light reaches no destination but its own.
        NoMisdelivery = "no-misdelivery",
        /// Light is dropped only if its burst was refused or pre-empted, or its setup was lost.
        NoCutWithoutCause = "no-cut-without-cause",
        /// A destination takes all of a burst or none of it.
        NoTruncation = "no-truncation",
        /// Light reaches no switch before that has had time for its setup and a cross-connect.
        NoOvertaking = "no-overtaking",
        /// Whatever is lost, every reservation of a burst ends.
        ReservationsFreed = "reservations-freed",
        /// Unless one has been lost, a cancellation is on its way to each reservation that a burst
        /// has beyond the switch that pre-empted it.
        CancellationFrees = "cancellation-frees",
        /// No burst updates a learning node twice.
        UpdatedAtMostOnce = "updated-at-most-once",
        /// With none of its messages lost, a burst updates each learning node that gave it a
        /// wavelength, except those at which it was cancelled.
        UpdatedAtLeastOnce = "updated-at-least-once",
        /// No NACK is marked twice, and none is unmarked when the source has done with it.
        MarkedOnce = "marked-once",
        /// A fault is counted only by the last learning node before a switch that dropped the
        /// burst; an ACK means that all its light arrived, and a NACK that it did not.
        FeedbackIsTrue = "feedback-is-true",
    }
}

named_enum! {
    /// A witness: something that must be able to happen, or a property holds vacuously.
    #[non_exhaustive]
    #[allow(missing_docs)]
    pub enum Sight: "witness" {
        Delivery = "delivery",
        Contention = "contention",
        Ack = "ack",
        UnmarkedNack = "unmarked-nack",
        MarkedNack = "marked-nack",
        Marking = "marking",
        MarkedRefusal = "marked-refusal",
        Conversion = "conversion",
        LostFeedback = "lost-feedback",
        ForkDelivery = "fork-delivery",
        Preemption = "pre-emption",
        VictimDropped = "victim-dropped",
        PassingSpared = "passing-spared",
        Cancellation = "cancellation",
        SetupDropped = "setup-dropped",
        LostCancellation = "lost-cancellation",
        CrossedReject = "cancellation-crosses-reject",
        Eviction = "eviction",
        SecondNack = "second-nack",
        Unlearned = "cancelled-unlearned",
        EarlySuccess = "success-then-pre-empted",
        DeflectionAtSource = "deflection-at-source",
        DeflectionAtCore = "deflection-at-core",
        SecondRoute = "second-route",
        DeflectedRefusal = "deflected-refusal",
        DeflectedDelivery = "deflected-delivery",
        JustInTime = "just-in-time",
    }
}

/// A condition is a plain function, so each bit needs one of its own.
macro_rules! for_each_bit {
    ($condition:ident: $($bit:literal)*) => { [$($condition::<$bit> as fn(&Mesh, &State) -> bool),*] };
}

impl Guarantee {
    /// Whether the step into `state` violated it.
    pub fn is_broken_in(self, state: &State) -> bool {
        state.totals.broken >> self as u32 & 1 == 1
    }

    pub(super) fn property(self) -> Property<Mesh> {
        fn holds<const BIT: usize>(_: &Mesh, state: &State) -> bool {
            !Guarantee::ALL[BIT].is_broken_in(state)
        }
        let conditions: [_; Guarantee::ALL.len()] = for_each_bit!(holds: 0 1 2 3 4 5 6 7 8 9 10);
        Property::always(self.name(), conditions[self as usize])
    }
}

impl Sight {
    /// Whether the step into `state` showed it.
    pub fn is_shown_in(self, state: &State) -> bool {
        state.totals.shown >> self as u32 & 1 == 1
    }

    pub(super) fn property(self) -> Property<Mesh> {
        fn shown<const BIT: usize>(_: &Mesh, state: &State) -> bool {
            Sight::ALL[BIT].is_shown_in(state)
        }
        let conditions: [_; Sight::ALL.len()] = for_each_bit!(
            shown: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26
        );
        Property::sometimes(self.name(), conditions[self as usize])
    }

    /// What it shows, in a sentence with no full stop.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Delivery => "a destination takes the whole of a burst",
            Self::Contention => "a core finds a port booked by another burst",
            Self::Ack => "an ACK reaches the source, which counts a success",
            Self::UnmarkedNack => "an unmarked NACK reaches the source, which counts a fault",
            Self::MarkedNack => "a marked NACK reaches the source, which counts a success",
            Self::Marking => {
                "a converting switch gets an unmarked NACK, counts a fault and marks it"
            }
            Self::MarkedRefusal => "a converting switch refuses a burst, and sends its NACK marked",
            Self::Conversion => "a switch moves a burst to another wavelength",
            Self::LostFeedback => "an ACK or a NACK is lost",
            Self::ForkDelivery => "the second destination takes the whole of a burst",
            Self::Preemption => "a core with no converter gives a booked wavelength to a newcomer",
            Self::VictimDropped => {
                "a pre-empted burst's light is dropped by the core that pre-empted it"
            }
            Self::PassingSpared => "a newcomer finds a burst passing, and may not pre-empt it",
            Self::Cancellation => "a cancellation frees a reservation downstream",
            Self::SetupDropped => {
                "a burst is withdrawn while its setup is being processed, which goes no further"
            }
            Self::LostCancellation => {
                "a cancellation is lost, and the reservation that it was for expires"
            }
            Self::CrossedReject => {
                "a cancellation and a reject cross on a link, and nothing of their burst is left"
            }
            Self::Eviction => "a setup evicts a reservation whose cancellation has not come",
            Self::SecondNack => {
                "a switch that has given feedback on a burst drops a second NACK for it"
            }
            Self::Unlearned => {
                "with no loss, a learning node beyond the pre-empting switch is never updated"
            }
            Self::EarlySuccess => {
                "a node counts a success for a burst that is pre-empted before the next learning node"
            }
            Self::DeflectionAtSource => "a source deflects a burst",
            Self::DeflectionAtCore => "a core deflects a burst",
            Self::SecondRoute => "a burst takes its second deflection route",
            Self::DeflectedRefusal => {
                "a deflected burst is refused, since it may be deflected only once"
            }
            Self::DeflectedDelivery => "a destination takes the whole of a deflected burst",
            Self::JustInTime => {
                "a deflected burst's setup reaches its destination with no tick to spare"
            }
        }
    }

    fn mechanism(self) -> Option<Mechanism> {
        match self {
            _ if self >= Self::DeflectionAtSource => Some(Mechanism::Deflection),
            _ if self >= Self::Preemption => Some(Mechanism::Preemption),
            _ => None,
        }
    }
}

impl Instance {
    /// The properties that apply to it.
    pub fn guarantees(&self) -> Vec<Guarantee> {
        let applies = |one: &Guarantee| *one != Guarantee::CancellationFrees || self.preempts();
        Guarantee::ALL.iter().copied().filter(applies).collect()
    }

    /// The witnesses of its mechanism, and of deflection if it has that too.
    pub fn sights(&self) -> Vec<Sight> {
        let acts = |only| only == self.name || only == Mechanism::Deflection && self.order() > 0;
        let applies = |sight: &Sight| sight.mechanism().is_none_or(acts);
        Sight::ALL.iter().copied().filter(applies).collect()
    }
}
