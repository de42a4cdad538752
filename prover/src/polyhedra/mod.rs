//! Exact convex polyhedra over unknowns that are never negative, with strict and weak inequalities.
//!
//! A point is a vector of integers whose first entry is the common denominator of the others, so a
//! polyhedron is a cone, and an inequality is a vector too. Each polyhedron is kept in two ways at
//! once: as its *rows*, the inequalities, and as its *rays*, the corners and endless edges of its
//! closure. A question about it is then one pass over the rays, with no linear program to solve.
//!
//! A strict row takes away the face on which it is 0. The denominator is above 0 by such a row.

mod point;
mod project;
mod union;
pub(crate) mod vector;

#[cfg(test)]
mod tests;

pub(crate) use project::Image;
pub(crate) use union::Union;

use burstcheck_spec::rules::Overflow;
use vector::{Matrix, Sparse, combine, dot, negated};

/// A set of a polyhedron's rows, a bit for each.
type Rows = u128;

/// Whether a row must be above 0, or may be 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sign {
    NonNegative,
    Positive,
}

impl Sign {
    /// What the negated row satisfies exactly where the row does not satisfy this.
    pub(crate) fn opposite(self) -> Sign {
        match self {
            Sign::NonNegative => Sign::Positive,
            Sign::Positive => Sign::NonNegative,
        }
    }
}

/// Where a polyhedron lies with respect to an inequality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Inside,
    Outside,
    Across,
}

/// A convex set that is not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Polyhedron {
    rows: Matrix,
    strict: Rows,
    rays: Matrix,
    /// For each ray, the rows that are 0 on it.
    tight: Vec<Rows>,
    /// The columns in use. Any others are 0 in every row and ray, as room for more unknowns.
    columns: usize,
}

impl Polyhedron {
    /// Every point with this many unknowns.
    pub(crate) fn everything(unknowns: usize) -> Polyhedron {
        let width = 1 + unknowns;
        let mut all = Polyhedron {
            rows: Matrix::new(width),
            strict: 1,
            rays: Matrix::new(width),
            tight: Vec::new(),
            columns: 0,
        };
        for _ in 0..width {
            all.add_unknown().expect("there are fewer names than a polyhedron can have rows");
        }
        all
    }

    /// The length of its rows and rays.
    pub(crate) fn width(&self) -> usize {
        self.rows.width()
    }

    /// How many more unknowns it has room for.
    pub(crate) fn room(&self) -> usize {
        self.width() - self.columns
    }

    /// The same set, with room for this many more unknowns.
    pub(crate) fn with_room(&self, room: usize) -> Polyhedron {
        let width = self.columns + room;
        Polyhedron {
            rows: self.rows.widened(width),
            rays: self.rays.widened(width),
            tight: self.tight.clone(),
            ..*self
        }
    }

    /// Adds an unknown that may be anything from 0 up, and returns its column.
    pub(crate) fn add_unknown(&mut self) -> Result<usize, Overflow> {
        let (column, bit) = (self.columns, self.next_bit()?);
        self.columns += 1;
        self.tight.iter_mut().for_each(|tight| *tight |= bit);
        self.tight.push(bit - 1);
        self.rows.push_zeros()[column] = 1;
        self.rays.push_zeros()[column] = 1;
        Ok(column)
    }

    /// Exchanges two unknowns.
    pub(crate) fn swap(&mut self, one: usize, other: usize) {
        self.rows.iter_mut().chain(self.rays.iter_mut()).for_each(|vector| vector.swap(one, other));
    }

    fn next_bit(&self) -> Result<Rows, Overflow> {
        (1 as Rows).checked_shl(self.rows.len() as u32).ok_or(Overflow)
    }

    /// Its inequalities. An equation is two of them.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (&[i64], Sign)> + Clone {
        let sign = |bit: usize| match self.strict >> bit & 1 {
            0 => Sign::NonNegative,
            _ => Sign::Positive,
        };
        self.rows.iter().enumerate().map(move |(bit, row)| (row, sign(bit)))
    }

    /// A row may be shorter than the polyhedron is wide, here and elsewhere. The rest is 0.
    pub(crate) fn side(&self, row: &[i64], sign: Sign) -> Side {
        let (mut above, mut below) = (false, false);
        let mut face = Rows::MAX;
        let row = Sparse::of(row);
        for (ray, tight) in self.rays.iter().zip(&self.tight) {
            match row.dot(ray).signum() {
                1 => above = true,
                -1 => below = true,
                _ => face &= tight,
            }
            if above && below {
                return Side::Across;
            }
        }
        let touches = face & self.strict == 0;
        match sign {
            Sign::NonNegative if !below => Side::Inside,
            Sign::NonNegative if !touches => Side::Outside,
            Sign::Positive if !above => Side::Outside,
            Sign::Positive if !touches => Side::Inside,
            _ => Side::Across,
        }
    }

    /// Whether every point satisfies the inequality.
    pub(crate) fn entails(&self, row: &[i64], sign: Sign) -> bool {
        self.side(row, sign) == Side::Inside
    }

    /// Whether the row is 0 at every point.
    pub(crate) fn is_zero(&self, row: &[i64]) -> bool {
        self.rays.iter().all(|ray| dot(row, ray) == 0)
    }

    /// Whether every point is also in `other`, which may have fewer unknowns.
    pub(crate) fn is_within(&self, other: &Polyhedron) -> bool {
        other.rows().all(|(row, sign)| self.entails(row, sign))
    }

    /// Whether a point is in its closure.
    pub(crate) fn nearly_contains(&self, point: &[i64]) -> bool {
        self.rows.iter().all(|row| dot(row, point) >= 0)
    }

    /// The part that satisfies an inequality, if any does.
    pub(crate) fn and(self, row: &[i64], sign: Sign) -> Result<Option<Polyhedron>, Overflow> {
        match self.side(row, sign) {
            Side::Inside => Ok(Some(self)),
            Side::Outside => Ok(None),
            Side::Across => self.cut(row, sign).map(Some),
        }
    }

    /// The part that fails an inequality, if any does.
    pub(crate) fn and_not(self, row: &[i64], sign: Sign) -> Result<Option<Polyhedron>, Overflow> {
        self.and(&negated(row), sign.opposite())
    }

    /// The part that satisfies all of some inequalities, if any does.
    pub(crate) fn and_all<'a>(
        mut self,
        rows: impl IntoIterator<Item = (&'a [i64], Sign)>,
    ) -> Result<Option<Polyhedron>, Overflow> {
        for (row, sign) in rows {
            match self.and(row, sign)? {
                Some(part) => self = part,
                None => return Ok(None),
            }
        }
        Ok(Some(self))
    }

    /// The part that satisfies an inequality which it lies across: one step of the double
    /// description method. Each edge that crosses the new row gives a new ray.
    pub(crate) fn cut(&self, row: &[i64], sign: Sign) -> Result<Polyhedron, Overflow> {
        let bit = self.next_bit()?;
        let terms = Sparse::of(row);
        let values: Vec<i128> = self.rays.iter().map(|ray| terms.dot(ray)).collect();
        let mut part = Polyhedron {
            rows: self.rows.with_row(row),
            strict: self.strict | if sign == Sign::Positive { bit } else { 0 },
            rays: Matrix::with_capacity(self.width(), values.len() + 4),
            tight: Vec::with_capacity(values.len() + 4),
            columns: self.columns,
        };
        for (position, &value) in values.iter().enumerate().filter(|(_, value)| **value >= 0) {
            part.rays.push(&self.rays[position]);
            part.tight.push(self.tight[position] | if value == 0 { bit } else { 0 });
        }
        // Edges are looked for from the side that has fewer rays.
        let count = |sign: i128| values.iter().filter(|value| value.signum() == sign).count();
        let few = if count(-1) <= count(1) { -1 } else { 1 };
        let mut near = Vec::new();
        for one in (0..values.len()).filter(|&ray| values[ray].signum() == few) {
            self.near(one, &mut near);
            for &(other, shared) in near.iter().filter(|(other, _)| values[*other].signum() == -few)
            {
                // Two rays make an edge if no third lies on all the rows that they share.
                if near.iter().all(|&(third, rows)| third == other || rows & shared != shared) {
                    let ray = part.rays.push_zeros();
                    ray.copy_from_slice(&self.rays[one]);
                    combine(ray, values[other].abs(), &self.rays[other], values[one].abs())?;
                    part.tight.push(shared | bit);
                }
            }
        }
        Ok(part)
    }

    /// Lists the other rays that share enough rows with one to make an edge, each with those rows.
    fn near(&self, ray: usize, into: &mut Vec<(usize, Rows)>) {
        let own = self.tight[ray];
        let spare = (own.count_ones() as usize + 2).saturating_sub(self.columns);
        into.clear();
        for (other, &theirs) in self.tight.iter().enumerate() {
            let lacking = (0..spare).fold(own & !theirs, |rows, _| rows & rows.wrapping_sub(1));
            if lacking == 0 && other != ray {
                into.push((other, own & theirs));
            }
        }
    }

    /// The rows that are 0 all over the face on which `rows` are.
    fn closure(&self, rows: Rows) -> Rows {
        let on_face = self.tight.iter().filter(|&tight| tight & rows == rows);
        on_face.fold(Rows::MAX, |all, tight| all & tight)
    }
}
