//! The bursts that are under way, by number.

use crate::Cause;
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Default)]
pub(super) struct Burst<'a> {
    /// When its setup reached the ingress switch.
    pub(super) born: u64,
    /// When the oldest of its data would have, had it left at once.
    pub(super) opened: u64,
    pub(super) length: u64,
    /// Until when it can be pre-empted somewhere.
    pub(super) open_until: u64,
    /// The rest of its deflection route, once it is deflected.
    pub(super) detour: Option<&'a [u32]>,
    pub(super) first_leg: u64,
    pub(super) flow: u32,
    /// The switches that have decided its setup, the egress aside.
    pub(super) reached: u32,
    /// Its messages in the calendar.
    pub(super) in_flight: u32,
    /// The first hop of its route at which it is lost, and why.
    pub(super) loss: Option<(u32, Cause)>,
    /// Whether a cancellation has caught up with its setup, which then goes no further.
    pub(super) annulled: bool,
    pub(super) class: u8,
    /// The batch that counts it, or 0 if none does.
    pub(super) batch: u8,
}

impl Burst<'_> {
    /// A burst can be refused at one switch and pre-empted at another. The light ends at the first.
    pub(super) fn lose(&mut self, hop: u32, cause: Cause) {
        if self.loss.is_none_or(|(known, _)| hop < known) {
            self.loss = Some((hop, cause));
        }
    }
}

/// A burst at one switch and on the link beyond it.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Leg {
    /// When the first bit reaches the switch.
    pub(super) first_bit: u64,
    /// The ticks of the burst that the switch lets through.
    pub(super) lit: u64,
    /// The success ratio of its wavelength at the last learning node, this one included.
    pub(super) success: f64,
    pub(super) fibre: u32,
    pub(super) wavelength: u16,
    pub(super) holds: bool,
    /// Whether the switch has sent an ACK or a NACK upstream. It sends no second.
    pub(super) answered: bool,
}

/// A queue whose items keep their numbers. One that has left stays readable until the next joins.
struct Ring<T> {
    items: Vec<T>,
    first: u64,
    next: u64,
}

impl<T: Copy + Default> Default for Ring<T> {
    fn default() -> Self {
        Ring { items: vec![T::default(); 64], first: 0, next: 0 }
    }
}

impl<T: Copy + Default> Ring<T> {
    #[inline(always)]
    fn slot(&self, number: u64) -> usize {
        number as usize & (self.items.len() - 1)
    }

    /// Makes room for more items, and returns the number of the first.
    #[inline(always)]
    fn extend(&mut self, count: u64) -> u64 {
        if self.next + count - self.first > self.items.len() as u64 {
            self.grow(count);
        }
        self.next += count;
        self.next - count
    }

    #[cold]
    fn grow(&mut self, count: u64) {
        let size = ((self.next + count - self.first) as usize).next_power_of_two();
        let mut items = vec![T::default(); size];
        for number in self.first..self.next {
            items[number as usize & (size - 1)] = self.items[self.slot(number)];
        }
        self.items = items;
    }
}

#[derive(Default)]
pub(super) struct Bursts<'a> {
    bursts: Ring<Burst<'a>>,
    legs: Ring<Leg>,
}

impl<'a> Bursts<'a> {
    pub(super) fn made(&self) -> u64 {
        self.bursts.next
    }

    /// Adds a burst with room for `links` legs, and returns its number.
    #[inline(always)]
    pub(super) fn add(&mut self, burst: Burst<'a>, links: u32) -> u64 {
        let (id, first_leg) = (self.bursts.extend(1), self.legs.extend(links.into()));
        self[id] = Burst { first_leg, ..burst };
        id
    }

    #[inline(always)]
    pub(super) fn leg(&self, id: u64, hop: u32) -> &Leg {
        &self.legs.items[self.legs.slot(self[id].first_leg + u64::from(hop))]
    }

    #[inline(always)]
    pub(super) fn leg_mut(&mut self, id: u64, hop: u32) -> &mut Leg {
        let slot = self.legs.slot(self[id].first_leg + u64::from(hop));
        &mut self.legs.items[slot]
    }

    #[inline(always)]
    pub(super) fn legs(&self, id: u64) -> impl Iterator<Item = &Leg> + Clone {
        (0..self[id].reached).map(move |hop| self.leg(id, hop))
    }

    /// Reads what a message for a hop will need, so that it is in the cache by then. The result
    /// means nothing.
    #[inline(always)]
    pub(super) fn fetch(&self, id: u64, hop: u32) -> u64 {
        let burst = &self[id];
        let legs = self.leg(id, hop.saturating_sub(1)).fibre ^ self.leg(id, hop).fibre;
        burst.detour.map_or(0, <[u32]>::len) as u64
            ^ burst.length
            ^ u64::from(burst.batch)
            ^ u64::from(legs)
    }

    /// The hop at which a burst holds a fibre.
    pub(super) fn hop_on(&self, id: u64, fibre: u32) -> u32 {
        let hop = self.legs(id).position(|leg| leg.fibre == fibre);
        hop.expect("a port holds only bursts that reached it") as u32
    }

    /// Lets the oldest burst go, if nothing more can happen to it after `now`.
    #[inline(always)]
    pub(super) fn retire(&mut self, now: u64) -> Option<u64> {
        let id = self.bursts.first;
        let burst = Some(&self[id]).filter(|_| id < self.bursts.next)?;
        if burst.in_flight > 0 || burst.open_until > now {
            return None;
        }
        self.legs.first = burst.first_leg;
        self.bursts.first += 1;
        Some(id)
    }
}

impl<'a> Index<u64> for Bursts<'a> {
    type Output = Burst<'a>;

    #[inline(always)]
    fn index(&self, id: u64) -> &Burst<'a> {
        &self.bursts.items[self.bursts.slot(id)]
    }
}

impl IndexMut<u64> for Bursts<'_> {
    #[inline(always)]
    fn index_mut(&mut self, id: u64) -> &mut Self::Output {
        let slot = self.bursts.slot(id);
        &mut self.bursts.items[slot]
    }
}
