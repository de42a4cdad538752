//! How much of each port's traffic comes from each fibre before it.

use crate::progress::{Tell, told};
use burstcheck_network::Network;

/// For each fibre, the share of its setups that each other fibre feeds it, before any loss. What
/// starts at the fibre's own node is in none of them.
pub(crate) fn streams(network: &Network, tell: Tell) -> Vec<Vec<(usize, f64)>> {
    let mut streams = vec![Vec::new(); network.fibres().len()];
    let mut totals = vec![0.0; streams.len()];
    for flow in told("following streams", network.flows(), tell) {
        let mut before = None;
        for fibre in network.route(flow) {
            totals[fibre] += flow.share;
            let Some(feeder) = before.replace(fibre) else { continue };
            let own: &mut Vec<(usize, f64)> = &mut streams[fibre];
            match own.iter_mut().find(|(known, _)| *known == feeder) {
                Some((_, share)) => *share += flow.share,
                None => own.push((feeder, flow.share)),
            }
        }
    }
    for (own, total) in streams.iter_mut().zip(totals) {
        own.iter_mut().for_each(|(_, share)| *share /= total);
    }
    streams
}
