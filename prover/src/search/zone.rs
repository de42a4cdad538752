//! The numbers of a symbolic state: all the values that the free names and a world's cells can have
//! together.

use crate::polyhedra::vector::{Matrix, add_multiple, dot, entry, negated};
use crate::polyhedra::{Image, Polyhedron, Sign};
use burstcheck_spec::rules::Overflow;

/// A zone as a step leaves it, in whatever unknowns the step used.
pub(super) struct Draft<'a> {
    /// Its first columns are the denominator and the free names.
    polyhedron: &'a Polyhedron,
    /// The form of each cell.
    cells: &'a Matrix,
    /// The first columns, and then the cells, at a point in the middle.
    middle: Vec<i64>,
}

/// A zone whose unknowns are the free names, and the first cells that those do not determine.
#[derive(Clone, Debug)]
pub(super) struct Zone {
    image: Image,
    middle: Vec<i64>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(
        polyhedron: &'a Polyhedron,
        cells: &'a Matrix,
        names: usize,
    ) -> Result<Self, Overflow> {
        let point = polyhedron.middle()?;
        let mut middle = Vec::with_capacity(1 + names + cells.len());
        middle.extend(&point[..=names]);
        for cell in cells.iter() {
            middle.push(entry(dot(cell, &point))?);
        }
        Ok(Draft { polyhedron, cells, middle })
    }

    pub(super) fn finish(self) -> Result<Zone, Overflow> {
        let kept = self.middle.len() - self.cells.len();
        Ok(Zone { image: self.polyhedron.image(kept, self.cells)?, middle: self.middle })
    }
}

impl Zone {
    pub(super) fn polyhedron(&self) -> &Polyhedron {
        &self.image.polyhedron
    }

    pub(super) fn cells(&self) -> &Matrix {
        &self.image.forms
    }

    /// The columns that are not cells.
    fn kept(&self) -> usize {
        self.middle.len() - self.cells().len()
    }

    /// The values of its unknowns, given those of the first columns and of every cell.
    fn unknowns(&self, point: &[i64], into: &mut Vec<i64>) {
        let (kept, cells) = point.split_at(self.kept());
        into.clear();
        into.extend(kept);
        into.extend(self.image.pivots.iter().map(|&pivot| cells[pivot]));
    }

    /// Whether the cells of a point are what its forms make of the unknowns.
    fn fits(&self, point: &[i64], unknowns: &[i64]) -> bool {
        let mut cells = self.cells().iter().zip(&point[self.kept()..]);
        cells.all(|(form, &value)| dot(form, unknowns) == value.into())
    }

    /// Writes one of its rows in the unknowns of another zone, whose cells have these forms.
    fn translate(&self, row: &[i64], cells: &Matrix, into: &mut [i64]) -> Result<(), Overflow> {
        let (kept, own) = row.split_at(self.kept());
        into.fill(0);
        into[..kept.len()].copy_from_slice(kept);
        for (&factor, &pivot) in
            own.iter().zip(&self.image.pivots).filter(|(factor, _)| **factor != 0)
        {
            add_multiple(into, factor, &cells[pivot])?;
        }
        Ok(())
    }

    /// Writes, in the unknowns of another zone, by how much its cell differs from this one's form.
    fn misfit(&self, cell: usize, cells: &Matrix, into: &mut [i64]) -> Result<(), Overflow> {
        self.translate(&self.cells()[cell], cells, into)?;
        add_multiple(into, -1, &cells[cell])
    }

    pub(super) fn covers_draft(
        &self,
        other: &Draft<'_>,
        scratch: &mut Vec<i64>,
    ) -> Result<bool, Overflow> {
        self.covers_parts(other.polyhedron, other.cells, &other.middle, scratch)
    }

    /// The zone of another polyhedron and its cells, unless this one covers it.
    pub(super) fn grown_to(
        &self,
        polyhedron: &Polyhedron,
        cells: &Matrix,
    ) -> Result<Option<Zone>, Overflow> {
        let wider = Draft::new(polyhedron, cells, self.kept() - 1)?;
        match self.covers_draft(&wider, &mut Vec::new())? {
            true => Ok(None),
            false => wider.finish().map(Some),
        }
    }

    pub(super) fn covers(&self, other: &Zone, scratch: &mut Vec<i64>) -> Result<bool, Overflow> {
        self.covers_parts(other.polyhedron(), other.cells(), &other.middle, scratch)
    }

    fn covers_parts(
        &self,
        polyhedron: &Polyhedron,
        cells: &Matrix,
        middle: &[i64],
        scratch: &mut Vec<i64>,
    ) -> Result<bool, Overflow> {
        self.unknowns(middle, scratch);
        if !self.polyhedron().nearly_contains(scratch) || !self.fits(middle, scratch) {
            return Ok(false);
        }
        scratch.resize(cells.width(), 0);
        for (row, sign) in self.polyhedron().rows() {
            self.translate(row, cells, scratch)?;
            if !polyhedron.entails(scratch, sign) {
                return Ok(false);
            }
        }
        self.spans(polyhedron, cells, scratch)
    }

    /// Whether its forms give the cells of every point of another zone.
    fn spans(
        &self,
        polyhedron: &Polyhedron,
        cells: &Matrix,
        scratch: &mut [i64],
    ) -> Result<bool, Overflow> {
        for cell in 0..cells.len() {
            self.misfit(cell, cells, scratch)?;
            if scratch.iter().any(|&entry| entry != 0) && !polyhedron.is_zero(scratch) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The union of two zones of one world, if it is one zone.
    pub(super) fn joined(
        &self,
        other: &Zone,
        scratch: &mut Vec<i64>,
    ) -> Result<Option<Zone>, Overflow> {
        let (wide, narrow) = match self.image.pivots.len() >= other.image.pivots.len() {
            true => (self, other),
            false => (other, self),
        };
        wide.unknowns(&narrow.middle, scratch);
        if !wide.fits(&narrow.middle, scratch) {
            return Ok(None);
        }
        let union = match wide.image.pivots == narrow.image.pivots && wide.cells() == narrow.cells()
        {
            true => wide.polyhedron().joined(narrow.polyhedron())?,
            false => match wide.embed(narrow, scratch)? {
                Some(embedded) => wide.polyhedron().joined(&embedded)?,
                None => None,
            },
        };
        union.map(|union| Draft::new(&union, wide.cells(), wide.kept() - 1)?.finish()).transpose()
    }

    /// Another zone in this one's unknowns, if it touches this one and its forms can give it.
    fn embed(&self, other: &Zone, scratch: &mut Vec<i64>) -> Result<Option<Polyhedron>, Overflow> {
        if !self.polyhedron().nearly_contains(scratch) {
            return Ok(None);
        }
        scratch.resize(other.cells().width(), 0);
        if !self.spans(other.polyhedron(), other.cells(), scratch)? {
            return Ok(None);
        }
        let mut rows = Vec::new();
        let mut row = vec![0; self.cells().width()];
        for cell in 0..self.cells().len() {
            other.misfit(cell, self.cells(), &mut row)?;
            rows.extend([(row.clone(), Sign::NonNegative), (negated(&row), Sign::NonNegative)]);
        }
        for (own, sign) in other.polyhedron().rows() {
            other.translate(own, self.cells(), &mut row)?;
            rows.push((row.clone(), sign));
        }
        let everything = Polyhedron::everything(row.len() - 1);
        everything.and_all(rows.iter().map(|(row, sign)| (&row[..], *sign)))
    }
}
