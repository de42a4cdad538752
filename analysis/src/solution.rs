//! What a model works out.

use burstcheck_network::Network;

/// The figures of a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The share of all bursts that is lost.
    pub loss: f64,
    /// One entry for each of the network's fibres.
    pub fibres: Vec<FibreLoad>,
    /// The loss of each of the network's flows.
    pub flows: Vec<f64>,
}

/// The output port of one fibre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FibreLoad {
    /// The rate of setups that reach it, times the mean time for which each holds a wavelength.
    pub intensity: f64,
    /// The share of those setups that it refuses.
    pub loss: f64,
}

impl Solution {
    pub(crate) fn new(network: &Network, fibres: Vec<FibreLoad>, flows: Vec<f64>) -> Solution {
        let loss = flows.iter().zip(network.flows()).map(|(loss, flow)| loss * flow.share).sum();
        Solution { loss, fibres, flows }
    }
}
