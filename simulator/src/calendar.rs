//! The pending events, handed out exactly as a priority queue would, at a fraction of its cost.
//!
//! Time is cut into windows. Link delays put nearly every new event in a later window, so it is
//! simply appended to that window's list, and each list is sorted once, by counting, when its turn
//! comes. The few events due in the open window, or beyond the ring of lists, wait in heaps. The
//! width of a window therefore affects speed alone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A message on its way to an output port. Events are ordered by time, then releases before setups,
/// then by burst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Event {
    pub(crate) at: u64,
    /// The burst's number, with [`Event::SETUP`] set for a setup.
    pub(crate) rank: u64,
    pub(crate) offset: u64,
    pub(crate) length: u64,
    pub(crate) fibre: u32,
    pub(crate) flow: u32,
    pub(crate) destination: u32,
    /// The wavelength that a setup comes on, or that a release frees.
    pub(crate) wavelength: u16,
    pub(crate) has_wavelength: bool,
    /// The batch that counts this burst, or 0 if none does.
    pub(crate) batch: u8,
}

impl Event {
    pub(crate) const SETUP: u64 = 1 << 63;

    #[inline(always)]
    fn precedes(&self, other: &Event) -> bool {
        self.at < other.at || self.at == other.at && self.rank < other.rank
    }
}

type Heap = BinaryHeap<Reverse<Event>>;

pub(crate) struct Calendar {
    /// A window is `1 << shift` ticks wide.
    shift: u32,
    /// The number of the open window.
    window: u64,
    ring: Vec<Vec<Event>>,
    in_ring: usize,
    near: Heap,
    far: Heap,
    bins: Vec<u32>,
}

impl Calendar {
    /// A calendar with windows of at most `width` ticks, for events mostly within `reach` ticks.
    pub(crate) fn new(width: u64, reach: u64) -> Calendar {
        let shift = width.max(1).ilog2();
        let lists = ((reach >> shift).min(1 << 14) as usize + 2).next_power_of_two();
        Calendar {
            shift,
            window: u64::MAX,
            ring: vec![Vec::new(); lists],
            in_ring: 0,
            near: Heap::new(),
            far: Heap::new(),
            bins: Vec::new(),
        }
    }

    /// Adds an event that is no earlier than the last one taken.
    #[inline(always)]
    pub(crate) fn push(&mut self, event: Event) {
        let window = event.at >> self.shift;
        let last = self.ring.len() - 1;
        if window.wrapping_sub(self.window).wrapping_sub(1) < last as u64 {
            self.ring[window as usize & last].push(event);
            self.in_ring += 1;
        } else {
            self.push_aside(event);
        }
    }

    #[inline(never)]
    fn push_aside(&mut self, event: Event) {
        let heap =
            if event.at >> self.shift == self.window { &mut self.near } else { &mut self.far };
        heap.push(Reverse(event));
    }

    /// An event that was added to the open window, if one comes before `next`.
    #[inline(always)]
    pub(crate) fn pop_before(&mut self, next: &Event) -> Option<Event> {
        self.near.peek().filter(|Reverse(near)| near.precedes(next))?;
        self.near.pop().map(|Reverse(event)| event)
    }

    /// The same, once the window's sorted events are spent.
    pub(crate) fn pop(&mut self) -> Option<Event> {
        self.near.pop().map(|Reverse(event)| event)
    }

    /// Opens the next window and puts its events in `sorted`, or returns `false` if none is left.
    ///
    /// `arrive` adds the new bursts up to and including an instant; the first is at `next_arrival`.
    pub(crate) fn open(
        &mut self,
        sorted: &mut Vec<Event>,
        next_arrival: Option<u64>,
        arrive: impl FnOnce(u64, &mut Vec<Event>),
    ) -> bool {
        let next_far = self.far.peek().map(|Reverse(event)| event.at);
        self.window = match next_arrival.into_iter().chain(next_far).min() {
            _ if self.in_ring > 0 => self.window.wrapping_add(1),
            Some(at) => at >> self.shift,
            None => return false,
        };
        let slot = self.window as usize & (self.ring.len() - 1);
        let mut events = std::mem::take(&mut self.ring[slot]);
        self.in_ring -= events.len();
        let last_tick = self.window << self.shift | ((1 << self.shift) - 1);
        while self.far.peek().is_some_and(|Reverse(event)| event.at <= last_tick) {
            events.extend(self.far.pop().map(|Reverse(event)| event));
        }
        arrive(last_tick, &mut events);
        self.sort(&events, sorted);
        events.clear();
        self.ring[slot] = events;
        true
    }

    /// Spreads the events over more bins than there are events, which leaves few out of order.
    fn sort(&mut self, events: &[Event], sorted: &mut Vec<Event>) {
        sorted.resize(events.len(), Event::default());
        let sorted = &mut sorted[..];
        let bits = (3 * events.len()).next_power_of_two().ilog2().min(self.shift);
        let (shift, last) = (self.shift - bits, (1 << bits) - 1);
        let bin = |event: &Event| (event.at >> shift) as usize & last;
        self.bins.clear();
        self.bins.resize(last + 1, 0);
        let bins = &mut self.bins[..=last];
        let mut fullest = 0;
        for event in events {
            bins[bin(event)] += 1;
            fullest = fullest.max(bins[bin(event)]);
        }
        let mut start = 0;
        for bin in bins.iter_mut() {
            start += std::mem::replace(bin, start);
        }
        for event in events {
            sorted[bins[bin(event)] as usize] = *event;
            bins[bin(event)] += 1;
        }
        if fullest > 24 {
            return sorted.sort_unstable();
        }
        for index in 1..sorted.len() {
            let mut at = index;
            while at > 0 && sorted[at].precedes(&sorted[at - 1]) {
                sorted.swap(at, at - 1);
                at -= 1;
            }
        }
    }
}
