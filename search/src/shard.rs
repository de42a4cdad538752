//! The set of states seen, split by hash into shards that threads fill without locks.

use crate::states::States;
use std::marker::PhantomData;

const SHARD_BITS: u32 = 5;
pub(crate) const SHARDS: usize = 1 << SHARD_BITS;
/// Leaves the top bit of an [`Id`] free.
const MAX_SHARD_STATES: usize = 1 << (31 - SHARD_BITS);

/// Where a state is stored: its shard, and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Id(pub(crate) u32);

impl Id {
    #[inline]
    pub(crate) fn shard(self) -> usize {
        self.0 as usize % SHARDS
    }

    #[inline]
    pub(crate) fn position(self) -> usize {
        (self.0 >> SHARD_BITS) as usize
    }
}

/// A successor on its way to a shard.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    /// Its position among its chunk's successors.
    pub(crate) position: u32,
    /// The top half of its hash going in; coming out, its [`Id`], with [`NEW`] if it was new.
    pub(crate) word: u32,
}

pub(crate) const NEW: u32 = 1 << 31;

/// The candidates of one chunk for one shard.
#[derive(Default)]
pub(crate) struct Bucket {
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) bytes: usize,
}

pub(crate) struct Shard<T, S> {
    number: u32,
    pub(crate) states: S,
    /// Open addressing. 0 is empty; otherwise the top half of the hash, then the position plus 1.
    /// Slots are in order of hash, so the table grows without looking at a state.
    table: Vec<u64>,
    state: PhantomData<fn(T)>,
}

impl<T, S: States<T>> Shard<T, S> {
    pub(crate) fn all() -> Vec<Self> {
        let shard =
            |number| Shard { number, states: S::default(), table: Vec::new(), state: PhantomData };
        (0..SHARDS as u32).map(shard).collect()
    }

    /// The memory needed to take `count` more states of `bytes` in all, if they can be taken.
    pub(crate) fn growth(&self, count: usize, bytes: usize) -> Option<usize> {
        (self.states.len() + count <= MAX_SHARD_STATES).then_some(())?;
        Some(
            self.states.growth(count, bytes)?
                + self.new_table_size(count).unwrap_or(0) * size_of::<u64>(),
        )
    }

    pub(crate) fn grow(&mut self, count: usize, bytes: usize) {
        self.states.grow(count, bytes);
        if let Some(size) = self.new_table_size(count) {
            for entry in std::mem::replace(&mut self.table, vec![0; size])
                .into_iter()
                .filter(|&entry| entry != 0)
            {
                let mut slot = self.home((entry >> 32) as u32);
                while self.table[slot] != 0 {
                    slot = self.after(slot);
                }
                self.table[slot] = entry;
            }
        }
    }

    /// The table is kept at most four fifths full. Shards grow by different factors, so that they
    /// do not all grow at once.
    fn new_table_size(&self, more: usize) -> Option<usize> {
        let needed = self.states.len() + more;
        (5 * needed > 4 * self.table.len())
            .then(|| 1 + needed * (2 * SHARDS + self.number as usize / 2) / SHARDS)
    }

    /// Frees the table, after which states can only be read.
    pub(crate) fn seal(&mut self) {
        self.table = Vec::new();
    }

    /// Looks each candidate up, in order, and stores it if it is new. Needs [`Shard::grow`] first.
    #[inline]
    pub(crate) fn insert(&mut self, candidates: &mut [Candidate], source: &S) {
        // Reading ahead, with nothing that depends on the result, lets the cache misses overlap.
        let ahead = |candidate: &Candidate| {
            self.table[self.home(candidate.word)]
                ^ u64::from(source.touch(candidate.position as usize))
        };
        std::hint::black_box(candidates.iter().map(ahead).fold(0, |sum, word| sum ^ word));
        for candidate in candidates {
            let (tag, theirs) = (candidate.word, candidate.position as usize);
            let mut slot = self.home(tag);
            candidate.word = loop {
                let entry = self.table[slot];
                if entry == 0 {
                    let position = self.states.len() as u32;
                    self.states.copy_from(source, theirs);
                    self.table[slot] = u64::from(tag) << 32 | u64::from(position + 1);
                    break NEW | position << SHARD_BITS | self.number;
                }
                let position = entry as u32 - 1;
                if (entry >> 32) as u32 == tag
                    && self.states.same(position as usize, source, theirs)
                {
                    break position << SHARD_BITS | self.number;
                }
                slot = self.after(slot);
            };
        }
    }

    #[inline]
    fn home(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.table.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, slot: usize) -> usize {
        if slot + 1 == self.table.len() { 0 } else { slot + 1 }
    }
}
