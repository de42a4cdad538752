//! The image of a polyhedron under linear forms, with no needless unknown, row or ray.

use super::vector::{Matrix, combine, dot, entry, negated, reduce};
use super::{Polyhedron, Rows, Sign};
use burstcheck_spec::rules::Overflow;

/// The values that some forms take together with the first few columns of a polyhedron.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Image {
    /// Over the columns that were kept, and then one for each of the `pivots`.
    pub(crate) polyhedron: Polyhedron,
    /// The forms whose values are the new unknowns: the first that the others do not determine.
    pub(crate) pivots: Vec<usize>,
    /// Every form, in the new columns.
    pub(crate) forms: Matrix,
}

/// An inequality that follows from the polyhedron's rows.
struct Derived {
    row: Vec<i64>,
    /// It is 0 exactly where all of these are.
    from: Rows,
}

/// A change of unknowns, under way. Its vectors have a column for each of the polyhedron's, and a
/// last one for a form's denominator, which is 0 in the others.
struct Change<'a> {
    source: &'a Polyhedron,
    inequalities: Vec<Derived>,
    equations: Vec<Vec<i64>>,
    forms: Matrix,
    /// The columns whose unknowns must still go.
    old: Vec<usize>,
    /// The columns of the image.
    new: Vec<usize>,
    pivots: Vec<usize>,
}

impl Polyhedron {
    /// Keeps the first `kept` columns and the values of `forms`, which must never be negative.
    pub(crate) fn image(&self, kept: usize, forms: &Matrix) -> Result<Image, Overflow> {
        let mut change = Change::new(self, kept, forms);
        change.solve_equations()?;
        for form in 0..forms.len() {
            change.take_in(form)?;
        }
        let is_onto_fewer = !change.old.is_empty();
        change.drop_redundant_rows();
        while let Some(column) = change.old.pop() {
            change.eliminate(column)?;
        }
        let mut rays = Matrix::with_capacity(change.new.len(), self.rays.len());
        for ray in self.rays.iter() {
            let image = rays.push_zeros();
            image[..kept].copy_from_slice(&ray[..kept]);
            for (value, &pivot) in image[kept..].iter_mut().zip(&change.pivots) {
                *value = entry(dot(&forms[pivot], ray))?;
            }
            reduce(image);
        }
        change.finish(&rays, is_onto_fewer)
    }

    /// The set of values of its first `kept` columns.
    pub(crate) fn shadow(&self, kept: usize) -> Result<Polyhedron, Overflow> {
        Ok(self.image(kept, &Matrix::new(self.width()))?.polyhedron)
    }

    /// The same set, with no needless row.
    pub(crate) fn tidied(&self) -> Result<Polyhedron, Overflow> {
        self.shadow(self.columns)
    }
}

impl<'a> Change<'a> {
    fn new(source: &'a Polyhedron, kept: usize, forms: &Matrix) -> Change<'a> {
        let width = source.width() + 1;
        let mut change = Change {
            source,
            inequalities: Vec::with_capacity(source.rows.len()),
            equations: Vec::new(),
            forms: forms.widened(width),
            old: (kept..source.columns).collect(),
            new: (0..kept).collect(),
            pivots: Vec::new(),
        };
        change.forms.iter_mut().for_each(|form| form[width - 1] = -1);
        let flat = source.closure(0);
        for (bit, row) in source.rows.iter().enumerate() {
            let row = [row, &[0]].concat();
            match flat >> bit & 1 {
                0 => change.inequalities.push(Derived { row, from: 1 << bit }),
                _ => change.equations.push(row),
            }
        }
        change
    }

    /// Uses each equation to rid everything else of one unknown, an old one if it can.
    fn solve_equations(&mut self) -> Result<(), Overflow> {
        let mut among_kept = Vec::new();
        while let Some(equation) = self.equations.pop() {
            match self.old.iter().rposition(|&column| equation[column] != 0) {
                Some(position) => {
                    let column = self.old.remove(position);
                    self.substitute(&equation, column)?;
                }
                None => among_kept.push(equation),
            }
        }
        while let Some(mut equation) = among_kept.pop() {
            reduce(&mut equation);
            let Some(column) = equation.iter().rposition(|&entry| entry != 0) else { continue };
            for other in &mut among_kept {
                cancel(other, &equation, column)?;
            }
            // Otherwise the forms would come to have fractions.
            if equation[column].abs() == 1 {
                self.substitute(&equation, column)?;
            }
            self.equations.push(equation);
        }
        Ok(())
    }

    fn substitute(&mut self, equation: &[i64], column: usize) -> Result<(), Overflow> {
        self.vectors().try_for_each(|vector| cancel(vector, equation, column))
    }

    fn vectors(&mut self) -> impl Iterator<Item = &mut [i64]> {
        let inequalities = self.inequalities.iter_mut().map(|derived| &mut derived.row[..]);
        let equations = self.equations.iter_mut().map(Vec::as_mut_slice);
        inequalities.chain(equations).chain(self.forms.iter_mut())
    }

    /// Makes a form's value an unknown, unless it is a sum of whole multiples of the new ones.
    fn take_in(&mut self, form: usize) -> Result<(), Overflow> {
        let last = self.forms.width() - 1;
        let definition = &self.forms[form];
        let column = match self.old.iter().rposition(|&column| definition[column] != 0) {
            Some(position) => {
                let column = self.old.remove(position);
                self.exchange(form, column)?;
                column
            }
            None if definition[last] == -1 => return Ok(()),
            None => self.add_column(form),
        };
        self.new.push(column);
        self.pivots.push(form);
        Ok(())
    }

    /// Gives an old unknown's column to the value of a form.
    fn exchange(&mut self, form: usize, column: usize) -> Result<(), Overflow> {
        let mut solved = self.forms[form].to_vec();
        let minus_denominator = std::mem::take(solved.last_mut().expect("the denominator"));
        let weight = i128::from(std::mem::replace(&mut solved[column], minus_denominator));
        for vector in self.vectors().filter(|vector| vector[column] != 0) {
            let own = i128::from(std::mem::take(&mut vector[column]));
            combine(vector, weight.abs(), &solved, -own * weight.signum())?;
        }
        Ok(())
    }

    /// Adds a column for the value of a form that is a fraction, and the equation that ties it.
    fn add_column(&mut self, form: usize) -> usize {
        let column = self.forms.width() - 1;
        self.equations.push(self.forms[form].to_vec());
        self.equations.iter_mut().for_each(|equation| equation.push(0));
        self.inequalities.iter_mut().for_each(|derived| derived.row.push(0));
        self.forms = self.forms.widened(column + 2);
        self.forms.iter_mut().for_each(|form| form.swap(column, column + 1));
        self.forms[form].fill(0);
        self.forms[form][column..].copy_from_slice(&[1, -1]);
        column
    }

    /// Fourier-Motzkin elimination. Only the sums that bound the result are worked out.
    fn eliminate(&mut self, column: usize) -> Result<(), Overflow> {
        let all = std::mem::take(&mut self.inequalities);
        let with = |sign: i64| all.iter().filter(move |one| one.row[column].signum() == sign);
        let pairs = with(1).flat_map(|above| with(-1).map(move |below| (above, Some(below))));
        let sums: Vec<_> = with(0).map(|alone| (alone, None)).chain(pairs).collect();
        let origins: Vec<Rows> = sums
            .iter()
            .map(|(one, other)| one.from | other.map_or(0, |other| other.from))
            .collect();
        for position in self.source.needed(&origins) {
            let (one, other) = sums[position];
            let mut row = one.row.clone();
            if let Some(other) = other {
                cancel(&mut row, &other.row, column)?;
            }
            self.inequalities.push(Derived { row, from: origins[position] });
        }
        Ok(())
    }

    fn drop_redundant_rows(&mut self) {
        let origins: Vec<Rows> = self.inequalities.iter().map(|derived| derived.from).collect();
        let needed = self.source.needed(&origins);
        let mut positions = 0..;
        self.inequalities.retain(|_| positions.next().is_some_and(|at| needed.contains(&at)));
    }

    /// `rays` are the images of the source's, in order.
    fn finish(self, rays: &Matrix, is_onto_fewer: bool) -> Result<Image, Overflow> {
        let width = self.new.len();
        let moved = |into: &mut Matrix, vector: &[i64]| {
            let entries = into.push_zeros().iter_mut().zip(&self.new);
            entries.for_each(|(entry, &column)| *entry = vector[column]);
        };
        let count = self.inequalities.len() + 2 * self.equations.len();
        if count >= Rows::BITS as usize {
            return Err(Overflow);
        }
        let mut rows = Matrix::with_capacity(width, count);
        let mut origins = Vec::with_capacity(count);
        for Derived { row, from } in &self.inequalities {
            moved(&mut rows, row);
            origins.push(*from);
        }
        for equation in &self.equations {
            moved(&mut rows, equation);
            moved(&mut rows, &negated(equation));
            origins.extend([0, 0]);
        }
        let those = |test: &dyn Fn(Rows) -> bool| {
            origins.iter().rev().fold(0, |bits: Rows, &from| bits << 1 | Rows::from(test(from)))
        };
        let on_ray = |tight: &Rows| those(&|from| tight & from == from);
        let tight: Vec<Rows> = self.source.tight.iter().map(on_ray).collect();
        let mut polyhedron = Polyhedron {
            rows,
            strict: those(&|from| from & self.source.strict != 0),
            rays: Matrix::with_capacity(width, rays.len()),
            tight: Vec::with_capacity(rays.len()),
            columns: width,
        };
        let is_zero = |ray: usize| rays[ray].iter().all(|&entry| entry == 0);
        for (ray, &own) in tight.iter().enumerate() {
            let outdoes = |(other, &theirs): (usize, &Rows)| {
                theirs & own == own && (theirs != own || other < ray) && !is_zero(other)
            };
            if !is_onto_fewer || !(is_zero(ray) || tight.iter().enumerate().any(outdoes)) {
                polyhedron.rays.push(&rays[ray]);
                polyhedron.tight.push(own);
            }
        }
        let mut forms = Matrix::with_capacity(width, self.forms.len());
        self.forms.iter().for_each(|form| moved(&mut forms, form));
        Ok(Image { polyhedron, pivots: self.pivots, forms })
    }
}

impl Polyhedron {
    /// Which inequalities are needed, of some that describe a set between them. Each is given as
    /// the rows that it is a sum of, so that the face on which it is 0 can be read off the rays.
    ///
    /// One is needless if another is 0 on all of that face and is no less strict.
    fn needed(&self, origins: &[Rows]) -> Vec<usize> {
        let faces: Vec<Rows> = origins.iter().map(|&from| self.closure(from)).collect();
        let sign = |one: usize| match origins[one] & self.strict {
            0 => Sign::NonNegative,
            _ => Sign::Positive,
        };
        let replaces = |other: usize, one: usize| {
            origins[other] & faces[one] == origins[other]
                && match faces[other] == faces[one] {
                    true => (sign(other), one) > (sign(one), other),
                    false => sign(other) >= sign(one),
                }
        };
        let all = 0..origins.len();
        all.clone().filter(|&one| !all.clone().any(|other| replaces(other, one))).collect()
    }
}

/// Adds a multiple of `other` to a positive multiple of `vector`, so that `column` becomes 0.
fn cancel(vector: &mut [i64], other: &[i64], column: usize) -> Result<(), Overflow> {
    let (own, theirs) = (i128::from(vector[column]), i128::from(other[column]));
    match own {
        0 => Ok(()),
        _ => combine(vector, theirs.abs(), other, -own * theirs.signum()),
    }
}
