//! The state of the whole network.
//!
//! It is a flat block of bytes, so that a transition is one copy and no allocation. Time appears
//! only as countdowns, which keeps the state space finite. Whatever is absent, stopped or dark is
//! zero, so that equal situations are equal bytes and pack small.

#![allow(missing_docs)]

use crate::Property;
use crate::goal::Marks;
use crate::packing::{Packer, Unpacker, most_bytes};
use burstcheck_search::Pack;
use burstcheck_spec::{Instance, MAX_FIELDS, MAX_TIMERS, MAX_VARIABLES, StateId, Value};
use bytemuck::{Pod, Zeroable, cast, cast_mut, cast_slice};
use std::hash::{Hash, Hasher};

pub const MAX_SLOTS: usize = 6;
pub(crate) const MAX_PLACES: usize = 24;
pub(crate) const MAX_MAIL: usize = 24;
pub(crate) const MAX_LINK: usize = 3;
/// The bytes that a file's own properties may use to remember things. A multiple of [`GROUP`].
pub(crate) const MAX_CELLS: usize = 96;
/// The fields that a [`Letter`] holds. The rest are in its [`Tail`].
pub(crate) const HEAD_FIELDS: usize = 3;
const GROUP: usize = size_of::<[u64; 4]>();

/// A small number or nothing: 0 is nothing, and `n + 1` is `n`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Small(u8);

impl Small {
    pub(crate) const NONE: Small = Small(0);
    pub(crate) const ZERO: Small = Small(1);

    #[inline]
    pub(crate) fn of(number: u8) -> Small {
        Small(number + 1)
    }

    /// `None` if the value is too large to hold.
    #[inline]
    pub(crate) fn new(value: Value) -> Option<Small> {
        u8::try_from(value.0.wrapping_add(1)).ok().map(Small)
    }

    #[inline]
    pub(crate) fn value(self) -> Value {
        Value(u64::from(self.0).wrapping_sub(1))
    }

    #[inline]
    pub(crate) fn get(self) -> Option<u8> {
        self.0.checked_sub(1)
    }

    #[inline]
    pub(crate) fn is_some(self) -> bool {
        self.0 != 0
    }

    /// One tick passes. A countdown stays at zero once it gets there.
    #[inline]
    pub(crate) fn count_down(&mut self) {
        self.0 -= u8::from(self.0 > 1);
    }

    /// One tick passes for a deadline. Returns whether it has been missed, which also clears it.
    #[inline]
    pub(crate) fn lapses(&mut self) -> bool {
        let missed = *self == Small::ZERO;
        self.0 = self.0.saturating_sub(1);
        missed
    }

    /// Brings a deadline forward to `other`, if that is sooner.
    pub(crate) fn tighten(&mut self, other: Small) {
        if other.value() < self.value() {
            *self = other;
        }
    }
}

/// A wavelength on one of a node's outgoing links, or darkness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Channel(u8);

impl Channel {
    pub const DARK: Channel = Channel(0);

    #[inline]
    pub fn new(wavelength: u8, branch: u8) -> Channel {
        Channel(1 + 2 * wavelength + branch)
    }

    #[inline]
    pub fn is_some(self) -> bool {
        self.0 != 0
    }

    #[inline]
    pub fn wavelength(self) -> u8 {
        (self.0 - 1) / 2
    }

    #[inline]
    pub fn branch(self) -> u8 {
        (self.0 - 1) % 2
    }

    /// The same wavelength on the other link.
    #[inline]
    pub(crate) fn mirrored(self) -> Channel {
        if self.is_some() { Channel::new(self.wavelength(), self.branch() ^ 1) } else { self }
    }
}

/// One machine's state and variables for one burst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Memory {
    pub(crate) state: u8,
    pub(crate) variables: [Small; MAX_VARIABLES],
}

impl Memory {
    #[inline]
    pub(crate) fn is_live(&self) -> bool {
        self.state != 0
    }

    #[inline]
    pub(crate) fn instance(&self) -> Instance {
        Instance { state: StateId(self.state), variables: self.variables.map(Small::value) }
    }
}

/// A switch's reservation and cross-connect for one burst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Hold {
    /// Dark if nothing is reserved.
    pub(crate) output: Channel,
    /// The wavelength that the burst is expected on.
    pub(crate) input: Small,
    /// Ticks until the reservation ends, unless its length is unannounced.
    pub(crate) end: Small,
    /// Ticks until the cross-connect is finished, once it has been started.
    pub(crate) ready_in: Small,
    /// Ticks until configuration starts, if it has been ordered and has not.
    pub(crate) starts_in: Small,
    /// Ticks until the reservation begins.
    pub(crate) from: u8,
    /// 1 if another cross-connect has since been configured onto its output or input.
    pub(crate) disturbed: u8,
    /// Ticks within which a refusal downstream must free it.
    pub(crate) deadline: Small,
}

/// What counts down around one machine for one burst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Clocks {
    /// Until a switch has processed the setup, or a destination's upper layer answers.
    pub(crate) answer: Small,
    pub(crate) timers: [Small; MAX_TIMERS],
    /// The burst's light on the outgoing link, a tick of fibre to each cell.
    pub(crate) light: [Channel; MAX_LINK],
}

/// Everything about one burst at one depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(8))]
pub(crate) struct Place {
    pub(crate) memory: Memory,
    pub(crate) hold: Hold,
    pub(crate) clocks: Clocks,
}

/// A burst as its source's upper layer and the properties see it. All zero in a free slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(8))]
pub(crate) struct Burst {
    /// The constants below.
    flags: u8,
    pub(crate) route: u8,
    /// Ticks of light still to send, if announced.
    pub(crate) left: Small,
    /// What the source is lighting.
    pub(crate) light: Channel,
    /// 1 once a fault, refusal or close of its own allows it to be cut, 2 once that includes a loss.
    excuse: u8,
    /// Ticks within which a refusal must reach its source, while that is open.
    pub(crate) deadline: Small,
    /// Its announced length, if the source may try again.
    pub(crate) length: Small,
    /// Ticks until the light of earlier attempts has had time to reach the destination.
    pub(crate) stale_for: u8,
}

impl Burst {
    const USED: u8 = 1;
    /// Its last bit has yet to leave the source.
    const UNSENT: u8 = 2;
    /// The source has not yet completed, failed or been closed.
    const OPEN: u8 = 4;

    pub(crate) fn new(route: u8, left: Small) -> Burst {
        Burst { flags: Self::USED | Self::UNSENT | Self::OPEN, route, left, ..Burst::default() }
    }

    #[inline]
    pub(crate) fn is_used(&self) -> bool {
        self.flags != 0
    }

    #[inline]
    pub(crate) fn is_unsent(&self) -> bool {
        self.flags & Self::UNSENT != 0
    }

    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.flags & Self::OPEN != 0
    }

    /// Whether it is being sent, and only its upper layer knows for how long.
    #[inline]
    pub(crate) fn is_endless(&self) -> bool {
        self.light.is_some() && !self.left.is_some()
    }

    #[inline]
    pub(crate) fn is_excused(&self) -> bool {
        self.excuse != 0
    }

    #[inline]
    pub(crate) fn has_lost_a_message(&self) -> bool {
        self.excuse == 2
    }

    pub(crate) fn excuse(&mut self, by_loss: bool) {
        self.excuse = self.excuse.max(1 + u8::from(by_loss));
    }

    pub(crate) fn go_dark(&mut self) {
        (self.left, self.light) = (Small::NONE, Channel::DARK);
        self.flags &= !Self::UNSENT;
    }

    /// It is dark, unsent and blameless again.
    pub(crate) fn start_over(&mut self) {
        *self = Burst { length: self.length, ..Burst::new(self.route, self.length) };
    }

    pub(crate) fn finish(&mut self) {
        self.go_dark();
        self.flags &= !Self::OPEN;
        self.deadline = Small::NONE;
    }
}

/// What a burst's upper layers have heard, and what they are owed; see `network/service.rs`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(8))]
pub(crate) struct Service {
    pub(crate) source: SourceStage,
    pub(crate) destination: DestinationStage,
    /// 1 if the destination will not get all the light, while that matters.
    pub(crate) spoiled: u8,
    /// Ticks since the last bit left the source, while there has been no fault.
    pub(crate) dark_for: Small,
    /// Ticks within which a close must have reached the other end, and have freed every switch.
    pub(crate) heard_in: Small,
    pub(crate) freed_in: Small,
    pub(crate) earlier: Earlier,
}

/// What is left of a burst's earlier attempts; see `network/attempts.rs`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Earlier(u16);

impl Earlier {
    /// Below these is a bit for each depth.
    const SPOILED: u16 = 1 << 12;
    const STAGE: u32 = 13;

    /// Whether the machine at a depth works for an earlier attempt.
    #[inline]
    pub(crate) fn is_stale(self, depth: u8) -> bool {
        self.0 >> depth & 1 == 1
    }

    pub(crate) fn set_stale(&mut self, depth: u8, is_stale: bool) {
        self.0 = self.0 & !(1 << depth) | u16::from(is_stale) << depth;
    }

    /// As [`Service::spoiled`].
    pub(crate) fn is_spoiled(self) -> bool {
        self.0 & Self::SPOILED != 0
    }

    pub(crate) fn set_spoiled(&mut self, is_spoiled: bool) {
        self.0 = self.0 & !Self::SPOILED | if is_spoiled { Self::SPOILED } else { 0 };
    }

    /// As [`Service::destination`].
    pub(crate) fn destination(self) -> DestinationStage {
        DestinationStage((self.0 >> Self::STAGE) as u8)
    }

    pub(crate) fn set_destination(&mut self, stage: DestinationStage) {
        self.0 = self.0 & !(u16::MAX << Self::STAGE) | u16::from(stage.0) << Self::STAGE;
    }
}

/// What the source may still report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct SourceStage(u8);

impl SourceStage {
    /// Nothing more.
    pub(crate) const DONE: Self = Self(0);
    pub(crate) const SENDING: Self = Self(1);
    /// The burst has been refused, though the source may not know.
    pub(crate) const REFUSED: Self = Self(2);
    /// Its upper layer closed it before the last bit.
    pub(crate) const STOPPED: Self = Self(3);
}

/// What the destination's upper layer knows of a burst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct DestinationStage(u8);

impl DestinationStage {
    pub(crate) const UNAWARE: Self = Self(0);
    pub(crate) const OFFERED: Self = Self(1);
    pub(crate) const TAKEN: Self = Self(2);
    /// It has closed the burst before taking it, or after. It may yet be told of the end.
    pub(crate) const DECLINED: Self = Self(3);
    pub(crate) const CLOSED: Self = Self(4);
    pub(crate) const ENDED: Self = Self(5);

    /// Whether it is waiting to hear how the burst ends.
    pub(crate) fn is_waiting(self) -> bool {
        self == Self::OFFERED || self == Self::TAKEN
    }

    /// Once it has answered `Setup_Complete`.
    pub(crate) fn taken(self) -> Self {
        if self == Self::OFFERED { Self::TAKEN } else { self }
    }

    /// Once it has said `Close`.
    pub(crate) fn closed(self) -> Self {
        match self {
            Self::OFFERED => Self::DECLINED,
            Self::TAKEN => Self::CLOSED,
            other => other,
        }
    }
}

/// The lines in which a message can stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lane {
    Downstream,
    Upstream,
    /// Arrived from upstream, and waiting for the switch's processor.
    Queue,
}

/// A signalling message on its way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(8))]
pub(crate) struct Letter {
    /// The depth of its link's downstream end.
    pub(crate) depth: u8,
    /// Twice the [`Lane`], plus which of the links into that depth it is on.
    line: u8,
    pub(crate) slot: u8,
    pub(crate) message: u8,
    /// Ticks since it joined this lane.
    pub(crate) age: u8,
    fields: [Small; HEAD_FIELDS],
}

/// The part of a message that few protocols need, kept apart so that the others do not pay for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Tail {
    fields: [Small; MAX_FIELDS - HEAD_FIELDS],
    /// 1 if it belongs to an earlier attempt.
    stale: u8,
}

/// A letter with its tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Post {
    pub(crate) letter: Letter,
    tail: Tail,
}

impl Post {
    #[inline]
    pub(crate) fn new(slot: u8, message: u8, fields: [Small; MAX_FIELDS], is_stale: bool) -> Post {
        let [head, tail] = cast(fields);
        Post {
            letter: Letter { slot, message, fields: head, ..Letter::default() },
            tail: Tail { fields: tail, stale: is_stale.into() },
        }
    }

    /// The same message, just put on a line.
    #[inline]
    pub(crate) fn on(self, depth: u8, lane: Lane, link: u8) -> Post {
        Post {
            letter: Letter { depth, line: 2 * lane as u8 + link, age: 0, ..self.letter },
            ..self
        }
    }

    #[inline]
    pub(crate) fn fields(&self) -> [Small; MAX_FIELDS] {
        cast([self.letter.fields, self.tail.fields])
    }

    #[inline]
    pub(crate) fn is_stale(&self) -> bool {
        self.tail.stale == 1
    }
}

impl Letter {
    #[inline]
    pub(crate) fn lane(&self) -> Lane {
        match self.line / 2 {
            0 => Lane::Downstream,
            1 => Lane::Upstream,
            _ => Lane::Queue,
        }
    }

    /// Letters with one key are first in, first out.
    #[inline]
    pub(crate) fn line_key(&self) -> (u8, u8) {
        (self.depth, self.line)
    }
}

/// What remains of each budget, and what the step into this state showed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(8))]
pub(crate) struct Totals {
    pub(crate) bursts: u8,
    pub(crate) losses: u8,
    pub(crate) errors: u8,
    pub(crate) closes: u8,
    pub(crate) keepalive_losses: u8,
    /// A witness that the last step showed; see `witness.rs`.
    pub(crate) shown: u8,
    /// 1 if the last step did not fit in a `World`. Such a state is outside the model's boundary.
    pub(crate) overflowed: u8,
    spare: u8,
    /// The properties that the last step broke, and the file's `reachable` ones that it met.
    pub(crate) broken: Marks,
}

/// One state of a [`Network`](crate::Network).
#[derive(Clone, Copy, Debug, Eq)]
pub struct World {
    pub(crate) totals: Totals,
    pub(crate) bursts: [Burst; MAX_SLOTS],
    pub(crate) services: [Service; MAX_SLOTS],
    /// What the file's own properties remember; see `network/watch.rs`.
    pub(crate) cells: [u8; MAX_CELLS],
    /// `depths` for each slot.
    pub(crate) places: [Place; MAX_PLACES],
    /// In order of line, and of sending within a line.
    pub(crate) letters: [Letter; MAX_MAIL],
    /// That of each letter. They are all zero unless `has_tails`.
    tails: [Tail; MAX_MAIL],
    has_tails: bool,
    pub(crate) letter_count: u8,
    pub(crate) slots: u8,
    pub(crate) depths: u8,
    /// How many groups of cells are in use.
    groups: u8,
}

impl World {
    #[inline]
    pub(crate) fn empty(slots: u8, depths: u8, cells: usize, has_tails: bool) -> World {
        World {
            totals: Zeroable::zeroed(),
            bursts: Zeroable::zeroed(),
            services: Zeroable::zeroed(),
            cells: Zeroable::zeroed(),
            groups: cells.div_ceil(GROUP) as u8,
            places: Zeroable::zeroed(),
            letters: Zeroable::zeroed(),
            tails: Zeroable::zeroed(),
            has_tails,
            letter_count: 0,
            slots,
            depths,
        }
    }

    #[inline]
    pub(crate) fn burst(&self, slot: u8) -> &Burst {
        &self.bursts[usize::from(slot)]
    }

    #[inline]
    pub(crate) fn burst_mut(&mut self, slot: u8) -> &mut Burst {
        &mut self.bursts[usize::from(slot)]
    }

    /// Whether nothing is left of any burst.
    pub fn is_empty(&self) -> bool {
        self.used_slots().next().is_none()
    }

    /// Whether the last step broke a property or showed a witness.
    #[inline]
    pub(crate) fn is_marked(&self) -> bool {
        self.totals.broken.0 != 0 || self.totals.shown != 0
    }

    /// Those of a file's own properties stay, since the next step reads them.
    #[inline]
    pub(crate) fn forget_built_in_marks(&mut self) {
        self.totals.broken.0 &= u64::MAX << Property::ALL.len();
        self.totals.shown = 0;
    }

    /// The slots that hold a burst.
    #[inline]
    pub(crate) fn used_slots(&self) -> impl Iterator<Item = u8> + use<> {
        let used = self.bursts.map(|burst| burst.is_used());
        (0..self.slots).filter(move |&slot| used[usize::from(slot)])
    }

    #[inline]
    pub(crate) fn place(&self, slot: u8, depth: u8) -> &Place {
        &self.places[usize::from(slot * self.depths + depth)]
    }

    #[inline]
    pub(crate) fn place_mut(&mut self, slot: u8, depth: u8) -> &mut Place {
        &mut self.places[usize::from(slot * self.depths + depth)]
    }

    /// One burst's places, by depth.
    #[inline]
    pub(crate) fn places_of(&self, slot: u8) -> &[Place] {
        &self.places[usize::from(slot * self.depths)..][..usize::from(self.depths)]
    }

    #[inline]
    pub(crate) fn all_places(&self) -> &[Place] {
        &self.places[..usize::from(self.slots * self.depths)]
    }

    #[inline]
    pub(crate) fn mail(&self) -> &[Letter] {
        &self.letters[..usize::from(self.letter_count)]
    }

    /// Puts a letter at the back of its line. Returns `false` if there is no room.
    #[inline]
    pub(crate) fn post(&mut self, Post { letter, tail }: Post) -> bool {
        let mut position = usize::from(self.letter_count);
        if position == MAX_MAIL {
            return false;
        }
        while position > 0 && self.letters[position - 1].line_key() > letter.line_key() {
            self.letters[position] = self.letters[position - 1];
            position -= 1;
        }
        self.letters[position] = letter;
        if self.has_tails {
            self.tails.copy_within(position..self.letter_count.into(), position + 1);
            self.tails[position] = tail;
        }
        self.letter_count += 1;
        true
    }

    #[inline]
    pub(crate) fn post_at(&self, position: u8) -> Post {
        let position = usize::from(position);
        Post { letter: self.letters[position], tail: self.tails[position] }
    }

    /// Puts each letter of a lane on the other link into its depth.
    pub(crate) fn swap_lines(&mut self, depth: u8, lane: Lane) {
        let line = 2 * lane as u8;
        let start_of =
            |line: u8| self.mail().partition_point(|letter| letter.line_key() < (depth, line));
        let [first, second, end] = [line, line + 1, line + 2].map(start_of);
        self.letters[first..end].rotate_left(second - first);
        self.letters[first..end].iter_mut().for_each(|letter| letter.line ^= 1);
        if self.has_tails {
            self.tails[first..end].rotate_left(second - first);
        }
    }

    /// Marks each of a burst's letters as part of an earlier attempt.
    pub(crate) fn make_mail_stale(&mut self, slot: u8) {
        for (letter, tail) in self.letters[..self.letter_count.into()].iter().zip(&mut self.tails) {
            tail.stale |= u8::from(letter.slot == slot);
        }
    }

    #[inline]
    pub(crate) fn take_letter(&mut self, position: u8) -> Post {
        let taken = self.post_at(position);
        if self.has_tails {
            self.tails.copy_within(usize::from(position) + 1.., position.into());
            self.tails[MAX_MAIL - 1] = Tail::default();
        }
        self.letter_count -= 1;
        let mut carried = Letter::default();
        for letter in
            self.letters[usize::from(position)..=usize::from(self.letter_count)].iter_mut().rev()
        {
            carried = std::mem::replace(letter, carried);
        }
        taken
    }

    /// Whether nothing is left of a burst anywhere. Only then is its slot freed, so that labels are
    /// never confused.
    #[inline]
    pub(crate) fn is_gone(&self, slot: u8) -> bool {
        !self.burst(slot).is_open()
            && cast_slice::<_, u64>(self.places_of(slot)).iter().all(|&word| word == 0)
            && self.mail().iter().all(|letter| letter.slot != slot)
    }

    /// Whether a burst's source is lit, or any of its light is on the way to a depth.
    pub(crate) fn has_light_for(&self, slot: u8, depth: u8) -> bool {
        let upstream = &self.places_of(slot)[..usize::from(depth)];
        self.burst(slot).light.is_some()
            || upstream.iter().flat_map(|place| place.clocks.light).any(Channel::is_some)
    }

    /// Whether any switch has a reservation for a burst.
    pub(crate) fn holds(&self, slot: u8) -> bool {
        self.places_of(slot).iter().any(|place| place.hold.is_reserved())
    }
}

impl World {
    /// The parts that are in use. The rest is zero.
    #[inline]
    pub(crate) fn parts(&self) -> [&[u64]; 5] {
        let slots = usize::from(self.slots);
        [
            cast_slice(std::slice::from_ref(&self.totals)),
            cast_slice(&self.bursts[..slots]),
            cast_slice(&self.services[..slots]),
            cast_slice(self.all_places()),
            cast_slice(self.mail()),
        ]
    }

    #[inline]
    fn used_cells(&self) -> &[u8] {
        &self.cells[..usize::from(self.groups) * GROUP]
    }

    #[inline]
    fn used_tails(&self) -> &[u8] {
        cast_slice(&self.tails[..if self.has_tails { self.letter_count.into() } else { 0 }])
    }
}

impl PartialEq for World {
    #[inline]
    fn eq(&self, other: &World) -> bool {
        self.parts() == other.parts()
            && self.used_cells() == other.used_cells()
            && self.used_tails() == other.used_tails()
    }
}

impl Hash for World {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.parts().iter().for_each(|part| hasher.write(cast_slice(part)));
        hasher.write(self.used_cells());
        hasher.write(self.used_tails());
    }
}

const _: () = assert!(
    most_bytes(2)
        + MAX_SLOTS * most_bytes(2)
        + MAX_CELLS / GROUP * most_bytes(4)
        + MAX_PLACES * most_bytes(3)
        + MAX_MAIL * most_bytes(1)
        + size_of::<[Tail; MAX_MAIL]>() / GROUP * most_bytes(4)
        <= Packer::ROOM
);

type TailWords = [[u64; 4]; size_of::<[Tail; MAX_MAIL]>() / GROUP];

impl Pack for World {
    fn pack(&self, out: &mut Vec<u8>) {
        let shape = u8::from(self.has_tails) << 7 | self.depths << 3 | self.slots;
        out.extend([shape, self.groups << 5 | self.letter_count]);
        Packer::append(out, |packer| {
            packer.group::<2>(cast(self.totals));
            for (burst, service) in self.bursts.iter().zip(&self.services).take(self.slots.into()) {
                packer.group([cast(*burst), cast(*service)]);
            }
            for cells in self.cells.as_chunks::<GROUP>().0.iter().take(self.groups.into()) {
                packer.group::<4>(cast(*cells));
            }
            self.all_places().iter().for_each(|place| packer.group::<3>(cast(*place)));
            self.mail().iter().for_each(|letter| packer.group::<1>(cast(*letter)));
            if self.has_tails {
                cast::<_, TailWords>(self.tails).into_iter().for_each(|words| packer.group(words));
            }
        });
    }

    #[inline]
    fn unpack(bytes: &[u8]) -> World {
        let cells = usize::from(bytes[1] >> 5) * GROUP;
        let mut world = World::empty(bytes[0] & 7, bytes[0] >> 3 & 15, cells, bytes[0] >> 7 == 1);
        world.letter_count = bytes[1] & 31;
        let mut unpacker = Unpacker(&bytes[2..]);
        unpacker.group::<2>(cast_mut(&mut world.totals));
        for slot in 0..usize::from(world.slots) {
            let mut words = [0; 2];
            unpacker.group(&mut words);
            world.bursts[slot] = cast(words[0]);
            world.services[slot] = cast(words[1]);
        }
        for cells in world.cells.as_chunks_mut::<GROUP>().0.iter_mut().take(world.groups.into()) {
            let mut words = [0; 4];
            unpacker.group(&mut words);
            *cells = cast(words);
        }
        for place in &mut world.places[..usize::from(world.slots * world.depths)] {
            unpacker.group::<3>(cast_mut(place));
        }
        for letter in &mut world.letters[..usize::from(world.letter_count)] {
            unpacker.group::<1>(cast_mut(letter));
        }
        if world.has_tails {
            let mut tails = TailWords::default();
            tails.iter_mut().for_each(|words| unpacker.group(words));
            world.tails = cast(tails);
        }
        world
    }
}
