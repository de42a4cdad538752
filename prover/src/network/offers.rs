//! What can happen next, and when.

use super::Plan;
use super::world::{Letter, World};
use crate::time::Number;
use burstcheck_models::parts::{At, Lane};
use burstcheck_spec::TimerId;

/// Something that happens to one burst at one node, and takes no time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move<V> {
    /// The first letter on a lane arrives, or has its turn in the node's queue.
    Receive(Lane),
    Lose {
        lane: Lane,
        is_excused: bool,
    },
    Timeout(TimerId),
    /// A switch has processed a setup, with this error code.
    Checked(u8),
    /// A destination's upper layer takes the burst.
    Accept {
        confirms: bool,
    },
    /// With no `length`, any above 0 may be announced, and the caller must choose.
    Open {
        route: u8,
        length: Option<V>,
    },
    /// An unannounced burst comes to its natural end.
    End,
    /// An upper layer gives a burst up.
    Close,
}

impl<V> Move<V> {
    /// The same move, with its length in other terms.
    pub(crate) fn map<W>(self, map: impl FnOnce(V) -> W) -> Move<W> {
        match self {
            Move::Receive(lane) => Move::Receive(lane),
            Move::Lose { lane, is_excused } => Move::Lose { lane, is_excused },
            Move::Timeout(timer) => Move::Timeout(timer),
            Move::Checked(code) => Move::Checked(code),
            Move::Accept { confirms } => Move::Accept { confirms },
            Move::Open { route, length } => Move::Open { route, length: length.map(map) },
            Move::End => Move::End,
            Move::Close => Move::Close,
        }
    }
}

/// How long from now a move can be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum When<V> {
    At(V),
    /// No later than this, and no more than the jitter sooner.
    By(V),
    /// At any time, or never.
    Freely,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Offer<V> {
    pub(crate) at: At,
    pub(crate) what: Move<V>,
    pub(crate) when: When<V>,
}

impl<V: Number> Offer<V> {
    /// How long time may pass before this move, or another for the same cause, is made.
    pub(crate) fn deadline(&self) -> Option<V> {
        match self.when {
            When::At(due) | When::By(due) => Some(due),
            When::Freely => None,
        }
    }

    /// The route of the burst that it concerns.
    pub(crate) fn route(&self, world: &World<V>) -> u8 {
        match self.what {
            Move::Open { route, .. } => route,
            _ => world.burst(self.at.slot).route,
        }
    }
}

impl<V: Number> Plan<V> {
    /// Every move, in an order that depends on the world alone. Those with one cause are together.
    pub(crate) fn offers(&self, world: &World<V>) -> Vec<Offer<V>> {
        let mut offers = Vec::with_capacity(32);
        let mut offer = |at, what, when| offers.push(Offer { at, what, when });
        self.arrivals(world, &mut offer);
        self.expiries(world, &mut offer);
        self.upper_layers(world, &mut offer);
        offers
    }

    fn arrivals(&self, world: &World<V>, offer: &mut impl FnMut(At, Move<V>, When<V>)) {
        for (position, letter) in world.mail.iter().enumerate() {
            let (ahead, lane) = (&world.mail[..position], letter.lane);
            if lane == Lane::Queue {
                if !self.must_wait(world, letter, ahead) {
                    offer(letter.to, Move::Receive(lane), When::At(V::ZERO));
                }
            } else if ahead.last().is_none_or(|other| other.line() != letter.line()) {
                let is_punctual = self.delays.jitter == V::ZERO;
                let when =
                    if is_punctual { When::At(letter.clock) } else { When::By(letter.clock) };
                offer(letter.to, Move::Receive(lane), when);
                if world.budgets.losses > 0 {
                    offer(letter.to, Move::Lose { lane, is_excused: true }, when);
                }
                let is_keepalive = self.shape.keepalive == Some(letter.message.0);
                if world.budgets.keepalive_losses > 0 && is_keepalive {
                    offer(letter.to, Move::Lose { lane, is_excused: false }, when);
                }
            }
        }
    }

    /// Under queueing a setup waits for the processor and for earlier setups. Any other message
    /// waits only behind those of its own burst.
    pub(super) fn must_wait(
        &self,
        world: &World<V>,
        letter: &Letter<V>,
        ahead: &[Letter<V>],
    ) -> bool {
        let depth = letter.to.depth;
        let is_setup = |letter: &Letter<V>| {
            let role = self.route_of(world, letter.to.slot).role(depth);
            self.shape.needs_processor(role, letter.message.0)
        };
        let is_busy = || world.slots().any(|slot| world.place(At { slot, depth }).answer.is_some());
        let mut queue =
            ahead.iter().filter(|other| other.lane == Lane::Queue && other.to.depth == depth);
        (is_setup(letter) && is_busy())
            || queue.any(|other| other.to == letter.to || (is_setup(letter) && is_setup(other)))
    }

    fn expiries(&self, world: &World<V>, offer: &mut impl FnMut(At, Move<V>, When<V>)) {
        let all_codes = self.shape.protocol.error_codes().len() as u8;
        let codes = if world.budgets.errors > 0 { all_codes } else { 1 };
        for (at, place) in world.live_places() {
            let answer = When::At(place.answer);
            if place.answer.is_some() && at.depth + 1 == world.depths {
                offer(at, Move::Accept { confirms: false }, answer);
                if self.shape.confirms {
                    offer(at, Move::Accept { confirms: true }, answer);
                }
            } else if place.answer.is_some() {
                (0..codes).for_each(|code| offer(at, Move::Checked(code), answer));
            }
            for (timer, left) in (0..).zip(place.timers).filter(|(_, left)| left.is_some()) {
                offer(at, Move::Timeout(TimerId(timer)), When::At(left));
            }
        }
    }

    fn upper_layers(&self, world: &World<V>, offer: &mut impl FnMut(At, Move<V>, When<V>)) {
        let may_close = world.budgets.closes > 0;
        for slot in world.slots() {
            let source = At { slot, depth: 0 };
            if world.burst(slot).is_endless() {
                offer(source, Move::End, When::Freely);
            } else if may_close && world.burst(slot).is_open {
                offer(source, Move::Close, When::Freely);
            }
            let destination = At { slot, depth: world.depths - 1 };
            if may_close && world.place(destination).is_live() {
                offer(destination, Move::Close, When::Freely);
            }
        }
        let free = world.slots().find(|&slot| !world.burst(slot).is_used);
        let Some(slot) = free.filter(|_| world.budgets.bursts > 0) else { return };
        let lengths = (self.delays.lengths.iter().copied().map(Some))
            .chain(self.delays.any_length.then_some(None))
            .chain(self.delays.unannounced.then_some(Some(V::NONE)));
        for route in 0..self.shape.routes.len() as u8 {
            for length in lengths.clone() {
                offer(At { slot, depth: 0 }, Move::Open { route, length }, When::Freely);
            }
        }
    }
}
