//! Properties and witnesses in the one form that searches, replays and reports all read.

use crate::checkable::Checkable;
use crate::story::Story;
use bytemuck::{Pod, Zeroable};
use stateright::{Model, Property};
use std::panic::{RefUnwindSafe, UnwindSafe};

/// What a closure in a model must be, so as not to narrow where the model can go.
pub trait Shareable: Send + Sync + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Send + Sync + UnwindSafe + RefUnwindSafe + 'static> Shareable for T {}

/// Something that is true or false of a state.
pub(crate) type Condition<M> =
    Box<dyn Fn(&M, &<M as Model>::State) -> bool + Send + Sync + UnwindSafe + RefUnwindSafe>;
type Explanation<M> =
    Box<dyn Fn(&Story<'_, M>, usize) -> String + Send + Sync + UnwindSafe + RefUnwindSafe>;

/// A property or a witness.
pub struct Goal<M: Model> {
    /// Its name in reports and traces.
    pub name: &'static str,
    /// What a search looks for.
    pub test: Test<M>,
    /// Why a run shows it, in a phrase. For [`Test::Resolves`] it is told which condition is pending.
    pub explain: Explanation<M>,
    pub(crate) reads: Reads,
}

/// What a goal's condition depends on, which tells a reduced search where it must look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reads {
    /// Only the marks that a step leaves.
    Marks,
    /// The mark that says which error a switch's check failed with.
    ErrorMarks,
    /// The mark that says which destination a burst reached.
    DeliveryMarks,
    /// One node's part of a state, or something that stays true for the rest of the instant.
    State,
    /// Whether a switch holds a burst, together with what other nodes have done about that burst.
    HoldsAndMonitors,
}

/// What a search looks for.
pub enum Test<M: Model> {
    /// A safety property, which a state that meets this condition violates.
    Never(Condition<M>),
    /// A witness.
    Witness(Condition<M>),
    /// A property that some run must bear out, on some instance.
    Reachable(Condition<M>),
    /// A liveness property.
    Resolves {
        /// No fair run leaves one of these true for ever.
        pending: Vec<Condition<M>>,
        /// Nor does any reach a state in which it is too late.
        is_broken: Option<Condition<M>>,
    },
    /// A liveness property: every cycle takes an action of this fairness class.
    Progress(u8),
}

impl<M: Model> Goal<M> {
    /// `explain` says why a run shows it.
    pub fn new(
        name: &'static str,
        test: Test<M>,
        explain: impl Fn(&Story<'_, M>, usize) -> String + Shareable,
    ) -> Self {
        Goal { name, test, explain: Box::new(explain), reads: Reads::State }
    }

    pub(crate) fn reading(self, reads: Reads) -> Self {
        Goal { reads, ..self }
    }

    /// Whether one state is enough to show it, and this one does.
    #[inline]
    pub(crate) fn is_met_in(&self, model: &M, state: &M::State) -> bool {
        match &self.test {
            Test::Never(is_met)
            | Test::Witness(is_met)
            | Test::Reachable(is_met)
            | Test::Resolves { is_broken: Some(is_met), .. } => is_met(model, state),
            Test::Resolves { is_broken: None, .. } | Test::Progress(_) => false,
        }
    }

    /// A property that a step breaks. The step marks its state, and tells the story why.
    pub fn of_steps(
        name: &'static str,
        is_broken: impl Fn(&M, &M::State) -> bool + Shareable,
    ) -> Self {
        Goal::new(name, Test::Never(Box::new(is_broken)), move |story, _| {
            story.last_violation(name).unwrap_or_default().to_owned()
        })
        .reading(Reads::Marks)
    }

    pub(crate) fn witness(
        name: &'static str,
        meaning: &'static str,
        is_shown: impl Fn(&M, &M::State) -> bool + Shareable,
    ) -> Self {
        Goal::new(name, Test::Witness(Box::new(is_shown)), move |_, _| meaning.to_owned())
    }

    /// "safety", "liveness" or "reachable" for a property, and nothing for a witness.
    pub fn kind(&self) -> Option<&'static str> {
        match self.test {
            Test::Never(_) => Some("safety"),
            Test::Resolves { .. } | Test::Progress(_) => Some("liveness"),
            Test::Reachable(_) => Some("reachable"),
            Test::Witness(_) => None,
        }
    }

    /// Whether a run that shows it is wanted, and not a counterexample.
    pub fn is_wanted(&self) -> bool {
        matches!(self.test, Test::Witness(_) | Test::Reachable(_))
    }
}

/// A set of properties or witnesses, by their positions in a table. A step leaves in its state
/// those that it broke or showed. The run goes on afterwards, so one violation hides no other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Marks(pub(crate) u64);

impl Marks {
    pub(crate) const ROOM: usize = u64::BITS as usize;

    #[inline]
    pub(crate) fn insert(&mut self, position: usize) {
        self.0 |= 1 << position;
    }

    #[inline]
    pub(crate) fn contains(self, position: usize) -> bool {
        self.0 >> position & 1 == 1
    }
}

/// The safety properties and witnesses, for stateright's own checkers. Liveness is left out, because
/// its `eventually` misses cycles.
pub(crate) fn for_stateright<M: Checkable>(model: &M) -> Vec<Property<M>> {
    // stateright takes plain functions, so each position needs one of its own.
    fn at<M: Checkable, const POSITION: usize>(model: &M, state: &M::State) -> bool {
        match &model.goals()[POSITION].test {
            Test::Never(is_broken) => !is_broken(model, state),
            Test::Witness(is_shown) | Test::Reachable(is_shown) => is_shown(model, state),
            Test::Resolves { .. } | Test::Progress(_) => true,
        }
    }
    macro_rules! doubled {
        ([$($position:expr),*]) => { [$(at::<M, { $position }> as fn(&M, &M::State) -> bool),*] };
        ([$($position:expr),*] twice $($again:tt)*) => {
            doubled!([$(2 * $position, 2 * $position + 1),*] $($again)*)
        };
    }
    #[allow(clippy::erasing_op, clippy::identity_op)]
    let functions: [_; 2 * Marks::ROOM] = doubled!([0] twice twice twice twice twice twice twice);
    let property = |(position, goal): (usize, &Goal<M>)| match goal.test {
        Test::Never(_) => Some(Property::always(goal.name, functions[position])),
        Test::Witness(_) | Test::Reachable(_) => {
            Some(Property::sometimes(goal.name, functions[position]))
        }
        Test::Resolves { .. } | Test::Progress(_) => None,
    };
    model.goals().iter().enumerate().filter_map(property).collect()
}

/// A [`named_enum!`](burstcheck_spec::named_enum) in which each variant also has a `row`.
macro_rules! table {
    (
        $(#[$doc:meta])*
        $vis:vis enum $name:ident: $kind:literal => $row:ty {
            $($(#[$variant_doc:meta])* $variant:ident = $text:literal => $value:expr,)+
        }
    ) => {
        burstcheck_spec::named_enum! {
            $(#[$doc])*
            $vis enum $name: $kind { $($(#[$variant_doc])* $variant = $text,)+ }
        }
        const _: () = assert!($name::ALL.len() <= $crate::goal::Marks::ROOM);

        impl $name {
            #[inline]
            fn row(self) -> $row {
                match self { $(Self::$variant => $value,)+ }
            }
        }
    };
}
pub(crate) use table;
