//! The offsets that setups still have when they reach each port.

use crate::progress::{Tell, told};
use burstcheck_network::Network;

/// Distinct offsets in rising order, each with its share of the port's setups before any loss.
#[derive(Clone, Default)]
pub(crate) struct Offsets(Vec<(u64, f64)>);

impl Offsets {
    pub(crate) fn on_each_fibre(network: &Network, tell: Tell) -> Vec<Offsets> {
        let mut all = vec![Offsets::default(); network.fibres().len()];
        for flow in told("following routes", network.flows(), tell) {
            for (hop, fibre) in (0..).zip(network.route(flow)) {
                let offsets = &mut all[fibre].0;
                let offset = flow.offset.0 - hop * network.scenario().t_setup.0;
                match offsets.binary_search_by_key(&offset, |(known, _)| *known) {
                    Ok(at) => offsets[at].1 += flow.share,
                    Err(at) => offsets.insert(at, (offset, flow.share)),
                }
            }
        }
        for Offsets(offsets) in &mut all {
            let total = offsets.iter().map(|(_, share)| share).sum::<f64>().max(f64::MIN_POSITIVE);
            offsets.iter_mut().for_each(|(_, share)| *share /= total);
        }
        all
    }

    pub(crate) fn shares(&self) -> impl Iterator<Item = (f64, f64)> {
        self.0.iter().map(|&(offset, share)| (offset as f64, share))
    }

    pub(crate) fn mean(&self) -> f64 {
        self.shares().map(|(offset, share)| offset * share).sum()
    }

    pub(crate) fn least(&self) -> u64 {
        self.0.first().map_or(0, |(offset, _)| *offset)
    }

    pub(crate) fn most(&self) -> u64 {
        self.0.last().map_or(0, |(offset, _)| *offset)
    }

    pub(crate) fn differ(&self) -> bool {
        self.0.len() > 1
    }
}
