//! Actions by name, so that a saved run still has meaning after its protocol is edited.

use super::Story;
use crate::Action;
use crate::fact::At;
use crate::network::Move;
use crate::world::Lane;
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
}

fn is_first(pick: &u8) -> bool {
    *pick == 0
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

impl Story<'_> {
    pub(super) fn choice(&self, action: Action) -> Choice {
        let (plan, world, none) = (self.network.plan(), &self.world, String::new);
        let blank = |kind| Choice {
            tick: self.now(),
            kind,
            node: none(),
            burst: none(),
            name: none(),
            peer: none(),
            pick: action.pick,
        };
        let of = |kind, at: At| Choice {
            node: self.narrator.node(at),
            burst: self.narrator.burst(at.slot).to_owned(),
            ..blank(kind)
        };
        let letter = |kind, position: u8| {
            let (at, letter) =
                (plan.recipient(world, position), world.mail()[usize::from(position)]);
            let kind = if letter.lane() == Lane::Queue { ChoiceKind::Serve } else { kind };
            let name = plan.protocol.messages()[usize::from(letter.message)].name.clone();
            Choice { name, peer: self.narrator.sender(at, letter.lane()), ..of(kind, at) }
        };
        match action.what {
            Move::Tick => blank(ChoiceKind::Wait),
            Move::Open { route, length } => {
                let route = plan.route(route);
                let [node, peer] = [0, route.exit].map(|depth| plan.node_name(route.node(depth)));
                Choice {
                    node,
                    peer,
                    burst: self.narrator.next_burst(),
                    name: length.to_string(),
                    ..blank(ChoiceKind::Open)
                }
            }
            Move::Deliver { position } => letter(ChoiceKind::Receive, position),
            Move::Lose { position, excused: true } => letter(ChoiceKind::Lose, position),
            Move::Lose { position, excused: false } => letter(ChoiceKind::LoseKeepalive, position),
            Move::Timeout { at, timer } => {
                let name = plan.machine_at(world, at).timers()[usize::from(timer.0)].clone();
                Choice { name, ..of(ChoiceKind::Timeout, at) }
            }
            Move::Checked { at, code: 0 } => of(ChoiceKind::Check, at),
            Move::Checked { at, code } => Choice {
                name: plan.protocol.error_codes()[usize::from(code)].clone(),
                ..of(ChoiceKind::Error, at)
            },
            Move::Accept { at, confirm: false } => of(ChoiceKind::Accept, at),
            Move::Accept { at, confirm: true } => of(ChoiceKind::Confirm, at),
            Move::End { slot } => of(ChoiceKind::End, At { slot, depth: 0 }),
            Move::Close { at } => of(ChoiceKind::Close, at),
        }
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
        }?;
        if self.pick > 0 {
            write!(f, ", taking free wavelength number {}", self.pick + 1)
        } else {
            Ok(())
        }
    }
}
