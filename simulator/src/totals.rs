//! The totals over all replications, and the tables in which each keeps its counts.
//!
//! Everything is an integer, so the totals do not depend on the order in which threads finish.

use crate::delivery::Deliveries;
use crate::policies::qos::Seen;
use crate::signalling::Overhead;
use crate::statistics::{Count, Sums, add_each};
use burstcheck_network::{Flow, Network};

#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) overall: Sums,
    pub(crate) hops: Vec<Sums>,
    pub(crate) path_lengths: Vec<Sums>,
    pub(crate) causes: Vec<Sums>,
    pub(crate) fibres: Vec<Sums>,
    pub(crate) carried: Vec<u128>,
    pub(crate) flows: Vec<Count>,
    pub(crate) deliveries: Deliveries,
    pub(crate) simulated: u64,
    /// For each replication that began, the ticks that it had counted if it was stopped.
    pub(crate) stops: Vec<Option<u64>>,
    pub(crate) details: Option<Details>,
    /// For each batch, if a protocol's rows were run.
    pub(crate) overheads: Vec<Overhead>,
}

/// What is counted only where switches do more than reserve.
#[derive(Default)]
pub(crate) struct Details {
    pub(crate) classes: Vec<Sums>,
    /// Each flow's classes.
    pub(crate) flows: Vec<Count>,
    /// The bursts that were deflected count as lost here.
    pub(crate) deflected: Sums,
    /// For each batch, with its replication.
    pub(crate) volumes: Vec<(u32, Volume)>,
    /// For each period, with each replication as a batch: all bursts, each class, and the data.
    pub(crate) periods: Vec<Sums>,
    pub(crate) period_classes: Vec<Sums>,
    pub(crate) period_volumes: Vec<Volume>,
    pub(crate) period_light: Vec<u128>,
    /// How long after the warm-up the last light that counts ended.
    pub(crate) lit_for: u64,
    /// Each period's flows, each with its classes. Empty unless some class has a threshold.
    pub(crate) period_flows: Vec<Count>,
    pub(crate) qos: Seen,
}

/// Amounts of data, in ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Volume {
    /// The lengths of bursts.
    pub(crate) offered: u128,
    pub(crate) lost: u128,
    /// Light on links, and the part of it from bursts that were lost.
    pub(crate) carried: u128,
    pub(crate) wasted: u128,
    /// Links crossed, whatever the length, and those of them crossed by bursts that were lost.
    pub(crate) crossings: u128,
    pub(crate) wasted_crossings: u128,
}

impl Volume {
    #[inline(always)]
    pub(crate) fn add(&mut self, other: Volume) {
        self.offered += other.offered;
        self.lost += other.lost;
        self.carried += other.carried;
        self.wasted += other.wasted;
        self.crossings += other.crossings;
        self.wasted_crossings += other.wasted_crossings;
    }
}

/// A row for each batch. Row 0 takes the bursts that are not counted.
pub(crate) struct Table<T> {
    pub(crate) cells: Vec<T>,
    pub(crate) width: usize,
}

impl<T: Clone + Default> Table<T> {
    pub(crate) fn new(batches: u8, width: usize) -> Self {
        Table { cells: vec![T::default(); (usize::from(batches) + 1) * width], width }
    }

    #[inline(always)]
    pub(crate) fn cell(&mut self, batch: u8, column: usize) -> &mut T {
        &mut self.cells[usize::from(batch) * self.width + column]
    }

    pub(crate) fn row(&self, batch: u8) -> &[T] {
        &self.cells[usize::from(batch) * self.width..][..self.width]
    }
}

impl Table<Count> {
    pub(crate) fn add_row_to(&self, batch: u8, sums: &mut Vec<Sums>) {
        add_each(sums, self.row(batch).iter().copied(), Sums::add);
    }
}

/// The links of a flow's route; on one port, the switches that its offset allows for.
#[inline]
pub(crate) fn path_length(flow: &Flow, is_port: bool) -> usize {
    (if is_port { flow.switches } else { flow.links }) as usize
}

pub(crate) fn longest_path(network: &Network) -> usize {
    network.flows().iter().map(|flow| path_length(flow, network.is_port())).max().unwrap_or(0)
}
