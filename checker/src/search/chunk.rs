//! One thread's share of a batch: a run of states, and their successors on the way to the shards.

use super::Search;
use super::graph::{MAX_CLASSES, NO_CLASS, OUTSIDE};
use super::liveness::Goal;
use super::shard::{Bucket, Candidate, Id, NEW, SHARDS};
use super::states::States;
use stateright::{Expectation, Model};

/// Stands in `targets` until the shards have answered.
const UNRESOLVED: u32 = OUTSIDE - 1;

/// Its buffers are reused from batch to batch. Aligned so that threads share no cache line.
#[repr(align(128))]
pub(super) struct Chunk<S> {
    pub(super) successors: S,
    pub(super) buckets: [Bucket; SHARDS],
    /// The rank of each successor's parent.
    parents: Vec<u32>,
    /// What the shards said of each successor.
    answers: Vec<u32>,
    /// The successors that were new, in order, and the ranks of their parents.
    pub(super) fresh: (Vec<Id>, Vec<u32>),
    pub(super) transitions: u64,
    /// The first rank at which each property, by position, had a discovery.
    pub(super) discoveries: Vec<(usize, u32)>,
    pub(super) edges: Edges,
}

/// The chunk's part of the graph. Empty unless there is liveness to decide.
#[derive(Default)]
pub(super) struct Edges {
    /// For each state, how many edges the chunk has up to and including its own.
    pub(super) ends: Vec<u32>,
    pub(super) targets: Vec<u32>,
    pub(super) classes: Vec<u8>,
    /// For each state, a bit for each goal that is pending there, in whole bytes.
    pub(super) pending: Vec<u8>,
}

impl<S> Chunk<S> {
    pub(super) fn new<T>() -> Self
    where
        S: States<T>,
    {
        let (successors, buckets, parents, answers, fresh, discoveries, edges) = Default::default();
        Chunk { successors, buckets, parents, answers, fresh, transitions: 0, discoveries, edges }
    }

    pub(super) fn clear<T>(&mut self)
    where
        S: States<T>,
    {
        self.successors.clear();
        for bucket in &mut self.buckets {
            bucket.candidates.clear();
            bucket.bytes = 0;
        }
        self.parents.clear();
        self.transitions = 0;
        self.discoveries.clear();
        self.edges.ends.clear();
        self.edges.targets.clear();
        self.edges.classes.clear();
        self.edges.pending.clear();
    }

    #[inline]
    pub(super) fn add<T>(&mut self, state: &T, parent: u32)
    where
        S: States<T>,
    {
        let position = self.parents.len();
        let hash = self.successors.push(state);
        let bucket = &mut self.buckets[hash as usize % SHARDS];
        bucket.candidates.push(Candidate { position: position as u32, word: (hash >> 32) as u32 });
        bucket.bytes += self.successors.size(position);
        self.parents.push(parent);
    }

    /// Tests the `open` properties on each state, given with its rank and id, and computes its successors.
    pub(super) fn expand<M: Model<State: Eq>>(
        &mut self,
        search: &Search<'_, M>,
        goals: &[Goal<'_, M::State>],
        open: &[usize],
        states: impl Iterator<Item = (u32, Id)>,
        load: impl Fn(Id) -> M::State,
    ) where
        S: States<M::State>,
    {
        let (model, keep_graph) = (search.model, !goals.is_empty());
        let (mut open, mut actions) = (open.to_vec(), Vec::new());
        for (rank, id) in states {
            let state = load(id);
            open.retain(|&position| {
                let property = &search.properties[position];
                let found = (property.condition)(model, &state)
                    == (property.expectation == Expectation::Sometimes);
                if found {
                    self.discoveries.push((position, rank));
                }
                !found
            });
            model.actions(&state, &mut actions);
            for action in actions.drain(..) {
                let class =
                    search.fairness.filter(|_| keep_graph).and_then(|class| class(&state, &action));
                assert!(
                    class.is_none_or(|class| class < MAX_CLASSES),
                    "fairness classes must be below 64"
                );
                let target = match &model.next_state(&state, action) {
                    None => continue,
                    Some(next) if !model.within_boundary(next) => OUTSIDE,
                    // Only worth the comparison where it is cheaper than a look-up.
                    Some(next) if size_of::<M::State>() <= 64 && *next == state => id.0,
                    Some(next) => {
                        self.add(next, rank);
                        UNRESOLVED
                    }
                };
                self.transitions += u64::from(target != OUTSIDE);
                if keep_graph {
                    self.edges.targets.push(target);
                    self.edges.classes.push(class.unwrap_or(NO_CLASS));
                }
            }
            if keep_graph {
                self.edges.ends.push(self.edges.targets.len() as u32);
                let bits = |goals: &[Goal<'_, _>]| {
                    goals
                        .iter()
                        .rev()
                        .fold(0, |bits, goal| bits << 1 | u8::from((goal.pending)(&state)))
                };
                self.edges.pending.extend(goals.chunks(8).map(bits));
            }
        }
    }

    /// Puts the shards' answers back in the order of the successors.
    pub(super) fn gather(&mut self) {
        self.answers.resize(self.parents.len(), 0);
        for candidate in self.buckets.iter().flat_map(|bucket| &bucket.candidates) {
            self.answers[candidate.position as usize] = candidate.word;
        }
        let (ids, parents) = &mut self.fresh;
        ids.clear();
        parents.clear();
        for (&answer, &parent) in
            self.answers.iter().zip(&self.parents).filter(|(answer, _)| *answer & NEW != 0)
        {
            ids.push(Id(answer & !NEW));
            parents.push(parent);
        }
        let unresolved = self.edges.targets.iter_mut().filter(|target| **target == UNRESOLVED);
        for (target, answer) in unresolved.zip(&self.answers) {
            *target = answer & !NEW;
        }
    }
}
