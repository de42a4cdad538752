//! New bursts: drawn at random, or replayed from a recording.
//!
//! The draws depend on the seed and the traffic alone, so all schemes see the same bursts.

use crate::event::Event;
use crate::plan::Quota;
use burstcheck_network::{Flow, Lengths, Network, RecordedBurst};
use rand_distr::weighted::WeightedAliasIndex;
use rand_distr::{Distribution, Exp1};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Lengths and gaps are cut at 13 days, so that no sum of times overflows.
const LONGEST: i64 = 1 << 60;

/// The random traffic of a scenario, which its replications share.
pub(crate) struct Law {
    mean_gap: f64,
    length: Length,
    /// `None` when the flows have equal shares.
    weights: Option<WeightedAliasIndex<f64>>,
}

#[derive(Clone, Copy)]
enum Length {
    Exponential { mean: f64 },
    TwoStage { short_below: u64, means: [f64; 2] },
    Constant(u64),
    Pareto { scale: f64, shape: f64 },
}

impl Law {
    pub(crate) fn new(network: &Network) -> Law {
        let (scenario, flows) = (network.scenario(), network.flows());
        let mean = scenario.mean_burst.0 as f64;
        let length = match scenario.lengths {
            Lengths::Exponential => Length::Exponential { mean },
            Lengths::Hyperexponential => Length::TwoStage {
                short_below: (scenario.short_share * u64::MAX as f64) as u64,
                means: scenario.stage_means(),
            },
            Lengths::Constant => Length::Constant(scenario.mean_burst.0),
            Lengths::Pareto => {
                Length::Pareto { scale: scenario.pareto_scale(), shape: scenario.pareto_shape }
            }
        };
        let weights = flows.iter().any(|flow| flow.share != flows[0].share).then(|| {
            let shares = flows.iter().map(|flow| flow.share).collect();
            WeightedAliasIndex::new(shares).expect("the shares of a network's flows sum to 1")
        });
        Law { mean_gap: mean / scenario.load, length, weights }
    }

    #[inline(always)]
    fn draw(&self, after: u64, network: &Network, random: &mut Xoshiro256PlusPlus) -> Burst {
        let ticks = |time: f64| ((time + 0.5) as i64).min(LONGEST) as u64;
        let (gap, size): (f64, f64) = (Exp1.sample(random), Exp1.sample(random));
        let length = match self.length {
            Length::Exponential { mean } => ticks(size * mean),
            Length::TwoStage { short_below, means } => {
                ticks(size * means[usize::from(random.next_u64() >= short_below)])
            }
            Length::Constant(length) => length,
            Length::Pareto { scale, shape } => ticks(scale * (size / shape).exp()),
        };
        let flow = match &self.weights {
            Some(weights) => weights.sample(random),
            None => {
                ((u128::from(random.next_u64()) * network.flows().len() as u128) >> 64) as usize
            }
        };
        Burst { at: after + ticks(gap * self.mean_gap), flow, offset: None, length: length.max(1) }
    }
}

#[derive(Clone, Copy)]
struct Burst {
    at: u64,
    flow: usize,
    /// `None` for the flow's own.
    offset: Option<u64>,
    length: u64,
}

impl From<&RecordedBurst> for Burst {
    fn from(burst: &RecordedBurst) -> Burst {
        Burst {
            at: burst.at.0,
            flow: burst.flow,
            offset: Some(burst.offset.0),
            length: burst.length.0,
        }
    }
}

/// The bursts of one replication, numbered and put in their batches.
pub(crate) struct Arrivals<'a> {
    network: &'a Network,
    law: &'a Law,
    random: Xoshiro256PlusPlus,
    quota: Quota,
    next: Option<Burst>,
    number: u64,
    batch: u8,
    batch_ends: u64,
}

impl<'a> Arrivals<'a> {
    pub(crate) fn new(network: &'a Network, law: &'a Law, quota: Quota) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(quota.seed);
        let next = match network.recorded() {
            Some(bursts) => bursts.first().map(Burst::from),
            None => Some(law.draw(0, network, &mut random)),
        };
        Arrivals {
            network,
            law,
            random,
            quota,
            next,
            number: 0,
            batch: 0,
            batch_ends: quota.warm_up,
        }
    }

    /// When the next setup reaches its ingress switch.
    pub(crate) fn next_at(&self) -> Option<u64> {
        self.next.map(|burst| burst.at + self.network.scenario().access_delay.0)
    }

    pub(crate) fn made(&self) -> u64 {
        self.number
    }

    /// Hands over the setups that reach their ingress switches by `last_tick`.
    pub(crate) fn until(&mut self, last_tick: u64, mut admit: impl FnMut(Event, &Flow)) {
        let network = self.network;
        let (access, recorded) = (network.scenario().access_delay.0, network.recorded());
        let (mut next, mut random) = (self.next, self.random.clone());
        while let Some(burst) = next.filter(|burst| burst.at + access <= last_tick) {
            if self.number == self.batch_ends {
                (self.batch, self.batch_ends) = self.quota.batch_after(self.batch);
            }
            let flow = &network.flows()[burst.flow];
            let first = network.next_fibre(flow.source as usize, flow.destination as usize);
            let event = Event {
                at: burst.at + access,
                rank: Event::SETUP | self.number,
                offset: burst.offset.unwrap_or(flow.offset.0),
                length: burst.length,
                fibre: first.expect("every flow has a route") as u32,
                flow: burst.flow as u32,
                destination: flow.destination,
                wavelength: 0,
                has_wavelength: false,
                batch: self.batch,
            };
            admit(event, flow);
            self.number += 1;
            next = match recorded {
                Some(bursts) => bursts.get(self.number as usize).map(Burst::from),
                None => Some(self.law.draw(burst.at, network, &mut random)),
            };
        }
        (self.next, self.random) = (next, random);
    }
}

/// SplitMix64's scrambling of two numbers into one.
#[inline]
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let scramble = |seed| rand_xoshiro::SplitMix64::seed_from_u64(seed).next_u64();
    scramble(scramble(a) ^ b)
}
