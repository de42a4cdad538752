//! The requests and replies of the node protocol. Names are those of the protocol file, and a
//! field of `None` is its `none`. A set of wavelengths is a number with bit `n` for wavelength `n`.

use burstcheck_spec::{BurstId, Notice, Request, Role, Side, Ticks, Wavelength};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What a node is asked to do.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "op", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Operation {
    /// Forget everything, and become this node.
    Reset(Settings),
    /// Time passes, but never beyond a running timer.
    Elapse {
        /// How much.
        ticks: Ticks,
    },
    /// Something happens to one burst.
    #[serde(untagged)]
    Input(Input),
}

/// What a node is reset to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// The protocol's name.
    pub protocol: String,
    /// The machine to run.
    pub role: Role,
    /// Time to process a setup.
    pub t_setup: Ticks,
    /// Time to configure a cross-connect.
    pub t_oxc: Ticks,
    /// The delay of a link.
    pub t_link: Ticks,
    /// The most that a message may lag behind `t_link`, if the protocol reads that.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub jitter: Ticks,
    /// The wavelengths on each link, if the protocol uses sets of them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wavelengths: Option<u32>,
    /// Every parameter of the protocol file.
    pub parameters: BTreeMap<String, u64>,
}

/// An event for one burst, and what the node's surroundings would say if it asked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Input {
    /// What happens.
    #[serde(flatten)]
    pub event: Event,
    /// The burst's label.
    pub id: BurstId,
    /// How long the message stood in the node's queue.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub waited: Ticks,
    /// The offset that the burst's route needs.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub offset: Ticks,
    /// The port's answer if the node reserves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grant: Option<Wavelength>,
    /// The set of wavelengths that the port has free, if the node asks which are available.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub free: Option<u64>,
    /// The links on the burst's route.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hops: Option<u32>,
    /// Those between this node and the destination.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hops_left: Option<u32>,
}

fn is_zero(ticks: &Ticks) -> bool {
    ticks.0 == 0
}

/// What can trigger a row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "op", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Event {
    /// The upper layer speaks.
    Upper {
        /// What it says.
        request: Request,
        /// The request's fields, in order.
        fields: Vec<Option<u64>>,
    },
    /// A message arrives.
    Receive {
        /// From which neighbour.
        from: Side,
        /// Its name.
        message: String,
        /// Its fields, in order.
        fields: Vec<Option<u64>>,
    },
    /// The switch has processed the setup.
    Checked {
        /// The position of the error code in the protocol's list: 0 is success.
        error: u64,
    },
    /// A timer that has no time left fires.
    Timeout {
        /// Its name.
        timer: String,
    },
}

/// A node's answer to any operation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reply {
    /// What it did. Order matters only among outputs to one neighbour, the upper layer or the switch.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outputs: Vec<Output>,
    /// Every running timer of every burst, in any order: the label, its name, and the time left.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub timers: Vec<(BurstId, String, Ticks)>,
}

/// Something that a node does about the burst of the input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Output {
    /// Sends a message.
    Send {
        /// To which neighbour.
        to: Side,
        /// Its name.
        message: String,
        /// Its fields, in order.
        #[serde(default)]
        fields: Vec<Option<u64>>,
    },
    /// Tells the upper layer.
    Notify {
        /// What it says.
        notice: Notice,
        /// The wavelength that goes with `Clear_To_Send`.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        wavelength: Option<u64>,
    },
    /// Drops other bursts' claims on the input wavelength.
    Evict(Light),
    /// Asks the port for a wavelength, and gets [`Input::grant`].
    Reserve(Light),
    /// Asks the port for one wavelength, which it gets if that is [`Input::grant`].
    ReserveOutput {
        /// The wavelength.
        output: Option<u64>,
        /// The light that is to leave on it.
        #[serde(flatten)]
        light: Light,
    },
    /// Asks the port which of some wavelengths it would grant: those in [`Input::free`].
    Available {
        /// The set of them.
        among: u64,
        /// The time until the burst's first bit.
        offset: Option<u64>,
        /// The burst's length.
        length: Option<u64>,
    },
    /// A source gives an attempt up, to try again.
    Retry,
    /// Starts processing the setup.
    Check,
    /// Configures the cross-connect at once.
    Configure,
    /// Configures the cross-connect when its turn comes.
    ConfigureInTurn,
    /// A switch is done with the burst, and frees whatever it held.
    Free,
}

/// The light that a switch expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Light {
    /// The wavelength that it comes on, unless that is to be the one reserved.
    pub input: Option<u64>,
    /// The time until its first bit.
    pub offset: Option<u64>,
    /// Its length.
    pub length: Option<u64>,
}

impl Reply {
    /// Puts what has no order of its own into a fixed one.
    pub(super) fn normalised(mut self) -> Reply {
        self.outputs.sort_by_key(|output| match output {
            Output::Send { to, .. } => *to as u8,
            Output::Notify { .. } | Output::Retry => 2,
            _ => 3,
        });
        self.timers.sort();
        self
    }
}
