//! Actions by name, so that a saved run still has meaning after its protocol is edited.

use burstcheck_spec::named_enum;
use serde::{Deserialize, Serialize};
use std::fmt;

named_enum! {
    /// The kinds of step.
    #[non_exhaustive]
    pub enum ChoiceKind: "kind of step" {
        /// Time passes, up to the next instant at which anything can happen.
        Wait = "wait",
        /// A source opens a burst of the named length toward `peer`.
        Open = "open",
        /// The named message arrives from `peer`.
        Receive = "receive",
        /// The named message has its turn in a switch's queue.
        Serve = "serve",
        /// The named message from `peer` is lost.
        Lose = "lose",
        /// A keep-alive from `peer` is lost, which excuses nothing.
        LoseKeepalive = "lose-keepalive",
        /// The named timer expires.
        Timeout = "timeout",
        /// A switch finishes its check with no error.
        Check = "check",
        /// A switch finishes its check with the named error.
        Error = "error",
        /// A destination's upper layer takes the burst.
        Accept = "accept",
        /// The same, and asks for that to be confirmed.
        Confirm = "confirm",
        /// An unannounced burst ends.
        End = "end",
        /// An upper layer gives the burst up.
        Close = "close",
        /// A mechanism's switch sends the named message to `peer`.
        #[doc(hidden)]
        Send = "send",
        /// A port decides a setup of the named class, and pre-empts `peer` if there is one.
        #[doc(hidden)]
        Decide = "decide",
        /// A port releases `peer`.
        #[doc(hidden)]
        Release = "release",
    }
}

/// One step of a run. Fields that do not apply to its kind are empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Choice {
    /// The instant at which it is taken.
    pub tick: u64,
    /// What happens.
    pub kind: ChoiceKind,
    /// Where.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub node: String,
    /// To which burst.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub burst: String,
    /// The message, timer, error or length.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// The other node concerned.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub peer: String,
    /// Which of the admissible wavelengths a switch takes, counted from 0.
    #[serde(default, skip_serializing_if = "is_first")]
    pub pick: u8,
    /// The rest is for models in which the step itself decides a setup.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) offset: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) length: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) port: Option<u8>,
    /// Absent if the setup is refused.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) wavelength: Option<u32>,
    /// How the classes stand when the setup comes.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) standing: String,
}

fn is_first(pick: &u8) -> bool {
    *pick == 0
}

impl Choice {
    /// A step with nothing filled in.
    #[doc(hidden)]
    pub fn blank(tick: u64, kind: ChoiceKind) -> Choice {
        Choice {
            tick,
            kind,
            node: String::new(),
            burst: String::new(),
            name: String::new(),
            peer: String::new(),
            pick: 0,
            offset: None,
            length: None,
            port: None,
            wavelength: None,
            standing: String::new(),
        }
    }
}

impl ChoiceKind {
    /// Whether traffic or a fault brings it about, rather than the protocol or the clock.
    pub fn is_external(self) -> bool {
        matches!(
            self,
            Self::Open | Self::Lose | Self::LoseKeepalive | Self::Error | Self::End | Self::Close
        )
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [node, burst, name, peer] =
            [&self.node, &self.burst, &self.name, &self.peer].map(|text| text.escape_debug());
        match self.kind {
            ChoiceKind::Wait => write!(f, "time passes"),
            ChoiceKind::Open => write!(f, "{node} opens {name} burst {burst} to {peer}"),
            ChoiceKind::Receive => write!(f, "{node} receives {name} for {burst} from {peer}"),
            ChoiceKind::Serve => write!(f, "{node} takes {name} for {burst} from its queue"),
            ChoiceKind::Lose => write!(f, "{name} for {burst} is lost between {peer} and {node}"),
            ChoiceKind::LoseKeepalive => {
                write!(f, "{name} for {burst} is lost between {peer} and {node}, with no excuse")
            }
            ChoiceKind::Timeout => write!(f, "{node}'s {name} for {burst} expires"),
            ChoiceKind::Check => write!(f, "{node} finishes checking {burst}"),
            ChoiceKind::Error => write!(f, "{node}'s check of {burst} fails with {name}"),
            ChoiceKind::Accept => write!(f, "{node} accepts {burst}"),
            ChoiceKind::Confirm => write!(f, "{node} accepts and confirms {burst}"),
            ChoiceKind::End => write!(f, "{node} ends {burst}"),
            ChoiceKind::Close => write!(f, "{node} closes {burst}"),
            ChoiceKind::Send => write!(f, "{node} sends {name} for {burst} to {peer}"),
            ChoiceKind::Decide => write!(f, "{node} decides burst {burst} of {name}"),
            ChoiceKind::Release => write!(f, "{node} releases {peer}"),
        }?;
        if let Some(offset) = self.offset {
            write!(f, " at offset {offset}")?;
        }
        if let Some(length) = self.length {
            write!(f, " and of length {length}")?;
        }
        if let Some(wavelength) = self.wavelength {
            write!(f, ", and gives it wavelength {wavelength}")?;
        }
        if let Some(route @ 1..) = self.port {
            write!(f, " on deflection route {route}")?;
        }
        if self.pick > 0 {
            write!(f, ", taking free wavelength number {}", self.pick + 1)?;
        }
        Ok(())
    }
}
