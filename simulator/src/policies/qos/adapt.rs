//! The self-adaptive algorithm (Lui 4.5): after each cycle, flows change groups link by link.

use super::Layout;
use super::grouping::{aim, per_hop};
use crate::statistics::Count;
use burstcheck_engine::Ticks;
use burstcheck_network::{Adapt, Network, Scenario};

/// The losses that an automatic cycle gives an average flow at its threshold.
const LOSSES_A_CYCLE: f64 = 20.0;

/// What the self-adaptive algorithm did, in all replications and their warm-ups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adaptation {
    /// The length of a cycle.
    pub cycle: Ticks,
    /// The cycles that ended.
    pub cycles: u64,
    /// How often a flow moved to a higher group on some link.
    pub upgrades: u64,
    /// How often one moved to a lower group.
    pub degrades: u64,
}

pub(crate) struct Adapter {
    pub(crate) done: Adaptation,
    cycle_ends: u64,
    /// This cycle's counts, by the layout's slots and by its groups.
    slots: Vec<Count>,
    groups: Vec<Count>,
}

/// One class of one flow, over the cycle that has ended.
struct Flow {
    index: usize,
    class: usize,
    loss: f64,
}

/// A flow on one link.
struct Hop {
    slot: usize,
    fibre: usize,
    loss: f64,
    /// What it is expected to lose here in the next cycle.
    expected: f64,
}

fn share(count: Count) -> f64 {
    count.share().min(1.0)
}

/// Equation 4.25.
fn end_to_end(hops: &[Hop]) -> f64 {
    1.0 - hops.iter().map(|hop| 1.0 - hop.expected).product::<f64>()
}

fn automatic_cycle(network: &Network, layout: &Layout) -> Ticks {
    let scenario = network.scenario();
    let losses = scenario.classes.iter().filter_map(|class| Some(class.share * class.threshold?));
    let bursts = LOSSES_A_CYCLE * network.flows().len() as f64 / losses.fold(1.0, f64::min);
    let ticks = (bursts * layout.typical_length / scenario.load).clamp(1.0, 1e18) as u64;
    let two_digits = 10_u64.pow(ticks.ilog10().saturating_sub(1));
    Ticks(ticks / two_digits * two_digits)
}

impl Adapter {
    pub(crate) fn new(network: &Network, layout: &Layout) -> Option<Adapter> {
        network.scenario().adapt?;
        let cycle =
            network.scenario().adapt_cycle.unwrap_or_else(|| automatic_cycle(network, layout));
        Some(Adapter {
            done: Adaptation { cycle, cycles: 0, upgrades: 0, degrades: 0 },
            cycle_ends: cycle.0,
            slots: vec![Count::default(); layout.labels.len()],
            groups: vec![Count::default(); layout.groups.len()],
        })
    }

    #[inline(always)]
    pub(crate) fn is_due(&self, now: u64) -> bool {
        now >= self.cycle_ends
    }

    #[inline(always)]
    pub(crate) fn offer(&mut self, slot: usize, group: usize) {
        self.slots[slot].offered += 1;
        self.groups[group].offered += 1;
    }

    /// Two ports can each drop the same burst, which its flow loses only the `first` time.
    #[inline(always)]
    pub(crate) fn lose(&mut self, slot: usize, group: usize, first: bool) {
        self.slots[slot].lost += u64::from(first);
        self.groups[group].lost += 1;
    }

    #[cold]
    pub(crate) fn end_cycle(
        &mut self,
        now: u64,
        network: &Network,
        layout: &Layout,
        labels: &mut [u16],
    ) {
        let scenario = network.scenario();
        let flows = self.flows(network, layout);
        let taken = vec![false; layout.groups.len()];
        let mut cycle = Cycle { scenario, layout, groups: &self.groups, labels, taken };
        if scenario.adapt != Some(Adapt::Upgrade) {
            let safe = |flow: &&Flow| flow.loss <= scenario.pld_safety * aim(scenario, flow.class);
            for flow in flows.iter().filter(safe) {
                let hops = cycle.hops(flow, network, &self.slots);
                self.done.degrades += cycle.degrade(flow.class, hops);
            }
        }
        if scenario.adapt != Some(Adapt::Degrade) {
            for flow in flows.iter().filter(|flow| flow.loss > aim(scenario, flow.class)) {
                let hops = cycle.hops(flow, network, &self.slots);
                self.done.upgrades += cycle.upgrade(flow.class, hops);
            }
        }
        self.slots.fill(Count::default());
        self.groups.fill(Count::default());
        self.done.cycles += 1;
        self.cycle_ends = (now / self.done.cycle.0 + 1).saturating_mul(self.done.cycle.0);
    }

    /// The guaranteed flows that sent something, highest class first and then worst first.
    fn flows(&self, network: &Network, layout: &Layout) -> Vec<Flow> {
        let mut flows = Vec::new();
        for class in 0..network.scenario().guaranteed_classes() {
            for (index, flow) in network.flows().iter().enumerate() {
                let at = |hop| self.slots[layout.slot(index, class, hop)];
                let offered = at(0).offered;
                let lost = (0..flow.links).map(|hop| at(hop).lost).sum();
                if offered > 0 {
                    flows.push(Flow { index, class, loss: share(Count { offered, lost }) });
                }
            }
        }
        flows.sort_by(|a, b| a.class.cmp(&b.class).then(b.loss.total_cmp(&a.loss)));
        flows
    }
}

/// The end of one cycle.
struct Cycle<'a> {
    scenario: &'a Scenario,
    layout: &'a Layout,
    groups: &'a [Count],
    labels: &'a mut [u16],
    /// The groups that a flow has already moved up into.
    taken: Vec<bool>,
}

impl Cycle<'_> {
    /// The links of a flow, from its least loss to its greatest.
    fn hops(&self, flow: &Flow, network: &Network, slots: &[Count]) -> Vec<Hop> {
        let hop = |(hop, fibre): (u32, usize)| {
            let slot = self.layout.slot(flow.index, flow.class, hop);
            let group = self.layout.first_group[fibre] + usize::from(self.labels[slot]);
            Hop { slot, fibre, loss: share(slots[slot]), expected: share(self.groups[group]) }
        };
        let route = network.route(&network.flows()[flow.index]);
        let mut hops: Vec<Hop> = (0..).zip(route).map(hop).collect();
        hops.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        hops
    }

    /// The groups that a class may join on a link, lowest first: label, number and threshold.
    fn open(&self, class: usize, fibre: usize) -> Vec<(u16, usize, f64)> {
        let groups = self.layout.groups_of(fibre).iter().enumerate().rev();
        let open = groups.filter(|(_, group)| group.class.is_none_or(|only| only == class));
        let first = self.layout.first_group[fibre];
        open.filter_map(|(label, group)| Some((label as u16, first + label, group.threshold?)))
            .collect()
    }

    /// PLU (4.5.1): from its worst link on, the flow joins the nearest higher group with room, until
    /// it can expect to meet its aim. Returns the number of labels changed.
    fn upgrade(&mut self, class: usize, mut hops: Vec<Hop>) -> u64 {
        let mut moves = 0;
        for index in (0..hops.len()).rev() {
            let Hop { slot, fibre, .. } = hops[index];
            let has_room = |&(label, group, threshold): &(u16, usize, f64)| {
                label < self.labels[slot]
                    && !self.taken[group]
                    && share(self.groups[group]) < self.scenario.plu_safety * threshold
            };
            if let Some((label, group, _)) = self.open(class, fibre).into_iter().find(has_room) {
                (self.labels[slot], self.taken[group]) = (label, true);
                hops[index].expected = per_hop(self.scenario, class, hops.len() as u32);
                moves += 1;
            }
            if end_to_end(&hops) <= aim(self.scenario, class) {
                break;
            }
        }
        moves
    }

    /// PLD (4.5.2): from its best link on, the flow joins the lowest group in which it can still
    /// expect to meet its aim. Returns the number of labels changed.
    fn degrade(&mut self, class: usize, mut hops: Vec<Hop>) -> u64 {
        let mut moves = 0;
        for index in 0..hops.len() {
            let Hop { slot, fibre, expected, .. } = hops[index];
            let lower = self.open(class, fibre).into_iter();
            let fits =
                lower.filter(|open| open.0 > self.labels[slot]).find(|&(_, group, threshold)| {
                    hops[index].expected = threshold.max(share(self.groups[group]));
                    end_to_end(&hops) <= aim(self.scenario, class)
                });
            match fits {
                Some((label, ..)) => (self.labels[slot], moves) = (label, moves + 1),
                None => hops[index].expected = expected,
            }
        }
        moves
    }
}

#[cfg(test)]
#[path = "adapt_tests.rs"]
mod tests;
