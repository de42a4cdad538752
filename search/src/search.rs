//! Setting a search up, and running it.

use crate::limits::{Budget, Limits, Stop};
use crate::memory::affordable_threads;
use crate::outcome::{Finding, Outcome, Progress};
use crate::reduction::Reduction;
use crate::states::{Pack, PackedStates, PlainStates, States};
use crate::task::{Condition, Fairness, Liveness, Observer, Task};
use crate::{bfs, liveness};
use stateright::{Expectation, Model, Property};
use std::hash::Hash;

/// A search that has been set up but not run.
///
/// ```
/// use burstcheck_search::*;
/// use stateright::{Model, Property};
///
/// #[derive(Clone, Debug, PartialEq, Eq, Hash)]
/// struct Hour(u8);
///
/// impl Pack for Hour {
///     fn pack(&self, out: &mut Vec<u8>) { out.push(self.0) }
///     fn unpack(bytes: &[u8]) -> Hour { Hour(bytes[0]) }
/// }
///
/// struct Clock;
///
/// impl Model for Clock {
///     type State = Hour;
///     type Action = ();
///     fn init_states(&self) -> Vec<Hour> { vec![Hour(0)] }
///     fn actions(&self, _: &Hour, actions: &mut Vec<()>) { actions.push(()) }
///     fn next_state(&self, hour: &Hour, _: ()) -> Option<Hour> { Some(Hour((hour.0 + 1) % 24)) }
///     fn properties(&self) -> Vec<Property<Self>> {
///         vec![Property::always("is morning", |_, hour: &Hour| hour.0 < 12)]
///     }
/// }
///
/// let outcome: Outcome = Search::new(&Clock)
///     .liveness(Liveness::resolves("night ends", |hour: &Hour| hour.0 < 6))
///     .progress(&|progress: Progress| eprintln!("{} states", progress.states))
///     .run_packed();
/// assert_eq!(outcome.finding("night ends"), Some(&Finding::Absent));
/// let Some(Finding::Found(Path { actions, .. })) = outcome.finding("is morning") else { panic!() };
/// assert_eq!(actions.len(), 12);
///
/// let theirs: SecondOpinion = second_opinion(Clock, 1, &Limits::default()).unwrap();
/// assert_eq!(theirs.states, outcome.states);
///
/// let mut limits = Limits::default();
/// limits.max_states = Some(5);
/// assert_eq!(Search::new(&Clock).limits(limits).run().stop, Some(Stop::States));
/// ```
#[must_use]
pub struct Search<'a, M: Model> {
    task: Task<'a, M>,
    properties: Vec<Property<M>>,
    threads: usize,
    limits: Limits,
}

impl<'a, M> Search<'a, M>
where
    M: Model + Sync,
    M::State: Clone + Eq + Hash + Send + Sync,
{
    /// A search for all the model's properties, on all cores, within the machine's free memory.
    pub fn new(model: &'a M) -> Self {
        let task = Task::new(model);
        Search { task, properties: model.properties(), threads: 0, limits: Limits::default() }
    }

    /// Uses this many threads; 0 means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Search { threads, ..self }
    }

    /// Stops at these limits.
    pub fn limits(self, limits: Limits) -> Self {
        Search { limits, ..self }
    }

    /// Stops soon after the first `always` property is violated.
    pub fn fail_fast(mut self, fail_fast: bool) -> Self {
        self.task.fail_fast = fail_fast;
        self
    }

    /// Stops soon after every condition has been found.
    #[doc(hidden)]
    pub fn until_found(mut self) -> Self {
        self.task.until_found = true;
        self
    }

    /// Goes by a reduction's leaps. Paths are then not shortest. If the reduction cannot decide,
    /// the search stops as [`Stop::Unreducible`].
    #[doc(hidden)]
    pub fn reduced(mut self, reduction: &'a dyn Reduction<M::State>) -> Self {
        self.task.reduction = Some(reduction);
        self
    }

    /// Calls `report` every few thousand states.
    pub fn progress(mut self, report: &'a (dyn Fn(Progress) + Sync)) -> Self {
        self.task.progress = Some(report);
        self
    }

    /// Calls `observer` once for each action of each state, in no particular order.
    pub fn observe(mut self, observer: Observer<'a, M>) -> Self {
        self.task.observer = Some(observer);
        self
    }

    /// Keeps only those of the model's properties that pass `keep`.
    pub fn retain(mut self, keep: impl FnMut(&Property<M>) -> bool) -> Self {
        self.properties.retain(keep);
        self
    }

    /// Adds a condition that every state must meet.
    pub fn always(self, name: &'static str, holds: impl Fn(&M::State) -> bool + Sync + 'a) -> Self {
        self.condition(Condition { name, is_wanted: false, test: Box::new(holds) })
    }

    /// Adds a condition that some state should meet.
    pub fn sometimes(
        self,
        name: &'static str,
        holds: impl Fn(&M::State) -> bool + Sync + 'a,
    ) -> Self {
        self.condition(Condition { name, is_wanted: true, test: Box::new(holds) })
    }

    fn condition(mut self, condition: Condition<'a, M::State>) -> Self {
        self.task.conditions.push(condition);
        self
    }

    /// Adds a liveness property.
    pub fn liveness(mut self, property: Liveness<'a, M::State>) -> Self {
        self.task.goals.push(property);
        self
    }

    /// Puts actions in classes, numbered below 64. A run is weakly fair if it takes, again and again,
    /// every class that from some point on is always enabled. Without this every run is fair.
    pub fn fairness(mut self, class: Fairness<'a, M>) -> Self {
        self.task.fairness = Some(Box::new(class));
        self
    }

    /// As [`Search::fairness`], by a method of the model.
    #[doc(hidden)]
    pub fn fairness_of(
        mut self,
        class: impl Fn(&M, &M::State, &M::Action) -> Option<u8> + Sync + 'a,
    ) -> Self {
        let model = self.task.model;
        self.task.fairness = Some(Box::new(move |state, action| class(model, state, action)));
        self
    }

    /// Runs the search, storing each state as it is.
    pub fn run(self) -> Outcome {
        self.run_with::<PlainStates<M::State>>()
    }

    /// Runs the search, storing each state packed.
    pub fn run_packed(self) -> Outcome
    where
        M::State: Pack,
    {
        self.run_with::<PackedStates>()
    }

    fn run_with<S: States<M::State>>(self) -> Outcome {
        let Search { mut task, properties, threads, limits } = self;
        let added_conditions = std::mem::take(&mut task.conditions);
        let added_goals = std::mem::take(&mut task.goals);
        // The name of each finding in the order promised, and whether it is one of liveness.
        let mut order = Vec::new();
        for Property { expectation, name, condition } in properties {
            let model = task.model;
            let test = move |state: &M::State| condition(model, state);
            order.push((name, expectation == Expectation::Eventually));
            if expectation == Expectation::Eventually {
                task.goals.push(Liveness::eventually(name, test));
            } else {
                let is_wanted = expectation == Expectation::Sometimes;
                task.conditions.push(Condition { name, is_wanted, test: Box::new(test) });
            }
        }
        order.extend(added_conditions.iter().map(|condition| (condition.name, false)));
        order.extend(added_goals.iter().map(|goal| (goal.name, true)));
        task.conditions.extend(added_conditions);
        task.goals.extend(added_goals);
        task.reduce_goals();

        let work = || {
            let budget = Budget::new(&limits);
            let (mut space, discoveries) = bfs::explore::<M, S>(&task, &budget);
            let lassos = liveness::decide(&task, &mut space, &budget);
            (space.outcome, discoveries, lassos)
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(affordable_threads(threads));
        // The threads end before this does, so that the next search's can reuse their memory.
        let done = pool.build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(work));
        // Threads are refused when there is no memory for their stacks.
        let (outcome, discoveries, lassos) =
            done.unwrap_or_else(|_| (Outcome::empty(Some(Stop::Memory)), Vec::new(), Vec::new()));
        let mut found = [discoveries, lassos].map(Vec::into_iter);
        let finding = |(name, is_liveness): (&'static str, bool)| {
            (name, found[usize::from(is_liveness)].next().unwrap_or(Finding::Unknown))
        };
        Outcome { findings: order.into_iter().map(finding).collect(), ..outcome }
    }
}
