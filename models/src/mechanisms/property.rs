//! The properties, and the witnesses that put them to the test.

use super::{Instance, Mechanism, Network, State};
use crate::goal::{Goal, table};

table! {
    /// What is checked of a mechanism. A burst's every step is bounded in time, so all are safety.
    /// Each has the mechanism that it needs.
    #[non_exhaustive]
    pub enum Property: "property" => Option<Mechanism> {
        /// Two bursts never light one output wavelength at once.
        NoCollision = "no-collision" => None,
        /// Light reaches no destination but its own.
        NoMisdelivery = "no-misdelivery" => None,
        /// Light is dropped only if its burst was refused or pre-empted, or its setup was lost.
        NoCutWithoutCause = "no-cut-without-cause" => None,
        /// A destination takes all of a burst or none of it.
        NoTruncation = "no-truncation" => None,
        /// Light reaches no switch before that has had time for its setup and a cross-connect.
        NoOvertaking = "no-overtaking" => None,
        /// Whatever is lost, every reservation of a burst ends.
        ReservationsFreed = "reservations-freed" => None,
        /// Unless one has been lost, a cancellation is on its way to each reservation that a burst
        /// has beyond the switch that pre-empted it.
        CancellationFrees = "cancellation-frees" => Some(Mechanism::Preemption),
        /// No burst updates a learning node twice.
        UpdatedAtMostOnce = "updated-at-most-once" => None,
        /// With none of its messages lost, a burst updates each learning node that gave it a
        /// wavelength, except those at which it was cancelled.
        UpdatedAtLeastOnce = "updated-at-least-once" => None,
        /// No NACK is marked twice, and none is unmarked when the source has done with it.
        MarkedOnce = "marked-once" => None,
        /// A fault is counted only by the last learning node before a switch that dropped the
        /// burst; an ACK means that all its light arrived, and a NACK that it did not.
        FeedbackIsTrue = "feedback-is-true" => None,
    }
}

table! {
    /// Something that must be able to happen, or a property holds vacuously. Each has the mechanism
    /// that it needs, and what it shows.
    pub(super) enum Witness: "witness" => (Option<Mechanism>, &'static str) {
        Delivery = "delivery" =>
            (None, "a destination takes the whole of a burst"),
        Contention = "contention" =>
            (None, "a core finds a port booked by another burst"),
        Ack = "ack" =>
            (None, "an ACK reaches the source, which counts a success"),
        UnmarkedNack = "unmarked-nack" =>
            (None, "an unmarked NACK reaches the source, which counts a fault"),
        MarkedNack = "marked-nack" =>
            (None, "a marked NACK reaches the source, which counts a success"),
        Marking = "marking" =>
            (None, "a converting switch gets an unmarked NACK, counts a fault and marks it"),
        MarkedRefusal = "marked-refusal" =>
            (None, "a converting switch refuses a burst, and sends its NACK marked"),
        Conversion = "conversion" =>
            (None, "a switch moves a burst to another wavelength"),
        LostFeedback = "lost-feedback" =>
            (None, "an ACK or a NACK is lost"),
        ForkDelivery = "fork-delivery" =>
            (None, "the second destination takes the whole of a burst"),
        Preemption = "pre-emption" =>
            (Some(Mechanism::Preemption), "a core with no converter gives a booked wavelength to a newcomer"),
        VictimDropped = "victim-dropped" =>
            (Some(Mechanism::Preemption), "a pre-empted burst's light is dropped by the core that pre-empted it"),
        PassingSpared = "passing-spared" =>
            (Some(Mechanism::Preemption), "a newcomer finds a burst passing, and may not pre-empt it"),
        Cancellation = "cancellation" =>
            (Some(Mechanism::Preemption), "a cancellation frees a reservation downstream"),
        SetupDropped = "setup-dropped" =>
            (Some(Mechanism::Preemption), "a burst is withdrawn while its setup is being processed, which goes no further"),
        LostCancellation = "lost-cancellation" =>
            (Some(Mechanism::Preemption), "a cancellation is lost, and the reservation that it was for expires"),
        CrossedReject = "cancellation-crosses-reject" =>
            (Some(Mechanism::Preemption), "a cancellation and a reject cross on a link, and nothing of their burst is left"),
        Eviction = "eviction" =>
            (Some(Mechanism::Preemption), "a setup evicts a reservation whose cancellation has not come"),
        SecondNack = "second-nack" =>
            (Some(Mechanism::Preemption), "a switch that has given feedback on a burst drops a second NACK for it"),
        Unlearned = "cancelled-unlearned" =>
            (Some(Mechanism::Preemption), "with no loss, a learning node beyond the pre-empting switch is never updated"),
        EarlySuccess = "success-then-pre-empted" =>
            (Some(Mechanism::Preemption), "a node counts a success for a burst that is pre-empted before the next learning node"),
        DeflectionAtSource = "deflection-at-source" =>
            (Some(Mechanism::Deflection), "a source deflects a burst"),
        DeflectionAtCore = "deflection-at-core" =>
            (Some(Mechanism::Deflection), "a core deflects a burst"),
        SecondRoute = "second-route" =>
            (Some(Mechanism::Deflection), "a burst takes its second deflection route"),
        DeflectedRefusal = "deflected-refusal" =>
            (Some(Mechanism::Deflection), "a deflected burst is refused, since it may be deflected only once"),
        DeflectedDelivery = "deflected-delivery" =>
            (Some(Mechanism::Deflection), "a destination takes the whole of a deflected burst"),
        JustInTime = "just-in-time" =>
            (Some(Mechanism::Deflection), "a deflected burst's setup reaches its destination with no tick to spare"),
    }
}

impl Instance {
    /// The properties and witnesses of its mechanism, and of deflection if it has that too.
    pub(super) fn goals(&self) -> Vec<Goal<Network>> {
        let acts = |only| only == self.name || only == Mechanism::Deflection && self.order() > 0;
        let mut goals = Vec::new();
        for &property in Property::ALL.iter().filter(|property| property.row().is_none_or(acts)) {
            let is_broken =
                move |_: &_, state: &State| state.totals.broken.contains(property as usize);
            goals.push(Goal::of_steps(property.name(), is_broken));
        }
        for &witness in Witness::ALL.iter().filter(|witness| witness.row().0.is_none_or(acts)) {
            let is_shown =
                move |_: &_, state: &State| state.totals.shown.contains(witness as usize);
            goals.push(Goal::witness(witness.name(), witness.row().1, is_shown));
        }
        goals
    }
}
