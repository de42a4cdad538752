//! Reads inequalities such as `KA_Hold <= 2*KA_Time, 0 < t_link <= 5ms`.

use crate::polyhedra::Sign;
use crate::polyhedra::vector::{entry, reduce};
use burstcheck_models::parts::{Fraction, Quantity};
use burstcheck_spec::UnknownName;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, Zero};
use std::collections::BTreeMap;

const RELATIONS: [&str; 5] = ["<=", ">=", "==", "<", ">"];
const TOO_LARGE: &str = "its numbers are too large";
const DEEPEST: usize = 64;

/// A number, and a multiple of each free name.
#[derive(Clone, Debug)]
pub(super) struct Linear {
    pub(super) terms: Vec<Fraction>,
    pub(super) is_time: bool,
}

pub(super) struct Reader<'a> {
    pub(super) names: &'a BTreeMap<String, Linear>,
    /// The length of every [`Linear`].
    pub(super) width: usize,
    /// Whether times have units.
    pub(super) is_real: bool,
    pub(super) tokens: &'a [&'a str],
    pub(super) depth: usize,
}

type Result<T> = std::result::Result<T, String>;

/// Names, numbers with their units, and signs.
pub(crate) fn tokens(mut text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || "_.".contains(c);
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start();
        let Some(first) = text.chars().next() else { return tokens };
        let length = match RELATIONS.iter().find(|relation| text.starts_with(**relation)) {
            Some(relation) => relation.len(),
            None if is_word(first) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
            None => first.len_utf8(),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
}

impl Linear {
    pub(super) fn constant(width: usize, value: Fraction, is_time: bool) -> Linear {
        let mut terms = vec![Fraction::zero(); width];
        terms[0] = value;
        Linear { terms, is_time }
    }

    fn number(&self) -> Option<Fraction> {
        self.terms[1..].iter().all(Zero::is_zero).then_some(self.terms[0])
    }

    fn times(&self, factor: Fraction) -> Result<Vec<Fraction>> {
        self.terms.iter().map(|term| term.checked_mul(&factor).ok_or(TOO_LARGE.into())).collect()
    }

    /// The same in whole numbers, up to a positive factor.
    fn row(mut self) -> Result<Vec<i64>> {
        for position in 0..self.terms.len() {
            self.terms = self.times((*self.terms[position].denom()).into())?;
        }
        let whole =
            self.terms.iter().map(|term| entry(*term.numer()).map_err(|_| TOO_LARGE.into()));
        let mut row = whole.collect::<Result<Vec<i64>>>()?;
        reduce(&mut row);
        Ok(row)
    }
}

impl Reader<'_> {
    /// Inequalities, with commas or `and` between them.
    pub(super) fn all(mut self) -> Result<Vec<(Vec<i64>, Sign)>> {
        let mut rows = Vec::new();
        loop {
            self.chain(&mut rows)?;
            if self.tokens.is_empty() {
                return Ok(rows);
            }
            self.accept(&[",", "and"]).ok_or_else(|| self.expected("a comma"))?;
        }
    }

    fn chain(&mut self, rows: &mut Vec<(Vec<i64>, Sign)>) -> Result<()> {
        let mut left = self.sum()?;
        let mut next =
            Some(self.accept(&RELATIONS).ok_or_else(|| self.expected("one of < <= == >= >"))?);
        while let Some(relation) = next {
            let right = self.sum()?;
            let sign = if relation.ends_with('=') { Sign::NonNegative } else { Sign::Positive };
            if !relation.starts_with('<') {
                rows.push((self.add(&left, -1, &right)?.row()?, sign));
            }
            if !relation.starts_with('>') {
                rows.push((self.add(&right, -1, &left)?.row()?, sign));
            }
            left = right;
            next = self.accept(&RELATIONS);
        }
        Ok(())
    }

    fn sum(&mut self) -> Result<Linear> {
        let mut sum = match self.tokens.first() {
            Some(&"-") => Linear::constant(self.width, Fraction::zero(), false),
            _ => self.product()?,
        };
        while let Some(sign) = self.accept(&["+", "-"]) {
            let term = self.product()?;
            sum = self.add(&sum, if sign == "+" { 1 } else { -1 }, &term)?;
        }
        Ok(sum)
    }

    fn add(&self, left: &Linear, sign: i128, right: &Linear) -> Result<Linear> {
        let is_bare = |side: &Linear| !side.is_time && side.number() != Some(Fraction::zero());
        let is_time = left.is_time || right.is_time;
        if self.is_real && is_time && (is_bare(left) || is_bare(right)) {
            return Err(
                "it mixes a bare number with durations; give the number a unit, such as ms".into(),
            );
        }
        let sums = left.terms.iter().zip(right.times(sign.into())?).map(|(a, b)| a.checked_add(&b));
        Ok(Linear { terms: sums.collect::<Option<_>>().ok_or(TOO_LARGE)?, is_time })
    }

    fn product(&mut self) -> Result<Linear> {
        let mut product = self.atom()?;
        while let Some(sign) = self.accept(&["*", "/"]) {
            let other = self.atom()?;
            let factor = |side: &Linear| side.number().filter(|_| !(self.is_real && side.is_time));
            let terms = match (sign, factor(&product), factor(&other)) {
                ("*", _, Some(factor)) => product.times(factor)?,
                ("*", Some(factor), _) => other.times(factor)?,
                ("*", ..) => {
                    return Err("it multiplies two unknowns or durations; one factor must be a plain number".into());
                }
                (_, _, divisor) => {
                    let inverse =
                        divisor.and_then(|divisor| Fraction::from(1).checked_div(&divisor));
                    product.times(inverse.ok_or("it may divide only by a plain number above 0")?)?
                }
            };
            product = Linear { terms, is_time: product.is_time || other.is_time };
        }
        Ok(product)
    }

    fn atom(&mut self) -> Result<Linear> {
        if self.accept(&["("]).is_some() {
            self.depth += 1;
            if self.depth > DEEPEST {
                return Err("it has too many brackets".into());
            }
            let inner = self.sum()?;
            self.depth -= 1;
            return self.accept(&[")"]).map(|_| inner).ok_or_else(|| self.expected("`)`"));
        }
        let token = self.tokens.first().copied().unwrap_or_default();
        let value = if token.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            let number: Quantity = token.parse().map_err(|cause| format!("`{token}`: {cause}"))?;
            Linear::constant(self.width, number.value(), number.has_unit())
        } else if token.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            let unknown = || UnknownName::new("name", token, self.names.keys()).to_string();
            self.names.get(token).ok_or_else(unknown)?.clone()
        } else {
            return Err(self.expected("a name or a number"));
        };
        self.tokens = &self.tokens[1..];
        Ok(value)
    }

    fn accept(&mut self, any: &[&'static str]) -> Option<&'static str> {
        let found = any.iter().find(|token| self.tokens.first() == Some(token))?;
        self.tokens = &self.tokens[1..];
        Some(found)
    }

    fn expected(&self, wanted: &str) -> String {
        match self.tokens.first() {
            Some(token) => format!("expected {wanted}, found `{}`", token.escape_debug()),
            None => format!("expected {wanted} at the end"),
        }
    }
}
