//! What goes into a node and what comes out.

use crate::{BurstId, Ticks, Wavelength};
use burstcheck_spec::{Notice, Side};

burstcheck_spec::named_enum! {
    /// A signalling protocol, with all its amendments.
    #[non_exhaustive]
    pub enum Protocol: "protocol" {
        /// E-JIT+.
        EJitPlus = "e-jit+",
        /// JumpStart.
        JumpStart = "jumpstart",
    }
}

burstcheck_spec::named_enum! {
    /// A timer that a node keeps for a burst, named as in the protocol files.
    #[non_exhaustive]
    pub enum Timer: "timer" {
        /// An E-JIT+ source waits for the offset to pass.
        Setup = "Setup_Timer",
        /// A JumpStart source waits for the setup ack.
        Ack = "Ack_Timer",
        /// A JumpStart source waits for what is left of the offset.
        Offset = "Offset_Timer",
        /// The burst's last bit passes.
        Burst = "Burst_Timer",
        /// A source sends a keep-alive, and any other node gives up waiting for one.
        KeepAlive = "KA_Timer",
    }
}

/// The light that a node is told to expect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Burst {
    /// Its length, if announced.
    pub length: Option<Ticks>,
    /// The time until its first bit.
    pub offset: Ticks,
}

/// A signalling message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// A burst is coming on this wavelength.
    Setup(Burst, Wavelength),
    /// JumpStart: a source asks its edge switch to carry a burst of this length.
    UserSetup(Option<Ticks>),
    /// JumpStart: the source may send after this long, on this wavelength.
    SetupAck(Ticks, Wavelength),
    /// The source is still sending.
    Keepalive,
    /// The source has stopped.
    Release,
    /// E-JIT+: a node has refused or dropped the burst.
    Failure,
    /// JumpStart: a node has refused or dropped the burst.
    Reject,
    /// JumpStart: the destination has taken the burst.
    Connect,
}

/// Something that happens to one burst at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The source's upper layer has a burst to send, on a route with this offset.
    Open(Burst),
    /// The upper layer gives the burst up, or ends one of unannounced length.
    Close,
    /// The destination's upper layer takes the burst.
    SetupComplete {
        /// JumpStart: tell the source so.
        confirm: bool,
    },
    /// A message comes from a neighbour.
    Receive {
        /// Which neighbour.
        from: Side,
        /// What it says.
        message: Message,
        /// How long it stood in this node's queue.
        waited: Ticks,
    },
    /// The switch has finished the processing that [`Output::Check`] began.
    Checked {
        /// Whether it found no error.
        ok: bool,
    },
    /// One of [`Node::timers`](super::Node::timers) is due.
    Timeout(Timer),
}

/// Something that a node does about one burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// Send a message to a neighbour.
    Send(Side, Message),
    /// Tell the source's upper layer to start the light on this wavelength.
    ClearToSend(Wavelength),
    /// Tell the upper layer anything else.
    Notify(Notice),
    /// Drop whatever other burst is expected from the same link, on this wavelength, at this time.
    Evict(Burst, Wavelength),
    /// Process the setup, and answer with [`Input::Checked`].
    Check,
    /// Configure the cross-connect when the reservation's turn comes.
    Configure,
    /// Free the reservation and the cross-connect, and abandon any check.
    Free,
}

/// What surrounds a node: its links, its upper layer and, for a switch, its ports and routes.
pub trait Host {
    /// Carries an output out.
    fn output(&mut self, id: BurstId, output: Output);

    /// Reserves an output wavelength, typically on a [`Port`](crate::Port). With no `input`, the
    /// burst will arrive on the wavelength returned.
    fn reserve(
        &mut self,
        id: BurstId,
        burst: Burst,
        input: Option<Wavelength>,
    ) -> Option<Wavelength>;

    /// The offset that the burst's route needs. Only a JumpStart edge switch asks.
    fn route_offset(&mut self, id: BurstId) -> Ticks;
}
