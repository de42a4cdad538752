//! Runs a model under stateright's own breadth-first checker, within our limits.

use crate::limits::{Budget, Limits, Stop};
use crate::memory::affordable_threads;
use stateright::{Checker, Expectation, Model, Property};
use std::collections::BTreeSet;
use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// What stateright's checker found. Its `eventually` is unsound, so that is left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SecondOpinion {
    /// Distinct 64-bit fingerprints of states.
    pub states: u64,
    /// Steps between them.
    pub transitions: u64,
    /// The `always` properties that it violated and the `sometimes` properties that it met.
    pub discoveries: BTreeSet<&'static str>,
}

/// A model that can be told to offer no more actions, which is the only way to stop stateright.
struct Stoppable<M: Model> {
    model: M,
    /// Each with whether it has had a discovery.
    properties: Vec<(Property<M>, AtomicBool)>,
    stopped: Arc<AtomicBool>,
}

impl<M: Model> Model for Stoppable<M> {
    type State = M::State;
    type Action = M::Action;

    fn init_states(&self) -> Vec<M::State> {
        self.model.init_states()
    }

    fn actions(&self, state: &M::State, actions: &mut Vec<M::Action>) {
        if !self.stopped.load(Relaxed) {
            self.model.actions(state, actions);
        }
    }

    fn next_state(&self, state: &M::State, action: M::Action) -> Option<M::State> {
        self.model.next_state(state, action)
    }

    fn within_boundary(&self, state: &M::State) -> bool {
        self.model.within_boundary(state)
    }

    /// One property tests all the model's. It never fails, since stateright would then quit.
    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("keep searching", |this: &Self, state| {
            for (property, found) in &this.properties {
                let is_wanted = property.expectation == Expectation::Sometimes;
                if !found.load(Relaxed) && (property.condition)(&this.model, state) == is_wanted {
                    found.store(true, Relaxed);
                }
            }
            true
        })]
    }
}

/// Searches the whole of a model. `threads` of 0 means all cores.
pub fn second_opinion<M>(model: M, threads: usize, limits: &Limits) -> Result<SecondOpinion, Stop>
where
    M: Model + Send + Sync + 'static,
    M::State: Clone + Hash + PartialEq + Send + Sync,
    M::Action: Clone + PartialEq,
{
    let threads = affordable_threads(threads);
    let threads = if threads == 0 {
        std::thread::available_parallelism().map_or(1, usize::from)
    } else {
        threads
    };
    let roots = model.init_states().iter().filter(|state| model.within_boundary(state)).count();
    let properties = (model.properties().into_iter())
        .filter(|property| property.expectation != Expectation::Eventually)
        .map(|property| (property, AtomicBool::new(false)))
        .collect();
    let stopped = Arc::new(AtomicBool::new(false));
    let budget = Budget::new(limits);
    budget.afford(threads * (64 << 20))?;
    let model = Stoppable { model, properties, stopped: Arc::clone(&stopped) };
    let mut checker = model.checker().threads(threads).spawn_bfs();
    let workers = checker.handles();
    let watch = || loop {
        let finished = workers.iter().all(|worker| worker.is_finished());
        let states = checker.unique_state_count();
        if limits.max_states.is_some_and(|most| states as u64 > most) {
            return Err(Stop::States);
        } else if finished {
            return Ok(());
        }
        limits.check_clock()?;
        // Enough for its table, at 17 bytes a slot, and its queue of whole states to double.
        budget.afford(states * (40 + size_of::<M::State>() / 4))?;
        std::thread::sleep(Duration::from_millis(2));
    };
    let watched = watch();
    stopped.store(true, Relaxed);
    for worker in workers {
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
    let discovered = checker.model().properties.iter().filter(|(_, found)| found.load(Relaxed));
    watched.map(|()| SecondOpinion {
        states: checker.unique_state_count() as u64,
        transitions: (checker.state_count() - roots) as u64,
        discoveries: discovered.map(|(property, _)| property.name).collect(),
    })
}
