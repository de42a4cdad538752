//! What can happen next.
//!
//! Whatever is due at an instant must happen before time moves, in any order. Whatever is optional
//! may happen at any instant, between any two of those.

use super::Plan;
use crate::World;
use crate::fact::At;
use crate::world::{Lane, Letter, Small};
use burstcheck_spec::TimerId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    /// Time advances to the next instant at which anything else can happen.
    Tick,
    /// A letter reaches its node, or its turn in the node's queue.
    Deliver {
        position: u8,
    },
    Lose {
        position: u8,
        excused: bool,
    },
    Timeout {
        at: At,
        timer: TimerId,
    },
    /// A switch has processed a setup, with this error code.
    Checked {
        at: At,
        code: u8,
    },
    /// A destination's upper layer takes the burst.
    Accept {
        at: At,
        confirm: bool,
    },
    Open {
        route: u8,
        /// A position among the plan's lengths.
        length: u8,
    },
    /// An unannounced burst comes to its natural end.
    End {
        slot: u8,
    },
    /// An upper layer gives a burst up.
    Close {
        at: At,
    },
}

impl Plan {
    /// Offers every move, in an order that depends on the world alone.
    #[inline]
    pub(crate) fn moves(&self, world: &World, mut offer: impl FnMut(Move)) {
        let (urgent, optional) = self.events(world, &mut offer);
        // Time may pass idly while the network waits for something optional.
        if !urgent && (optional || self.is_changed_by_time(world)) {
            offer(Move::Tick);
        }
    }

    #[inline]
    pub(super) fn is_changed_by_time(&self, world: &World) -> bool {
        is_counting(world)
            || world.services.iter().any(|one| one.dark_for.is_some() || one.freed_in.is_some())
            || self.watch.is_counting(world)
    }

    /// Offers every move but the tick. Returns whether any must happen now, and whether any may.
    #[inline]
    pub(crate) fn events(&self, world: &World, offer: &mut impl FnMut(Move)) -> (bool, bool) {
        let mut any = false;
        let mut offer = |what| {
            any = true;
            offer(what);
        };
        let urgent = self.arrivals(world, &mut offer) | self.expiries(world, &mut offer);
        self.upper_layers(world, &mut offer);
        (urgent, any)
    }

    /// Whether time cannot pass while a move is on offer.
    #[inline]
    pub(super) fn is_urgent(&self, world: &World, what: Move) -> bool {
        match what {
            Move::Deliver { position } => {
                let letter = &world.letters[usize::from(position)];
                letter.lane() == Lane::Queue || letter.age >= self.latest
            }
            Move::Timeout { .. } | Move::Checked { .. } | Move::Accept { .. } => true,
            Move::Lose { .. } | Move::Open { .. } | Move::End { .. } | Move::Close { .. } => false,
            Move::Tick => false,
        }
    }

    #[inline]
    fn arrivals(&self, world: &World, offer: &mut impl FnMut(Move)) -> bool {
        let (mail, mut urgent) = (world.mail(), false);
        for (index, letter) in mail.iter().enumerate() {
            let position = index as u8;
            if letter.lane() == Lane::Queue {
                if !self.must_wait(world, letter, &mail[..index]) {
                    urgent = true;
                    offer(Move::Deliver { position });
                }
            } else if letter.age >= self.t_link
                && (index == 0 || mail[index - 1].line_key() != letter.line_key())
            {
                urgent |= letter.age >= self.latest;
                offer(Move::Deliver { position });
                if world.totals.losses > 0 {
                    offer(Move::Lose { position, excused: true });
                }
                if world.totals.keepalive_losses > 0 && self.keepalive == Some(letter.message) {
                    offer(Move::Lose { position, excused: false });
                }
            }
        }
        urgent
    }

    /// Under queueing a setup waits for the processor and for earlier setups. Any other message
    /// waits only behind those of its own burst.
    pub(super) fn must_wait(&self, world: &World, letter: &Letter, ahead: &[Letter]) -> bool {
        let mut queue =
            ahead.iter().filter(|other| other.lane() == Lane::Queue && other.depth == letter.depth);
        let is_setup = self.is_setup(world, letter);
        let busy =
            || (0..world.slots).any(|slot| world.place(slot, letter.depth).clocks.answer.is_some());
        (is_setup && busy())
            || queue
                .any(|other| other.slot == letter.slot || (is_setup && self.is_setup(world, other)))
    }

    #[inline]
    fn expiries(&self, world: &World, offer: &mut impl FnMut(Move)) -> bool {
        let mut urgent = false;
        for slot in 0..world.slots {
            for (depth, place) in (0..).zip(world.places_of(slot)) {
                let (at, clocks) = (At { slot, depth }, &place.clocks);
                if !clocks.any_due() {
                    continue;
                }
                urgent = true;
                if clocks.answer == Small::ZERO && depth + 1 == world.depths {
                    offer(Move::Accept { at, confirm: false });
                    if self.confirms {
                        offer(Move::Accept { at, confirm: true });
                    }
                } else if clocks.answer == Small::ZERO {
                    let codes =
                        if world.totals.errors > 0 { self.protocol.error_codes().len() } else { 1 };
                    (0..codes as u8).for_each(|code| offer(Move::Checked { at, code }));
                }
                for (timer, _) in (0..).zip(clocks.timers).filter(|(_, left)| *left == Small::ZERO)
                {
                    offer(Move::Timeout { at, timer: TimerId(timer) });
                }
            }
        }
        urgent
    }

    #[inline]
    fn upper_layers(&self, world: &World, offer: &mut impl FnMut(Move)) {
        for slot in 0..world.slots {
            let burst = world.burst(slot);
            // Closing an unannounced burst is the same as ending it, with an excuse it does not need.
            if burst.is_endless() {
                offer(Move::End { slot });
            } else if world.totals.closes > 0 && burst.is_open() {
                offer(Move::Close { at: At { slot, depth: 0 } });
            }
            let depth = world.depths - 1;
            if world.totals.closes > 0 && world.place(slot, depth).memory.is_live() {
                offer(Move::Close { at: At { slot, depth } });
            }
        }
        if world.totals.bursts > 0 && (0..world.slots).any(|slot| !world.burst(slot).is_used()) {
            for route in 0..self.routes.len() as u8 {
                (0..self.lengths.len() as u8)
                    .for_each(|length| offer(Move::Open { route, length }));
            }
        }
    }
}

/// Whether the passing of time would change anything but the deadlines of the service and of
/// a file's own properties.
#[inline]
pub(crate) fn is_counting(world: &World) -> bool {
    world.letter_count > 0
        || world.bursts.iter().any(|burst| burst.light.is_some() || burst.deadline.is_some())
        || world
            .all_places()
            .iter()
            .any(|place| !place.clocks.is_still() || place.hold.is_counting())
}
