//! What every loop is given.

use crate::Progress;
use crate::plan::Plan;
use crate::traffic::Law;
use burstcheck_network::Network;
use std::sync::atomic::{AtomicBool, Ordering};

/// The replications of one plan.
pub(crate) struct Round<'a> {
    pub(crate) network: &'a Network,
    pub(crate) plan: &'a Plan,
    pub(crate) law: Law,
    pub(crate) progress: &'a Progress,
    pub(crate) stop: &'a AtomicBool,
}

impl Round<'_> {
    /// Once it is, a replication counts no new burst. It runs on until those that it has counted
    /// are decided, since the ones still under way are not a fair sample to leave out.
    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}
