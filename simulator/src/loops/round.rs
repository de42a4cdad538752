//! What every loop is given.

use crate::Progress;
use crate::plan::Plan;
use crate::traffic::Law;
use burstcheck_network::Network;

/// The replications of one plan.
pub(crate) struct Round<'a> {
    pub(crate) network: &'a Network,
    pub(crate) plan: &'a Plan,
    pub(crate) law: Law,
    pub(crate) progress: &'a Progress,
}
