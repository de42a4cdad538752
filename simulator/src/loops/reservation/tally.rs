//! The counts of one replication of this loop.

use super::event::Event;
use crate::Cause;
use crate::delivery::Deliveries;
use crate::statistics::{Count, Sums, add_each};
use crate::totals::{Table, Totals, longest_path, path_length};
use burstcheck_network::{Flow, Network};

pub(crate) struct Tally {
    fibres: Table<FibreCount>,
    path_lengths: Table<Count>,
    lost_at_hop: Table<u64>,
    lost_by_cause: Table<u64>,
    flows: Vec<Count>,
    /// Every burst is here from its start, until it is lost.
    pub(crate) deliveries: Deliveries,
    batches: u8,
    is_port: bool,
    pub(crate) simulated: u64,
    /// The ticks that it had counted, if it was stopped.
    pub(crate) stopped: Option<u64>,
}

#[derive(Clone, Copy, Default)]
struct FibreCount {
    count: Count,
    carried: u128,
}

impl Tally {
    pub(crate) fn new(network: &Network, batches: u8) -> Tally {
        let is_port = network.is_port();
        let longest = longest_path(network);
        Tally {
            fibres: Table::new(batches, network.fibres().len()),
            path_lengths: Table::new(batches, longest + 1),
            lost_at_hop: Table::new(batches, if is_port { 1 } else { longest }),
            lost_by_cause: Table::new(batches, Cause::ALL.len()),
            flows: vec![Count::default(); network.flows().len()],
            deliveries: Deliveries::new(batches),
            batches,
            is_port,
            simulated: 0,
            stopped: None,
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
        let delivered = self.path_lengths.row(batch).iter().map(|count| count.offered - count.lost);
        let mut delivered = delivered.enumerate().rev().peekable();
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

    pub(crate) fn add_to(self, totals: &mut Totals) {
        for batch in 1..=self.batches {
            let hops = self.hops(batch);
            let offered = hops[0].offered;
            let causes = self.lost_by_cause.row(batch).iter().map(|&lost| Count { offered, lost });
            let fibres = self.fibres.row(batch);
            totals.overall.add(Count { offered, lost: hops.iter().map(|hop| hop.lost).sum() });
            add_each(&mut totals.hops, hops, Sums::add);
            add_each(&mut totals.causes, causes, Sums::add);
            self.path_lengths.add_row_to(batch, &mut totals.path_lengths);
            add_each(&mut totals.fibres, fibres, |sums, fibre| sums.add(fibre.count));
            add_each(&mut totals.carried, fibres, |sum, fibre| *sum += fibre.carried);
        }
        let offered = |batch| self.path_lengths.row(batch).iter().sum::<Count>().offered;
        self.deliveries.add_to(&mut totals.deliveries, offered);
        totals.simulated += self.simulated;
        totals.stops.push(self.stopped);
        add_each(&mut totals.flows, self.flows, Count::add);
    }
}
