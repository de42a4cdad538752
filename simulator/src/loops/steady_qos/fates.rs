//! The bursts that are under way, kept until nothing more can happen to them.

use super::Routes;
use crate::Cause;
use crate::loops::counts::{Counts, Fate};
use burstcheck_network::Network;
use std::collections::VecDeque;
use std::ops::Index;

/// The end of a chain of cuts.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Record {
    /// When its last bit would reach the egress.
    pub(super) over: u64,
    pub(super) length: u64,
    pub(super) flow: u32,
    /// The latest of its cuts.
    cuts: u32,
    /// A bit for each hop whose switch has sent a NACK upstream. It sends no second.
    answered: u32,
    pub(super) class: u8,
    pub(super) batch: u8,
    /// The first hop of its route at which it is lost, and why. Read only if it has cuts.
    loss: (u8, Cause),
}

impl Record {
    #[inline(always)]
    pub(super) fn new(over: u64, length: u64, flow: u32, class: u8, batch: u8) -> Record {
        let loss = (u8::MAX, Cause::NoWavelength);
        Record { over, length, flow, cuts: NONE, answered: 0, class, batch, loss }
    }
}

/// A switch let only `lit` ticks of a burst through.
#[derive(Clone, Copy)]
struct Cut {
    lit: u64,
    earlier: u32,
    hop: u8,
}

pub(super) struct Fates<'a> {
    network: &'a Network,
    routes: &'a Routes,
    records: VecDeque<Record>,
    retired: u64,
    cuts: Vec<Cut>,
    spare_cuts: Vec<u32>,
    /// The delivered bursts of one batch and their lengths, for each flow's classes.
    delivered: Vec<(u64, u128)>,
    batch: u8,
    classes: usize,
}

impl<'a> Fates<'a> {
    pub(super) fn new(network: &'a Network, routes: &'a Routes) -> Self {
        let classes = network.scenario().classes.len();
        Fates {
            network,
            routes,
            records: VecDeque::new(),
            retired: 0,
            cuts: Vec::new(),
            spare_cuts: Vec::new(),
            delivered: vec![(0, 0); network.flows().len() * classes],
            batch: 0,
            classes,
        }
    }

    pub(super) fn retired(&self) -> u64 {
        self.retired
    }

    #[inline(always)]
    pub(super) fn made(&self) -> u64 {
        self.retired + self.records.len() as u64
    }

    #[inline(always)]
    pub(super) fn add(&mut self, record: Record) {
        self.records.push_back(record);
    }

    /// Marks that a switch has answered, and says whether this is its first answer.
    #[inline(always)]
    pub(super) fn answer(&mut self, id: u64, hop: u8) -> bool {
        let answered = &mut self.records[(id - self.retired) as usize].answered;
        std::mem::replace(answered, *answered | 1 << hop) != *answered
    }

    #[inline(always)]
    pub(super) fn lose(&mut self, id: u64, hop: u8, lit: u64, cause: Cause) {
        let loss = &mut self.records[(id - self.retired) as usize].loss;
        *loss = (hop, cause).min(*loss);
        self.cut(id, hop, lit);
    }

    #[inline(always)]
    pub(super) fn cut(&mut self, id: u64, hop: u8, lit: u64) {
        let record = &mut self.records[(id - self.retired) as usize];
        let cut = Cut { lit, earlier: record.cuts, hop };
        record.cuts = self.spare_cuts.pop().unwrap_or(self.cuts.len() as u32);
        match self.cuts.get_mut(record.cuts as usize) {
            Some(spare) => *spare = cut,
            None => self.cuts.push(cut),
        }
    }

    /// Counts the oldest bursts, as far as they are over by `now`.
    #[inline(never)]
    pub(super) fn retire(&mut self, now: u64, counts: &mut Counts) {
        while let Some(record) = self.records.pop_front_if(|record| record.over <= now) {
            self.retired += 1;
            if record.batch != self.batch {
                self.count_delivered(counts);
                self.batch = record.batch;
            }
            if record.cuts == NONE {
                let cell = record.flow as usize * self.classes + usize::from(record.class);
                let (bursts, length) = &mut self.delivered[cell];
                (*bursts, *length) = (*bursts + 1, *length + u128::from(record.length));
                let start = &self.routes.starts[record.flow as usize];
                let transit = self.network.scenario().access_delay.0 + start.offset + start.delay;
                counts.deliveries.add(record.batch, transit + record.length, record.length);
            } else {
                self.count_lost(&record, counts);
            }
        }
    }

    fn count_lost(&mut self, record: &Record, counts: &mut Counts) {
        let link = |cut: u32| Some(cut).filter(|&cut| cut != NONE);
        let chain =
            std::iter::successors(link(record.cuts), |&c| link(self.cuts[c as usize].earlier));
        if record.batch != 0 {
            let mut carried = 0;
            for leg in self.routes.of(record.flow) {
                let upstream = chain.clone().map(|cut| self.cuts[cut as usize]);
                let lit = upstream.filter(|cut| cut.hop <= leg.hop).map(|cut| cut.lit);
                let lit = u128::from(lit.fold(record.length, u64::min));
                counts.carry(leg.fibre, lit);
                carried += lit;
            }
            let (hop, cause) = record.loss;
            let fate = Fate {
                batch: record.batch,
                flow: record.flow as usize,
                class: record.class.into(),
                bursts: 1,
                length: record.length.into(),
                carried,
                last_hop: hop.into(),
                loss: Some(cause),
            };
            counts.add_fate(&fate, self.network);
        }
        self.spare_cuts.extend(chain);
    }

    /// Counts the bursts delivered since the last call.
    pub(super) fn count_delivered(&mut self, counts: &mut Counts) {
        for (cell, sums) in self.delivered.iter_mut().enumerate() {
            let (bursts, length) = std::mem::take(sums);
            if bursts > 0 && self.batch != 0 {
                let (flow, class) = (cell / self.classes, cell % self.classes);
                let legs = self.routes.of(flow as u32);
                legs.iter().for_each(|leg| counts.carry(leg.fibre, length));
                let (carried, last_hop) = (length * legs.len() as u128, legs.len() as u32 - 1);
                let (batch, loss) = (self.batch, None);
                let fate = Fate { batch, flow, class, bursts, length, carried, last_hop, loss };
                counts.add_fate(&fate, self.network);
            }
        }
    }
}

impl Index<u64> for Fates<'_> {
    type Output = Record;

    fn index(&self, id: u64) -> &Record {
        &self.records[(id - self.retired) as usize]
    }
}
