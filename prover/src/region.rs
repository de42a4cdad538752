//! The values of the free names for which a protocol is safe, as a formula.

use crate::polyhedra::vector::reduce;
use crate::polyhedra::{Polyhedron, Sign, Union};
use burstcheck_models::parts::{Fraction, Quantity};
use burstcheck_spec::rules::Overflow;
use std::fmt;

/// What one or more proofs found out about the same free names.
#[derive(Clone, Debug)]
pub struct Region {
    pub(crate) names: Vec<String>,
    pub(crate) unit: Quantity,
    /// The values that were searched.
    pub(crate) searched: Union,
    /// All those of them for which a property is violated, in pieces.
    pub(crate) violations: Vec<(&'static str, Polyhedron)>,
}

/// A linear inequality in the free names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inequality {
    /// The sum of these multiples of names and of `constant` is at least 0, or above it.
    terms: Vec<(i64, String)>,
    constant: Quantity,
    is_strict: bool,
    /// Its lesser side is written first.
    is_a_limit: bool,
}

/// An inequality that safety needs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// What must be true.
    pub inequality: Inequality,
    /// Properties that are violated just beyond it.
    pub protects: Vec<&'static str>,
}

type Row = (Vec<i64>, Sign);

impl Region {
    /// The free names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The values that were searched: those that meet all the inequalities of some list.
    pub fn searched(&self) -> Vec<Vec<Inequality>> {
        let inequality = |(row, sign)| Inequality::new(&self.names, self.unit, row, sign);
        self.searched.pieces().iter().map(|piece| piece.rows().map(inequality).collect()).collect()
    }

    /// Adds what another proof found, so that a point is safe only if it is so in both. Returns
    /// `false`, and adds nothing, unless that had the same names and units.
    pub fn absorb(&mut self, other: &Region) -> Result<bool, Overflow> {
        if (&self.names, self.unit) != (&other.names, other.unit) {
            return Ok(false);
        }
        other.searched.pieces().iter().try_for_each(|piece| self.searched.add(piece.clone()))?;
        self.violations.extend_from_slice(&other.violations);
        Ok(true)
    }

    /// A searched point is safe exactly when it meets all the bounds of some list. No bound or list
    /// can be left out.
    pub fn safe_when(&self) -> Result<Vec<Vec<Bound>>, Overflow> {
        let mut holes = self.violations.iter().map(|(_, piece)| piece);
        let safe = holes.try_fold(self.searched.clone(), |safe, hole| safe.without(hole))?;
        let mut lists = safe
            .pieces()
            .iter()
            .map(|piece| self.loosened(piece))
            .collect::<Result<Vec<_>, _>>()?;
        lists.sort_by_key(|rows| (rows.len(), rows.clone()));
        for position in (0..lists.len()).rev() {
            let list = lists.remove(position);
            let mut own = self.searched.and(&self.satisfying(&list)?.into())?;
            for other in &lists {
                own = own.without(&self.satisfying(other)?)?;
            }
            if !own.is_empty() {
                lists.insert(position, list);
            }
        }
        lists
            .iter()
            .map(|rows| (0..rows.len()).map(|position| self.bound(rows, position)).collect())
            .collect()
    }

    /// Some rows of a safe piece, which still keep out every violation.
    fn loosened(&self, piece: &Polyhedron) -> Result<Vec<Row>, Overflow> {
        let mut rows: Vec<Row> = piece.rows().map(|(row, sign)| (row.to_vec(), sign)).collect();
        rows.iter_mut().for_each(|(row, _)| reduce(row));
        rows.sort_by_key(|(row, _)| row.iter().filter(|&&entry| entry != 0).count());
        for position in (0..rows.len()).rev() {
            let row = rows.remove(position);
            if !self.violated_in(&self.satisfying(&rows)?, |sign| sign)?.is_empty() {
                rows.insert(position, row);
            }
        }
        rows.sort_by_key(|(row, _)| (row[1..].iter().position(|&entry| entry > 0), row.clone()));
        Ok(rows)
    }

    fn satisfying(&self, rows: &[Row]) -> Result<Polyhedron, Overflow> {
        let all = Polyhedron::everything(self.names.len());
        let part = all.and_all(rows.iter().map(|(row, sign)| (&row[..], *sign)))?;
        Ok(part.expect("they are rows of a piece"))
    }

    /// The properties whose violations meet a polyhedron, when their rows are read in some way.
    fn violated_in(
        &self,
        part: &Polyhedron,
        read: fn(Sign) -> Sign,
    ) -> Result<Vec<&'static str>, Overflow> {
        let mut properties = Vec::new();
        for (property, piece) in &self.violations {
            let rows = piece.rows().map(|(row, sign)| (row, read(sign)));
            if !properties.contains(property) && part.clone().and_all(rows)?.is_some() {
                properties.push(*property);
            }
        }
        Ok(properties)
    }

    fn bound(&self, rows: &[Row], position: usize) -> Result<Bound, Overflow> {
        let mut others = rows.to_vec();
        let (row, sign) = others.remove(position);
        let rest = self.satisfying(&others)?;
        let beyond = rest.clone().and_not(&row, sign)?.expect("the bound keeps a violation out");
        let mut protects = self.violated_in(&beyond, |sign| sign)?;
        if let Some(border) = rest.and_zero(&row)? {
            let touching = self.violated_in(&border, |_| Sign::NonNegative)?;
            if protects.iter().any(|property| touching.contains(property)) {
                protects.retain(|property| touching.contains(property));
            }
        }
        Ok(Bound { inequality: Inequality::new(&self.names, self.unit, &row, sign), protects })
    }
}

impl Inequality {
    /// `row` counts in `unit`s.
    pub(crate) fn new(names: &[String], unit: Quantity, row: &[i64], sign: Sign) -> Inequality {
        let shared =
            row[1..].iter().fold(0, |shared, &entry| num_integer::gcd(shared, entry)).max(1);
        let divided = unit.times(Fraction::new(row[0].into(), shared.into()));
        // A constant that is no decimal, such as a third, is made whole.
        let factor = divided.decimal_factor();
        let terms = row[1..].iter().zip(names).filter(|(entry, _)| **entry != 0);
        Inequality {
            terms: terms
                .map(|(entry, name)| (entry / shared * factor as i64, name.clone()))
                .collect(),
            constant: divided.times(factor.into()),
            is_strict: sign == Sign::Positive,
            is_a_limit: false,
        }
    }

    /// A name's factor in the sum that must be at least 0.
    #[doc(hidden)]
    pub fn factor_of(&self, name: &str) -> i64 {
        self.terms.iter().find(|(_, own)| own == name).map_or(0, |(factor, _)| *factor)
    }

    /// The constant of that sum.
    #[doc(hidden)]
    pub fn constant(&self) -> Quantity {
        self.constant
    }

    /// Whether it is false where its two sides are equal.
    pub fn is_strict(&self) -> bool {
        self.is_strict
    }

    pub(crate) fn into_limit(self) -> Inequality {
        Inequality { is_a_limit: true, ..self }
    }

    /// Whether it is true when the names have these values, in ticks or seconds.
    pub fn is_true(&self, value: impl Fn(&str) -> Fraction) -> bool {
        let terms = self.terms.iter().map(|(factor, name)| value(name) * i128::from(*factor));
        let sum = terms.sum::<Fraction>() + self.constant.value();
        sum > 0.into() || (sum == 0.into() && !self.is_strict)
    }

    /// With every duration as a bare number of seconds, for programs.
    pub fn in_numbers(&self) -> String {
        Inequality { constant: Quantity::new(self.constant.value(), false), ..self.clone() }
            .to_string()
    }
}

/// The side with fewer names comes first.
impl fmt::Display for Inequality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (greater, lesser) = (side(&self.terms, 1), side(&self.terms, -1));
        let is_scaled = |side: &[String]| side.iter().any(|term| term.contains('*'));
        let weight = |side: &[String]| (side.is_empty(), side.len(), is_scaled(side));
        let (left, right, sign, relation) =
            match weight(&greater) <= weight(&lesser) && !self.is_a_limit {
                true => (greater, lesser, -1, '>'),
                false => (lesser, greater, 1, '<'),
            };
        let right = sum(right, self.constant.times(sign.into()), Vec::new());
        let or_equal = if self.is_strict { "" } else { "=" };
        write!(f, "{} {relation}{or_equal} {right}", left.join(" + "))
    }
}

/// The terms that have this sign, without it.
fn side(terms: &[(i64, String)], sign: i64) -> Vec<String> {
    let term = |(factor, name): &(i64, String)| match factor * sign {
        ..=0 => None,
        1 => Some(name.clone()),
        factor => Some(format!("{factor}*{name}")),
    };
    terms.iter().filter_map(term).collect()
}

/// Some terms and a constant, less some other terms.
fn sum(mut added: Vec<String>, constant: Quantity, mut taken: Vec<String>) -> String {
    if added.is_empty() || constant.value() > 0.into() {
        added.push(constant.to_string());
    } else if constant.value() < 0.into() {
        taken.push(constant.times((-1).into()).to_string());
    }
    taken.insert(0, added.join(" + "));
    taken.join(" - ")
}

/// A linear form in words. It counts in `unit`s.
pub(crate) fn sum_of(names: &[String], unit: Quantity, row: &[i64]) -> String {
    let terms: Vec<_> = row[1..].iter().copied().zip(names.iter().cloned()).collect();
    sum(side(&terms, 1), unit.times(i128::from(row[0]).into()), side(&terms, -1))
}
