//! New bursts: drawn at random, or replayed from a recording.
//!
//! The draws depend on the seed and the traffic alone, so all schemes see the same bursts.

use burstcheck_network::{Lengths, Network, RecordedBurst};
use rand_distr::weighted::WeightedAliasIndex;
use rand_distr::{Distribution, Exp1};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Lengths and gaps are cut at 13 days, so that no sum of times overflows.
pub(crate) const LONGEST: i64 = 1 << 60;
const BLOCK: usize = 128;

/// The random traffic of a scenario, which its replications share.
pub(crate) struct Law {
    mean_gap: f64,
    flows: usize,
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
        Law { mean_gap: mean / scenario.load, flows: flows.len(), length, weights }
    }

    /// Fills `bursts` with those that follow the instant `at`.
    fn draw(&self, at: u64, generator: &mut Xoshiro256PlusPlus, bursts: &mut [Burst]) {
        match (self.length, &self.weights) {
            // The usual law gets a copy of the loop with no choices left in it.
            (Length::Exponential { mean }, None) => {
                self.draw_by(Length::Exponential { mean }, None, at, generator, bursts);
            }
            (length, weights) => self.draw_by(length, weights.as_ref(), at, generator, bursts),
        }
    }

    #[inline(always)]
    fn draw_by(
        &self,
        length: Length,
        weights: Option<&WeightedAliasIndex<f64>>,
        mut at: u64,
        generator: &mut Xoshiro256PlusPlus,
        bursts: &mut [Burst],
    ) {
        let ticks = |time: f64| ((time + 0.5) as i64).min(LONGEST) as u64;
        // A local copy stays in registers.
        let random = &mut generator.clone();
        for burst in bursts {
            let (gap, size): (f64, f64) = (Exp1.sample(random), Exp1.sample(random));
            let length = match length {
                Length::Exponential { mean } => ticks(size * mean),
                Length::TwoStage { short_below, means } => {
                    ticks(size * means[usize::from(random.next_u64() >= short_below)])
                }
                Length::Constant(length) => length,
                Length::Pareto { scale, shape } => ticks(scale * (size / shape).exp()),
            };
            let flow = match weights {
                Some(weights) => weights.sample(random),
                None => ((u128::from(random.next_u64()) * self.flows as u128) >> 64) as usize,
            };
            at = at.saturating_add(ticks(gap * self.mean_gap));
            *burst = Burst { at, flow, offset: None, length: length.max(1) };
        }
        generator.clone_from(random);
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Burst {
    /// When its setup reaches the ingress switch.
    pub(crate) at: u64,
    pub(crate) flow: usize,
    /// `None` for the flow's own.
    pub(crate) offset: Option<u64>,
    pub(crate) length: u64,
}

/// The traffic of one replication, in order of time.
#[derive(Clone)]
pub(crate) struct Stream<'a> {
    network: &'a Network,
    law: &'a Law,
    random: Xoshiro256PlusPlus,
    /// Bursts are made a block at a time. The first `spent` of this one have arrived.
    block: Vec<Burst>,
    spent: usize,
    pub(crate) taken: u64,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(network: &'a Network, law: &'a Law, seed: u64) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut stream = Stream { network, law, random, block: Vec::new(), spent: 0, taken: 0 };
        stream.refill();
        stream
    }

    /// The next few bursts. It is empty only at the end of a recording.
    #[inline(always)]
    pub(crate) fn waiting(&self) -> &[Burst] {
        &self.block[self.spent..]
    }

    /// Those of them that come by `last_tick`.
    #[inline(always)]
    pub(crate) fn due_by(&self, last_tick: u64) -> &[Burst] {
        match self.waiting() {
            all @ [.., last] if last.at <= last_tick => all,
            all => &all[..all.iter().take_while(|burst| burst.at <= last_tick).count()],
        }
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, bursts: usize) {
        self.taken += bursts as u64;
        self.spent += bursts;
        if self.spent == self.block.len() {
            self.refill();
        }
    }

    fn refill(&mut self) {
        let access = self.network.scenario().access_delay.0;
        self.spent = 0;
        if let Some(recorded) = self.network.recorded() {
            let burst = |burst: &RecordedBurst| Burst {
                at: burst.at.0 + access,
                flow: burst.flow,
                offset: Some(burst.offset.0),
                length: burst.length.0,
            };
            self.block = recorded[self.taken as usize..].iter().take(BLOCK).map(burst).collect();
        } else {
            let last = self.block.last().map_or(access, |burst| burst.at);
            self.block.resize(BLOCK, Burst::default());
            self.law.draw(last, &mut self.random, &mut self.block);
        }
    }
}

/// SplitMix64's scrambling of two numbers into one.
#[inline]
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let scramble = |seed| rand_xoshiro::SplitMix64::seed_from_u64(seed).next_u64();
    scramble(scramble(a) ^ b)
}
