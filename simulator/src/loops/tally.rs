//! The counts of one replication in which switches only reserve.
//!
//! A burst is counted from its start as if it will be delivered, and a loss takes back what did not
//! happen. So a setup that is accepted costs nothing here.

use super::starts::Start;
use crate::Cause;
use crate::delivery::Deliveries;
use crate::statistics::{Count, Sums, add_each};
use crate::totals::{Table, Totals, longest_path, path_length};
use crate::traffic::Burst;
use burstcheck_network::Network;
use std::num::Wrapping;
use std::sync::Mutex;

pub(crate) struct Tally<'a> {
    network: &'a Network,
    starts: &'a [Start],
    fibres: Table<FibreCount>,
    path_lengths: Table<Count>,
    lost_at_hop: Table<u64>,
    lost_by_cause: Table<u64>,
    flows: Vec<Count>,
    deliveries: Deliveries,
    /// For each flow, the new bursts of `batch` that are not yet in the tables.
    pending: Vec<Pending>,
    batch: u8,
    batches: u8,
    upstream: Vec<usize>,
    pub(crate) simulated: u64,
    /// The ticks that it had counted, if it was stopped.
    pub(crate) stopped: Option<u64>,
}

/// A loss can be taken back before its burst is added, so these wrap.
#[derive(Clone, Copy, Default)]
struct FibreCount {
    offered: Wrapping<u64>,
    carried: Wrapping<u128>,
    lost: u64,
}

#[derive(Clone, Copy, Default)]
struct Pending {
    bursts: u64,
    length: u64,
}

/// A burst whose setup a node has refused.
pub(crate) struct Loss {
    pub(crate) batch: u8,
    pub(crate) flow: usize,
    pub(crate) node: usize,
    /// When the setup reached that node, and with what offset.
    pub(crate) at: u64,
    pub(crate) offset: u64,
    pub(crate) length: u64,
    pub(crate) cause: Cause,
}

impl<'a> Tally<'a> {
    pub(crate) fn new(network: &'a Network, starts: &'a [Start], batches: u8) -> Self {
        let longest = longest_path(network);
        Tally {
            network,
            starts,
            fibres: Table::new(batches, network.fibres().len()),
            path_lengths: Table::new(batches, longest + 1),
            lost_at_hop: Table::new(batches, if network.is_port() { 1 } else { longest }),
            lost_by_cause: Table::new(batches, Cause::ALL.len()),
            flows: vec![Count::default(); starts.len()],
            deliveries: Deliveries::new(batches),
            pending: vec![Pending::default(); starts.len()],
            batch: 1,
            batches,
            upstream: Vec::new(),
            simulated: 0,
            stopped: None,
        }
    }

    /// Counts new bursts of one batch.
    #[inline(never)]
    pub(crate) fn offer(&mut self, batch: u8, bursts: &[Burst]) {
        if batch == 0 {
            return;
        } else if batch != self.batch {
            self.enter_all();
            self.batch = batch;
        }
        for burst in bursts {
            if self.pending[burst.flow].length >> 63 != 0 {
                self.enter(burst.flow);
            }
            let pending = &mut self.pending[burst.flow];
            pending.bursts += 1;
            pending.length += burst.length;
        }
        let starts = self.starts;
        let delivery = |burst: &Burst| {
            let start = &starts[burst.flow];
            (start.flight + burst.offset.unwrap_or(start.offset) + burst.length, burst.length)
        };
        self.deliveries.add_all(batch, bursts.iter().map(delivery));
    }

    fn enter_all(&mut self) {
        for flow in 0..self.pending.len() {
            if self.pending[flow].bursts > 0 {
                self.enter(flow);
            }
        }
    }

    /// Puts a flow's pending bursts in the tables.
    #[inline(never)]
    fn enter(&mut self, index: usize) {
        let Pending { bursts, length } = std::mem::take(&mut self.pending[index]);
        let flow = &self.network.flows()[index];
        self.flows[index].offered += bursts;
        self.path_lengths.cell(self.batch, path_length(flow, self.network.is_port())).offered +=
            bursts;
        for fibre in self.network.route(flow) {
            let count = self.fibres.cell(self.batch, fibre);
            count.offered += bursts;
            count.carried += u128::from(length);
        }
    }

    /// Counts a loss, and follows its reject as far back as that can free anything. `free` is told
    /// of each such fibre, nearest first, and when the reject reaches its port.
    #[inline(never)]
    pub(crate) fn lose(&mut self, loss: &Loss, mut free: impl FnMut(usize, u64)) {
        let Loss { batch, length, .. } = *loss;
        let (network, fibres) = (self.network, self.network.fibres());
        let scenario = network.scenario();
        let flow = &network.flows()[loss.flow];
        let mut route = network.route(flow).peekable();
        self.upstream.clear();
        while let Some(fibre) = route.next_if(|&fibre| fibres[fibre].from != loss.node) {
            self.upstream.push(fibre);
        }
        // A loss at the egress counts against the last link.
        let blamed = route.peek().or(self.upstream.last()).copied().expect("a flow has a link");
        for fibre in route {
            let count = self.fibres.cell(batch, fibre);
            count.offered -= u64::from(fibre != blamed);
            count.carried -= u128::from(length);
        }
        self.fibres.cell(batch, blamed).lost += 1;
        self.flows[loss.flow].lost += u64::from(batch != 0);
        self.path_lengths.cell(batch, path_length(flow, network.is_port())).lost += 1;
        *self.lost_at_hop.cell(batch, self.upstream.len().min(flow.links as usize - 1)) += 1;
        *self.lost_by_cause.cell(batch, loss.cause as usize) += 1;
        let offset = loss.offset + self.upstream.len() as u64 * scenario.t_setup.0;
        self.deliveries.take_back(batch, self.starts[loss.flow].flight + offset + length, length);

        let mut at = loss.at + scenario.t_setup.0;
        let mut last_bit = loss.at + loss.offset + length;
        for &fibre in self.upstream.iter().rev().filter(|_| scenario.rejects) {
            at += fibres[fibre].delay.0;
            last_bit -= fibres[fibre].delay.0;
            if at >= last_bit {
                break;
            }
            self.fibres.cell(batch, fibre).carried -= u128::from(length.min(last_bit - at));
            free(fibre, at);
        }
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

    pub(crate) fn add_to(mut self, totals: &Mutex<Totals>) {
        self.enter_all();
        let totals = &mut *totals.lock().expect("no thread panics");
        for batch in 1..=self.batches {
            let hops = self.hops(batch);
            let offered = hops[0].offered;
            let causes = self.lost_by_cause.row(batch).iter().map(|&lost| Count { offered, lost });
            let fibres = self.fibres.row(batch);
            totals.overall.add(Count { offered, lost: hops.iter().map(|hop| hop.lost).sum() });
            add_each(&mut totals.hops, hops, Sums::add);
            add_each(&mut totals.causes, causes, Sums::add);
            self.path_lengths.add_row_to(batch, &mut totals.path_lengths);
            add_each(&mut totals.fibres, fibres, |sums, fibre| {
                sums.add(Count { offered: fibre.offered.0, lost: fibre.lost })
            });
            add_each(&mut totals.carried, fibres, |sum, fibre| *sum += fibre.carried.0);
        }
        let offered = |batch| self.path_lengths.row(batch).iter().sum::<Count>().offered;
        self.deliveries.add_to(&mut totals.deliveries, offered);
        totals.simulated += self.simulated;
        totals.stops.push(self.stopped);
        add_each(&mut totals.flows, self.flows, Count::add);
    }
}
