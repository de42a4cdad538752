//! From an alarm back to one run that raises it, with a number for every time.
//!
//! A point is chosen where the alarm goes off. Each step back finds a parent of the state with a
//! branch that leads to that point, and chooses a point there.

use super::expand::{Expansion, Report, Settled, Target};
use super::problem::Problem;
use super::store::Store;
use super::successors::Past;
use crate::polyhedra::Polyhedron;
use crate::polyhedra::vector::{Matrix, combine, dot};
use crate::run::{Run, RunStep};
use crate::symbolic::{Form, Solver};
use crate::time::{Failure, Number};
use burstcheck_models::parts::Fraction;
use burstcheck_spec::rules::Overflow;

pub(super) struct Retracer<'a> {
    pub(super) problem: &'a Problem,
    pub(super) store: &'a Store,
    /// The target with which each state was expanded.
    pub(super) target_of: &'a dyn Fn(usize) -> &'a Target,
}

impl Retracer<'_> {
    /// `values` are some of those for which the alarm goes off.
    pub(super) fn run_to(&self, report: &Report, values: &Polyhedron) -> Result<Run, Failure> {
        let Expansion { solver, alarms, .. } = self.expand(report.state)?;
        let alarm = &alarms[report.position];
        let case = (*alarm.case).clone().and_all(values.rows())?.expect("the alarm goes off there");
        let mut point = case.plainest_point(self.problem.space.round())?;
        let waited = alarm.waited.map(|delay| RunStep::Wait(value(&solver, delay, &point)));
        let mut steps: Vec<RunStep> =
            waited.into_iter().chain(moves(&solver, &alarm.past, &point)).collect();
        let mut state = report.state;
        while !self.store.states[state].parents.is_empty() {
            (state, point) = self.step_back(state, &point, &mut steps)?;
        }
        steps.reverse();
        Ok(Run { values: point[..=self.problem.names].to_vec(), steps })
    }

    fn expand(&self, state: usize) -> Result<Expansion, Failure> {
        self.problem.expand(&self.store.states[state], (self.target_of)(state))
    }

    /// Adds the steps into a point of a state, last first. Returns where they start.
    fn step_back(
        &self,
        state: usize,
        point: &[i64],
        steps: &mut Vec<RunStep>,
    ) -> Result<(usize, Vec<i64>), Failure> {
        let state = &self.store.states[state];
        let names = (1..=self.problem.names).map(|name| i128::from(point[name]));
        let values: Vec<i128> =
            names.chain(state.zone.cells().iter().map(|cell| dot(cell, point))).collect();
        let mut parents = state.parents.clone();
        parents.sort_unstable();
        for parent in parents {
            let Expansion { solver, reached, .. } = self.expand(parent)?;
            for branch in reached {
                let Settled { world, order, forms, .. } = self.problem.settle(branch.world);
                if world != *state.world {
                    continue;
                }
                let mut rows = Matrix::new(branch.case.width());
                (1..=self.problem.names).for_each(|name| rows.push_zeros()[name] = 1);
                solver.rows(&forms).iter().for_each(|cell| rows.push(cell));
                if let Some(case) = with_values(&branch.case, &rows, &values, point[0])? {
                    let earlier = case.plainest_point(self.problem.space.round())?;
                    steps.push(RunStep::Sort(order));
                    steps.extend(moves(&solver, &branch.past, &earlier));
                    return Ok((parent, earlier));
                }
            }
        }
        unreachable!("each point of an exact state follows from one of its parents")
    }
}

/// The part of a case in which some forms have these values over `denominator`.
fn with_values(
    case: &Polyhedron,
    forms: &Matrix,
    values: &[i128],
    denominator: i64,
) -> Result<Option<Polyhedron>, Overflow> {
    let mut one = vec![0; case.width()];
    one[0] = 1;
    let mut part = case.clone();
    for (form, &value) in forms.iter().zip(values) {
        let mut row = form.to_vec();
        combine(&mut row, denominator.into(), &one, -value)?;
        match part.and_zero(&row)? {
            Some(rest) => part = rest,
            None => return Ok(None),
        }
    }
    Ok(Some(part))
}

/// The moves of a branch at one of its points, last first.
fn moves<'a>(
    solver: &'a Solver,
    past: &'a Past,
    point: &'a [i64],
) -> impl Iterator<Item = RunStep> + 'a {
    let value = move |form: Form| value(solver, form, point);
    past.backwards().map(move |made| RunStep::Move {
        delay: value(made.delay),
        at: made.at,
        what: made.what.map(|length| length.is_some().then(|| value(length))),
        pick: made.pick,
    })
}

fn value(solver: &Solver, form: Form, point: &[i64]) -> Fraction {
    Fraction::new(dot(&solver.rows(&[form])[0], point), point[0].into())
}
