//! What one search is about, and the bounds on ratios that may make it end.

use super::needs::Needs;
use crate::network::Plan;
use crate::polyhedra::vector::{Matrix, add_multiple, negated};
use crate::polyhedra::{Polyhedron, Side, Sign, Union};
use crate::symbolic::Form;
use crate::times::Space;
use burstcheck_spec::rules::Overflow;
use burstcheck_spec::syntax::{Action, Expr};
use burstcheck_spec::{Event, Row};
use std::sync::Arc;

/// More periods than this count as no bound.
const MOST_PERIODS: i64 = 1 << 20;

pub(crate) struct Problem {
    pub(super) space: Arc<Space>,
    /// How many names are free.
    pub(super) names: usize,
    pub(super) plan: Plan<Form>,
    /// The forms that the plan refers to.
    pub(super) forms: Matrix,
    /// The values of the free names for which it is the plan.
    pub(super) case: Polyhedron,
    pub(super) needs: Needs,
}

impl Problem {
    pub(crate) fn new(
        space: &Arc<Space>,
        forms: &Matrix,
        plan: Plan<Form>,
        case: &Polyhedron,
    ) -> Problem {
        Problem {
            space: Arc::clone(space),
            names: space.names.len(),
            needs: Needs::new(&plan, forms),
            plan,
            forms: forms.clone(),
            case: case.clone(),
        }
    }

    /// The parameters to which timers set themselves when they expire.
    fn periods(&self) -> Vec<&[i64]> {
        let restarts = |row: &Row, action: &Action| match (row.event, action.unconditional()) {
            (Event::Timeout(expired), Action::StartTimer(timer, Expr::Constant(constant)))
                if expired == *timer =>
            {
                usize::from(*constant).checked_sub(3)
            }
            _ => None,
        };
        let rows = self.plan.shape.protocol.machines().iter().flat_map(|machine| machine.rows());
        let parameters =
            rows.flat_map(|row| row.actions.iter().filter_map(move |action| restarts(row, action)));
        let forms = parameters.flat_map(|parameter| self.plan.parameter(parameter));
        forms.map(|form| &self.forms[form.position()]).collect()
    }

    /// The row `periods * period - name`.
    fn slack(&self, period: &[i64], periods: i64, name: usize) -> Result<Vec<i64>, Overflow> {
        let mut row = vec![0; 1 + self.names];
        row[name] = -1;
        add_multiple(&mut row, periods, period)?;
        Ok(row)
    }

    /// A row that bounds a name which has no bound in `region`, if there is one. It is a name that
    /// is large in `zone` if any is, and it must be under the fewest periods that leave some of the
    /// region. `is_for_mail` says that the trouble is only how many messages a link holds.
    pub(super) fn ratio_bound(
        &self,
        zone: &Polyhedron,
        region: &Union,
        is_for_mail: bool,
    ) -> Result<Option<Vec<i64>>, Overflow> {
        let suspects = ["jitter", "t_link", "t_oxc", "t_setup", "offset"];
        let mut unbounded = Vec::new();
        for period in self.periods() {
            for (column, name) in (1..).zip(&self.space.names) {
                let far = self.slack(period, MOST_PERIODS, column)?;
                let delays_mail =
                    name == "jitter" || (name.starts_with("t_link") && !self.plan.frame.folds(1));
                if (delays_mail || !is_for_mail)
                    && !region.pieces().iter().all(|piece| piece.entails(&far, Sign::NonNegative))
                {
                    let is_large =
                        zone.entails(&negated(&self.slack(period, 1, column)?), Sign::NonNegative);
                    let suspicion =
                        suspects.iter().take_while(|suspect| !name.starts_with(**suspect)).count();
                    unbounded.push((!is_large, suspicion, column, period));
                }
            }
        }
        unbounded.sort_unstable();
        for (_, suspicion, column, period) in unbounded {
            // A protocol's other timers are seldom shorter than its period.
            let least = u32::from(suspicion == suspects.len());
            for periods in (least..=MOST_PERIODS.ilog2()).map(|power| 1 << power) {
                let row = self.slack(period, periods, column)?;
                if region
                    .pieces()
                    .iter()
                    .any(|piece| piece.side(&row, Sign::Positive) != Side::Outside)
                {
                    return Ok(Some(row));
                }
            }
        }
        Ok(None)
    }
}
