//! Learning-based assignment: the degrees of every learning node, aged when they are next read.

use super::priorities::cells;
use crate::Error;
use burstcheck_engine::Wavelength;
use burstcheck_network::Network;

const NO_ROW: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Degree {
    success: f64,
    fault: f64,
}

impl Degree {
    pub(crate) const BLANK: Degree = Degree { success: 1.0, fault: 1.0 };

    #[inline(always)]
    pub(crate) fn ratio(self) -> f64 {
        self.success / self.fault
    }
}

#[derive(Clone)]
pub(crate) struct Lwa {
    /// Whether converting switches learn, as well as sources.
    pub(crate) in_cores: bool,
    width: usize,
    reward: f64,
    penalty: f64,
    ageing_period: u64,
    ageing_ratio: f64,
    /// Where each flow's hops start in `row_of`. Flows between the same two nodes share them.
    first_hop: Vec<usize>,
    row_of: Vec<u32>,
    /// The periods of ageing that each row has had.
    aged: Vec<u64>,
    table: Vec<Degree>,
}

impl Lwa {
    pub(crate) fn new(network: &Network, in_cores: bool) -> Result<Lwa, Error> {
        let (mut first_hop, mut row_of) = (Vec::new(), Vec::new());
        let mut rows = 0;
        for pair in network.pairs() {
            first_hop.resize(first_hop.len() + pair.len(), row_of.len());
            for (hop, fibre) in network.route(&pair[0]).enumerate() {
                let learns = hop == 0 || in_cores && network.converts(network.fibres()[fibre].from);
                row_of.push(if learns { rows } else { NO_ROW });
                rows += u32::from(learns);
            }
        }
        let scenario = network.scenario();
        Ok(Lwa {
            in_cores,
            width: network.most_wavelengths() as usize,
            reward: scenario.lwa_success,
            penalty: scenario.lwa_fault,
            ageing_period: scenario.ageing_period.map_or(u64::MAX, |period| period.0),
            ageing_ratio: scenario.ageing_ratio,
            first_hop,
            row_of,
            table: vec![Degree::BLANK; cells(rows as usize, network)?],
            aged: vec![0; rows as usize],
        })
    }

    fn row(&self, flow: usize, hop: u32) -> Option<usize> {
        let row = self.row_of[self.first_hop[flow] + hop as usize];
        (row != NO_ROW).then_some(row as usize)
    }

    /// The degrees that the switch at `hop` has for a flow at the instant `now`, if it learns.
    pub(crate) fn degrees(&mut self, flow: usize, hop: u32, now: u64) -> Option<&mut [Degree]> {
        let row = self.row(flow, hop)?;
        let degrees = &mut self.table[row * self.width..][..self.width];
        let due = now / self.ageing_period;
        for _ in std::mem::replace(&mut self.aged[row], due)..due {
            if degrees.iter().all(|&degree| degree == Degree::BLANK) {
                break;
            }
            for degree in degrees.iter_mut() {
                degree.success = (degree.success * self.ageing_ratio).max(1.0);
                degree.fault = (degree.fault * self.ageing_ratio).max(1.0);
            }
        }
        Some(degrees)
    }

    /// A success ratio as it was last read.
    pub(crate) fn ratio(&self, flow: usize, hop: u32, on: Wavelength) -> Option<f64> {
        Some(self.table[self.row(flow, hop)? * self.width + on.0 as usize].ratio())
    }

    /// Returns whether the switch is one that learns.
    pub(crate) fn learn(
        &mut self,
        flow: usize,
        hop: u32,
        now: u64,
        wavelength: usize,
        success: bool,
    ) -> bool {
        let (reward, penalty) = (self.reward, self.penalty);
        let Some(degrees) = self.degrees(flow, hop, now) else { return false };
        match success {
            true => degrees[wavelength].success += reward,
            false => degrees[wavelength].fault += penalty,
        }
        true
    }
}
