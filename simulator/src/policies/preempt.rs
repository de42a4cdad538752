//! LWA-WP: which bursts a switch without converters drops for a better one.

use burstcheck_engine::{BurstId, End, Interval, Setup, Ticks, Timing};
use burstcheck_network::Network;
use burstcheck_spec::policies::Metric;
use burstcheck_spec::rules::{Facts, FreeBy, Queue};

/// A burst at the switch that compares it with another.
pub(crate) struct Contender {
    pub(crate) hop: u32,
    pub(crate) length: u64,
    pub(crate) class: u8,
    /// The success ratio of its wavelength at the last learning node.
    pub(crate) success: f64,
}

pub(crate) struct Preemption {
    /// Each metric in use, with its usual value.
    metrics: Vec<(Metric, f64)>,
    classes: usize,
    margin: f64,
    passing: bool,
    scheme: Facts,
    timing: Timing,
}

impl Preemption {
    pub(crate) fn new(network: &Network, typical_length: f64) -> Option<Preemption> {
        let scenario = network.scenario();
        let usual = |metric| match metric {
            Metric::Hops => usual_hops(network),
            Metric::Size => typical_length,
            Metric::Priority => (1..)
                .zip(scenario.classes.iter().rev())
                .map(|(rank, class)| f64::from(rank) * class.share)
                .sum(),
            _ => 1.0,
        };
        let metrics = scenario.preempt.as_ref()?.iter().map(|&metric| (metric, usual(metric)));
        Some(Preemption {
            metrics: metrics.collect(),
            classes: scenario.classes.len(),
            margin: scenario.preempt_margin,
            passing: scenario.preempt_passing,
            scheme: scenario.scheme.facts(),
            timing: scenario.timing(),
        })
    }

    /// The bursts among those `held` on its wavelength that a setup displaces, oldest first, or
    /// `None` if one of them stands.
    pub(crate) fn victims(
        &self,
        setup: &Setup,
        ours: &Contender,
        held: impl Iterator<Item = (BurstId, Interval)>,
        rival: impl Fn(BurstId) -> Contender,
    ) -> Option<Vec<BurstId>> {
        let at = setup.at.0;
        let first_bit = at + setup.offset.0;
        let free_by = match self.scheme.free_by {
            FreeBy::Arrival => at,
            FreeBy::Processed => at + self.timing.t_setup.0,
            FreeBy::Switching => first_bit - self.timing.t_oxc.0,
        };
        let until = match self.scheme.queue {
            Queue::FillsVoids => first_bit + ours.length,
            Queue::Unlimited | Queue::TwoDeep => u64::MAX,
        };
        let ours = self.merit(ours);
        let mut victims = Vec::new();
        for (id, Interval { from, end }) in held {
            if end > End::At(Ticks(free_by)) && from.0 < until {
                let theirs = self.merit(&rival(id));
                if ours <= theirs * self.margin || !self.passing && from.0 <= at {
                    return None;
                }
                victims.push(id);
            }
        }
        victims.sort_unstable();
        Some(victims)
    }

    fn merit(&self, contender: &Contender) -> f64 {
        let Contender { hop, length, class, success } = *contender;
        let hybrid = self.metrics.len() > 1;
        let part = |&(metric, usual): &(Metric, f64)| {
            let value = match metric {
                Metric::Hops => f64::from(hop),
                Metric::Size => length as f64,
                Metric::Priority => (self.classes - usize::from(class)) as f64,
                _ if hybrid && success > 1.0 => 2.0 - 1.0 / success,
                _ => success,
            };
            if hybrid { value / usual } else { value }
        };
        self.metrics.iter().map(part).sum()
    }
}

/// The mean of the links behind a burst, over all the switches between ingress and egress.
fn usual_hops(network: &Network) -> f64 {
    let (mut switches, mut behind) = (0.0, 0.0);
    for flow in network.flows() {
        switches += flow.share * f64::from(flow.links - 1);
        behind += flow.share * f64::from(flow.links - 1) * f64::from(flow.links) / 2.0;
    }
    if switches > 0.0 { behind / switches } else { 1.0 }
}
