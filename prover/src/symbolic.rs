//! Arithmetic on linear forms in unknown times, which takes both ways where a comparison can.
//!
//! Code that is written for one run, such as the interpreter, is run once for each way through its
//! comparisons. Each run repeats the answers of an earlier one up to a point, and then differs.

use crate::polyhedra::vector::{Matrix, add_multiple, entry, negated};
use crate::polyhedra::{Polyhedron, Side, Sign};
use crate::time::{Failure, Number, Time};
use burstcheck_spec::Value;
use burstcheck_spec::arithmetic::{Arithmetic, Overflow};
use foldhash::{HashMap, HashMapExt};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// A linear form, by its position in a [`Solver`]'s list, or `none`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Form(u32);

impl Number for Form {
    const ZERO: Form = Form(0);
    const NONE: Form = Form(u32::MAX);
}

impl Form {
    pub(crate) fn at(position: usize) -> Form {
        Form(position as u32)
    }

    pub(crate) fn position(self) -> usize {
        self.0 as usize
    }
}

/// The values of the unknowns that are still possible.
pub(crate) type Case = Rc<Polyhedron>;

pub(crate) struct Solver {
    forms: RefCell<Matrix>,
    /// For each form, the one that it was counted down or up from, or itself.
    roots: RefCell<Vec<Form>>,
    /// The results of [`Solver::combination`] so far, so that the same steps give the same forms.
    results: RefCell<HashMap<(Form, i64, Form), Form>>,
    scratch: RefCell<Vec<i64>>,
    path: RefCell<Path>,
    /// The number 1 in a row is this many units.
    parts: i64,
    failure: Cell<Option<Failure>>,
}

/// One way through some comparisons.
#[derive(Default)]
struct Path {
    case: Option<Case>,
    answers: Vec<bool>,
    /// How many comparisons the current run has made.
    asked: usize,
    /// The ways that are still to be taken.
    others: Vec<(Vec<bool>, Case)>,
}

impl Solver {
    /// A solver whose first forms are those of `known`, which must start with 0.
    pub(crate) fn new(known: &Matrix, width: usize, parts: u64) -> Solver {
        Solver {
            parts: parts as i64,
            forms: RefCell::new(known.widened(width)),
            roots: RefCell::new((0..known.len()).map(Form::at).collect()),
            results: RefCell::new(HashMap::with_capacity(200)),
            scratch: RefCell::new(vec![0; width]),
            path: RefCell::default(),
            failure: Cell::new(None),
        }
    }

    /// A solver that knows only 0.
    pub(crate) fn empty(width: usize, parts: u64) -> Solver {
        let mut zero = Matrix::new(width);
        zero.push_zeros();
        Solver::new(&zero, width, parts)
    }

    pub(crate) fn into_forms(self) -> Matrix {
        self.forms.into_inner()
    }

    /// The coefficients of these forms.
    pub(crate) fn rows(&self, forms: &[Form]) -> Matrix {
        let all = self.forms.borrow();
        let mut rows = Matrix::with_capacity(all.width(), forms.len());
        forms.iter().for_each(|form| rows.push(&all[form.position()]));
        rows
    }

    pub(crate) fn root(&self, form: Form) -> Form {
        self.roots.borrow()[form.position()]
    }

    /// The form with these coefficients, at the next position.
    pub(crate) fn form(&self, row: &[i64]) -> Form {
        let mut roots = self.roots.borrow_mut();
        let form = Form::at(roots.len());
        roots.push(form);
        self.forms.borrow_mut().push(row);
        form
    }

    /// A new unknown, which may be anything from 0 up.
    pub(crate) fn unknown(&self, case: &mut Case) -> Result<Form, Overflow> {
        Ok(self.term(1, Rc::make_mut(case).add_unknown()?))
    }

    /// Whether a number is 0 throughout a case.
    pub(crate) fn is_zero(&self, case: &Case, form: Form) -> bool {
        form == Form::ZERO || case.is_zero(&self.forms.borrow()[form.position()])
    }

    /// Whether it is plain from the forms alone that `high - low` does not have this sign.
    pub(crate) fn is_plainly_not(&self, [low, high]: [Form; 2], sign: Sign) -> bool {
        let forms = self.forms.borrow();
        let (low, high) = (&forms[low.position()], &forms[high.position()]);
        low.iter().zip(high).all(|(low, high)| high <= low)
            && (sign == Sign::Positive || high[0] < low[0])
    }

    /// The part of a case in which `high - low` has this sign, if there is one.
    pub(crate) fn assume(
        &self,
        case: Case,
        [low, high]: [Form; 2],
        sign: Sign,
    ) -> Result<Option<Case>, Overflow> {
        let row = &mut *self.scratch.borrow_mut();
        self.sum(row, high, -1, low)?;
        Ok(match side(&case, row, sign) {
            Side::Inside => Some(case),
            Side::Outside => None,
            Side::Across => Some(Rc::new(case.cut(row, sign)?)),
        })
    }

    /// Runs `work` once for each way through its comparisons. Each result comes with the part of
    /// `case` that leads to it. The parts do not overlap, and make up the whole.
    pub(crate) fn paths<R>(
        &self,
        case: Case,
        mut work: impl FnMut() -> R,
    ) -> Result<Vec<(Case, R)>, Failure> {
        let mut results = Vec::with_capacity(1);
        let mut path = self.path.borrow_mut();
        path.answers.clear();
        path.case = Some(case);
        loop {
            path.asked = 0;
            drop(path);
            let result = work();
            if let Some(failure) = self.failure.take() {
                return Err(failure);
            }
            path = self.path.borrow_mut();
            results.push((path.case.take().expect("set before each run"), result));
            let Some((answers, case)) = path.others.pop() else { return Ok(results) };
            path.answers = answers;
            path.case = Some(case);
        }
    }

    /// Sets `row` to `left + factor * right`.
    #[inline]
    fn sum(&self, row: &mut [i64], left: Form, factor: i64, right: Form) -> Result<(), Overflow> {
        let forms = self.forms.borrow();
        row.copy_from_slice(&forms[left.position()]);
        add_multiple(row, factor, &forms[right.position()])
    }

    /// The form `left + factor * right`.
    fn combination(&self, left: Form, factor: i64, right: Form) -> Form {
        if right == Form::ZERO {
            return left;
        }
        if (left, factor) == (Form::ZERO, 1) {
            return right;
        }
        self.cached((left, factor, right), |row| self.sum(row, left, factor, right))
    }

    /// The form that `write` gives. A key that is no combination has `none` in it.
    fn cached(
        &self,
        key: (Form, i64, Form),
        write: impl FnOnce(&mut [i64]) -> Result<(), Overflow>,
    ) -> Form {
        *self.results.borrow_mut().entry(key).or_insert_with(|| {
            let row = &mut *self.scratch.borrow_mut();
            row.fill(0);
            if write(row).is_err() {
                self.fail(Failure::Overflow);
            }
            if row.iter().all(|&entry| entry == 0) { Form::ZERO } else { self.form(row) }
        })
    }

    /// A multiple of the unknown in a column, or of 1 in column 0.
    fn term(&self, factor: i64, column: usize) -> Form {
        self.cached((Form::NONE, factor, Form::at(column)), |row| {
            row[column] = factor;
            Ok(())
        })
    }

    fn constant(&self, form: Form) -> Option<i64> {
        let row = &self.forms.borrow()[form.position()];
        row[1..].iter().all(|&entry| entry == 0).then_some(row[0])
    }

    fn decide(&self, left: Form, right: Form) -> Result<bool, Overflow> {
        let path = &mut *self.path.borrow_mut();
        path.asked += 1;
        if let Some(&answer) = path.answers.get(path.asked - 1) {
            return Ok(answer);
        }
        let row = &mut *self.scratch.borrow_mut();
        self.sum(row, right, -1, left)?;
        let case = path.case.as_mut().expect("comparisons are made within `paths`");
        let side = side(case, row, Sign::NonNegative);
        if side == Side::Across {
            let otherwise = case.cut(&negated(row), Sign::Positive)?;
            path.others.push(([&path.answers[..], &[false]].concat(), Rc::new(otherwise)));
            *case = Rc::new(case.cut(row, Sign::NonNegative)?);
        }
        path.answers.push(side != Side::Outside);
        Ok(side != Side::Outside)
    }

    fn descended(&self, form: Form, from: Form) -> Form {
        if form != Form::ZERO && from != Form::ZERO {
            let mut roots = self.roots.borrow_mut();
            roots[form.position()] = roots[from.position()];
        }
        form
    }
}

/// No unknown is negative, so the signs of a row often tell without a look at the rays.
#[inline]
fn side(case: &Polyhedron, row: &[i64], sign: Sign) -> Side {
    let holds_at_zero = if sign == Sign::Positive { row[0] > 0 } else { row[0] >= 0 };
    match holds_at_zero {
        true if row.iter().all(|&entry| entry >= 0) => Side::Inside,
        false if row.iter().all(|&entry| entry <= 0) => Side::Outside,
        _ => case.side(row, sign),
    }
}

impl Arithmetic for Solver {
    type Value = Form;
    type Duration = Form;

    const NONE: Form = Form::NONE;

    fn number(&self, number: u64) -> Form {
        match entry(i128::from(number) * i128::from(self.parts)) {
            Ok(0) => Form::ZERO,
            Ok(number) => self.term(number, 0),
            Err(Overflow) => {
                self.fail(Failure::Overflow);
                Form::ZERO
            }
        }
    }

    fn duration(number: Form) -> Form {
        number
    }

    fn plain(&self, value: Form) -> Value {
        self.known(value)
    }

    fn at_most(&self, left: Form, right: Form) -> bool {
        if left == right || left == Form::ZERO || right == Form::NONE {
            return true;
        }
        left != Form::NONE
            && self.decide(left, right).unwrap_or_else(|Overflow| {
                self.fail(Failure::Overflow);
                true
            })
    }

    fn add(&self, left: Form, right: Form) -> Result<Form, Overflow> {
        Ok(self.combination(left, 1, right))
    }

    /// Where the two are equal the result is 0 either way, so that case takes no path of its own.
    fn subtract(&self, left: Form, right: Form) -> Form {
        if left == Form::ZERO || !self.at_most(right, left) {
            return Form::ZERO;
        }
        self.combination(left, -1, right)
    }

    fn multiply(&self, left: Form, right: Form) -> Result<Form, Overflow> {
        match (self.whole(left), self.whole(right)) {
            (Some(factor), _) => Ok(self.combination(Form::ZERO, factor as i64, right)),
            (_, Some(factor)) => Ok(self.combination(Form::ZERO, factor as i64, left)),
            (None, None) => {
                self.fail(Failure::Product);
                Ok(Form::ZERO)
            }
        }
    }
}

impl Time<Form> for Solver {
    fn whole(&self, value: Form) -> Option<u64> {
        let whole = self.constant(value).filter(|units| units % self.parts == 0)?;
        Some((whole / self.parts).unsigned_abs())
    }

    fn count_down(&self, left: Form, passed: Form) -> Form {
        self.descended(self.combination(left, -1, passed), left)
    }

    fn count_up(&self, age: Form, passed: Form) -> Form {
        self.descended(self.combination(age, 1, passed), age)
    }

    fn fail(&self, failure: Failure) {
        self.failure.set(self.failure.get().or(Some(failure)));
    }
}
