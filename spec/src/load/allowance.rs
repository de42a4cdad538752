//! `free_within`: how long after its last bit a node may keep a burst.

use super::declare::one_line;
use super::error::Result;
use super::parser::{Names, Parser};
use super::table::Text;
use crate::Value;
use crate::syntax::{Expr, Operator};

const ROUND_TRIP: &str = "round_trip";

/// The sum of what a file states and of what its amendments add.
#[derive(Clone, Debug)]
pub(super) struct AllowanceText {
    /// A file that states nothing allows a round trip.
    pub(super) stated: Option<Text>,
    pub(super) added: Vec<Text>,
}

/// The formula is the same on every route, so a route's round trip is kept apart from it.
pub(super) struct Allowance {
    pub(super) has_round_trip: bool,
    pub(super) formula: Option<Expr>,
}

impl AllowanceText {
    fn terms(&self) -> impl Iterator<Item = &Text> {
        self.stated.iter().chain(&self.added)
    }

    pub(super) fn compile(&self, names: Names<'_>) -> Result<Allowance> {
        let mut has_round_trip = self.stated.is_none();
        let mut formulas = Vec::new();
        for text in self.terms() {
            let term = names.parse(text, term)?;
            if term.has_round_trip && has_round_trip {
                let advice = "it can count only one, and does so if the file states none";
                return Err(text.mistake("`free_within` already has a round trip", advice));
            }
            has_round_trip |= term.has_round_trip;
            formulas.extend(term.formula);
        }
        if has_round_trip {
            formulas.retain(|formula| *formula != Expr::Literal(Value(0)));
        }
        let add = |sum, next| Expr::Binary(Operator::Add, Box::new(sum), Box::new(next));
        Ok(Allowance { has_round_trip, formula: formulas.into_iter().reduce(add) })
    }

    /// The same as one formula, unless the file says nothing of it.
    pub(super) fn written(&self) -> Option<String> {
        self.terms().next()?;
        let mut has_round_trip = self.stated.is_none();
        let mut terms = Vec::new();
        for text in self.terms() {
            let text = one_line(&text.value);
            let after = text.strip_prefix(ROUND_TRIP).map(str::trim_start);
            let rest = after.filter(|rest| rest.is_empty() || rest.starts_with('+'));
            has_round_trip |= rest.is_some();
            terms.push(rest.unwrap_or(&text).trim_start_matches(['+', ' ']).to_owned());
        }
        terms.retain(|term| !["", "0"].contains(&term.as_str()));
        // Subtraction stops at 0, so it must not reach the terms before it.
        for term in terms.iter_mut().skip(1).filter(|term| term.contains('-')) {
            *term = format!("({term})");
        }
        terms.splice(0..0, has_round_trip.then(|| ROUND_TRIP.to_owned()));
        Some(if terms.is_empty() { "0".into() } else { terms.join(" + ") })
    }
}

/// A formula, `round_trip`, or `round_trip +` a formula.
fn term(parser: &mut Parser<'_>) -> Result<Allowance> {
    let has_round_trip = parser.tokens.accept(ROUND_TRIP);
    let has_formula = !has_round_trip || parser.tokens.accept("+");
    Ok(Allowance { has_round_trip, formula: has_formula.then(|| parser.constant()).transpose()? })
}
