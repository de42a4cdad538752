//! The counts of one replication, and their totals over all.
//!
//! Everything is an integer, so the totals do not depend on the order in which threads finish.

use crate::Cause;
use crate::event::Event;
use crate::managed::Details;
use crate::statistics::{Count, Sums};
use burstcheck_network::{Flow, Network};

/// Each table has a row for each batch, and row 0 takes the bursts that are not counted.
pub(crate) struct Tally {
    fibres: Table<FibreCount>,
    path_lengths: Table<Count>,
    lost_at_hop: Table<u64>,
    lost_by_cause: Table<u64>,
    flows: Vec<Count>,
    batches: u8,
    is_port: bool,
    pub(crate) simulated: u64,
}

#[derive(Clone, Copy, Default)]
struct FibreCount {
    count: Count,
    carried: u128,
}

pub(crate) struct Table<T> {
    cells: Vec<T>,
    width: usize,
}

impl<T: Clone + Default> Table<T> {
    pub(crate) fn new(batches: u8, width: usize) -> Self {
        Table { cells: vec![T::default(); (usize::from(batches) + 1) * width], width }
    }

    #[inline(always)]
    pub(crate) fn cell(&mut self, batch: u8, column: usize) -> &mut T {
        &mut self.cells[usize::from(batch) * self.width + column]
    }

    fn row_mut(&mut self, batch: u8) -> &mut [T] {
        &mut self.cells[usize::from(batch) * self.width..][..self.width]
    }

    pub(crate) fn row(&self, batch: u8) -> &[T] {
        &self.cells[usize::from(batch) * self.width..][..self.width]
    }
}

/// The links of a flow's route; on one port, the switches that its offset allows for.
#[inline]
pub(crate) fn path_length(flow: &Flow, is_port: bool) -> usize {
    (if is_port { flow.switches } else { flow.links }) as usize
}

impl Tally {
    pub(crate) fn new(network: &Network, batches: u8) -> Tally {
        let is_port = network.is_port();
        let longest =
            network.flows().iter().map(|flow| path_length(flow, is_port)).max().unwrap_or(0);
        Tally {
            fibres: Table::new(batches, network.fibres().len()),
            path_lengths: Table::new(batches, longest + 1),
            lost_at_hop: Table::new(batches, if is_port { 1 } else { longest }),
            lost_by_cause: Table::new(batches, Cause::ALL.len()),
            flows: vec![Count::default(); network.flows().len()],
            batches,
            is_port,
            simulated: 0,
        }
    }

    /// Counts new bursts of one batch.
    pub(crate) fn offer(&mut self, batch: u8, flows: impl Iterator<Item = usize>, all: &[Flow]) {
        if batch != 0 {
            let path_lengths = self.path_lengths.row_mut(batch);
            for flow in flows {
                self.flows[flow].offered += 1;
                path_lengths[path_length(&all[flow], self.is_port)].offered += 1;
            }
        }
    }

    /// Counts setups at one port, and the ticks of burst that they ask it to carry.
    #[inline(always)]
    pub(crate) fn attempt(&mut self, events: &[Event]) {
        let port = &mut self.fibres.cells[events[0].fibre as usize..];
        for event in events {
            let fibre = &mut port[usize::from(event.batch) * self.fibres.width];
            fibre.count.offered += 1;
            fibre.carried += u128::from(event.length);
        }
    }

    /// Takes back the ticks of burst that a refusal or a reject cuts off.
    pub(crate) fn cut(&mut self, event: &Event, ticks: u64) {
        self.fibres.cell(event.batch, event.fibre as usize).carried -= u128::from(ticks);
    }

    pub(crate) fn lose(&mut self, event: &Event, flow: &Flow, hop: usize, cause: Cause) {
        let batch = event.batch;
        self.flows[event.flow as usize].lost += u64::from(batch != 0);
        self.fibres.cell(batch, event.fibre as usize).count.lost += 1;
        self.path_lengths.cell(batch, path_length(flow, self.is_port)).lost += 1;
        *self.lost_at_hop.cell(batch, hop) += 1;
        *self.lost_by_cause.cell(batch, cause as usize) += 1;
    }

    /// A burst reaches a hop if it is lost there or later, or delivered over a route that long.
    fn hops(&self, batch: u8) -> Vec<Count> {
        let mut delivered = self
            .path_lengths
            .row(batch)
            .iter()
            .map(|count| count.offered - count.lost)
            .enumerate()
            .rev()
            .peekable();
        let mut offered = 0;
        let mut hops = vec![Count::default(); self.lost_at_hop.width];
        for (hop, &lost) in self.lost_at_hop.row(batch).iter().enumerate().rev() {
            offered += lost;
            while let Some((_, bursts)) = delivered.next_if(|(length, _)| *length > hop) {
                offered += bursts;
            }
            hops[hop] = Count { offered, lost };
        }
        hops
    }
}

#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) overall: Sums,
    pub(crate) hops: Vec<Sums>,
    pub(crate) path_lengths: Vec<Sums>,
    pub(crate) causes: Vec<Sums>,
    pub(crate) fibres: Vec<Sums>,
    pub(crate) carried: Vec<u128>,
    pub(crate) flows: Vec<Count>,
    pub(crate) simulated: u64,
    pub(crate) details: Option<Details>,
}

impl Totals {
    pub(crate) fn add(&mut self, tally: Tally) {
        for batch in 1..=tally.batches {
            let (hops, fibres) = (tally.hops(batch), tally.fibres.row(batch));
            let offered = hops[0].offered;
            self.overall.add(Count { offered, lost: hops.iter().map(|hop| hop.lost).sum() });
            add_each(&mut self.hops, hops.into_iter(), Sums::add);
            add_each(
                &mut self.path_lengths,
                tally.path_lengths.row(batch).iter().copied(),
                Sums::add,
            );
            add_each(
                &mut self.causes,
                tally.lost_by_cause.row(batch).iter().map(|&lost| Count { offered, lost }),
                Sums::add,
            );
            add_each(&mut self.fibres, fibres.iter().map(|fibre| fibre.count), Sums::add);
            add_each(&mut self.carried, fibres.iter(), |sum, fibre| *sum += fibre.carried);
        }
        self.simulated += tally.simulated;
        add_each(&mut self.flows, tally.flows.into_iter(), Count::add);
    }
}

pub(crate) fn add_each<S: Clone + Default, T>(
    sums: &mut Vec<S>,
    items: impl ExactSizeIterator<Item = T>,
    add: impl Fn(&mut S, T),
) {
    sums.resize(items.len(), S::default());
    sums.iter_mut().zip(items).for_each(|(sum, item)| add(sum, item));
}
