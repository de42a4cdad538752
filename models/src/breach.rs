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
}
