//! Vectors and matrices of integers, with arithmetic that refuses to overflow.

use burstcheck_spec::rules::Overflow;
use std::ops::{Index, IndexMut};

/// Every entry is smaller than this, so that no [`dot`] of up to 128 entries can overflow.
const LIMIT: u128 = 1 << 60;

/// Vectors of one length, side by side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Matrix {
    width: usize,
    entries: Vec<i64>,
}

impl Matrix {
    pub(crate) fn new(width: usize) -> Matrix {
        Matrix { width, entries: Vec::new() }
    }

    pub(crate) fn with_capacity(width: usize, vectors: usize) -> Matrix {
        Matrix { width, entries: Vec::with_capacity(width * vectors) }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len() / self.width
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[i64]> + Clone {
        self.entries.chunks_exact(self.width)
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut [i64]> {
        self.entries.chunks_exact_mut(self.width)
    }

    /// Adds a vector, with zeros after it if it is short.
    pub(crate) fn push(&mut self, vector: &[i64]) {
        let end = self.entries.len() + self.width;
        self.entries.extend_from_slice(vector);
        self.entries.resize(end, 0);
    }

    pub(crate) fn push_zeros(&mut self) -> &mut [i64] {
        let start = self.entries.len();
        self.entries.resize(start + self.width, 0);
        &mut self.entries[start..]
    }

    /// A copy with one more vector.
    pub(crate) fn with_row(&self, vector: &[i64]) -> Matrix {
        let mut longer = Matrix::with_capacity(self.width, self.len() + 1);
        longer.entries.extend_from_slice(&self.entries);
        longer.push(vector);
        longer
    }

    /// A copy with zeros after each vector.
    pub(crate) fn widened(&self, width: usize) -> Matrix {
        let mut wide = Matrix::with_capacity(width, self.len());
        self.iter().for_each(|vector| wide.push(vector));
        wide
    }
}

impl Index<usize> for Matrix {
    type Output = [i64];

    #[inline]
    fn index(&self, position: usize) -> &[i64] {
        &self.entries[position * self.width..][..self.width]
    }
}

impl IndexMut<usize> for Matrix {
    #[inline]
    fn index_mut(&mut self, position: usize) -> &mut [i64] {
        &mut self.entries[position * self.width..][..self.width]
    }
}

/// A number as the entry of a vector.
#[inline]
pub(crate) fn entry(number: i128) -> Result<i64, Overflow> {
    if number.unsigned_abs() < LIMIT { Ok(number as i64) } else { Err(Overflow) }
}

#[inline]
pub(crate) fn dot(left: &[i64], right: &[i64]) -> i128 {
    left.iter().zip(right).map(|(&left, &right)| i128::from(left) * i128::from(right)).sum()
}

/// A row that is to meet many rays, and has few entries that are not 0.
pub(super) struct Sparse<'a> {
    row: &'a [i64],
    /// A bit for each such entry. A polyhedron has fewer unknowns than it can have rows.
    columns: u128,
}

impl<'a> Sparse<'a> {
    #[inline]
    pub(super) fn of(row: &'a [i64]) -> Self {
        Sparse {
            row,
            columns: row.iter().rev().fold(0, |bits, &entry| bits << 1 | u128::from(entry != 0)),
        }
    }

    #[inline]
    pub(super) fn dot(&self, ray: &[i64]) -> i128 {
        let Ok(mut columns) = u64::try_from(self.columns) else { return dot(self.row, ray) };
        let mut sum = 0;
        while columns != 0 {
            let column = columns.trailing_zeros() as usize;
            sum += i128::from(self.row[column]) * i128::from(ray[column]);
            columns &= columns - 1;
        }
        sum
    }
}

pub(crate) fn negated(vector: &[i64]) -> Vec<i64> {
    vector.iter().map(|entry| -entry).collect()
}

/// Adds `factor * other` to `vector`.
#[inline]
pub(crate) fn add_multiple(vector: &mut [i64], factor: i64, other: &[i64]) -> Result<(), Overflow> {
    for (mine, &theirs) in vector.iter_mut().zip(other) {
        *mine = entry(i128::from(*mine) + i128::from(factor) * i128::from(theirs))?;
    }
    Ok(())
}

/// Makes `vector` the shortest positive multiple of `a * vector + b * other`.
#[inline]
pub(crate) fn combine(vector: &mut [i64], a: i128, other: &[i64], b: i128) -> Result<(), Overflow> {
    let (a, b) = (entry(a)?, entry(b)?);
    let shared = gcd(a, b).max(1);
    let (a, b) = (i128::from(a / shared), i128::from(b / shared));
    for (mine, &theirs) in vector.iter_mut().zip(other) {
        *mine = entry(a * i128::from(*mine) + b * i128::from(theirs))?;
    }
    reduce(vector);
    Ok(())
}

/// Divides a vector by the greatest common divisor of its entries.
#[inline]
pub(crate) fn reduce(vector: &mut [i64]) {
    let mut shared = 0;
    for &entry in vector.iter() {
        shared = gcd(entry, shared);
        if shared == 1 {
            return;
        }
    }
    vector.iter_mut().for_each(|entry| *entry /= shared.max(1));
}

#[inline]
fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}
