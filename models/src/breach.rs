//! The ways in which a step can break a protocol's safety property.

use crate::Property::{self, *};

/// A property, and what to say of it. The words name the `{node}` and `{burst}`, and may name the
/// `{other}` burst, a `{wavelength}`, the node `{beyond}` it, or the `{event}` on offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Breach(pub Property, pub &'static str);

#[allow(missing_docs)]
impl Breach {
    pub const COLLISION: Breach = Breach(
        NoCollision,
        "bursts {other} and {burst} both light wavelength {wavelength} from {node} to {beyond}",
    );
    pub const NOT_CONFIGURED: Breach = Breach(
        ConfiguredBeforeBurst,
        "{node} accepted burst {burst}, but its light meets no finished cross-connect",
    );
    pub const RECONFIGURED: Breach = Breach(
        ConfiguredBeforeBurst,
        "{node} reconfigured the cross-connect of burst {burst} for another burst",
    );
    pub const DROPPED: Breach = Breach(
        NoCutWithoutCause,
        "{node} drops burst {burst} before its last bit, although it met no fault, contention or close",
    );
    pub const ABANDONED: Breach = Breach(
        NoCutWithoutCause,
        "{node} gives burst {burst} up, although it met no fault, contention or close",
    );
    pub const RETRIED: Breach = Breach(
        NoCutWithoutCause,
        "{node} gives an attempt of burst {burst} up, although that met no fault, contention or close",
    );
    pub const MISDELIVERED: Breach = Breach(
        NoMisdelivery,
        "the light of burst {burst} reaches {beyond}, but was meant for {node}",
    );
    pub const NO_ROW: Breach = Breach(NoUnspecifiedReception, "{node} has no row for {event}");
    pub const UNTOLD: Breach = Breach(
        RefusalTravelsUpstream,
        "{node} has not given burst {burst} up, although its refusal has had time to arrive",
    );
    pub const STILL_HELD: Breach = Breach(
        RefusalTravelsUpstream,
        "{node} still holds a wavelength for burst {burst}, whose refusal has had time to reach it",
    );
    pub const UNOFFERED: Breach = Breach(
        DestinationInformed,
        "{node} receives burst {burst}, but never offered it to its upper layer",
    );
    pub const CLOSED_BY_NOBODY: Breach = Breach(
        DestinationInformed,
        "{node} reports burst {burst} as closed, although nobody closed it, and does not say whether it arrived",
    );
    pub const FORGOTTEN: Breach = Breach(
        DestinationInformed,
        "{node} forgets burst {burst}, and has not told its upper layer how it ended",
    );
    pub const OFFERED_AGAIN: Breach =
        Breach(ToldOnce, "{node} offers burst {burst} to its upper layer a second time");
    pub const ENDED_AGAIN: Breach = Breach(
        ToldOnce,
        "{node} reports the end of burst {burst}, which its upper layer is not waiting to hear",
    );
    pub const FALSE_FAILURE: Breach = Breach(
        NoFalseFailure,
        "{node} reports burst {burst} as a failure, although it met no fault, contention or close",
    );
    pub const COMPLETED_EARLY: Breach =
        Breach(NoFalseSuccess, "{node} reports burst {burst} complete before its last bit");
    pub const COMPLETED_CUT: Breach = Breach(
        NoFalseSuccess,
        "{node} reports burst {burst} complete, although it was cut or refused",
    );
    pub const CONNECTED_EARLY: Breach = Breach(
        NoFalseSuccess,
        "{node} reports burst {burst} connected, but its destination has not taken it",
    );
    pub const CLOSE_UNHEARD: Breach = Breach(
        CloseTravels,
        "{node} is still busy with burst {burst}, although news of its close has had time to arrive",
    );
    pub const CLOSE_UNFREED: Breach = Breach(
        CloseTravels,
        "{node} still holds a wavelength for burst {burst}, although news of its close has had time to go there and back",
    );
    pub const HELD_TOO_LONG: Breach = Breach(
        FreedPromptly,
        "{node} still holds a wavelength for burst {burst}, longer after its last bit than free_within allows",
    );
    pub const BOOKED_TOO_LONG: Breach = Breach(
        FreedPromptly,
        "{node} has booked its wavelength further past the last bit of burst {burst} than free_within allows",
    );
    pub const REPORTED_LATE: Breach = Breach(
        FreedPromptly,
        "{node} has not reported the end of burst {burst}, longer after its last bit than free_within allows",
    );
}
