//! Priority wavelength assignment, as one flat table for all sources.

use super::interference::Share;
use super::priorities::{cells, highest};
use crate::Error;
use burstcheck_engine::{Wavelength, WavelengthSet};
use burstcheck_network::Network;

/// Priorities count in thousandths, so that ties are exact.
const ONE: u64 = 1000;

/// What a row of the table is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keyed {
    Flow,
    FlowAsRatio,
    /// A source and a fibre.
    Link,
    Source,
}

#[derive(Clone)]
pub(crate) struct Pwa {
    keyed: Keyed,
    width: usize,
    increase: u64,
    decrease: u64,
    /// The row of each flow. Flows between the same two nodes share one.
    row_of: Vec<u32>,
    /// Priorities or, for a ratio, bursts delivered.
    table: Vec<u64>,
    /// For a ratio, the bursts heard of. For links, room to add up one route's priorities.
    other: Vec<u64>,
}

impl Pwa {
    /// Each source starts one success ahead on its share, if there are `shares`.
    pub(crate) fn new(network: &Network, keyed: Keyed, shares: Vec<Share>) -> Result<Pwa, Error> {
        let (scenario, nodes) = (network.scenario(), network.topology().nodes().len());
        let (mut row_of, mut owners) = (Vec::new(), Vec::new());
        for pair in network.pairs() {
            row_of.resize(row_of.len() + pair.len(), owners.len() as u32);
            owners.push(pair[0].source as usize);
        }
        let rows = match keyed {
            Keyed::Flow | Keyed::FlowAsRatio => owners.len(),
            Keyed::Link => nodes.saturating_mul(network.fibres().len()),
            Keyed::Source => nodes,
        };
        let (width, cells) = (network.most_wavelengths() as usize, cells(rows, network)?);
        let (table, other) = match keyed {
            Keyed::FlowAsRatio => (vec![0; cells], vec![0; cells]),
            _ => (vec![(ONE * width as u64 / 2).max(ONE); cells], vec![0; width]),
        };
        let [increase, decrease] = [scenario.pwa_increase, scenario.pwa_decrease]
            .map(|step| (step * ONE as f64).round() as u64);
        let mut pwa = Pwa { keyed, width, increase, decrease, row_of, table, other };
        for row in (0..rows).filter(|_| !shares.is_empty()) {
            let owner = match keyed {
                Keyed::Flow | Keyed::FlowAsRatio => owners[row],
                Keyed::Link => row / network.fibres().len(),
                Keyed::Source => row,
            };
            shares[owner].clone().for_each(|index| pwa.step(row * width + index as usize, true));
        }
        Ok(pwa)
    }

    /// Where a flow's row starts, or under PWA-Link the first of its source's rows.
    fn start(&self, network: &Network, flow: usize) -> usize {
        let source = network.flows()[flow].source as usize;
        self.width
            * match self.keyed {
                Keyed::Flow | Keyed::FlowAsRatio => self.row_of[flow] as usize,
                Keyed::Link => source * network.fibres().len(),
                Keyed::Source => source,
            }
    }

    pub(crate) fn choose(
        &mut self,
        network: &Network,
        flow: usize,
        free: &WavelengthSet,
        draw: u64,
    ) -> Option<Wavelength> {
        let start = self.start(network, flow);
        let table = &self.table[start..];
        match self.keyed {
            Keyed::Flow | Keyed::Source => highest(free, |index| table[index], draw),
            Keyed::FlowAsRatio => {
                let ratio = |index: usize| match self.other[start + index] {
                    0 => network.scenario().pwa_first,
                    heard => table[index] as f64 / heard as f64,
                };
                highest(free, ratio, draw)
            }
            Keyed::Link => {
                self.other.fill(0);
                for fibre in network.route(&network.flows()[flow]) {
                    let row = &table[fibre * self.width..];
                    self.other.iter_mut().zip(row).for_each(|(sum, priority)| *sum += priority);
                }
                highest(free, |index| self.other[index], draw)
            }
        }
    }

    /// Takes note of a burst that `crossed` some links, and was then delivered or not.
    pub(crate) fn learn(
        &mut self,
        network: &Network,
        flow: usize,
        wavelength: usize,
        crossed: u32,
        delivered: bool,
    ) {
        let cell = self.start(network, flow) + wavelength;
        match self.keyed {
            Keyed::Flow | Keyed::Source => self.step(cell, delivered),
            Keyed::FlowAsRatio => {
                self.table[cell] += u64::from(delivered);
                self.other[cell] += 1;
            }
            Keyed::Link => {
                for (hop, fibre) in (0..=crossed).zip(network.route(&network.flows()[flow])) {
                    self.step(cell + fibre * self.width, hop < crossed);
                }
            }
        }
    }

    fn step(&mut self, cell: usize, success: bool) {
        let priority = &mut self.table[cell];
        *priority = match success {
            true => (*priority + self.increase).min(ONE * self.width as u64),
            false => priority.saturating_sub(self.decrease).max(ONE),
        };
    }
}
