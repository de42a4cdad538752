//! One thread's share of a batch: a run of states, and their successors on the way to the shards.

use crate::graph::{Edges, MAX_CLASSES, NO_CLASS, OUTSIDE};
use crate::limits::{Budget, Stop};
use crate::shard::{Bucket, Candidate, Id, NEW, SHARDS};
use crate::states::States;
use crate::task::{Liveness, Task};
use stateright::Model;

/// Stands in `targets` until the shards have answered.
const UNRESOLVED: u32 = OUTSIDE - 1;

/// With more than this, a chunk asks whether there is memory for its buffers to double.
const MANY_SUCCESSORS: usize = 1 << 15;

/// Its buffers are reused from batch to batch. Aligned so that threads share no cache line.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Chunk<S> {
    pub(crate) successors: S,
    pub(crate) buckets: [Bucket; SHARDS],
    /// The rank of each successor's parent.
    parents: Vec<u32>,
    /// What the shards said of each successor.
    answers: Vec<u32>,
    /// The successors that were new, in order, and the ranks of their parents.
    pub(crate) fresh: Vec<Id>,
    pub(crate) fresh_parents: Vec<u32>,
    pub(crate) transitions: u64,
    /// The first rank at which each condition, by position, had a discovery.
    pub(crate) discoveries: Vec<(usize, u32)>,
    pub(crate) edges: Edges,
}

impl<S> Chunk<S> {
    pub(crate) fn clear<T>(&mut self)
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
    pub(crate) fn add<T>(&mut self, state: &T, parent: u32)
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

    /// Tests the `open` conditions on each state, given with its rank and id, and computes its successors.
    pub(crate) fn expand<M: Model<State: Eq>>(
        &mut self,
        task: &Task<'_, M>,
        budget: &Budget<'_>,
        open: &[usize],
        states: impl Iterator<Item = (u32, Id)>,
        load: impl Fn(Id) -> M::State,
    ) -> Result<(), Stop>
    where
        S: States<M::State>,
    {
        let keep_graph = !task.goals.is_empty();
        let name = |&position: &usize| task.conditions[position].name;
        let sought: Vec<_> = open.iter().map(name).collect();
        let mut leaper = task.reduction.map(|reduction| reduction.leaper(&sought));
        let mut open = open.to_vec();
        let mut actions = Vec::new();
        let mut next_look = MANY_SUCCESSORS;
        for (rank, id) in states {
            let state = load(id);
            let mut passed = Vec::new();
            if let Some(leaper) = &mut leaper {
                // A leap can be thousands of steps, so the end of the batch may be too late to look.
                budget.limits.check_clock()?;
                if self.parents.len() > next_look {
                    next_look *= 2;
                    budget.afford(self.buckets.iter().map(|bucket| bucket.bytes).sum())?;
                }
                let mut land = |next: &M::State, class: Option<u8>| {
                    self.add(next, rank);
                    self.add_edge(UNRESOLVED, class, keep_graph);
                };
                passed = leaper.leap(&state, &mut land).map_err(|_| Stop::Unreducible)?;
            } else {
                task.model.actions(&state, &mut actions);
                actions.drain(..).for_each(|action| self.step(task, (rank, id), &state, action));
            }
            open.retain(|&position| {
                let condition = &task.conditions[position];
                let found = (condition.test)(&state) == condition.is_wanted
                    || passed.contains(&condition.name);
                if found {
                    self.discoveries.push((position, rank));
                }
                !found
            });
            if keep_graph {
                self.edges.ends.push(self.edges.targets.len() as u32);
                let bits = |goals: &[Liveness<'_, _>]| {
                    goals
                        .iter()
                        .rev()
                        .fold(0, |bits, goal| bits << 1 | u8::from((goal.pending)(&state)))
                };
                self.edges.pending.extend(task.goals.chunks(8).map(bits));
            }
        }
        Ok(())
    }

    #[inline]
    fn step<M: Model<State: Eq>>(
        &mut self,
        task: &Task<'_, M>,
        (rank, id): (u32, Id),
        state: &M::State,
        action: M::Action,
    ) where
        S: States<M::State>,
    {
        let keep_graph = !task.goals.is_empty();
        task.observer.inspect(|observe| observe(&action));
        let class =
            task.fairness.as_ref().filter(|_| keep_graph).and_then(|class| class(state, &action));
        let target = match &task.model.next_state(state, action) {
            None => return,
            Some(next) if !task.model.within_boundary(next) => OUTSIDE,
            // Only worth the comparison where it is cheaper than a look-up.
            Some(next) if size_of::<M::State>() <= 64 && next == state => id.0,
            Some(next) => {
                self.add(next, rank);
                UNRESOLVED
            }
        };
        self.add_edge(target, class, keep_graph);
    }

    #[inline]
    fn add_edge(&mut self, target: u32, class: Option<u8>, keep_graph: bool) {
        assert!(class.is_none_or(|class| class < MAX_CLASSES), "fairness classes must be below 64");
        self.transitions += u64::from(target != OUTSIDE);
        if keep_graph {
            self.edges.targets.push(target);
            self.edges.classes.push(class.unwrap_or(NO_CLASS));
        }
    }

    /// Puts the shards' answers back in the order of the successors.
    pub(crate) fn gather(&mut self) {
        self.answers.resize(self.parents.len(), 0);
        for candidate in self.buckets.iter().flat_map(|bucket| &bucket.candidates) {
            self.answers[candidate.position as usize] = candidate.word;
        }
        self.fresh.clear();
        self.fresh_parents.clear();
        for (&answer, &parent) in
            self.answers.iter().zip(&self.parents).filter(|(answer, _)| *answer & NEW != 0)
        {
            self.fresh.push(Id(answer & !NEW));
            self.fresh_parents.push(parent);
        }
        let unresolved = self.edges.targets.iter_mut().filter(|target| **target == UNRESOLVED);
        for (target, answer) in unresolved.zip(&self.answers) {
            *target = answer & !NEW;
        }
    }
}
