//! The state: a flat block of bytes in which time is countdowns, and whatever is absent is zero.

use super::instance::{MAX_CORES, MAX_ORDER};
use crate::goal::Marks;
use crate::packing::{Packer, Unpacker, most_bytes};
use crate::world::Small;
use burstcheck_search::Pack;
use bytemuck::{Pod, Zeroable, bytes_of, cast_mut, cast_ref};
use std::hash::{Hash, Hasher};

pub(super) const MAX_BURSTS: usize = 3;
const MAX_HOPS: usize = (MAX_CORES + 2 + MAX_ORDER) as usize;
const MAX_MAIL: usize = 16;
pub(super) const MAX_LENGTH: usize = 7;

/// The state of a [`Network`](super::Network).
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct State {
    pub(super) totals: Totals,
    /// In order of opening. A burst's position here is its slot.
    bursts: [Burst; MAX_BURSTS],
    letters: [Letter; MAX_MAIL],
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Totals {
    /// The witnesses that the latest step showed, and the properties that it violated.
    pub(super) shown: Marks,
    pub(super) broken: Marks,
    /// The budgets left.
    pub(super) unopened: u8,
    pub(super) losses: u8,
    pub(super) errors: u8,
    /// The bursts and letters present.
    pub(super) open: u8,
    letters: u8,
    pub(super) overflowed: u8,
    padding: [u8; 2],
}

/// A wavelength to or from a neighbour. With no peer it is an add or drop port, and never shared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Channel {
    pub(super) peer: Small,
    pub(super) wavelength: u8,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Burst {
    pub(super) destination: u8,
    pub(super) length: u8,
    /// The ticks of its light that its destination has taken.
    pub(super) received: u8,
    pub(super) past: Past,
    pub(super) light: [Slice; MAX_LENGTH],
    /// The switches that its setup has reached, from the source on. A position here is a hop.
    pub(super) visits: [Visit; MAX_HOPS],
}

/// One tick's worth of light, on its way into a switch.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Slice {
    pub(super) node: Small,
    pub(super) input: Channel,
    pub(super) arrives_in: u8,
}

/// What one switch has of one burst.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Visit {
    pub(super) node: Small,
    pub(super) input: Channel,
    pub(super) output: Channel,
    /// The time until the switch could first have a cross-connect ready, had it accepted.
    pub(super) lead: u8,
    pub(super) past: Past,
    pub(super) hold: Hold,
    /// Its cross-connect, once that has begun to be configured.
    pub(super) ready_in: Small,
}

/// A reservation. One whose `end` is zero has failed to expire.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Hold {
    pub(super) from: u8,
    pub(super) end: Small,
    /// When its cross-connect will begin to be configured.
    pub(super) starts_in: Small,
}

/// What has happened to a burst, as a whole or at one switch.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Past(u8);

/// At one switch.
impl Past {
    pub(super) const REFUSED: Past = Past(1);
    pub(super) const PREEMPTED: Past = Past(2);
    pub(super) const DROPPED: Past = Past(Past::REFUSED.0 | Past::PREEMPTED.0);
    pub(super) const CANCELLED: Past = Past(4);
    /// The switch has sent or forwarded feedback.
    pub(super) const TOLD: Past = Past(8);
    pub(super) const FAULT: Past = Past(16);
    pub(super) const SUCCESS: Past = Past(32);
    pub(super) const UPDATED: Past = Past(Past::FAULT.0 | Past::SUCCESS.0);
}

/// As a whole. Only the properties and witnesses read these.
impl Past {
    pub(super) const LOST_SETUP: Past = Past(1);
    pub(super) const LOST_CANCELLATION: Past = Past(2);
    pub(super) const LOST_FEEDBACK: Past = Past(64);
    pub(super) const LOST_MESSAGE: Past =
        Past(Past::LOST_SETUP.0 | Past::LOST_CANCELLATION.0 | Past::LOST_FEEDBACK.0);
    pub(super) const ACKED: Past = Past(4);
    pub(super) const NACKED: Past = Past(8);
    pub(super) const CROSSED: Past = Past(16);
    pub(super) const OVER: Past = Past(32);
}

impl Past {
    /// Whether any part of `what` has happened.
    pub(super) fn has(self, what: Past) -> bool {
        self.0 & what.0 != 0
    }

    pub(super) fn add(&mut self, what: Past) {
        self.0 |= what.0;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Kind(u8);

impl Kind {
    pub(super) const SETUP: Kind = Kind(0);
    pub(super) const CANCEL: Kind = Kind(1);
    pub(super) const ACK: Kind = Kind(2);
    pub(super) const NACK: Kind = Kind(3);
}

/// A message, at its sender until `leaves_in` is absent, and then on the link.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Letter {
    pub(super) leaves_in: Small,
    pub(super) from: u8,
    pub(super) to: u8,
    pub(super) arrives_in: u8,
    pub(super) kind: Kind,
    pub(super) slot: u8,
    /// Its recipient's.
    pub(super) hop: u8,
    /// A setup's wavelength, and the offset left when it arrives.
    pub(super) wavelength: u8,
    pub(super) offset: u8,
    /// How often a NACK has been marked. Nodes see only whether it has been.
    pub(super) marks: u8,
}

/// One burst at one switch of its route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct At {
    pub(super) slot: u8,
    pub(super) hop: u8,
}

impl Hold {
    pub(super) fn new(from: u8, end: u8, starts_in: u8) -> Hold {
        Hold { from, end: Small::of(end), starts_in: Small::of(starts_in) }
    }

    pub(super) fn is_held(self) -> bool {
        self.end.is_some()
    }
}

impl Visit {
    pub(super) fn new(node: u8, input: Channel) -> Visit {
        Visit { node: Small::of(node), input, ..Visit::default() }
    }

    pub(super) fn node(&self) -> u8 {
        self.node.get().expect("a switch that the setup has reached")
    }
}

impl Channel {
    pub(super) fn new(peer: u8, wavelength: u8) -> Channel {
        Channel { peer: Small::of(peer), wavelength }
    }

    pub(super) fn is_shared_with(self, other: Channel) -> bool {
        self.peer.is_some() && self == other
    }
}

impl Burst {
    pub(super) fn route(&self) -> &[Visit] {
        let reached = self.visits.iter().take_while(|visit| visit.node.is_some()).count();
        &self.visits[..reached]
    }

    /// Whether its first bit has gone beyond the switch at `hop`, and not been dropped.
    pub(super) fn has_passed(&self, hop: u8) -> bool {
        let beyond = |visit: &Visit| visit.node == self.light[0].node;
        self.received > 0 || self.route()[usize::from(hop) + 1..].iter().any(beyond)
    }

    /// The first hop at which it was pre-empted.
    pub(super) fn preempted_at(&self) -> Option<u8> {
        self.route().iter().position(|visit| visit.past.has(Past::PREEMPTED)).map(|hop| hop as u8)
    }
}

impl State {
    pub(super) fn empty() -> State {
        State::zeroed()
    }

    /// Whether anything of any burst remains.
    pub fn has_bursts(&self) -> bool {
        self.totals.open > 0
    }

    pub(super) fn bursts(&self) -> &[Burst] {
        &self.bursts[..usize::from(self.totals.open)]
    }

    pub(super) fn burst(&self, slot: u8) -> &Burst {
        &self.bursts[usize::from(slot)]
    }

    pub(super) fn burst_mut(&mut self, slot: u8) -> &mut Burst {
        &mut self.bursts[usize::from(slot)]
    }

    pub(super) fn visit(&self, at: At) -> &Visit {
        &self.burst(at.slot).visits[usize::from(at.hop)]
    }

    pub(super) fn visit_mut(&mut self, at: At) -> &mut Visit {
        &mut self.burst_mut(at.slot).visits[usize::from(at.hop)]
    }

    /// Where a burst's setup passed `node`, if it did.
    pub(super) fn find(&self, slot: u8, node: u8) -> Option<At> {
        let hop = self.burst(slot).route().iter().position(|visit| visit.node() == node)?;
        Some(At { slot, hop: hop as u8 })
    }

    /// What `node` has of each burst.
    pub(super) fn visits_to(&self, node: u8) -> impl Iterator<Item = (At, &Visit)> {
        let found = (0..self.totals.open).filter_map(move |slot| self.find(slot, node));
        found.map(|at| (at, self.visit(at)))
    }

    /// Forgets a burst that has no letters, and moves the later ones up.
    pub(super) fn remove_burst(&mut self, slot: u8) {
        self.bursts.copy_within(usize::from(slot) + 1.., usize::from(slot));
        self.bursts[MAX_BURSTS - 1] = Burst::zeroed();
        self.totals.open -= 1;
        self.mail_mut().iter_mut().for_each(|letter| letter.slot -= u8::from(letter.slot > slot));
    }

    pub(super) fn mail(&self) -> &[Letter] {
        &self.letters[..usize::from(self.totals.letters)]
    }

    pub(super) fn mail_mut(&mut self) -> &mut [Letter] {
        &mut self.letters[..usize::from(self.totals.letters)]
    }

    /// Returns whether there was room.
    pub(super) fn add_letter(&mut self, letter: Letter) -> bool {
        let Some(free) = self.letters.get_mut(usize::from(self.totals.letters)) else {
            return false;
        };
        *free = letter;
        self.totals.letters += 1;
        true
    }

    pub(super) fn remove_letter(&mut self, position: u8) -> Letter {
        let (position, letter) = (usize::from(position), self.letters[usize::from(position)]);
        self.letters.copy_within(position + 1.., position);
        self.letters[MAX_MAIL - 1] = Letter::default();
        self.totals.letters -= 1;
        letter
    }

    /// Gives equal situations equal bytes. The letters on one link keep their order.
    pub(super) fn sort_mail(&mut self) {
        self.mail_mut().sort_by_key(|letter| match letter.leaves_in.is_some() {
            true => bytemuck::cast(*letter),
            false => [0, letter.from, letter.to, 0, 0, 0, 0, 0, 0, 0],
        });
    }

    /// Whether a letter is due, and first on its link.
    pub(super) fn is_deliverable(&self, position: u8) -> bool {
        let (earlier, letter) =
            (&self.mail()[..usize::from(position)], &self.mail()[usize::from(position)]);
        let on_its_link = |other: &Letter| {
            !other.leaves_in.is_some() && (other.from, other.to) == (letter.from, letter.to)
        };
        on_its_link(letter) && letter.arrives_in == 0 && !earlier.iter().any(on_its_link)
    }

    /// Whether the passing of time would change anything.
    pub(super) fn is_counting(&self) -> bool {
        !self.mail().is_empty() || self.bursts().iter().any(|burst| !burst.past.has(Past::OVER))
    }
}

const GROUPS: usize = size_of::<State>() / size_of::<[u64; 4]>();
const _: () = assert!(GROUPS * most_bytes(4) <= Packer::ROOM);

impl Pack for State {
    fn pack(&self, out: &mut Vec<u8>) {
        let groups: &[[u64; 4]; GROUPS] = cast_ref(self);
        Packer::append(out, |packer| groups.iter().for_each(|&group| packer.group(group)));
    }

    fn unpack(bytes: &[u8]) -> State {
        let mut state = State::empty();
        let mut unpacker = Unpacker(bytes);
        let groups: &mut [[u64; 4]; GROUPS] = cast_mut(&mut state);
        groups.iter_mut().for_each(|group| unpacker.group(group));
        state
    }
}

impl PartialEq for State {
    fn eq(&self, other: &State) -> bool {
        bytes_of(self) == bytes_of(other)
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write(bytes_of(self));
    }
}
