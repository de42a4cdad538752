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
    Binary(Operator, Box<Expr>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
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
    #[inline]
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

/// Comparisons that must all hold.
pub type Guard = Vec<Comparison>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Send(Side, MessageId, Vec<Expr>),
    Notify(Notice, Option<Expr>),
    Assign(u8, Expr),
    StartTimer(TimerId, Expr),
    StopTimer(TimerId),
    /// With no `input`, the burst arrives on the wavelength that is picked.
    Reserve {
        into: u8,
        input: Option<Expr>,
        offset: Expr,
        length: Expr,
    },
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
    /// The variables that it reads, one bit each.
    pub(crate) fn reads(&self) -> u8 {
        match self {
            Expr::Variable(variable) => 1 << variable,
            Expr::Binary(_, left, right) => left.reads() | right.reads(),
            Expr::Literal(_) | Expr::Constant(_) | Expr::Offset | Expr::Waited => 0,
        }
    }
}

pub(crate) fn guard_reads(guard: &Guard) -> u8 {
    guard.iter().fold(0, |bits, test| bits | test.left.reads() | test.right.reads())
}

impl Action {
    /// The variables that it may read, one bit each.
    pub(crate) fn reads(&self) -> u8 {
        match self {
            Action::Send(_, _, fields) => fields.iter().fold(0, |bits, field| bits | field.reads()),
            Action::Notify(_, field) => field.as_ref().map_or(0, Expr::reads),
            Action::Assign(_, value) | Action::StartTimer(_, value) => value.reads(),
            Action::Reserve { input, offset, length, .. } => {
                input.as_ref().map_or(0, Expr::reads) | offset.reads() | length.reads()
            }
            Action::Evict { input, offset, length } => {
                input.reads() | offset.reads() | length.reads()
            }
            Action::StopTimer(_) | Action::Check | Action::Configure { .. } => 0,
            Action::If(guard, action) => guard_reads(guard) | action.reads(),
        }
    }

    /// The variables that it is sure to overwrite, one bit each.
    pub(crate) fn overwrites(&self) -> u8 {
        match self {
            Action::Assign(into, _) | Action::Reserve { into, .. } => 1 << into,
            _ => 0,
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
