//! Points of a polyhedron.

use super::vector::{add_multiple, entry, negated};
use super::{Polyhedron, Sign};
use burstcheck_spec::rules::Overflow;

impl Polyhedron {
    /// A point that lies on no face but the whole.
    pub(crate) fn middle(&self) -> Result<Vec<i64>, Overflow> {
        let mut sum = vec![0; self.width()];
        self.rays.iter().try_for_each(|ray| add_multiple(&mut sum, 1, ray))?;
        Ok(sum)
    }

    /// The part on which a row is 0, if there is one.
    pub(crate) fn and_zero(self, row: &[i64]) -> Result<Option<Polyhedron>, Overflow> {
        self.and_all([(row, Sign::NonNegative), (&negated(row)[..], Sign::NonNegative)])
    }

    /// A point that is easy to read. In turn, each unknown takes the least multiple of `step` that
    /// it can, or failing that of a tenth of it, and so on down to 1, a half, a quarter and less.
    pub(crate) fn plainest_point(&self, step: i64) -> Result<Vec<i64>, Overflow> {
        let mut rest = self.clone();
        for column in 1..self.columns {
            rest = rest.with_plainest(column, step)?.tidied()?.with_room(self.room());
        }
        Ok(rest.rays[0].to_vec())
    }

    fn with_plainest(&self, column: usize, step: i64) -> Result<Polyhedron, Overflow> {
        let fixed = |numerator: i128, denominator: i128| {
            let mut row = vec![0; column + 1];
            (row[0], row[column]) = (-entry(numerator)?, entry(denominator)?);
            self.clone().and_zero(&row)
        };
        let corners = self.rays.iter().filter(|ray| ray[0] > 0);
        let values = corners.map(|ray| (i128::from(ray[column]), i128::from(ray[0])));
        let least = values.min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1))).expect("it is not empty");
        if let Some(all) = fixed(least.0, least.1)?.filter(|part| part == self) {
            return Ok(all);
        }
        let (mut size, mut parts) = (i128::from(step), 1);
        loop {
            let below = least.0 * parts / (least.1 * size);
            for multiple in [below, below + 1] {
                if let Some(part) = fixed(multiple * size, parts)? {
                    return Ok(part);
                }
            }
            (size, parts) = if size > 1 { ((size / 10).max(1), 1) } else { (1, 2 * parts) };
        }
    }
}
