//! Named departures from the rules.

use super::Mechanism;
use burstcheck_spec::named_enum;

named_enum! {
    /// A departure from the rules. Most are faults, kept for the checker to refute.
    #[non_exhaustive]
    pub enum Variant: "variant" {
        /// A switch that drops a burst tells nobody upstream.
        NoNack = "no-nack",
        /// No node marks a NACK.
        NeverMark = "never-mark",
        /// Every node marks a NACK, whether it learns or not.
        MarkEverywhere = "mark-everywhere",
        /// A converting switch that refuses a burst sends its NACK unmarked.
        UnmarkedRefusal = "unmarked-refusal",
        /// A NACK frees the burst's reservation at each switch that it reaches.
        NackFrees = "nack-frees",
        /// A cross-connect stays in place until another takes its input or output.
        LingeringCrossConnect = "lingering-cross-connect",
        /// Only a switch without converters pre-empts, as in the paper.
        WciOnly = "wci-only",
        /// A setup that is still being processed goes on, and its cancellation waits behind it.
        CancelBehindSetup = "cancel-behind-setup",
        /// Nothing is sent downstream of a pre-emption.
        NoCancellation = "no-cancellation",
        /// A reservation ends only when it is cancelled or its last bit passes.
        NoExpiry = "no-expiry",
        /// A setup leaves alone an older reservation for the same input at the same time.
        NoEviction = "no-eviction",
        /// A setup that is still being processed goes on, and its cancellation may leave first.
        ForwardVictimSetup = "forward-victim-setup",
        /// A burst can be pre-empted up to its last bit.
        PreemptPassing = "pre-empt-passing",
        /// A switch forwards all the feedback that it gets.
        ForwardAllFeedback = "forward-all-feedback",
        /// A pre-empting switch sends its NACK even if it has forwarded feedback already.
        NackAfterFeedback = "nack-after-feedback",
        /// A destination sends its ACK when the setup arrives.
        AckOnSetup = "ack-on-setup",
        /// The offset allows only for the primary route.
        PrimaryOffset = "primary-offset",
    }
}

impl Variant {
    /// The mechanism without which it would change nothing.
    pub(super) fn needs(self) -> Option<Mechanism> {
        match self {
            Self::WciOnly
            | Self::CancelBehindSetup
            | Self::NoCancellation
            | Self::NoExpiry
            | Self::NoEviction
            | Self::ForwardVictimSetup
            | Self::PreemptPassing
            | Self::ForwardAllFeedback
            | Self::NackAfterFeedback
            | Self::AckOnSetup => Some(Mechanism::Preemption),
            Self::PrimaryOffset => Some(Mechanism::Deflection),
            _ => None,
        }
    }
}
