//! A parallel breadth-first search over any [`stateright::Model`].
//!
//! States are stored whole and compared exactly. They are numbered as a one-thread breadth-first
//! search would number them, so counterexamples are shortest, and every count and path is the same
//! at any number of threads. Liveness is decided on the finished graph, under weak fairness.
//!
//! ```
//! use burstcheck_checker::search::{Finding, Search};
//! use stateright::{Model, Property};
//!
//! struct Clock;
//! impl Model for Clock {
//!     type State = u8;
//!     type Action = ();
//!     fn init_states(&self) -> Vec<u8> { vec![0] }
//!     fn actions(&self, _: &u8, actions: &mut Vec<()>) { actions.push(()) }
//!     fn next_state(&self, hour: &u8, _: ()) -> Option<u8> { Some((hour + 1) % 12) }
//!     fn properties(&self) -> Vec<Property<Self>> {
//!         vec![Property::eventually("strikes 13", |_, hour| *hour == 13)]
//!     }
//! }
//!
//! let outcome = Search::new(&Clock).run();
//! assert_eq!(outcome.states, 12);
//! assert!(matches!(outcome.finding("strikes 13"), Some(Finding::Found(path)) if path.cycle_start == Some(0)));
//! ```

mod bfs;
mod chunk;
mod components;
mod graph;
mod lasso;
mod limits;
mod liveness;
mod memory;
mod second_opinion;
mod shard;
mod states;

pub use limits::{Limits, Stop};
pub use liveness::Liveness;
pub use second_opinion::{SecondOpinion, second_opinion};
pub use states::Pack;

use stateright::{Expectation, Model, Property};
use states::{PackedStates, PlainStates, States};
use std::hash::Hash;

type Fairness<'a, M> =
    &'a (dyn Fn(&<M as Model>::State, &<M as Model>::Action) -> Option<u8> + Sync);

/// A search that has been set up but not run.
///
/// ```
/// use burstcheck_checker::search::*;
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
    model: &'a M,
    properties: Vec<Property<M>>,
    liveness: Vec<Liveness<'a, M::State>>,
    fairness: Option<Fairness<'a, M>>,
    threads: usize,
    limits: Limits,
    fail_fast: bool,
    progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Distinct states found.
    pub states: u64,
    /// Those not yet expanded.
    pub waiting: u64,
}

/// What a search established.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Distinct states within the model's boundary.
    pub states: u64,
    /// Steps between them.
    pub transitions: u64,
    /// Why the search ended early, if it did.
    pub stop: Option<Stop>,
    /// The model's properties in order, then the liveness properties in order.
    pub findings: Vec<(&'static str, Finding)>,
}

/// The result of looking for a counterexample or, for a `sometimes` property, an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// There is one.
    Found(Path),
    /// The whole state space has none.
    Absent,
    /// The search ended before it could tell.
    Unknown,
}

/// A run of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// Its first state, by position in [`Model::init_states`].
    pub init: usize,
    /// Each step, by position in [`Model::actions`].
    pub actions: Vec<usize>,
    /// For a lasso, the step at which the cycle begins. A liveness counterexample with no cycle ends
    /// in a state that has no successor.
    pub cycle_start: Option<usize>,
}

impl Outcome {
    /// The shortest path found for any property of this name.
    pub(crate) fn shortest(&self, name: &str) -> Option<&Path> {
        let named = self.findings.iter().filter(|(property, _)| *property == name);
        let paths =
            named.filter_map(
                |(_, finding)| if let Finding::Found(path) = finding { Some(path) } else { None },
            );
        paths.min_by_key(|path| path.actions.len())
    }

    /// The finding for the first property of this name.
    pub fn finding(&self, name: &str) -> Option<&Finding> {
        self.findings.iter().find(|(property, _)| *property == name).map(|(_, finding)| finding)
    }
}

impl<'a, M> Search<'a, M>
where
    M: Model + Sync,
    M::State: Clone + Eq + Hash + Send + Sync,
{
    /// A search for all the model's properties, on all cores, within the machine's free memory.
    pub fn new(model: &'a M) -> Self {
        Search {
            model,
            properties: model.properties(),
            liveness: Vec::new(),
            fairness: None,
            threads: 0,
            limits: Limits::default(),
            fail_fast: false,
            progress: None,
        }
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
    pub fn fail_fast(self, fail_fast: bool) -> Self {
        Search { fail_fast, ..self }
    }

    /// Calls `report` every few thousand states.
    pub fn progress(self, report: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Search { progress: Some(report), ..self }
    }

    /// Keeps only those of the model's properties that pass `keep`.
    pub fn retain(mut self, keep: impl FnMut(&Property<M>) -> bool) -> Self {
        self.properties.retain(keep);
        self
    }

    /// Adds a liveness property.
    pub fn liveness(mut self, property: Liveness<'a, M::State>) -> Self {
        self.liveness.push(property);
        self
    }

    /// Puts actions in classes, numbered below 64. A run is weakly fair if it takes, again and again,
    /// every class that from some point on is always enabled. Without this every run is fair.
    pub fn fairness(self, class: Fairness<'a, M>) -> Self {
        Search { fairness: Some(class), ..self }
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
        let work = || {
            let budget = limits::Budget::new(&self.limits);
            let goals = liveness::goals(&self);
            let mut space = bfs::explore::<M, S>(&self, &goals, &budget);
            let lassos = liveness::decide(&self, &goals, &mut space, &budget);
            let (outcome, mut lassos) = (space.outcome, lassos.into_iter());
            let mut findings = outcome.findings;
            for (property, (_, finding)) in self.properties.iter().zip(&mut findings) {
                if property.expectation == Expectation::Eventually {
                    *finding = lassos.next().expect("one goal for each `eventually`");
                }
            }
            findings.extend(self.liveness.iter().map(Liveness::name).zip(lassos));
            Outcome { findings, ..outcome }
        };
        match rayon::ThreadPoolBuilder::new().num_threads(self.threads).build() {
            Ok(pool) => pool.install(work),
            // Threads are refused when there is no memory for their stacks.
            Err(_) => {
                let names = self
                    .properties
                    .iter()
                    .map(|p| p.name)
                    .chain(self.liveness.iter().map(Liveness::name));
                let findings = names.map(|name| (name, Finding::Unknown)).collect();
                Outcome { states: 0, transitions: 0, stop: Some(Stop::Memory), findings }
            }
        }
    }
}
