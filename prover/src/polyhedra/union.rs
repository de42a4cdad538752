//! Unions of polyhedra.

use super::vector::dot;
use super::{Polyhedron, Rows};
use burstcheck_spec::rules::Overflow;

impl Polyhedron {
    /// The union of two polyhedra with the same unknowns, if it is one polyhedron.
    ///
    /// It can only be the *envelope*: those rows of each that hold all over the other.
    pub(crate) fn joined(&self, other: &Polyhedron) -> Result<Option<Polyhedron>, Overflow> {
        if self.leaves_a_gap_to(other) || other.leaves_a_gap_to(self) {
            return Ok(None);
        }
        let (shared, own): (Vec<_>, Vec<_>) =
            self.rows().partition(|&(row, sign)| other.entails(row, sign));
        let theirs = other.rows().filter(|&(row, sign)| self.entails(row, sign));
        let everything = Polyhedron::everything(self.width() - 1);
        let envelope = everything.and_all(shared.into_iter().chain(theirs))?;
        let envelope = envelope.expect("it contains both");
        for (row, sign) in own {
            if envelope.clone().and_not(row, sign)?.is_some_and(|rest| !rest.is_within(other)) {
                return Ok(None);
            }
        }
        envelope.tidied().map(Some)
    }

    /// A quick proof that a union is not convex: `other` reaches beyond one of the rows, and does
    /// not have all the corners on that row.
    fn leaves_a_gap_to(&self, other: &Polyhedron) -> bool {
        let mut lacking: Rows = 0;
        for (ray, tight) in self.rays.iter().zip(&self.tight) {
            if tight & !lacking != 0 && !other.nearly_contains(ray) {
                let is_crossed = |bit: usize| {
                    (tight & !lacking) >> bit & 1 == 1
                        && other.rays.iter().any(|theirs| dot(&self.rows[bit], theirs) < 0)
                };
                if (0..self.rows.len()).any(is_crossed) {
                    return true;
                }
                lacking |= tight;
            }
        }
        false
    }
}

/// A set that need not be convex, as pieces with the same unknowns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Union {
    pieces: Vec<Polyhedron>,
}

impl Union {
    pub(crate) fn pieces(&self) -> &[Polyhedron] {
        &self.pieces
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// Adds a piece, and joins it to others for as long as the result is convex.
    pub(crate) fn add(&mut self, mut piece: Polyhedron) -> Result<(), Overflow> {
        let mut position = 0;
        while let Some(other) = self.pieces.get(position) {
            position += 1;
            if let Some(joined) = piece.joined(other)? {
                piece = joined;
                self.pieces.remove(position - 1);
                position = 0;
            }
        }
        self.pieces.push(piece);
        Ok(())
    }

    /// What is left when a polyhedron is taken away.
    pub(crate) fn without(&self, hole: &Polyhedron) -> Result<Union, Overflow> {
        let mut left = Union::default();
        for piece in &self.pieces {
            if piece.clone().and_all(hole.rows())?.is_none() {
                left.add(piece.clone())?;
                continue;
            }
            let mut rest = piece.clone();
            for (row, sign) in hole.rows() {
                if let Some(outside) = rest.clone().and_not(row, sign)? {
                    left.add(outside.tidied()?)?;
                }
                rest = rest.and(row, sign)?.expect("the piece meets the hole");
            }
        }
        Ok(left)
    }

    /// The points that are in both.
    pub(crate) fn and(&self, other: &Union) -> Result<Union, Overflow> {
        let mut both = Union::default();
        for (mine, theirs) in
            self.pieces.iter().flat_map(|a| other.pieces.iter().map(move |b| (a, b)))
        {
            if let Some(shared) = mine.clone().and_all(theirs.rows())? {
                both.add(shared.tidied()?)?;
            }
        }
        Ok(both)
    }

    /// Some of what it shares with a polyhedron, which may have more unknowns, if it shares any.
    pub(crate) fn meeting(&self, other: &Polyhedron) -> Result<Option<Polyhedron>, Overflow> {
        let shared = |piece: &Polyhedron| other.clone().and_all(piece.rows()).transpose();
        self.pieces.iter().find_map(shared).transpose()
    }

    /// A polyhedron that contains it, unless it is empty: the rows that hold on every piece.
    pub(crate) fn envelope(&self) -> Result<Option<Polyhedron>, Overflow> {
        let Some(first) = self.pieces.first() else { return Ok(None) };
        let rows = self.pieces.iter().flat_map(Polyhedron::rows);
        let shared =
            rows.filter(|&(row, sign)| self.pieces.iter().all(|piece| piece.entails(row, sign)));
        let envelope = Polyhedron::everything(first.width() - 1).and_all(shared)?;
        envelope.map(|envelope| envelope.tidied()).transpose()
    }
}

impl From<Polyhedron> for Union {
    fn from(piece: Polyhedron) -> Union {
        Union { pieces: vec![piece] }
    }
}
