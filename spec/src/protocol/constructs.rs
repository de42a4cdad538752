//! What a protocol asks of whatever runs it, so that a runner can refuse by name what it lacks.

use super::syntax::{Action, Expr};
use super::{Machine, MessageId, Protocol, Role, Row, WavelengthSet};

crate::named_enum! {
    /// A part of the language that needs more than the required methods of [`Host`](super::Host)
    /// and the arguments of [`Context::new`](super::Context::new).
    #[non_exhaustive]
    pub enum Construct: "construct" {
        /// Needs [`Context::on_route`](super::Context::on_route).
        Hops = "the hop count",
        /// Needs [`Context::with_wavelengths`](super::Context::with_wavelengths),
        /// [`Host::available`](super::Host::available), and links that [`Protocol::fits`].
        Sets = "sets of wavelengths",
        /// Needs [`Host::reserve_output`](super::Host::reserve_output).
        NamedOutput = "a named output wavelength",
        /// Needs [`Host::retry`](super::Host::retry).
        Retry = "a second attempt",
    }
}

crate::named_enum! {
    /// What a source knows of a burst when it is given it.
    #[non_exhaustive]
    pub enum BurstKind: "kind of burst" {
        /// `Open` gives its length.
        Announced = "announced",
        /// `Open` gives the length `none`, and the upper layer ends it with `Close`.
        Unannounced = "unannounced",
    }
}

impl Row {
    /// Whether its guard or one of its actions uses a construct.
    pub fn uses(&self, construct: Construct) -> bool {
        let does = |is_it: fn(&Action) -> bool| {
            self.actions.iter().any(|action| is_it(action.unconditional()))
        };
        match construct {
            Construct::Hops => self.reads(|expr| matches!(expr, Expr::Hops | Expr::HopsLeft)),
            Construct::Sets => {
                self.reads(|expr| expr.makes_a_set() || matches!(expr, Expr::Unary(..)))
                    || does(|action| matches!(action, Action::Available { .. }))
            }
            Construct::NamedOutput => {
                does(|action| matches!(action, Action::Reserve { output: Some(_), .. }))
            }
            Construct::Retry => does(|action| *action == Action::Retry),
        }
    }

    /// Its actions as written, and among them a `retry()` that the file only implies.
    #[doc(hidden)]
    pub fn actions_in_force(&self) -> Vec<String> {
        let mut texts = self.action_texts.clone();
        if let Some(position) = self.implied_retry() {
            texts.insert(position, "retry() (implied)".into());
        }
        texts
    }

    /// The position among its actions of a `retry()` that has no text.
    #[doc(hidden)]
    pub fn implied_retry(&self) -> Option<usize> {
        let position = self.actions.iter().position(|action| *action == Action::Retry);
        position.filter(|_| self.actions.len() > self.action_texts.len())
    }

    /// Whether any part of any of its formulas passes a test.
    #[doc(hidden)]
    pub fn reads(&self, is_it: impl Fn(&Expr) -> bool) -> bool {
        let in_actions = self.actions.iter().flat_map(Action::formulas);
        self.guard.formulas().into_iter().chain(in_actions).any(|formula| formula.has(&is_it))
    }
}

impl Protocol {
    /// Whether its sources may be given bursts of this kind. No verdict is about any other, so a
    /// runner must refuse traffic that has them.
    pub fn takes(&self, kind: BurstKind) -> bool {
        self.takes.contains(&kind)
    }

    /// Whether any row uses a construct.
    pub fn uses(&self, construct: Construct) -> bool {
        self.first_use(construct).is_some()
    }

    /// Words for the first use of a construct, such as
    /// "mine.toml:40: core row C1 uses sets of wavelengths".
    pub fn first_use(&self, construct: Construct) -> Option<String> {
        self.machines.iter().find_map(|machine| {
            let row = machine.rows().iter().find(|row| row.uses(construct))?;
            let place = self.place_of(row);
            Some(format!("{place}: {} row {} uses {construct}", machine.role(), row.id))
        })
    }

    /// Whether it can run on a link with this many wavelengths. The error names the row that cannot.
    pub fn fits(&self, wavelengths: u32) -> Result<(), String> {
        let room = WavelengthSet::ROOM;
        match self.first_use(Construct::Sets).filter(|_| wavelengths > room) {
            Some(used) => Err(format!("{used}, and a set holds {room} at most, not {wavelengths}")),
            None => Ok(()),
        }
    }

    /// Whether a row, a parameter or a promise reads `jitter`.
    #[doc(hidden)]
    pub fn reads_jitter(&self) -> bool {
        let is_jitter = |expr: &Expr| *expr == Expr::Jitter;
        let mut formulas = self.formulas().chain([&self.long_burst]).chain(&self.free_within);
        formulas.any(|formula| formula.has(&is_jitter))
            || self.machines.iter().flat_map(Machine::rows).any(|row| row.reads(is_jitter))
    }

    /// Whether a field of a message holds a [`WavelengthSet`].
    pub fn field_is_a_set(&self, message: MessageId, field: usize) -> bool {
        self.sets.contains(&Holder::Field(message, field))
    }

    /// Whether a variable of the machine that plays `role` holds a [`WavelengthSet`].
    pub fn variable_is_a_set(&self, role: Role, variable: usize) -> bool {
        self.sets.contains(&Holder::Variable(self.machine(role).role(), variable))
    }
}

/// Something that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Holder {
    Variable(Role, usize),
    Field(MessageId, usize),
}
