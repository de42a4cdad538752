//! The parsed form of a row. Shared with this project's exporters; not a stable interface.

#![allow(missing_docs)]

use super::{MessageId, Notice, Side, TimerId, Value};
use crate::arithmetic::Arithmetic;
use std::cmp::Ordering;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Literal(Value),
    Variable(u8),
    /// `t_setup`, `t_oxc`, `t_link`, then the protocol's parameters.
    Constant(u8),
    Offset,
    Waited,
    Jitter,
    Hops,
    HopsLeft,
    AllWavelengths,
    Unary(Function, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// The set of one wavelength. The others take a set, and give a number.
    Only,
    Lowest,
    Highest,
    Size,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Min,
    Max,
    Intersect,
    Union,
    Without,
}

impl Operator {
    /// Whether it takes two sets and gives one.
    pub fn is_on_sets(self) -> bool {
        matches!(self, Operator::Intersect | Operator::Union | Operator::Without)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Relation {
    #[inline(always)]
    pub fn holds<A: Arithmetic>(self, arithmetic: &A, left: A::Value, right: A::Value) -> bool {
        match self {
            Relation::Less => arithmetic.less(left, right),
            Relation::AtMost => arithmetic.at_most(left, right),
            Relation::Equal => arithmetic.equal(left, right),
            Relation::Unequal => !arithmetic.equal(left, right),
            Relation::AtLeast => arithmetic.at_most(right, left),
            Relation::Greater => arithmetic.less(right, left),
        }
    }

    fn negated(self) -> Relation {
        match self {
            Relation::Less => Relation::AtLeast,
            Relation::AtMost => Relation::Greater,
            Relation::Equal => Relation::Unequal,
            Relation::Unequal => Relation::Equal,
            Relation::AtLeast => Relation::Less,
            Relation::Greater => Relation::AtMost,
        }
    }

    pub(crate) fn allows(self, ordering: Ordering) -> bool {
        match self {
            Relation::Less => ordering.is_lt(),
            Relation::AtMost => ordering.is_le(),
            Relation::Equal => ordering.is_eq(),
            Relation::Unequal => ordering.is_ne(),
            Relation::AtLeast => ordering.is_ge(),
            Relation::Greater => ordering.is_gt(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
}

/// The line of the file that each part of a row comes from.
#[derive(Clone, Debug)]
pub struct PartLines {
    pub from: usize,
    pub on: usize,
    pub guard: usize,
    pub actions: Vec<usize>,
    pub to: usize,
}

/// Tests that must all hold. `not` is gone from it, having been pushed into the relations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Guard(pub Vec<Test>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Test {
    Compare(Comparison),
    /// Guards of which one must hold.
    Any(Vec<Guard>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Send(Side, MessageId, Vec<Expr>),
    Notify(Notice, Option<Expr>),
    Assign(u8, Expr),
    StartTimer(TimerId, Expr),
    StopTimer(TimerId),
    /// With no `input`, the burst arrives on the wavelength that is picked. With no `output`, the
    /// switch picks.
    Reserve {
        into: u8,
        output: Option<Expr>,
        input: Option<Expr>,
        offset: Expr,
        length: Expr,
    },
    Available {
        into: u8,
        among: Expr,
        offset: Expr,
        length: Expr,
    },
    Retry,
    Evict {
        input: Expr,
        offset: Expr,
        length: Expr,
    },
    Check,
    Configure {
        in_turn: bool,
    },
    If(Guard, Box<Action>),
}

impl Expr {
    /// Whether it, or any part of it, passes a test.
    pub fn has(&self, is_it: &impl Fn(&Expr) -> bool) -> bool {
        is_it(self)
            || match self {
                Expr::Unary(_, inner) => inner.has(is_it),
                Expr::Binary(_, left, right) => left.has(is_it) || right.has(is_it),
                _ => false,
            }
    }

    /// Whether its outermost part gives a set, whatever the variables hold.
    pub fn makes_a_set(&self) -> bool {
        match self {
            Expr::AllWavelengths | Expr::Unary(Function::Only, _) => true,
            Expr::Binary(operator, ..) => operator.is_on_sets(),
            _ => false,
        }
    }

    /// The variables that it reads, one bit each.
    fn reads(&self) -> u8 {
        match self {
            Expr::Variable(variable) => 1 << variable,
            Expr::Unary(_, inner) => inner.reads(),
            Expr::Binary(_, left, right) => left.reads() | right.reads(),
            _ => 0,
        }
    }
}

/// The variables that some formulas read, one bit each.
pub(crate) fn variables_in(formulas: Vec<&Expr>) -> u8 {
    formulas.into_iter().fold(0, |bits, formula| bits | formula.reads())
}

impl Guard {
    pub fn of(comparison: Comparison) -> Guard {
        Guard(vec![Test::Compare(comparison)])
    }

    /// The guard that holds if one of these does.
    pub(crate) fn any(mut guards: Vec<Guard>) -> Guard {
        if guards.len() == 1 { guards.remove(0) } else { Guard(vec![Test::Any(guards)]) }
    }

    pub(crate) fn negated(self) -> Guard {
        let negated = |test| match test {
            Test::Compare(Comparison { left, relation, right }) => {
                Guard::of(Comparison { left, relation: relation.negated(), right })
            }
            Test::Any(guards) => {
                Guard(guards.into_iter().flat_map(|guard| guard.negated().0).collect())
            }
        };
        Guard::any(self.0.into_iter().map(negated).collect())
    }

    /// Every comparison in it, however they are joined.
    pub fn comparisons(&self) -> Vec<&Comparison> {
        let within = self.0.iter().flat_map(|test| match test {
            Test::Compare(comparison) => vec![comparison],
            Test::Any(guards) => guards.iter().flat_map(Guard::comparisons).collect(),
        });
        within.collect()
    }

    /// Both sides of every comparison.
    pub fn formulas(&self) -> Vec<&Expr> {
        self.comparisons().into_iter().flat_map(|test| [&test.left, &test.right]).collect()
    }
}

impl Action {
    /// Every formula that it may work out.
    pub fn formulas(&self) -> Vec<&Expr> {
        match self {
            Action::Send(_, _, fields) => fields.iter().collect(),
            Action::Notify(_, field) => field.iter().collect(),
            Action::Assign(_, value) | Action::StartTimer(_, value) => vec![value],
            Action::Reserve { output, input, offset, length, .. } => {
                output.iter().chain(input).chain([offset, length]).collect()
            }
            Action::Available { among: first, offset, length, .. }
            | Action::Evict { input: first, offset, length } => vec![first, offset, length],
            Action::StopTimer(_) | Action::Check | Action::Configure { .. } | Action::Retry => {
                Vec::new()
            }
            Action::If(guard, action) => [guard.formulas(), action.formulas()].concat(),
        }
    }

    /// The variable that it is sure to overwrite.
    pub fn overwrites(&self) -> Option<u8> {
        match self {
            Action::Assign(into, _)
            | Action::Reserve { into, .. }
            | Action::Available { into, .. } => Some(*into),
            _ => None,
        }
    }

    /// What it does if its conditions hold.
    pub fn unconditional(&self) -> &Action {
        match self {
            Action::If(_, action) => action.unconditional(),
            other => other,
        }
    }
}
