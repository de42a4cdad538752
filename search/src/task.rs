//! What a search looks for.

use crate::graph::MAX_CLASSES;
use crate::outcome::Progress;
use crate::reduction::Reduction;
use stateright::Model;

type Predicate<'a, T> = Box<dyn Fn(&T) -> bool + Sync + 'a>;

pub(crate) type Fairness<'a, M> =
    &'a (dyn Fn(&<M as Model>::State, &<M as Model>::Action) -> Option<u8> + Sync);
type Classifier<'a, M> =
    Box<dyn Fn(&<M as Model>::State, &<M as Model>::Action) -> Option<u8> + Sync + 'a>;
pub(crate) type Observer<'a, M> = &'a (dyn Fn(&<M as Model>::Action) + Sync);

pub(crate) struct Task<'a, M: Model> {
    pub(crate) model: &'a M,
    pub(crate) conditions: Vec<Condition<'a, M::State>>,
    pub(crate) goals: Vec<Liveness<'a, M::State>>,
    pub(crate) fairness: Option<Classifier<'a, M>>,
    pub(crate) observer: Option<Observer<'a, M>>,
    /// Where to start, if not in the model's initial states.
    pub(crate) start: Option<&'a (dyn Fn() -> M::State + Sync)>,
    pub(crate) reduction: Option<&'a dyn Reduction<M::State>>,
    /// Under a reduction, the goals as they were given. Those in `goals` stand in for them.
    pub(crate) unreduced: Vec<Liveness<'a, M::State>>,
    pub(crate) fail_fast: bool,
    /// Whether to stop once every condition has a discovery, if there is no liveness.
    pub(crate) until_found: bool,
    pub(crate) progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

impl<'a, M: Model> Task<'a, M> {
    /// One that looks for nothing yet.
    pub(crate) fn new(model: &'a M) -> Self {
        Task {
            model,
            conditions: Vec::new(),
            goals: Vec::new(),
            fairness: None,
            observer: None,
            start: None,
            reduction: None,
            unreduced: Vec::new(),
            fail_fast: false,
            until_found: false,
            progress: None,
        }
    }

    pub(crate) fn init_states(&self) -> Vec<M::State> {
        self.start.map_or_else(|| self.model.init_states(), |start| vec![start()])
    }

    /// Puts the reduction's goals in the place of those given. One stands for all of its name.
    pub(crate) fn reduce_goals(&mut self) {
        let Some(reduction) = self.reduction else { return };
        self.unreduced = std::mem::take(&mut self.goals);
        for &Liveness { name, .. } in &self.unreduced {
            let is_covered = self.goals.iter().any(|goal| goal.name == name);
            let nothing = || Liveness::resolves(name, |_| false);
            self.goals.push(if is_covered { nothing() } else { reduction.liveness(name) });
        }
    }

    /// A search with no reduction, from `start`, for the liveness of one name.
    pub(crate) fn unreduced_from<'b>(
        &'b self,
        start: &'b (dyn Fn() -> M::State + Sync),
        name: &str,
    ) -> Task<'b, M> {
        let named = self.unreduced.iter().filter(|goal| goal.name == name);
        let goals =
            named.map(|goal| Liveness { pending: Box::new(&goal.pending), ..*goal }).collect();
        let fairness = self.fairness.as_ref().map(|class| Box::new(class) as Classifier<'_, M>);
        Task { goals, fairness, start: Some(start), ..Task::new(self.model) }
    }
}

/// A property of single states. A state is a discovery if its test gives `is_wanted`.
pub(crate) struct Condition<'a, T> {
    pub(crate) name: &'static str,
    /// True for `sometimes`, and false for `always`.
    pub(crate) is_wanted: bool,
    pub(crate) test: Predicate<'a, T>,
}

/// A liveness property that stateright's `eventually` cannot state.
pub struct Liveness<'a, T> {
    pub(crate) name: &'static str,
    pub(crate) pending: Predicate<'a, T>,
    pub(crate) kind: Kind,
    /// A bit for each class of action that a counterexample's cycle must do without.
    pub(crate) avoided: u64,
    /// Whether only fair runs count.
    pub(crate) is_fair: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Pending from the first state on.
    Eventually,
    /// Pending from some state on.
    Resolves,
    /// Pending round any cycle, fair or not.
    Progress,
}

impl<'a, T> Liveness<'a, T> {
    /// No fair run has `pending` true from some state on, whether it is endless or gets stuck.
    pub fn resolves(name: &'static str, pending: impl Fn(&T) -> bool + Sync + 'a) -> Self {
        Liveness {
            name,
            pending: Box::new(pending),
            kind: Kind::Resolves,
            avoided: 0,
            is_fair: true,
        }
    }

    /// Asks it of unfair runs too.
    #[doc(hidden)]
    #[must_use]
    pub fn fair_or_not(self) -> Self {
        Liveness { is_fair: false, ..self }
    }

    /// Also lets a run pass that takes an action of this class again and again.
    #[doc(hidden)]
    #[must_use]
    pub fn or_takes(self, class: u8) -> Self {
        assert!(class < MAX_CLASSES, "fairness classes must be below 64");
        Liveness { avoided: self.avoided | 1 << class, ..self }
    }

    /// Every cycle, fair or not, takes an action of this fairness class.
    pub fn progress(name: &'static str, class: u8) -> Self {
        Liveness {
            kind: Kind::Progress,
            ..Liveness::resolves(name, |_| true).or_takes(class).fair_or_not()
        }
    }

    pub(crate) fn eventually(name: &'static str, holds: impl Fn(&T) -> bool + Sync + 'a) -> Self {
        Liveness { kind: Kind::Eventually, ..Liveness::resolves(name, move |state| !holds(state)) }
    }
}
