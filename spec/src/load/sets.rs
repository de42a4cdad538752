//! Works out which variables and fields hold sets of wavelengths, and refuses a set that is used
//! as a number or a number that is used as a set. So no row can see how a set is stored.

use super::error::{Mistake, Result};
use super::row::RowText;
use crate::protocol::Holder;
use crate::syntax::{Action, Comparison, Expr, Function, Guard, Relation};
use crate::{Event, Machine, Role, Row, Value};
use std::collections::BTreeSet;
use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) enum Misuse {
    SetAsNumber,
    NumberAsSet,
}

type Checked = std::result::Result<(), Misuse>;

impl Misuse {
    pub(super) fn at(self, span: &Range<usize>) -> Mistake {
        match self {
            Misuse::SetAsNumber => Mistake::new(
                span.clone(),
                "a set of wavelengths is used as a number",
                "take `lowest`, `highest` or `size` of it; a variable or field cannot hold both",
            ),
            Misuse::NumberAsSet => Mistake::new(
                span.clone(),
                "a number is used as a set of wavelengths",
                "the set of one wavelength is written `{W}`; a variable or field cannot hold both",
            ),
        }
    }
}

/// The holders of sets, given each machine with the text of its rows.
pub(super) fn infer(machines: &[(&Machine, &[RowText])]) -> Result<BTreeSet<Holder>> {
    let mut sets = BTreeSet::new();
    loop {
        let known = sets.len();
        for (machine, texts) in machines {
            let mut uses = Uses { sets: &mut sets, role: machine.role() };
            machine.rows().iter().zip(*texts).try_for_each(|(row, text)| uses.row(row, text))?;
        }
        if sets.len() == known {
            return Ok(sets);
        }
    }
}

/// Checks a property's comparison. `are_sets` says of each of its variables whether it is a set.
pub(super) fn check_comparison(comparison: &Comparison, are_sets: &[bool]) -> Checked {
    let role = Role::Source;
    let variables = (0..are_sets.len()).filter(|&variable| are_sets[variable]);
    let mut sets: BTreeSet<_> =
        variables.map(|variable| Holder::Variable(role, variable)).collect();
    let known = sets.len();
    Uses { sets: &mut sets, role }.comparison(comparison)?;
    if sets.len() == known { Ok(()) } else { Err(Misuse::NumberAsSet) }
}

struct Uses<'a> {
    sets: &'a mut BTreeSet<Holder>,
    role: Role,
}

impl Uses<'_> {
    fn row(&mut self, row: &Row, text: &RowText) -> Result<()> {
        for (field, &variable) in row.bindings.iter().enumerate() {
            let variable = Expr::Variable(variable);
            let checked = match row.event {
                Event::Receive(_, message) => self.tie(Holder::Field(message, field), &variable),
                _ => self.number(&variable),
            };
            checked.map_err(|misuse| misuse.at(&text.on.span))?;
        }
        self.guard(&row.guard)
            .map_err(|misuse| misuse.at(&text.guard.as_ref().unwrap_or(&text.on).span))?;
        let mut written: Vec<_> = row.actions.iter().collect();
        if let Some(position) = row.implied_retry() {
            written.remove(position);
        }
        (written.into_iter().zip(&text.actions)).try_for_each(|(action, text)| {
            self.action(action).map_err(|misuse| misuse.at(&text.span))
        })
    }

    fn guard(&mut self, guard: &Guard) -> Checked {
        guard.comparisons().into_iter().try_for_each(|comparison| self.comparison(comparison))
    }

    /// Sets are equal or not, and have no order.
    fn comparison(&mut self, Comparison { left, relation, right }: &Comparison) -> Checked {
        let is_of_sets = matches!(relation, Relation::Equal | Relation::Unequal)
            && (self.is_set(left) || self.is_set(right));
        let check = if is_of_sets { Self::set } else { Self::number };
        check(self, left).and_then(|()| check(self, right))
    }

    fn action(&mut self, action: &Action) -> Checked {
        match action {
            Action::Send(_, message, fields) => (fields.iter().enumerate())
                .try_for_each(|(field, value)| self.tie(Holder::Field(*message, field), value)),
            Action::Assign(into, value) => self.tie(self.variable(*into), value),
            Action::Available { into, among, offset, length } => {
                self.sets.insert(self.variable(*into));
                self.set(among)?;
                self.number(offset).and_then(|()| self.number(length))
            }
            Action::If(guard, action) => self.guard(guard).and_then(|()| self.action(action)),
            other => {
                let result = other.overwrites().map(Expr::Variable);
                other.formulas().into_iter().chain(&result).try_for_each(|one| self.number(one))
            }
        }
    }

    fn variable(&self, variable: u8) -> Holder {
        Holder::Variable(self.role, variable.into())
    }

    fn is_set(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Variable(variable) => self.sets.contains(&self.variable(*variable)),
            other => other.makes_a_set(),
        }
    }

    /// A holder takes the value of a formula.
    fn tie(&mut self, holder: Holder, value: &Expr) -> Checked {
        if self.is_set(value) {
            self.sets.insert(holder);
        }
        if self.sets.contains(&holder) { self.set(value) } else { self.number(value) }
    }

    fn set(&mut self, expr: &Expr) -> Checked {
        match expr {
            Expr::Variable(variable) => {
                self.sets.insert(self.variable(*variable));
                Ok(())
            }
            Expr::Literal(Value::NONE) | Expr::AllWavelengths => Ok(()),
            Expr::Unary(Function::Only, wavelength) => self.number(wavelength),
            Expr::Binary(operator, left, right) if operator.is_on_sets() => {
                self.set(left).and_then(|()| self.set(right))
            }
            _ => Err(Misuse::NumberAsSet),
        }
    }

    fn number(&mut self, expr: &Expr) -> Checked {
        match expr {
            _ if self.is_set(expr) => Err(Misuse::SetAsNumber),
            Expr::Unary(_, set) => self.set(set),
            Expr::Binary(_, left, right) => self.number(left).and_then(|()| self.number(right)),
            _ => Ok(()),
        }
    }
}
