//! The state graph, kept only when there is liveness to decide.

use crate::memory::{grow, growth};
use crate::shard::{Id, SHARDS};
use rayon::prelude::*;
use std::ops::Range;

pub(crate) const MAX_CLASSES: u8 = 64;
pub(crate) const NO_CLASS: u8 = u8::MAX;
/// The target of an edge that leaves the model's boundary. Its class still counts as enabled.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// One chunk's part of the graph. Empty unless there is liveness to decide.
#[derive(Default)]
pub(crate) struct Edges {
    /// For each state, how many edges the chunk has up to and including its own.
    pub(crate) ends: Vec<u32>,
    pub(crate) targets: Vec<u32>,
    pub(crate) classes: Vec<u8>,
    /// For each state, a bit for each goal that is pending there, in whole bytes.
    pub(crate) pending: Vec<u8>,
}

/// States are known by rank, and edges by position in one long list.
pub(crate) struct Graph {
    /// Where each state's edges start, and where the last one's end.
    starts: Vec<u32>,
    /// Ids while the search runs, and ranks after [`Graph::rank_targets`].
    targets: Vec<u32>,
    classes: Vec<u8>,
    pending: Vec<u8>,
    pending_stride: usize,
}

impl Graph {
    pub(crate) fn new(goals: usize) -> Graph {
        Graph {
            starts: vec![0],
            targets: Vec::new(),
            classes: Vec::new(),
            pending: Vec::new(),
            pending_stride: goals.div_ceil(8),
        }
    }

    /// The memory needed to append `parts`, if they can be appended.
    pub(crate) fn growth<'a>(&self, parts: impl Iterator<Item = &'a Edges>) -> Option<usize> {
        let (states, edges) = count(parts);
        u32::try_from(self.targets.len() + edges).ok()?;
        let for_states =
            growth(&self.starts, states) + growth(&self.pending, states * self.pending_stride);
        Some(for_states + growth(&self.targets, edges) + growth(&self.classes, edges))
    }

    pub(crate) fn append<'a>(&mut self, parts: impl Iterator<Item = &'a Edges> + Clone) {
        let (states, edges) = count(parts.clone());
        grow(&mut self.starts, states);
        grow(&mut self.pending, states * self.pending_stride);
        grow(&mut self.targets, edges);
        grow(&mut self.classes, edges);
        for part in parts {
            let before = self.targets.len() as u32;
            self.starts.extend(part.ends.iter().map(|end| before + end));
            self.targets.extend(&part.targets);
            self.classes.extend(&part.classes);
            self.pending.extend(&part.pending);
        }
    }

    /// Takes 4 bytes a state, and up to twice that while its lists grow.
    pub(crate) fn rank_targets(&mut self, ids: &[Id]) {
        // A shard stores its states in order of rank.
        let mut ranks: [Vec<u32>; SHARDS] = Default::default();
        for (rank, id) in (0..).zip(ids) {
            ranks[id.shard()].push(rank);
        }
        self.targets
            .par_iter_mut()
            .with_min_len(1 << 14)
            .filter(|target| **target != OUTSIDE)
            .for_each(|target| {
                let id = Id(*target);
                *target = ranks[id.shard()][id.position()];
            });
    }

    pub(crate) fn states(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn edges(&self, state: u32) -> Range<u32> {
        self.starts[state as usize]..self.starts[state as usize + 1]
    }

    #[inline]
    pub(crate) fn target(&self, edge: u32) -> Option<u32> {
        Some(self.targets[edge as usize]).filter(|&target| target != OUTSIDE)
    }

    /// The edge's class as one bit, or 0 if it has none.
    #[inline]
    pub(crate) fn class(&self, edge: u32) -> u64 {
        1u64.checked_shl(self.classes[edge as usize].into()).unwrap_or(0)
    }

    /// A bit for each class that is enabled in a state.
    pub(crate) fn enabled(&self, state: u32) -> u64 {
        self.edges(state).fold(0, |bits, edge| bits | self.class(edge))
    }

    #[inline]
    pub(crate) fn is_pending(&self, state: u32, goal: usize) -> bool {
        self.pending[state as usize * self.pending_stride + goal / 8] >> (goal % 8) & 1 == 1
    }
}

fn count<'a>(parts: impl Iterator<Item = &'a Edges>) -> (usize, usize) {
    parts.fold((0, 0), |(states, edges), part| {
        (states + part.ends.len(), edges + part.targets.len())
    })
}
