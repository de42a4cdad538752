//! The search of all symbolic states, and the ways in which it is tried.
//!
//! A search that makes a loop short by widening, or a link short by folding, may reach states that
//! no run does. If those raise no alarm, the result is exact all the same. If they do, the search
//! is made again with more care. Only an alarm from an exact state counts as a violation, and only
//! once a run in whole numbers has confirmed it.

mod attempt;
mod expand;
mod findings;
mod needs;
mod problem;
mod store;
mod successors;
mod witness;
mod zone;

pub(crate) use findings::{Findings, Setback, Watch};
pub(crate) use problem::Problem;

use crate::network::Properties;
use attempt::Attempt;
use expand::Method;

impl Problem {
    /// Decides those of some properties that the findings leave open. Returns the ones that remain
    /// in doubt because links are folded.
    pub(crate) fn solve(
        &self,
        wanted: Properties,
        findings: &mut Findings,
        watch: &Watch<'_>,
    ) -> Result<Properties, Setback> {
        let mut method = Method::FIRST;
        loop {
            match Attempt::new(self, wanted, method, findings, watch).run() {
                Err(Setback::NeedsBound(row)) => findings.add_bound(row),
                Err(Setback::NeedsCare) => method = method.next(),
                result => return result,
            }
        }
    }
}
