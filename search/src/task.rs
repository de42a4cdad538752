//! What a search looks for.

use crate::graph::MAX_CLASSES;
use crate::outcome::Progress;
use stateright::Model;

type Predicate<'a, T> = Box<dyn Fn(&T) -> bool + Sync + 'a>;

pub(crate) type Fairness<'a, M> =
    &'a (dyn Fn(&<M as Model>::State, &<M as Model>::Action) -> Option<u8> + Sync);
pub(crate) type Observer<'a, M> = &'a (dyn Fn(&<M as Model>::Action) + Sync);

pub(crate) struct Task<'a, M: Model> {
    pub(crate) model: &'a M,
    pub(crate) conditions: Vec<Condition<'a, M::State>>,
    pub(crate) goals: Vec<Liveness<'a, M::State>>,
    pub(crate) fairness: Option<Fairness<'a, M>>,
    pub(crate) observer: Option<Observer<'a, M>>,
    pub(crate) fail_fast: bool,
    pub(crate) progress: Option<&'a (dyn Fn(Progress) + Sync)>,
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
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Pending from the first state on.
    Eventually,
    /// Pending from some state on.
    Resolves,
    /// No cycle avoids this class.
    Progress(u8),
}

impl<'a, T> Liveness<'a, T> {
    /// No fair run has `pending` true from some state on, whether it is endless or gets stuck.
    pub fn resolves(name: &'static str, pending: impl Fn(&T) -> bool + Sync + 'a) -> Self {
        Liveness { name, pending: Box::new(pending), kind: Kind::Resolves }
    }

    /// Every cycle, fair or not, takes an action of this fairness class.
    pub fn progress(name: &'static str, class: u8) -> Self {
        assert!(class < MAX_CLASSES, "fairness classes must be below 64");
        Liveness { name, pending: Box::new(|_| true), kind: Kind::Progress(class) }
    }

    pub(crate) fn eventually(name: &'static str, holds: impl Fn(&T) -> bool + Sync + 'a) -> Self {
        Liveness { name, pending: Box::new(move |state| !holds(state)), kind: Kind::Eventually }
    }
}
