//! Actions by name, as a trace file keeps them.

use super::Story;
use super::words::name_of;
use crate::mechanisms::admission::Decision;
use crate::mechanisms::{Action, Move};
use crate::{Choice, ChoiceKind};

impl Story<'_> {
    pub(super) fn choice(&self, action: Action) -> Choice {
        let blank = Choice::blank(self.now(), ChoiceKind::Wait);
        let node = |node: u8| self.node(node).to_owned();
        let letter = |kind, position: u8| {
            let letter = self.state.mail()[usize::from(position)];
            let [from, to] = [letter.from, letter.to].map(node);
            let (node, peer) = if kind == ChoiceKind::Send { (from, to) } else { (to, from) };
            let (burst, name) = (self.burst(letter.slot).into(), name_of(&letter).into());
            Choice { kind, node, peer, burst, name, ..blank.clone() }
        };
        let decided = |step: Choice, decision| match decision {
            Decision::Take { port, wavelength } => {
                Choice { port: Some(port), wavelength: Some(wavelength.into()), ..step }
            }
            Decision::Refuse => step,
        };
        match action.0 {
            Move::Tick => blank,
            Move::Open(opening, decision) => {
                let step = Choice {
                    kind: ChoiceKind::Open,
                    node: node(opening.source),
                    burst: self.journal.next_burst(),
                    name: opening.length.to_string(),
                    peer: node(opening.destination),
                    offset: Some(opening.offset.into()),
                    ..blank
                };
                decided(step, decision)
            }
            Move::Send { position } => letter(ChoiceKind::Send, position),
            Move::Admit { position, decision } => {
                decided(letter(ChoiceKind::Receive, position), decision)
            }
            Move::Deliver { position } => letter(ChoiceKind::Receive, position),
            Move::Lose { position } => letter(ChoiceKind::Lose, position),
        }
    }
}
