//! What each node can do in what is left of an instant.

use super::footprint::Footprint;
use crate::World;
use crate::fact::At;
use crate::network::{Move, Plan};
use crate::world::{Lane, MAX_SLOTS};
use burstcheck_spec::MAX_TIMERS;

/// A move, and what can be said of it without taking it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub(super) what: Move,
    pub(super) at: At,
    /// Names it, with `at`, for as long as its node does nothing else. Alternatives may share one.
    pub(super) kind: u16,
    /// Whether it is sure to touch its burst's monitors.
    pub(super) is_monitored: bool,
}

/// In each mask there is a bit for each depth.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Agenda {
    /// The nodes that have an offer.
    pub(super) busy: u16,
    /// Those that must move before time can pass.
    pub(super) urgent: u16,
    /// For each slot, the nodes that may yet take a step for its burst.
    involved: [u16; MAX_SLOTS],
}

const _: () = assert!(MAX_TIMERS <= 6);

impl Offer {
    #[inline]
    fn of(plan: &Plan, world: &World, what: Move) -> Offer {
        let of_letter = |position: u8, first: u8| {
            let lane = world.letters[usize::from(position)].lane();
            (plan.recipient(world, position), first + lane as u8)
        };
        let source = |slot| At { slot, depth: 0 };
        let ((at, kind), is_monitored) = match what {
            Move::Deliver { position } => (of_letter(position, 0), false),
            Move::Lose { position, excused } => (of_letter(position, 3), excused),
            Move::Checked { at, code: 0 } => ((at, 5), false),
            Move::Checked { at, .. } | Move::Accept { at, .. } => ((at, 6), true),
            Move::End { slot } => ((source(slot), 7), true),
            Move::Close { at } => ((at, 8), true),
            Move::Open { .. } => ((source(0), 9), false),
            Move::Timeout { at, timer } => ((at, 10 + timer.0), false),
            Move::Tick => unreachable!("a tick is no node's move"),
        };
        Offer { what, at, kind: 1 << kind, is_monitored }
    }

    /// What it is sure to touch.
    #[inline]
    pub(super) fn least_footprint(&self) -> Footprint {
        Footprint { monitors: u8::from(self.is_monitored) << self.at.slot, ..Footprint::default() }
    }
}

impl Agenda {
    /// Also appends the offers. Unless `with_every_code`, one error stands for all that are alike.
    #[inline]
    pub(super) fn of(
        plan: &Plan,
        world: &World,
        with_every_code: bool,
        offers: &mut Vec<Offer>,
    ) -> Agenda {
        let mut agenda = Agenda::default();
        plan.events(world, &mut |what| {
            if matches!(what, Move::Checked { code: 2.., .. })
                && plan.errors_are_alike
                && !with_every_code
            {
                return;
            }
            let offer = *offers.push_mut(Offer::of(plan, world, what));
            let node = 1 << offer.at.depth;
            agenda.busy |= node;
            if plan.is_urgent(world, what) {
                agenda.urgent |= node;
            }
            if !matches!(what, Move::Open { .. }) {
                agenda.involved[usize::from(offer.at.slot)] |= node;
            }
        });
        // A letter that stands behind another is not on offer yet.
        for (position, letter) in (0..).zip(world.mail()) {
            if letter.age >= plan.t_link || letter.lane() == Lane::Queue {
                let depth = plan.recipient(world, position).depth;
                agenda.involved[usize::from(letter.slot)] |= 1 << depth;
            }
        }
        agenda
    }

    /// Whether a step at `depth` commutes with all that other nodes may yet do in this instant.
    #[inline]
    pub(super) fn is_independent(
        &self,
        world: &World,
        depth: u8,
        footprint: Footprint,
        watches_holds: bool,
    ) -> bool {
        let Footprint { monitors, reserved, freed } = footprint;
        let shared = if watches_holds { monitors | reserved | freed } else { monitors };
        let is_clear = |slot: u8| {
            let others = self.involved[usize::from(slot)] & !(1 << depth);
            let has = |bits: u8| bits >> slot & 1 == 1;
            others == 0 || !(has(shared) || has(reserved) && others >> depth != 0)
        };
        (0..world.slots).all(is_clear) && !self.may_be_left_alone(world, depth, monitors)
    }

    /// Some witnesses are marked only for a burst that is alone, so its step may wait for that.
    #[inline]
    fn may_be_left_alone(&self, world: &World, depth: u8, bursts: u8) -> bool {
        let others = || world.used_slots().filter(|slot| bursts >> slot & 1 == 0);
        bursts != 0
            && others().all(|slot| self.may_go(world, slot))
            && others().any(|slot| self.involved[usize::from(slot)] != 1 << depth)
    }

    /// Whether nothing may be left of a burst by the end of the instant.
    #[inline]
    fn may_go(&self, world: &World, slot: u8) -> bool {
        let mut places = world.places_of(slot).iter();
        self.involved[usize::from(slot)] != 0
            && places.all(|place| place.clocks.light.iter().all(|cell| !cell.is_some()))
            && world
                .mail()
                .iter()
                .all(|letter| letter.slot != slot || letter.age > 0 || letter.lane() == Lane::Queue)
    }

    /// Whether what others do may give a node a move that it lacks: a freed slot lets a burst open.
    #[inline]
    pub(super) fn may_gain_a_move(&self, world: &World, depth: u8) -> bool {
        depth == 0
            && world.totals.bursts > 0
            && world.used_slots().count() == usize::from(world.slots)
            && world.used_slots().any(|slot| self.may_go(world, slot))
    }
}
