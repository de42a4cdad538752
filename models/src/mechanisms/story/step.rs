//! Actions by name, as a trace file keeps them.

use super::Story;
use super::words::name_of;
use crate::mechanisms::admission::Decision;
use crate::mechanisms::{Action, Move};
use burstcheck_spec::named_enum;
use serde::{Deserialize, Serialize};
use std::fmt;

named_enum! {
    enum StepKind: "kind of step" {
        Wait = "wait",
        Open = "open",
        Send = "send",
        Receive = "receive",
        Lose = "lose",
    }
}

/// One step of a run. Fields that do not apply to its kind are empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// The instant at which it is taken.
    pub tick: u64,
    kind: StepKind,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    node: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    burst: String,
    /// The message or length.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    peer: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    offset: Option<u8>,
    /// What a setup is given. One that is refused has neither.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    port: Option<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    wavelength: Option<u8>,
}

impl Story<'_> {
    pub(super) fn step(&self, action: Action) -> Step {
        let (node, burst, name, peer, offset, port, wavelength) = Default::default();
        let (tick, kind) = (self.now(), StepKind::Wait);
        let blank = Step { tick, kind, node, burst, name, peer, offset, port, wavelength };
        let node = |node: u8| self.narrator.node(node).to_owned();
        let letter = |kind, position: u8| {
            let letter = self.state.mail()[usize::from(position)];
            let [from, to] = [letter.from, letter.to].map(node);
            let (node, peer) = if kind == StepKind::Send { (from, to) } else { (to, from) };
            let (burst, name) = (self.narrator.burst(letter.slot).into(), name_of(&letter).into());
            Step { kind, node, peer, burst, name, ..blank.clone() }
        };
        let decided = |step: Step, decision| match decision {
            Decision::Take { port, wavelength } => {
                Step { port: Some(port), wavelength: Some(wavelength), ..step }
            }
            Decision::Refuse => step,
        };
        match action.0 {
            Move::Tick => blank,
            Move::Open(opening, decision) => {
                let step = Step {
                    kind: StepKind::Open,
                    node: node(opening.source),
                    burst: self.narrator.next_burst(),
                    name: opening.length.to_string(),
                    peer: node(opening.destination),
                    offset: Some(opening.offset),
                    ..blank
                };
                decided(step, decision)
            }
            Move::Send { position } => letter(StepKind::Send, position),
            Move::Admit { position, decision } => {
                decided(letter(StepKind::Receive, position), decision)
            }
            Move::Deliver { position } => letter(StepKind::Receive, position),
            Move::Lose { position } => letter(StepKind::Lose, position),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [node, burst, name, peer] =
            [&self.node, &self.burst, &self.name, &self.peer].map(|text| text.escape_debug());
        match self.kind {
            StepKind::Wait => write!(f, "time passes"),
            StepKind::Open => write!(f, "{node} opens {name} burst {burst} to {peer}"),
            StepKind::Send => write!(f, "{node} sends {name} for {burst} to {peer}"),
            StepKind::Receive => write!(f, "{node} receives {name} for {burst} from {peer}"),
            StepKind::Lose => write!(f, "{name} for {burst} is lost between {peer} and {node}"),
        }?;
        if let Some(offset) = self.offset {
            write!(f, " at offset {offset}")?;
        }
        let decides =
            self.kind == StepKind::Open || (self.kind == StepKind::Receive && self.name == "Setup");
        match self.port.zip(self.wavelength) {
            Some((0, wavelength)) => write!(f, ", and gives it wavelength {wavelength}"),
            Some((route, wavelength)) => {
                write!(f, ", and gives it wavelength {wavelength} on deflection route {route}")
            }
            None if decides => write!(f, ", and refuses it"),
            None => Ok(()),
        }
    }
}
