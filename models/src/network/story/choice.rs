//! A network's actions by name.

use crate::fact::At;
use crate::network::Move;
use crate::world::Lane;
use crate::{Action, Choice, ChoiceKind, Story};

impl Story<'_> {
    pub(in crate::network) fn choice(&self, action: Action) -> Choice {
        let (plan, world) = (self.model.plan(), &self.state);
        let blank = |kind| Choice { pick: action.pick, ..Choice::blank(self.now(), kind) };
        let of = |kind, at: At| Choice {
            node: self.cast().node(at),
            burst: self.burst(at.slot).to_owned(),
            ..blank(kind)
        };
        let letter = |kind, position: u8| {
            let (at, letter) =
                (plan.recipient(world, position), world.mail()[usize::from(position)]);
            let kind = if letter.lane() == Lane::Queue { ChoiceKind::Serve } else { kind };
            let name = plan.protocol.messages()[usize::from(letter.message)].name.clone();
            Choice { name, peer: self.cast().sender(at, letter.lane()), ..of(kind, at) }
        };
        match action.what {
            Move::Tick => blank(ChoiceKind::Wait),
            Move::Open { route, length } => {
                let route = plan.route(route);
                let [node, peer] = [0, route.exit].map(|depth| plan.node_name(route.node(depth)));
                Choice {
                    node,
                    peer,
                    burst: self.journal.next_burst(),
                    name: plan.lengths[usize::from(length)].0.clone(),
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
