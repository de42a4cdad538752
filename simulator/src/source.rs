//! The scenario's traffic, with its changes of load and of destination, and its classes.
//!
//! Each is a function of the steady stream and the seed, so none disturbs another's draws.

use crate::plan::Quota;
use crate::traffic::{Burst, Law, Stream, mix};
use burstcheck_network::Network;
use burstcheck_spec::policies::Assembly;
use std::ops::Range;

/// Labels that keep the uses of the seed apart. Bursts' numbers never reach them.
const CLASSES: u64 = u64::MAX;
const DESTINATIONS: u64 = u64::MAX - 1;
const TURNS: u64 = u64::MAX - 2;

/// Each source's flows, cut into as many runs as it has destinations at one time. One flow of a run
/// carries the whole run's traffic.
pub(crate) struct Choices {
    /// All flows, by source and then destination.
    by_source: Vec<u32>,
    /// The share of the load up to and including each of those.
    load_so_far: Vec<f64>,
    runs: Vec<Choice>,
    run_of: Vec<u32>,
}

struct Choice {
    flows: Range<usize>,
    source: u32,
    /// Its place among its source's runs, as a share of 2^32.
    turn: u32,
    redrawn: bool,
}

impl Choices {
    pub(crate) fn new(network: &Network) -> Choices {
        let (scenario, flows) = (network.scenario(), network.flows());
        let source = |flow: &u32| flows[*flow as usize].source;
        let mut by_source: Vec<u32> = (0..flows.len() as u32).collect();
        by_source.sort_by_key(source);
        let (mut runs, mut run_of, mut first) = (Vec::new(), vec![0; flows.len()], 0);
        for (index, own) in by_source.chunk_by(|a, b| source(a) == source(b)).enumerate() {
            let count = scenario.fan_out.map_or(own.len(), |most| own.len().min(most as usize));
            let redrawing = |sources: usize| (sources as f64 * scenario.redraw_share) as usize;
            for place in 0..count {
                let [start, end] = [place, place + 1].map(|place| place * own.len() / count);
                own[start..end].iter().for_each(|&flow| run_of[flow as usize] = runs.len() as u32);
                runs.push(Choice {
                    flows: first + start..first + end,
                    source: source(&own[0]),
                    turn: (((place as u64) << 32) / count as u64) as u32,
                    redrawn: redrawing(index + 1) > redrawing(index),
                });
            }
            first += own.len();
        }
        let sums = by_source.iter().scan(0.0, |sum, &flow| {
            *sum += flows[flow as usize].share;
            Some(*sum)
        });
        Choices { load_so_far: sums.collect(), by_source, runs, run_of }
    }

    fn by_weight(&self, choice: &Choice, draw: u64) -> usize {
        let Range { start, end } = choice.flows;
        let before = start.checked_sub(1).map_or(0.0, |last| self.load_so_far[last]);
        let point = before + (self.load_so_far[end - 1] - before) * (draw as f64 / u64::MAX as f64);
        let passed = self.load_so_far[start..end - 1].partition_point(|&sum| sum <= point);
        self.by_source[start + passed] as usize
    }

    /// The flows that carry traffic at one time.
    pub(crate) fn active(&self) -> usize {
        self.runs.len()
    }
}

/// A stretch of constant load. The steady stream's clock runs `pace` times as fast as the real one.
struct Stretch {
    steady: u64,
    real: u64,
    pace: f64,
}

pub(crate) struct Source<'a> {
    stream: Stream<'a>,
    choices: &'a Choices,
    seed: u64,
    /// `None` unless sources choose their destinations; the ticks between draws if they do.
    redraw: Option<u64>,
    /// The stretches to come, last first, and the present one on top. Empty under a steady load.
    stretches: Vec<Stretch>,
    next_at: Option<u64>,
    /// The draws from which each class after the first begins.
    class_starts: Vec<u64>,
    class_seed: u64,
}

impl<'a> Source<'a> {
    pub(crate) fn new(
        network: &'a Network,
        law: &'a Law,
        choices: &'a Choices,
        quota: Quota,
    ) -> Self {
        let scenario = network.scenario();
        let mut stretches = Vec::new();
        if let Some(steps) = &scenario.load_steps {
            stretches.push(Stretch { steady: 0, real: 0, pace: 1.0 });
            for step in steps {
                let (last, real) = (&stretches[stretches.len() - 1], quota.origin + step.at.0);
                let steady = last.steady + ((real - last.real) as f64 * last.pace) as u64;
                stretches.push(Stretch { steady, real, pace: step.load / scenario.load });
            }
            stretches.reverse();
        }
        let sums = scenario.classes.iter().scan(0.0, |sum, class| {
            *sum += class.share;
            Some((*sum * u64::MAX as f64) as u64)
        });
        let mut source = Source {
            stream: Stream::new(network, law, quota.seed),
            choices,
            seed: quota.seed,
            redraw: scenario
                .fan_out
                .map(|_| scenario.redraw_every.map_or(u64::MAX, |every| every.0)),
            stretches,
            next_at: None,
            class_starts: sums.take(scenario.classes.len() - 1).collect(),
            class_seed: mix(quota.seed, CLASSES),
        };
        source.look_ahead();
        source
    }

    #[inline(always)]
    pub(crate) fn next_at(&self) -> Option<u64> {
        self.next_at
    }

    /// The next burst or, under assembly, packet.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> Option<Burst> {
        let mut burst = Burst { at: self.next_at?, ..self.stream.waiting()[0] };
        if let Some(every) = self.redraw {
            let run = self.choices.run_of[burst.flow];
            let choice = &self.choices.runs[run as usize];
            let round = if choice.redrawn { burst.at / every } else { 0 };
            let draw = mix(mix(mix(self.seed, DESTINATIONS), run.into()), round);
            burst.flow = self.choices.by_weight(choice, draw);
        }
        self.stream.take(1);
        self.look_ahead();
        Some(burst)
    }

    #[inline(always)]
    fn look_ahead(&mut self) {
        let steady = self.stream.waiting().first().map(|burst| burst.at);
        let Some(steady) = steady.filter(|_| !self.stretches.is_empty()) else {
            self.next_at = steady;
            return;
        };
        while matches!(&self.stretches[..], [.., next, _] if next.steady <= steady) {
            self.stretches.pop();
        }
        let now = &self.stretches[self.stretches.len() - 1];
        let real = now.real.saturating_add(((steady - now.steady) as f64 / now.pace) as u64);
        // Rounding must not turn the clock back.
        self.next_at = self.next_at.max(Some(real));
    }

    #[inline(always)]
    pub(crate) fn class_of(&self, burst: u64) -> u8 {
        if self.class_starts.is_empty() {
            return 0;
        }
        let draw = mix(self.class_seed, burst);
        self.class_starts.iter().map(|&start| u8::from(start <= draw)).sum()
    }

    /// How far into each period a flow's turn is, as a share of 2^32. Only the flows of one source
    /// are in step, and only under round robin.
    pub(crate) fn turn_of(&self, flow: usize, assembly: Option<Assembly>) -> u32 {
        if assembly != Some(Assembly::RoundRobin) {
            return mix(mix(self.seed, TURNS), flow as u64) as u32;
        }
        let choice = &self.choices.runs[self.choices.run_of[flow] as usize];
        choice.turn.wrapping_add(mix(mix(self.seed, TURNS), choice.source.into()) as u32)
    }
}
