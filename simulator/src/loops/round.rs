//! What every loop is given.

use crate::Progress;
use crate::plan::Plan;
use crate::scheduler::{Makes, Schedulers};
use crate::traffic::Law;
use burstcheck_network::Network;
use std::sync::atomic::{AtomicBool, Ordering};

/// The replications of one plan.
pub(crate) struct Round<'a> {
    pub(crate) network: &'a Network,
    pub(crate) plan: &'a Plan,
    pub(crate) law: Law,
    /// `None` unless the user has a scheduler of their own.
    pub(crate) schedulers: Option<&'a dyn Makes>,
    pub(crate) progress: &'a Progress,
    pub(crate) stop: &'a AtomicBool,
}

impl<'a> Round<'a> {
    /// What stands in for the ports of one replication, if anything does.
    pub(crate) fn own_schedulers(&self) -> Option<Schedulers<'a>> {
        self.schedulers.map(|maker| Schedulers::new(maker, self.network))
    }

    /// Once it is, a replication counts no new burst. It runs on until those that it has counted
    /// are decided, since the ones still under way are not a fair sample to leave out.
    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}
