//! The pending events. Each port gets its own in the order that one priority queue would give.
//!
//! Time is cut into windows. Link delays put nearly every new event in a later window, so it is
//! simply appended to a list, and each list is sorted once, by counting, when its turn comes. The
//! few events due in the open window, or beyond the ring of lists, wait in heaps.
//!
//! If no message can cross a link within one window, the ports cannot affect each other during it.
//! Each fibre then has a lane of its own, and a port decides a whole window while its state is in
//! cache. Otherwise all share one lane. Neither lanes nor the width of windows change any result.

use crate::list::{Entry, List, Pool};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

type Heap<E> = BinaryHeap<Reverse<E>>;

/// The dimensions of a calendar.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// A window is `1 << shift` ticks wide.
    pub shift: u32,
    /// 1, or the number of fibres.
    pub lanes: usize,
    /// Most events are due within this many ticks.
    pub reach: u64,
}

/// Events of one kind, by window and lane.
pub struct Calendar<E> {
    shift: u32,
    lanes: usize,
    /// The number of the open window.
    window: u64,
    /// One less than the windows in the ring, which are a power of two.
    last: u64,
    ring: Vec<List<E>>,
    in_ring: usize,
    near: Heap<E>,
    far: Heap<E>,
    pool: Pool<E>,
}

impl<E: Entry> Calendar<E> {
    /// An empty one, with no window open.
    pub fn new(Shape { shift, lanes, reach }: Shape) -> Self {
        let windows =
            ((reach >> shift).min((1 << 14).min((1 << 20) / lanes as u64)) + 2).next_power_of_two();
        Calendar {
            shift,
            lanes,
            window: u64::MAX,
            last: windows - 1,
            ring: vec![List::default(); windows as usize * lanes],
            in_ring: 0,
            near: Heap::new(),
            far: Heap::new(),
            pool: Pool::default(),
        }
    }

    pub(crate) fn lanes(&self) -> usize {
        self.lanes
    }

    #[inline(always)]
    fn slot(&self, window: u64, fibre: usize) -> usize {
        (window & self.last) as usize * self.lanes + fibre.min(self.lanes - 1)
    }

    /// Adds an event that is no earlier than the one being handled.
    #[inline(always)]
    pub fn push(&mut self, event: E) {
        let window = event.at() >> self.shift;
        if window.wrapping_sub(self.window).wrapping_sub(1) < self.last {
            self.append(window, event);
        } else {
            let heap = if window == self.window { &mut self.near } else { &mut self.far };
            heap.push(Reverse(event));
        }
    }

    #[inline(always)]
    fn append(&mut self, window: u64, event: E) {
        let slot = self.slot(window, event.lane());
        self.ring[slot].push(event, &mut self.pool);
        self.in_ring += 1;
    }

    /// Opens the next window in which anything can happen, and returns its last tick.
    pub fn open(&mut self, next_arrival: Option<u64>) -> Option<u64> {
        let next_far = self.far.peek().map(|Reverse(event)| event.at());
        self.window = match self.in_ring {
            0 => next_arrival.into_iter().chain(next_far).min()? >> self.shift,
            _ => self.window.wrapping_add(1),
        };
        let last_tick = self.window << self.shift | ((1 << self.shift) - 1);
        while let Some(&Reverse(event)) = self.far.peek().filter(|far| far.0.at() <= last_tick) {
            self.far.pop();
            self.append(self.window, event);
        }
        Some(last_tick)
    }

    /// Adds events to the open window, before any of its lanes is taken.
    #[inline(always)]
    pub(crate) fn admit(&mut self, events: impl Iterator<Item = E>) {
        let first = self.slot(self.window, 0);
        let lists = &mut self.ring[first..][..self.lanes];
        for event in events {
            lists[event.lane().min(lists.len() - 1)].push(event, &mut self.pool);
            self.in_ring += 1;
        }
    }

    /// Takes one lane of the open window, in order, using `room` to hold it.
    pub fn take<'a>(&mut self, lane: usize, room: &'a mut Vec<E>) -> &'a [E] {
        let slot = self.slot(self.window, lane);
        let sorted = self.ring[slot].drain_sorted(self.shift, &mut self.pool, room);
        self.in_ring -= sorted.len();
        sorted
    }

    /// An event that was pushed into the open window, if one comes before `next`.
    #[inline(always)]
    pub fn pop_before(&mut self, next: &E) -> Option<E> {
        self.near.peek().filter(|Reverse(near)| near.precedes(next))?;
        self.pop()
    }

    /// The same, once the lane's sorted events are spent.
    pub(crate) fn pop(&mut self) -> Option<E> {
        self.near.pop().map(|Reverse(event)| event)
    }
}
