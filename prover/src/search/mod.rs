//! The search of all symbolic states, and the ways in which it is tried.
//!
//! A search that makes a loop short by widening, or a link short by folding, may reach states that
//! no run does. If those raise no alarm, the result is exact all the same. If they do, the search
//! is made again with more care. Only an alarm from an exact state counts as a violation, and only
//! once a run in whole numbers has confirmed it.

mod attempt;
mod expand;
mod findings;
mod problem;
mod store;
mod successors;
mod witness;
mod zone;

pub(crate) use findings::{Findings, Setback, Watch};
pub(crate) use problem::Problem;

use crate::network::Frame;
use attempt::Attempt;
use expand::Method;

impl Problem {
    /// Decides all that the findings leave open, in the first of some frames that will do.
    pub(crate) fn solve(
        mut self,
        frames: &[Frame],
        findings: &mut Findings,
        watch: &Watch<'_>,
    ) -> Result<(), Setback> {
        let mut result = Ok(());
        for &frame in frames {
            self.plan.frame = frame;
            result = self.solve_in_frame(findings, watch);
            if !matches!(result, Err(Setback::FoldedAlarm)) {
                break;
            }
        }
        result
    }

    fn solve_in_frame(&self, findings: &mut Findings, watch: &Watch<'_>) -> Result<(), Setback> {
        let mut method = Method::FIRST;
        loop {
            match Attempt::new(self, method, findings, watch).run() {
                Err(Setback::NeedsBound(row)) => findings.add_bound(row),
                Err(Setback::FoldedAlarm) if method.is_hasty => method = method.next(),
                Err(Setback::WidenedAlarm) => method = method.next(),
                result => return result,
            }
        }
    }
}
