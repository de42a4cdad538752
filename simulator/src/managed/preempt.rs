//! LWA-WP: which bursts a switch without converters drops for a better one.

use super::bursts::{Burst, Bursts};
use super::switch::Request;
use super::typical_length;
use burstcheck_engine::{BurstId, End, Interval, Scheme, Ticks, Timing};
use burstcheck_network::Network;
use burstcheck_spec::policies::Metric;

pub(super) struct Preemption {
    /// Each metric in use, with its usual value.
    metrics: Vec<(Metric, f64)>,
    classes: usize,
    margin: f64,
    passing: bool,
    scheme: Scheme,
    timing: Timing,
}

impl Preemption {
    pub(super) fn new(network: &Network) -> Option<Preemption> {
        let scenario = network.scenario();
        let usual = |metric| match metric {
            Metric::Hops => usual_hops(network),
            Metric::Size => typical_length(network),
            Metric::Priority => (1..)
                .zip(scenario.classes.iter().rev())
                .map(|(rank, class)| f64::from(rank) * class.share)
                .sum(),
            _ => 1.0,
        };
        Some(Preemption {
            metrics: scenario
                .preempt
                .as_ref()?
                .iter()
                .map(|&metric| (metric, usual(metric)))
                .collect(),
            classes: scenario.classes.len(),
            margin: scenario.preempt_margin,
            passing: scenario.preempt_passing,
            scheme: scenario.scheme,
            timing: scenario.timing(),
        })
    }

    /// The bursts among those `held` on its wavelength that a setup displaces, oldest first, or
    /// `None` if one of them stands.
    pub(super) fn victims(
        &self,
        request: &Request,
        fibre: u32,
        held: impl Iterator<Item = (BurstId, Interval)>,
        bursts: &Bursts,
    ) -> Option<Vec<BurstId>> {
        let (setup, burst) = (&request.setup, &bursts[request.setup.id.0]);
        let (at, first_bit) = (setup.at.0, setup.at.0 + setup.offset.0);
        let (free_by, until) = match self.scheme {
            Scheme::Jit => (at, u64::MAX),
            Scheme::EJit => (at + self.timing.t_setup.0, u64::MAX),
            Scheme::Jet => (first_bit - self.timing.t_oxc.0, first_bit + burst.length),
            _ => (first_bit - self.timing.t_oxc.0, u64::MAX),
        };
        let ours = self.merit(burst, request.hop, request.success);
        let mut victims = Vec::new();
        for (id, Interval { from, end }) in held {
            if end > End::At(Ticks(free_by)) && from.0 < until {
                let hop = bursts.hop_on(id.0, fibre);
                let theirs = self.merit(&bursts[id.0], hop, bursts.leg(id.0, hop).success);
                if ours <= theirs * self.margin || !self.passing && from.0 <= at {
                    return None;
                }
                victims.push(id);
            }
        }
        victims.sort_unstable();
        Some(victims)
    }

    fn merit(&self, burst: &Burst, hop: u32, success: f64) -> f64 {
        let hybrid = self.metrics.len() > 1;
        let part = |&(metric, usual): &(Metric, f64)| {
            let value = match metric {
                Metric::Hops => f64::from(hop),
                Metric::Size => burst.length as f64,
                Metric::Priority => (self.classes - usize::from(burst.class)) as f64,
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
