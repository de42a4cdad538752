//! What the searches have established so far, and why one may end before it has seen everything.

use super::problem::Problem;
use crate::Counterexample;
use crate::network::Properties;
use crate::polyhedra::{Polyhedron, Sign, Union};
use crate::run::Run;
use crate::time::Failure;
use burstcheck_search::{Budget, Limits, Progress, Stop};
use burstcheck_spec::rules::Overflow;
use std::collections::BTreeMap;

/// About what a state takes, with room for the tables to grow.
const STATE_BYTES: usize = 8 << 10;

pub(crate) struct Findings {
    pub(crate) states: u64,
    pub(crate) judged: Properties,
    /// Those that have been searched for within the bounds on ratios, and with no such bounds.
    pub(crate) searched: Properties,
    pub(crate) decided: Properties,
    /// With free names, a violation takes values out of the search. With none, a property.
    pub(super) safe: Union,
    pub(super) unbroken: Properties,
    /// Values for which each property is violated.
    pub(crate) violations: Vec<(usize, Polyhedron)>,
    /// The shortest for each property.
    pub(crate) counterexamples: BTreeMap<usize, Counterexample>,
    /// The file's properties whose premises have been true.
    pub(crate) tested: Properties,
    bounds: Vec<Vec<i64>>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Setback {
    #[error("{0}")]
    Stopped(Stop),
    #[error(transparent)]
    Failed(#[from] Failure),
    #[error("an approximation raised an alarm that no run confirmed")]
    NeedsCare,
    #[error("a ratio needs a bound")]
    NeedsBound(Vec<i64>),
    #[error("a loop does not settle; bound the ratios of the free names with --where")]
    Endless,
    #[error("too many messages were in flight")]
    TooMuchMail,
    #[error("a violation of {0} was found, but its replay did not confirm it")]
    Unconfirmed(&'static str),
}

impl From<Stop> for Setback {
    fn from(stop: Stop) -> Setback {
        Setback::Stopped(stop)
    }
}

impl From<Overflow> for Setback {
    fn from(overflow: Overflow) -> Setback {
        Setback::Failed(overflow.into())
    }
}

impl Findings {
    pub(crate) fn new(searched: Union, judged: Properties) -> Findings {
        Findings {
            states: 0,
            judged,
            searched: Properties::default(),
            decided: Properties::default(),
            safe: searched,
            unbroken: judged,
            violations: Vec::new(),
            counterexamples: BTreeMap::new(),
            tested: Properties::default(),
            bounds: Vec::new(),
        }
    }

    /// The bounds on ratios that the searches have needed.
    pub(crate) fn bounds(&self) -> impl Iterator<Item = (&[i64], Sign)> {
        self.bounds.iter().map(|row| (&row[..], Sign::Positive))
    }

    pub(super) fn add_bound(&mut self, row: Vec<i64>) {
        self.bounds.push(row);
    }

    /// Records that some properties are violated for all of `values`, once `run` has shown it for one.
    pub(super) fn add(
        &mut self,
        problem: &Problem,
        run: &Run,
        broken: Properties,
        values: &Polyhedron,
    ) -> Result<(), Setback> {
        for goal in broken.among(self.unbroken).iter() {
            let name = problem.plan.shape.properties[goal].name;
            let new = run
                .confirm(&problem.space, &problem.plan, name)
                .ok_or(Setback::Unconfirmed(name))?;
            if self.counterexamples.get(&goal).is_none_or(|old| new.steps.len() < old.steps.len()) {
                self.counterexamples.insert(goal, new);
            }
            self.violations.push((goal, values.clone()));
            if problem.names == 0 {
                self.unbroken.remove(goal);
            }
        }
        if problem.names > 0 {
            self.safe = self.safe.without(values)?;
        }
        Ok(())
    }
}

/// The limits of a proof, and who hears of its progress.
pub(crate) struct Watch<'a> {
    pub(super) limits: &'a Limits,
    budget: Budget<'a>,
    progress: &'a (dyn Fn(Progress) + Sync),
}

impl<'a> Watch<'a> {
    pub(crate) fn new(limits: &'a Limits, progress: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Watch { limits, budget: Budget::new(limits), progress }
    }

    /// Fails unless `batch` more states may be expanded.
    pub(super) fn check(&self, states: u64, waiting: usize, batch: usize) -> Result<(), Stop> {
        (self.progress)(Progress::new(states, waiting as u64));
        if self.limits.max_states.is_some_and(|most| states > most) {
            return Err(Stop::States);
        }
        self.limits.check_clock()?;
        self.budget.afford(batch * STATE_BYTES)
    }
}
