//! The state of the whole network. Time appears only as countdowns, and as the age of a message in
//! a queue. Whatever is stopped or absent is `none`.

use crate::time::Number;
use burstcheck_models::parts::{At, Channel, Lane};
use burstcheck_spec::rules::Span;
use burstcheck_spec::{Instance, MAX_FIELDS, MAX_TIMERS, MAX_VARIABLES, MessageId, StateId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct World<V> {
    pub(crate) budgets: Budgets,
    pub(crate) bursts: Vec<Burst<V>>,
    /// One for each depth, for each slot.
    places: Vec<Place<V>>,
    /// In order of line, and of sending within a line.
    pub(crate) mail: Vec<Letter<V>>,
    /// In order of the place that they are going to, and then of sending.
    pub(crate) edges: Vec<Edge<V>>,
    /// For the file's own properties: within how long each thing that is owed must come.
    pub(super) owed: Vec<V>,
    pub(crate) depths: u8,
}

/// What may still happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Budgets {
    pub(crate) bursts: u8,
    pub(crate) losses: u8,
    pub(crate) errors: u8,
    pub(crate) closes: u8,
    pub(crate) keepalive_losses: u8,
}

/// A burst as its source's upper layer and the monitors see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Burst<V> {
    pub(crate) is_used: bool,
    /// The source has not yet completed, failed or been closed.
    pub(crate) is_open: bool,
    /// Its last bit has yet to leave the source.
    pub(crate) is_unsent: bool,
    pub(crate) route: u8,
    /// What the source is lighting.
    pub(crate) light: Channel,
    /// How much light is still to send, if that was announced.
    pub(crate) left: V,
    /// Its announced length, if the source may try again.
    pub(super) length: V,
    pub(crate) excuse: Excuse,
    /// Within which a refusal must reach its source.
    pub(crate) deadline: V,
    pub(super) service: Service<V>,
    /// A bit for each fact about it that the file's own properties read.
    pub(super) facts: u8,
}

/// What a burst's upper layers have heard, and since when they are owed more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Service<V> {
    pub(super) source: Source,
    pub(super) destination: Destination,
    /// The destination will not get all the light, and that still matters.
    pub(super) is_spoiled: bool,
    /// Since the last bit left the source, while there has been no fault.
    pub(super) dark_for: V,
    /// Since a close at the source, and at the destination.
    pub(super) closed_for: [V; 2],
    pub(super) processing: Processing,
    /// With folded links: until the source's clock reaches the destination's report of completion.
    pub(super) completed_in: V,
    /// With folded links: the last bit must leave no sooner, for the bookings that have been freed.
    pub(super) booked_for: V,
    /// As `destination` and `is_spoiled`, for the earlier attempts.
    pub(super) earlier: Destination,
    pub(super) earlier_is_spoiled: bool,
}

/// What the source may still report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Done,
    Sending,
    /// The burst has been refused, though the source may not know.
    Refused,
    /// Its upper layer closed it before the last bit.
    Stopped,
}

/// What the destination's upper layer knows of a burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Destination {
    Unaware,
    Offered,
    Taken,
    /// It has closed the burst before taking it, or after. It may yet be told of the end.
    Declined,
    Closed,
    Ended,
}

/// Whether the source's close is allowed the time that switches take over the setup ahead of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Processing {
    None,
    Allowed,
    /// With folded links, the setup had arrived, but may not really have.
    MayBeAllowed,
}

impl Destination {
    /// Whether it is waiting to hear how the burst ends.
    pub(super) fn is_waiting(self) -> bool {
        matches!(self, Destination::Offered | Destination::Taken)
    }

    /// Once it has answered `Setup_Complete`.
    pub(super) fn taken(self) -> Self {
        if self == Destination::Offered { Destination::Taken } else { self }
    }

    /// Once it has said `Close`.
    pub(super) fn closed(self) -> Self {
        match self {
            Destination::Offered => Destination::Declined,
            Destination::Taken => Destination::Closed,
            other => other,
        }
    }

    pub(super) fn is_untaken(self) -> bool {
        matches!(self, Destination::Unaware | Destination::Offered | Destination::Declined)
    }
}

/// What allows a burst to be cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Excuse {
    None,
    /// A switch had no wavelength for it, which is in the past for the nodes from this depth on.
    Contention {
        known_from: u8,
    },
    /// A fault, contention or close that is in the past for every node.
    Fault,
    Loss,
}

/// Everything about one burst at one depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place<V> {
    pub(crate) machine: Instance<V>,
    pub(crate) timers: [V; MAX_TIMERS],
    /// Until a switch has processed the setup, or a destination's upper layer answers.
    pub(crate) answer: V,
    pub(crate) hold: Option<Hold<V>>,
    /// The burst's light at the near end of the link out, unless that is folded.
    pub(crate) leaving: Channel,
    /// Its light at the far end of the link in, unless that is folded.
    pub(crate) arriving: Channel,
    /// A bit for each notice that it has given, of those that the file's own properties read.
    pub(super) told: u8,
    pub(super) stale: Stale,
}

/// Which parts of a place belong to an earlier attempt; see `attempts.rs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stale {
    pub(super) machine: bool,
    pub(super) leaving: bool,
    pub(super) arriving: bool,
}

/// A switch's reservation and cross-connect for one burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hold<V> {
    pub(crate) output: Channel,
    /// The wavelength that the burst is expected on.
    pub(crate) input: Option<u8>,
    /// Until the reservation begins, and ends. Each stops at 0.
    pub(crate) from: V,
    pub(crate) end: V,
    /// Until configuration starts, if it has been ordered and has not.
    pub(crate) starts_in: V,
    /// Until the cross-connect is finished, once it has been started. It stops at 0.
    pub(crate) ready_in: V,
    /// Another cross-connect has since been configured onto its output or input.
    pub(crate) is_disturbed: bool,
    /// Within which a refusal downstream must free it.
    pub(crate) deadline: V,
}

/// A signalling message on its way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Letter<V> {
    pub(crate) to: At,
    pub(crate) lane: Lane,
    /// The depth of its link's downstream end, and which of the links into that depth it is.
    pub(crate) link: (u8, u8),
    pub(crate) message: MessageId,
    pub(crate) fields: [V; MAX_FIELDS],
    /// On a link, the most that it can still take. In a queue, how long it has waited.
    pub(crate) clock: V,
    /// Its sender was one of the nodes for which [`Excuse::Contention`] is in the past.
    pub(crate) tells_of_contention: bool,
    /// It was sent because the destination had taken the burst.
    pub(super) tells_of_taking: bool,
    pub(super) is_stale: bool,
}

/// A change in a burst's light, on its way along a link that is not folded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge<V> {
    pub(crate) to: At,
    pub(crate) light: Channel,
    pub(super) is_stale: bool,
    pub(crate) arrives_in: V,
}

/// What the passing of time does to a number in a world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cell {
    Stays,
    CountsDown,
    CountsUp,
}

impl<V: Number> Burst<V> {
    pub(crate) const UNUSED: Self = Burst {
        is_used: false,
        is_open: false,
        is_unsent: false,
        route: 0,
        light: Channel::DARK,
        left: V::NONE,
        length: V::NONE,
        excuse: Excuse::None,
        deadline: V::NONE,
        service: Service {
            source: Source::Done,
            destination: Destination::Unaware,
            is_spoiled: false,
            dark_for: V::NONE,
            closed_for: [V::NONE; 2],
            processing: Processing::None,
            completed_in: V::NONE,
            booked_for: V::NONE,
            earlier: Destination::Unaware,
            earlier_is_spoiled: false,
        },
        facts: 0,
    };

    /// One that its source has just been given.
    pub(super) fn opened(route: u8, left: V) -> Self {
        Burst { is_used: true, is_open: true, is_unsent: true, route, left, ..Burst::UNUSED }
    }

    /// Whether it is being sent, and only its upper layer knows for how long.
    pub(crate) fn is_endless(&self) -> bool {
        self.light.is_some() && !self.left.is_some()
    }

    pub(crate) fn go_dark(&mut self) {
        self.left = V::NONE;
        self.light = Channel::DARK;
        self.is_unsent = false;
    }

    pub(crate) fn finish(&mut self) {
        self.go_dark();
        self.is_open = false;
        self.deadline = V::NONE;
    }
}

impl<V: Number> Place<V> {
    pub(crate) const EMPTY: Self = Place {
        machine: Instance { state: StateId(0), variables: [V::NONE; MAX_VARIABLES] },
        timers: [V::NONE; MAX_TIMERS],
        answer: V::NONE,
        hold: None,
        leaving: Channel::DARK,
        arriving: Channel::DARK,
        told: 0,
        stale: Stale { machine: false, leaving: false, arriving: false },
    };

    /// Only a live machine has variables, timers or a reservation.
    pub(crate) fn is_live(&self) -> bool {
        self.machine.state != StateId(0)
    }
}

impl<V: Number> Hold<V> {
    pub(crate) fn span(&self) -> Span<V> {
        Span { from: self.from, end: self.end }
    }
}

impl<V> Letter<V> {
    /// Letters on one line are first in, first out.
    pub(crate) fn line(&self) -> (u8, u8, u8) {
        (self.link.0, self.lane as u8, self.link.1)
    }
}

impl<V: Number> World<V> {
    pub(crate) fn empty(slots: u8, depths: u8, budgets: Budgets, owed: usize) -> Self {
        World {
            budgets,
            bursts: vec![Burst::UNUSED; slots.into()],
            places: vec![Place::EMPTY; usize::from(slots * depths)],
            mail: Vec::new(),
            edges: Vec::new(),
            owed: vec![V::NONE; owed],
            depths,
        }
    }

    pub(crate) fn slots(&self) -> std::ops::Range<u8> {
        0..self.bursts.len() as u8
    }

    pub(crate) fn burst(&self, slot: u8) -> &Burst<V> {
        &self.bursts[usize::from(slot)]
    }

    pub(crate) fn burst_mut(&mut self, slot: u8) -> &mut Burst<V> {
        &mut self.bursts[usize::from(slot)]
    }

    pub(crate) fn place(&self, at: At) -> &Place<V> {
        &self.places[usize::from(at.slot * self.depths + at.depth)]
    }

    pub(crate) fn place_mut(&mut self, at: At) -> &mut Place<V> {
        &mut self.places[usize::from(at.slot * self.depths + at.depth)]
    }

    /// One burst's places, by depth.
    pub(crate) fn places_of(&self, slot: u8) -> &[Place<V>] {
        &self.places[usize::from(slot * self.depths)..][..self.depths.into()]
    }

    /// The places whose machines are live.
    pub(crate) fn live_places(&self) -> impl Iterator<Item = (At, &Place<V>)> {
        let of_slot = move |slot| {
            (0..).zip(self.places_of(slot)).map(move |(depth, place)| (At { slot, depth }, place))
        };
        self.slots().flat_map(of_slot).filter(|(_, place)| place.is_live())
    }

    /// Puts a letter at the back of its line.
    pub(crate) fn post(&mut self, letter: Letter<V>) {
        let position = self.mail.partition_point(|other| other.line() <= letter.line());
        self.mail.insert(position, letter);
    }

    /// Whether a slot has a burst of which nothing is left anywhere. Only then is it freed, so that
    /// labels are never confused.
    pub(super) fn is_gone(&self, slot: u8) -> bool {
        let burst = self.burst(slot);
        let is_dark = |place: &Place<V>| !place.leaving.is_some() && !place.arriving.is_some();
        burst.is_used
            && !burst.is_open
            && self.places_of(slot).iter().all(|place| !place.is_live() && is_dark(place))
            && self.mail.iter().all(|letter| letter.to.slot != slot)
            && self.edges.iter().all(|edge| edge.to.slot != slot)
    }

    pub(super) fn retire(&mut self, slot: u8) {
        *self.burst_mut(slot) = Burst::UNUSED;
        (0..self.depths).for_each(|depth| *self.place_mut(At { slot, depth }) = Place::EMPTY);
    }

    /// Whether a burst's source is lit, or any of its light is on a link before a depth.
    pub(super) fn has_light_for(&self, at: At) -> bool {
        let is_ahead = |edge: &Edge<V>| edge.to.slot == at.slot && edge.to.depth <= at.depth;
        self.burst(at.slot).light.is_some()
            || self.places_of(at.slot)[..=at.depth.into()]
                .iter()
                .any(|place| place.arriving.is_some())
            || self.edges.iter().any(|edge| is_ahead(edge) && edge.light.is_some())
    }

    /// Visits each number, in an order that depends on nothing but the rest of the world.
    pub(crate) fn each_cell(&mut self, mut visit: impl FnMut(&mut V, Cell)) {
        let mut visit = |value: &mut V, cell| {
            if value.is_some() {
                visit(value, cell);
            }
        };
        for place in self.places.iter_mut().filter(|place| place.is_live()) {
            place.timers.iter_mut().for_each(|timer| visit(timer, Cell::CountsDown));
            visit(&mut place.answer, Cell::CountsDown);
            place.machine.variables.iter_mut().for_each(|value| visit(value, Cell::Stays));
            if let Some(Hold { from, end, starts_in, ready_in, deadline, .. }) = &mut place.hold {
                for countdown in [from, end, starts_in, ready_in, deadline] {
                    visit(countdown, Cell::CountsDown);
                }
            }
        }
        for burst in &mut self.bursts {
            let cell = if burst.light.is_some() { Cell::CountsDown } else { Cell::Stays };
            visit(&mut burst.left, cell);
            visit(&mut burst.length, Cell::Stays);
            let Service {
                dark_for,
                closed_for: [source, destination],
                completed_in,
                booked_for,
                ..
            } = &mut burst.service;
            for countdown in [&mut burst.deadline, completed_in, booked_for] {
                visit(countdown, Cell::CountsDown);
            }
            for age in [dark_for, source, destination] {
                visit(age, Cell::CountsUp);
            }
        }
        self.owed.iter_mut().for_each(|left| visit(left, Cell::CountsDown));
        for letter in &mut self.mail {
            let cell = if letter.lane == Lane::Queue { Cell::CountsUp } else { Cell::CountsDown };
            visit(&mut letter.clock, cell);
            letter.fields.iter_mut().for_each(|field| visit(field, Cell::Stays));
        }
        self.edges.iter_mut().for_each(|edge| visit(&mut edge.arrives_in, Cell::CountsDown));
    }

    /// Puts the bursts in a fixed order, so that worlds which differ only in their labels are
    /// mostly equal. Returns the slot that each came from.
    pub(crate) fn sort_bursts(&mut self) -> Vec<u8> {
        let looks = |slot: u8| {
            let burst = self.burst(slot);
            let flags = [!burst.is_used, burst.is_unsent, burst.left.is_some()].map(u8::from);
            let is_excused = u8::from(burst.excuse != Excuse::None);
            let states = self.places_of(slot).iter().map(|place| place.machine.state.0);
            flags.into_iter().chain([burst.route, is_excused]).chain(states)
        };
        let mut order: Vec<u8> = self.slots().collect();
        order.sort_by(|&one, &other| looks(one).cmp(looks(other)));
        if !order.is_sorted() {
            self.bursts = order.iter().map(|&slot| *self.burst(slot)).collect();
            self.places = order.iter().flat_map(|&slot| self.places_of(slot)).copied().collect();
            let letters = self.mail.iter_mut().map(|letter| &mut letter.to);
            for to in letters.chain(self.edges.iter_mut().map(|edge| &mut edge.to)) {
                to.slot = order.iter().take_while(|&&slot| slot != to.slot).count() as u8;
            }
            self.edges.sort_by_key(|edge| edge.to);
        }
        order
    }
}
