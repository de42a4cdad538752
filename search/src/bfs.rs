//! The breadth-first search.
//!
//! A state's rank is its place in the queue of a one-thread search. The queue is taken a batch at a
//! time, and each batch goes through three parallel phases: chunks of it are expanded; each shard
//! takes its share of the successors, in order; and the chunks collect which were new. Nothing
//! depends on which thread did what.

use crate::chunk::Chunk;
use crate::graph::Graph;
use crate::limits::{Budget, Stop};
use crate::memory::{grow, growth};
use crate::outcome::{Finding, Outcome, Path, Progress};
use crate::shard::{Bucket, Id, SHARDS, Shard};
use crate::states::States;
use crate::task::{Condition, Task};
use rayon::prelude::*;
use stateright::Model;

const CHUNK_STATES: usize = 512;
const BATCH_CHUNKS: usize = 32;
const NO_PARENT: u32 = u32::MAX;

/// What has been explored.
pub(crate) struct Space<T, S> {
    pub(crate) shards: Vec<Shard<T, S>>,
    /// By rank.
    pub(crate) ids: Vec<Id>,
    /// By rank, the rank of the state from which each was first reached.
    parents: Vec<u32>,
    /// The initial states have the ranks below this.
    pub(crate) roots: usize,
    pub(crate) graph: Graph,
    pub(crate) outcome: Outcome,
}

/// Also returns a finding for each condition.
pub(crate) fn explore<M, S>(
    task: &Task<'_, M>,
    budget: &Budget<'_>,
) -> (Space<M::State, S>, Vec<Finding>)
where
    M: Model<State: Eq + Sync> + Sync,
    S: States<M::State>,
{
    let mut space = Space {
        shards: Shard::all(),
        ids: Vec::new(),
        parents: Vec::new(),
        roots: 0,
        graph: Graph::new(task.goals.len()),
        outcome: Outcome::empty(None),
    };
    let mut discoveries = vec![None; task.conditions.len()];
    let stop = space.fill(task, budget, &mut discoveries).err();
    space.shards.iter_mut().for_each(Shard::seal);
    let finding = |(rank, condition): (Option<u32>, &Condition<'_, _>)| match (rank, stop) {
        (Some(rank), _) => space.path_to(task, rank, Some(condition.name)).map(Finding::Found),
        (None, None) => Ok(Finding::Absent),
        (None, Some(_)) => Ok(Finding::Unknown),
    };
    let findings: Result<_, _> =
        discoveries.into_iter().zip(&task.conditions).map(finding).collect();
    let stop = findings.as_ref().err().copied().or(stop);
    let findings = findings.unwrap_or_default();
    space.outcome = Outcome { states: space.ids.len() as u64, stop, ..space.outcome };
    (space, findings)
}

impl<T: Eq + Sync, S: States<T>> Space<T, S> {
    fn fill<M: Model<State = T> + Sync>(
        &mut self,
        task: &Task<'_, M>,
        budget: &Budget<'_>,
        discoveries: &mut [Option<u32>],
    ) -> Result<(), Stop> {
        let mut chunks: Vec<Chunk<S>> = (0..BATCH_CHUNKS).map(|_| Chunk::default()).collect();
        for state in task.init_states().iter().filter(|state| task.model.within_boundary(state)) {
            chunks[0].add(state, NO_PARENT);
        }
        self.store(&mut chunks[..1], budget)?;
        self.roots = self.ids.len();

        let mut expanded = 0;
        while expanded < self.ids.len() {
            budget.limits.check_clock()?;
            let batch =
                &self.ids[expanded..self.ids.len().min(expanded + CHUNK_STATES * BATCH_CHUNKS)];
            let chunks = &mut chunks[..batch.len().div_ceil(CHUNK_STATES)];
            let open: Vec<usize> = (0..discoveries.len())
                .filter(|&position| discoveries[position].is_none())
                .collect();
            chunks
                .par_iter_mut()
                .zip(batch.par_chunks(CHUNK_STATES))
                .enumerate()
                .with_max_len(1)
                .try_for_each(|(number, (chunk, ids))| {
                let ranks = (expanded + number * CHUNK_STATES) as u32..;
                chunk.clear();
                let touch = |id: &Id| self.shards[id.shard()].states.touch(id.position());
                std::hint::black_box(ids.iter().map(touch).fold(0, |sum, byte| sum ^ byte));
                chunk.expand(task, budget, &open, ranks.zip(ids.iter().copied()), |id| {
                    self.state(id)
                })
            })?;
            expanded += batch.len();

            let mut violated = false;
            for &(position, rank) in chunks.iter().flat_map(|chunk| &chunk.discoveries) {
                discoveries[position].get_or_insert(rank);
                violated |= !task.conditions[position].is_wanted;
            }
            self.outcome.transitions += chunks.iter().map(|chunk| chunk.transitions).sum::<u64>();
            if violated && task.fail_fast {
                return Err(Stop::Violation);
            }
            if task.until_found && task.goals.is_empty() && discoveries.iter().all(Option::is_some)
            {
                return Err(Stop::Satisfied);
            }
            self.store(chunks, budget)?;
            if let Some(report) = task.progress {
                report(Progress {
                    states: self.ids.len() as u64,
                    waiting: (self.ids.len() - expanded) as u64,
                });
            }
        }
        Ok(())
    }

    /// Adds the chunks' new successors to the set and the queue, and their edges to the graph.
    fn store(&mut self, chunks: &mut [Chunk<S>], budget: &Budget<'_>) -> Result<(), Stop> {
        let mut shares = [(0, 0); SHARDS];
        for chunk in &*chunks {
            for ((count, bytes), bucket) in shares.iter_mut().zip(&chunk.buckets) {
                (*count, *bytes) = (*count + bucket.candidates.len(), *bytes + bucket.bytes);
            }
        }
        let (count, bytes) =
            shares.iter().fold((0, 0), |sum, share| (sum.0 + share.0, sum.1 + share.1));
        let shards = self
            .shards
            .iter()
            .zip(shares)
            .map(|(shard, (count, bytes))| shard.growth(count, bytes));
        let needed = shards.sum::<Option<usize>>().ok_or(Stop::States)?
            + self.graph.growth(chunks.iter().map(|chunk| &chunk.edges)).ok_or(Stop::States)?
            + growth(&self.ids, count)
            + growth(&self.parents, count);
        // The next batch's buffers may well be twice as large as this one's.
        budget.afford(needed + 2 * (bytes + 24 * count))?;

        let mut work: Vec<Vec<(&mut Bucket, &S)>> =
            (0..SHARDS).map(|_| Vec::with_capacity(chunks.len())).collect();
        for chunk in &mut *chunks {
            for (share, bucket) in work.iter_mut().zip(&mut chunk.buckets) {
                share.push((bucket, &chunk.successors));
            }
        }
        // A small batch is not worth waking another thread for.
        let grain = if count < CHUNK_STATES { SHARDS } else { 1 };
        (self.shards.par_iter_mut().zip(work).zip(shares).with_min_len(grain)).for_each(
            |((shard, work), (count, bytes))| {
                shard.grow(count, bytes);
                for (bucket, successors) in work {
                    shard.insert(&mut bucket.candidates, successors);
                }
            },
        );
        chunks.par_iter_mut().for_each(Chunk::gather);

        grow(&mut self.ids, count);
        grow(&mut self.parents, count);
        for chunk in &*chunks {
            self.ids.extend(&chunk.fresh);
            self.parents.extend(&chunk.fresh_parents);
        }
        self.graph.append(chunks.iter().map(|chunk| &chunk.edges));
        match budget.limits.max_states {
            Some(most) if self.ids.len() as u64 > most => {
                self.ids.truncate(most as usize);
                Err(Stop::States)
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn state(&self, id: Id) -> T {
        self.shards[id.shard()].states.get(id.position())
    }

    /// The ranks along a shortest path from an initial state.
    fn ranks_to(&self, rank: u32) -> Vec<u32> {
        let parent =
            |&rank: &u32| Some(self.parents[rank as usize]).filter(|&parent| parent != NO_PARENT);
        let mut ranks: Vec<u32> = std::iter::successors(Some(rank), parent).collect();
        ranks.reverse();
        ranks
    }

    /// A path from an initial state. Under a reduction it goes on to any condition given.
    pub(crate) fn path_to<M: Model<State = T>>(
        &self,
        task: &Task<'_, M>,
        rank: u32,
        condition: Option<&'static str>,
    ) -> Result<Path, Stop> {
        let ranks = self.ranks_to(rank);
        let Some(reduction) = task.reduction else { return Ok(self.path(task, &ranks)) };
        let stored = ranks.iter().map(|&rank| self.state(self.ids[rank as usize]));
        reduction.retrace(&stored.collect::<Vec<_>>(), condition).map_err(|_| Stop::Unreducible)
    }

    /// The path through these ranks that takes the first action at each choice.
    pub(crate) fn path<M: Model<State = T>>(&self, task: &Task<'_, M>, ranks: &[u32]) -> Path {
        const UNSTEADY: &str = "a model must give the same steps each time it is asked";
        let state = |rank: u32| self.state(self.ids[rank as usize]);
        let first = state(ranks[0]);
        let step = |pair: &[u32]| {
            let target = state(pair[1]);
            self.steps(task.model, pair[0]).find(|(_, next)| *next == target).expect(UNSTEADY).0
        };
        Path {
            init: task.init_states().iter().position(|init| *init == first).expect(UNSTEADY),
            actions: ranks.windows(2).map(step).collect(),
            cycle_start: None,
        }
    }

    /// The edges of a state, in the graph's order: each one's action by position, and its target.
    pub(crate) fn steps<M: Model<State = T>>(
        &self,
        model: &M,
        rank: u32,
    ) -> impl Iterator<Item = (usize, T)> {
        let (state, mut actions) = (self.state(self.ids[rank as usize]), Vec::new());
        model.actions(&state, &mut actions);
        actions.into_iter().enumerate().filter_map(move |(position, action)| {
            Some((position, model.next_state(&state, action)?))
        })
    }
}
