//! The calendar that suits a run. It affects speed, and never a result.

use super::Plan;
use crate::calendar::Shape;
use burstcheck_network::{Conversion, Network, Release};

/// The fewest events worth a list of their own, and the most that stay in the nearest cache.
const THIN_LIST: f64 = 8.0;
const FULL_LIST: f64 = 400.0;

impl Plan {
    /// A lane for each fibre if ports are independent for long enough to fill lanes. Otherwise one
    /// lane, with windows shorter than most links but of a few bursts at least.
    pub(crate) fn calendar(&self, network: &Network) -> Shape {
        let scenario = network.scenario();
        let mut hops: Vec<u64> =
            network.fibres().iter().map(|fibre| fibre.delay.0 + scenario.t_setup.0).collect();
        hops.sort_unstable();
        let release = match scenario.release {
            Release::Explicit => 4 * scenario.mean_burst.0 + scenario.t_oxc.0,
            _ => 0,
        };
        let reach = hops[hops.len() - 1].max(release);
        let shape = |width: f64, lanes| Shape {
            shift: (width.clamp(1.0, 1e17) as u64).ilog2(),
            lanes,
            reach,
        };
        if network.is_port() {
            return shape(FULL_LIST * self.mean_gap, hops.len());
        }
        let links: f64 =
            network.flows().iter().map(|flow| flow.share * f64::from(flow.links)).sum();
        let gap_at_a_port = self.mean_gap * hops.len() as f64 / links;
        let has_bank = |node| matches!(network.converters(node), Conversion::Bank(1..));
        let shares_converters = (0..network.topology().nodes().len()).any(has_bank);
        if !shares_converters && hops[0] as f64 >= (THIN_LIST * gap_at_a_port).max(1.0) {
            return shape((hops[0] as f64).min(FULL_LIST * gap_at_a_port), hops.len());
        }
        let gap = self.mean_gap / links;
        shape((hops[hops.len() / 8] as f64).clamp(THIN_LIST * gap, FULL_LIST * gap), 1)
    }

    /// One lane, which also reaches as far as feedback and timers do.
    pub(crate) fn single_calendar(&self, network: &Network) -> Shape {
        let scenario = network.scenario();
        let Shape { shift, reach, .. } = self.calendar(network);
        let widest = ((FULL_LIST * self.mean_gap).clamp(1.0, 1e17) as u64).ilog2();
        let period = scenario.assembly.map_or(0, |_| scenario.assembly_period.0);
        let reach = (2 * reach).saturating_add((4.0 * self.typical_length) as u64).max(period);
        let reach =
            reach.saturating_add(if scenario.learns() { network.longest_delay().0 } else { 0 });
        Shape { shift: shift.min(widest), lanes: 1, reach }
    }
}
