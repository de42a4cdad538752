//! The counts of one replication in which switches do more than reserve.

use super::bursts::Bursts;
use super::light::Light;
use crate::Cause;
use crate::delivery::Deliveries;
use crate::plan::{Plan, Quota};
use crate::policies::qos::Seen;
use crate::statistics::{Count, Sums, add_each};
use crate::totals::{Table, Totals, Volume, longest_path, path_length};
use burstcheck_network::Network;

/// Counted bursts of one flow and class that ended alike.
pub(super) struct Fate {
    pub(super) batch: u8,
    pub(super) flow: usize,
    pub(super) class: usize,
    pub(super) bursts: u64,
    /// Their lengths, and their light on all links.
    pub(super) length: u128,
    pub(super) carried: u128,
    pub(super) last_hop: u32,
    pub(super) loss: Option<Cause>,
}

pub(crate) struct Counts {
    replication: u32,
    pub(super) quota: Quota,
    batch: u8,
    batch_ends: u64,
    /// Counted bursts that are still under way.
    pub(super) undecided: u64,
    pub(super) simulated: u64,
    /// The ticks that it had counted, if it was stopped.
    pub(super) stopped: Option<u64>,
    pub(super) qos: Seen,
    pub(super) deliveries: Deliveries,
    is_port: bool,
    fibres: Table<Count>,
    pub(super) light: Light,
    /// By the last hop that a burst reached.
    last_hops: Table<Count>,
    path_lengths: Table<Count>,
    classes: Table<Count>,
    causes: Table<u64>,
    deflected: Vec<u64>,
    volumes: Vec<Volume>,
    flows: Vec<Count>,
    class_count: usize,
    interval: u64,
    period_classes: Vec<Count>,
    period_volumes: Vec<Volume>,
    period_flows: Vec<Count>,
}

impl Counts {
    pub(super) fn new(
        network: &Network,
        plan: &Plan,
        replication: u32,
        most_links: &[u32],
    ) -> Counts {
        let scenario = network.scenario();
        let quota = plan.quota(replication);
        let batches = quota.batches;
        let classes = scenario.classes.len();
        let flows = network.flows().len() * classes;
        let promised = scenario.guaranteed_classes() > 0;
        let interval = scenario.interval.map_or(u64::MAX, |interval| interval.0);
        Counts {
            replication,
            quota,
            batch: 0,
            batch_ends: quota.warm_up,
            undecided: 0,
            simulated: 0,
            stopped: None,
            qos: Seen::default(),
            deliveries: Deliveries::new(batches),
            is_port: network.is_port(),
            fibres: Table::new(batches, network.fibres().len()),
            light: Light::new(quota, network.fibres().len(), plan.periods, interval),
            last_hops: Table::new(batches, *most_links.iter().max().unwrap_or(&0) as usize),
            path_lengths: Table::new(batches, longest_path(network) + 1),
            classes: Table::new(batches, classes),
            causes: Table::new(batches, Cause::ALL.len()),
            deflected: vec![0; usize::from(batches) + 1],
            volumes: vec![Volume::default(); usize::from(batches) + 1],
            flows: vec![Count::default(); flows],
            class_count: classes,
            interval,
            period_classes: vec![Count::default(); plan.periods * classes],
            period_volumes: vec![Volume::default(); plan.periods],
            period_flows: vec![Count::default(); if promised { plan.periods * flows } else { 0 }],
        }
    }

    /// The batch of a new burst.
    #[inline(always)]
    pub(super) fn admit(&mut self, number: u64, at: u64) -> u8 {
        if self.quota.duration.is_some() {
            self.batch = self.quota.batch_at(at);
        } else if number == self.batch_ends {
            (self.batch, self.batch_ends) = self.quota.batch_after(self.batch);
        }
        self.undecided += u64::from(self.batch != 0);
        self.batch
    }

    /// Puts no later burst in a batch. False if none would have been anyway.
    pub(super) fn stop(&mut self, made: u64, now: u64) -> bool {
        if self.stopped.is_some() || self.quota.is_spent(made, now) {
            return false;
        }
        let ticks = self.quota.counted_by(now);
        self.stopped = Some(ticks);
        self.light.stop_after(ticks);
        self.quota.duration = None;
        self.batch = 0;
        self.batch_ends = u64::MAX;
        true
    }

    #[inline(always)]
    pub(super) fn attempt(&mut self, batch: u8, fibre: u32, refused: bool) {
        self.fibres.cell(batch, fibre as usize).add(Count { offered: 1, lost: refused.into() });
    }

    /// Counts against a port a burst that it had accepted.
    pub(super) fn blame_port(&mut self, batch: u8, fibre: u32) {
        self.fibres.cell(batch, fibre as usize).lost += 1;
    }

    /// Counts a burst whose fate is final.
    #[inline(always)]
    pub(super) fn add(&mut self, bursts: &Bursts, id: u64, network: &Network) {
        let burst = &bursts[id];
        let (batch, flow, class) = (burst.batch, burst.flow as usize, usize::from(burst.class));
        // No link carries more of a burst than the one before.
        let (mut lit, mut carried) = (burst.length, 0);
        for leg in bursts.legs(id) {
            lit = lit.min(leg.lit);
            self.light.add(leg.fibre, leg.first_bit..leg.first_bit + lit, batch != 0);
            carried += u128::from(lit);
        }
        if batch == 0 {
            return;
        }
        if burst.loss.is_none() {
            let last = bursts.leg(id, burst.reached - 1);
            let crossing = network.fibres()[last.fibre as usize].delay.0;
            let since = last.first_bit + crossing + burst.length - burst.opened;
            self.deliveries.add(batch, network.scenario().access_delay.0 + since, burst.length);
        }
        let last_hop = burst.loss.map_or(burst.reached - 1, |(hop, _)| hop);
        let (length, loss) = (burst.length.into(), burst.loss.map(|(_, cause)| cause));
        let fate = Fate { batch, flow, class, bursts: 1, length, carried, last_hop, loss };
        self.deflected[usize::from(batch)] += u64::from(burst.detour.is_some());
        self.add_one(&fate, burst.born, network);
    }

    /// Counts one burst of a batch, whose setup reached its ingress switch when it was `born`.
    #[inline(always)]
    pub(super) fn add_one(&mut self, fate: &Fate, born: u64, network: &Network) {
        let Fate { flow, class, .. } = *fate;
        self.undecided -= 1;
        let (count, volume) = self.add_fate(fate, network);
        let flow_class = flow * self.class_count + class;
        if let Some(last) = self.period_volumes.len().checked_sub(1) {
            let period = (((born - self.quota.origin) / self.interval) as usize).min(last);
            self.period_classes[period * self.class_count + class].add(count);
            self.period_volumes[period].add(volume);
            if let Some(cell) = self.period_flows.get_mut(period * self.flows.len() + flow_class) {
                cell.add(count);
            }
        }
    }

    /// Counts bursts in every table but those of light, deflection and time.
    #[inline(always)]
    pub(super) fn add_fate(&mut self, fate: &Fate, network: &Network) -> (Count, Volume) {
        let Fate { batch, flow, class, bursts, length, carried, last_hop, loss } = *fate;
        let lost = u128::from(loss.is_some());
        let count = Count { offered: bursts, lost: bursts * lost as u64 };
        let crossings = u128::from(bursts) * (u128::from(last_hop) + 1 - lost);
        let volume = Volume {
            offered: length,
            lost: lost * length,
            carried,
            wasted: lost * carried,
            crossings,
            wasted_crossings: lost * crossings,
        };
        if let Some(cause) = loss {
            *self.causes.cell(batch, cause as usize) += bursts;
        }
        self.last_hops.cell(batch, last_hop as usize).add(count);
        self.path_lengths.cell(batch, path_length(&network.flows()[flow], self.is_port)).add(count);
        self.classes.cell(batch, class).add(count);
        self.volumes[usize::from(batch)].add(volume);
        self.flows[flow * self.class_count + class].add(count);
        (count, volume)
    }

    /// Counts the light of counted bursts on a fibre, in a run that is not timed.
    #[inline(always)]
    pub(super) fn carry(&mut self, fibre: u32, ticks: u128) {
        self.light.on_fibres[fibre as usize] += ticks;
    }

    pub(crate) fn add_to(self, totals: &mut Totals) {
        let details = totals.details.get_or_insert_default();
        for batch in 1..=self.quota.batches {
            let all: Count = self.classes.row(batch).iter().sum();
            let of_all = |lost: u64| Count { offered: all.offered, lost };
            let mut going = all.offered;
            let hops = self.last_hops.row(batch).iter().map(|ended| {
                going -= ended.offered;
                Count { offered: going + ended.offered, lost: ended.lost }
            });
            totals.overall.add(all);
            add_each(&mut totals.hops, hops, Sums::add);
            let causes = self.causes.row(batch).iter().map(|&lost| of_all(lost));
            add_each(&mut totals.causes, causes, Sums::add);
            self.path_lengths.add_row_to(batch, &mut totals.path_lengths);
            self.fibres.add_row_to(batch, &mut totals.fibres);
            self.classes.add_row_to(batch, &mut details.classes);
            details.deflected.add(of_all(self.deflected[usize::from(batch)]));
            details.volumes.push((self.replication, self.volumes[usize::from(batch)]));
        }
        details.qos.add(self.qos);
        let offered = |batch| self.classes.row(batch).iter().sum::<Count>().offered;
        self.deliveries.add_to(&mut totals.deliveries, offered);
        totals.simulated += self.simulated;
        totals.stops.push(self.stopped);
        add_each(&mut totals.carried, self.light.on_fibres, |sum, ticks| *sum += ticks);
        add_each(&mut details.period_light, self.light.in_periods, |sum, ticks| *sum += ticks);
        details.lit_for = details.lit_for.max(self.light.lasted);
        let sum = |classes: &[Count]| classes.iter().sum::<Count>();
        add_each(&mut totals.flows, self.flows.chunks(self.class_count).map(sum), Count::add);
        add_each(&mut details.flows, self.flows, Count::add);
        let periods = self.period_classes.chunks(self.class_count).map(sum);
        add_each(&mut details.periods, periods, Sums::add);
        add_each(&mut details.period_classes, self.period_classes, Sums::add);
        add_each(&mut details.period_volumes, self.period_volumes, Volume::add);
        add_each(&mut details.period_flows, self.period_flows, Count::add);
    }
}
