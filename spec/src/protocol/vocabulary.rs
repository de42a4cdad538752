//! The words that every protocol shares with its surroundings.

use std::fmt;

/// A state of one machine, by position in its list. State 0 is the initial one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub u8);

/// A timer of one machine, by position in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimerId(pub u8);

/// A kind of message, by position in the protocol's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MessageId(pub u8);

/// What a variable or field holds: a natural number, or `none`, which is above every number.
///
/// ```
/// # use burstcheck_spec::Value;
/// assert_eq!(Value(3).number(), Some(3));
/// assert!(Value::from(None) > Value(3));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub u64);

impl Value {
    /// An unannounced length, a refused wavelength, or a variable not yet set.
    pub const NONE: Value = Value(u64::MAX);

    /// The number, unless this is `none`.
    #[inline]
    pub fn number(self) -> Option<u64> {
        (self != Value::NONE).then_some(self.0)
    }
}

impl From<Option<u64>> for Value {
    #[inline]
    fn from(number: Option<u64>) -> Value {
        number.map_or(Value::NONE, Value)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number() {
            Some(number) => number.fmt(f),
            None => f.pad("none"),
        }
    }
}

crate::named_enum! {
    /// A place on a burst's route.
    pub enum Role: "machine" {
        /// The node that sends the burst.
        Source = "source",
        /// The first switch on the route.
        Edge = "edge",
        /// Every later switch.
        Core = "core",
        /// The node that receives the burst.
        Destination = "destination",
    }
}

crate::named_enum! {
    /// A neighbour on a burst's route.
    pub enum Side: "side" {
        /// Toward the source.
        Upstream = "upstream",
        /// Toward the destination.
        Downstream = "downstream",
    }
}

crate::named_enum! {
    /// What an upper layer says to its machine.
    #[non_exhaustive]
    pub enum Request: "request from the upper layer" {
        /// Send a burst. Fields: its length (`none` if unannounced) and the route's offset.
        Open = "Open",
        /// Give the burst up, or end one of unannounced length.
        Close = "Close",
        /// The destination takes the burst. Optional field: 1 if it wants that confirmed, else 0.
        SetupComplete = "Setup_Complete",
        /// Named by a published row of E-JIT+. No upper layer ever says it.
        Failure = "Failure",
    }
}

crate::named_enum! {
    /// What a machine says to its upper layer.
    #[non_exhaustive]
    pub enum Notice: "notice to the upper layer" {
        /// Start the light. Field: the wavelength.
        ClearToSend = "Clear_To_Send",
        /// The burst has been sent or received.
        TransmissionComplete = "Transmission_Complete",
        /// The source gives the burst up.
        ConnectionFailure = "Connection_Failure",
        /// The destination has confirmed the connection.
        Connected = "Connected",
        /// A burst is announced. A destination's upper layer answers at once.
        Open = "Open",
        /// The burst is over at this node.
        Close = "Close",
        /// The burst has failed at this node.
        Failure = "Failure",
    }
}

/// Something that can trigger a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Event {
    /// A message arrives from that side.
    Receive(Side, MessageId),
    /// The upper layer speaks.
    Upper(Request),
    /// A timer expires.
    Timeout(TimerId),
    /// The switch has processed the setup. Field: the error code.
    Checked,
}

impl Event {
    /// A dense number for this event: its column in a machine's table.
    #[inline]
    pub(crate) fn column(self) -> usize {
        const TIMERS: usize = 1 + Request::ALL.len();
        const MESSAGES: usize = TIMERS + super::MAX_TIMERS;
        match self {
            Event::Checked => 0,
            Event::Upper(request) => 1 + request as usize,
            Event::Timeout(timer) => TIMERS + usize::from(timer.0),
            Event::Receive(side, message) => MESSAGES + 2 * usize::from(message.0) + side as usize,
        }
    }
}
