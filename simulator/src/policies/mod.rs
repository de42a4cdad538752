//! What switches and sources decide beyond reserving. Nothing here knows an event loop.

pub(crate) mod assembly;
pub(crate) mod assign;
mod interference;
pub(crate) mod lwa;
pub(crate) mod preempt;
mod priorities;
mod pwa;
pub(crate) mod qos;

use crate::Error;
use crate::source::Choices;
use burstcheck_network::Network;

/// A scenario's policies, as each replication finds them at its start.
pub(crate) struct Policies {
    pub(crate) assigner: assign::Assigner,
    pub(crate) choices: Choices,
    pub(crate) preemption: Option<preempt::Preemption>,
    pub(crate) layout: Option<std::sync::Arc<qos::Layout>>,
    /// The most links that a burst of each flow can cross.
    pub(crate) most_links: Vec<u32>,
}

impl Policies {
    pub(crate) fn new(network: &Network, typical_length: f64) -> Result<Policies, Error> {
        assembly::check(network, typical_length)?;
        Ok(Policies {
            assigner: assign::Assigner::new(network)?,
            choices: Choices::new(network),
            preemption: preempt::Preemption::new(network, typical_length),
            layout: qos::Layout::new(network, typical_length)?.map(Into::into),
            most_links: (0..network.flows().len()).map(|flow| network.most_links(flow)).collect(),
        })
    }
}
