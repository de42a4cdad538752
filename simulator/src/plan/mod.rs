//! How a run is laid out: its warm-up, replications and batches.

mod limits;
mod quota;
mod shape;

pub(crate) use quota::Quota;

use crate::Error;
use crate::policies::assembly::{cycle, typical_length};
use crate::traffic::mix;
use burstcheck_engine::Ticks;
use burstcheck_network::{Lengths, Network, RecordedBurst, Scenario};
use limits::{LAST_TICK, check_pace, check_size, periods, refuse_if};

/// Holding times after which a port has forgotten how it started.
const MEMORY: f64 = 20.0;
/// The same for the wait of a source for an answer from afar, which varies far less than a length.
const WAITS: f64 = 4.0;
/// The longest automatic warm-up for Pareto lengths, in mean lengths.
const LONGEST_TAIL: f64 = 5000.0;
/// The bursts of each flow, for each wavelength, that an automatic warm-up gives a learning policy.
const LESSONS: f64 = 10.0;

/// The layout of a run. Its intervals rest on `replications * batches` batch means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Method {
    /// Independent runs.
    pub replications: u32,
    /// Batches in each.
    pub batches: u32,
    /// Simulated time before each starts to count.
    pub warm_up: Ticks,
}

pub(crate) struct Plan {
    pub(crate) method: Method,
    pub(crate) bursts: u64,
    pub(crate) warm_up_bursts: u64,
    /// About how many more start while the last counted ones cross the network.
    pub(crate) cool_down_bursts: u64,
    /// The mean length of a burst, in ticks.
    pub(crate) typical_length: f64,
    /// The simulated ticks over which bursts are counted, in all replications.
    pub(crate) span: f64,
    pub(crate) notes: Vec<String>,
    /// The periods of the results over time.
    pub(crate) periods: usize,
    /// If the run was stopped, the most ticks that each replication that began can have counted.
    pub(crate) cut_at: Option<Vec<u64>>,
    /// The instant from which bursts count, and for how long if that is what decides.
    origin: u64,
    duration: Option<u64>,
    /// Between bursts, at the highest load.
    pub(crate) mean_gap: f64,
    seed: u64,
}

impl Plan {
    /// Each `round` has random numbers of its own. `lead` is how long a protocol's rows keep the
    /// light waiting, if they are run.
    pub(crate) fn new(
        network: &Network,
        bursts: u64,
        round: u64,
        lead: u64,
    ) -> Result<Plan, Error> {
        let scenario = network.scenario();
        check_size(network)?;
        let length = typical_length(network);
        let mut plan = match network.recorded() {
            Some(recorded) => Plan::replay(network, recorded, length)?,
            None => Plan::poisson(network, bursts, length, lead)?,
        };
        let ahead =
            network.flows().iter().map(|flow| flow.offset.0.saturating_sub(scenario.t_oxc.0)).max();
        if scenario.preempt.is_some() && !scenario.preempt_passing && ahead < Some(length as u64) {
            plan.notes.push("offsets are shorter than bursts, so most rivals are already passing and cannot be pre-empted; see --preempt-passing and --offset".into());
        }
        plan.seed = mix(scenario.seed, round);
        if plan.method.replications * plan.method.batches == 1 {
            plan.notes
                .push("one batch gives no interval; raise bursts, batches or replications".into());
        }
        Ok(plan)
    }

    fn poisson(network: &Network, bursts: u64, length: f64, lead: u64) -> Result<Plan, Error> {
        let scenario = network.scenario();
        let steps = || scenario.load_steps.iter().flatten().map(|step| step.load);
        let mean_gap = length / scenario.load;
        let peak = steps().fold(scenario.load, f64::max);
        let mut notes = Vec::new();
        let memory = memory(network, length, lead, &mut notes);
        let most_switches = network.flows().iter().map(|flow| flow.links + 1).max().unwrap_or(0);
        let crossing =
            network.longest_delay().0 as f64 + f64::from(most_switches) * scenario.t_setup.0 as f64;
        let lessons =
            LESSONS * f64::from(network.most_wavelengths()) * network.flows().len() as f64;
        let learning = if scenario.learns() { 2.0 * crossing + lessons * mean_gap } else { 0.0 };
        let warm_up = scenario.warm_up.map_or(crossing + memory + learning, |given| given.0 as f64);
        let mut replications = u64::from(scenario.replications);
        let bursts = match scenario.duration {
            Some(duration) => {
                replications.saturating_mul((duration.0 as f64 / mean_gap).ceil() as u64)
            }
            None => bursts,
        };
        replications = replications.min(bursts);
        let each = bursts / replications;
        let counted = scenario.duration.map_or(each as f64 * mean_gap, |ticks| ticks.0 as f64);
        let longest_gap = length / steps().fold(scenario.load, f64::min);
        // Steps of load stretch a steady stream, which has a clock of its own.
        let lasts = (warm_up + crossing + counted) * (peak / scenario.load) + 50.0 * longest_gap;
        check_pace(network, length, peak, crossing, lasts)?;
        // Bursts that start a crossing apart can still meet, so a batch must outlast that too.
        let fitting = (counted / (memory + 3.0 * crossing)) as u64;
        let most = if has_long_memory(scenario) { 1 } else { scenario.batches };
        let batches = u64::from(most).min(fitting.max(1)).min(each) as u32;
        if warm_up < (crossing + memory) / 4.0 && scenario.interval.is_none() {
            notes
                .push("the warm-up is too short to fill the network, which lowers the loss".into());
        }
        if scenario.learns() && scenario.duration.is_none() {
            notes.push("the policy may still be learning, so its loss can depend on the length of the run; --duration and --interval show that".into());
        }
        let timed = scenario.duration.is_some() || makes_bursts(scenario);
        let duration =
            timed.then(|| scenario.duration.map_or(counted.ceil() as u64, |ticks| ticks.0));
        Ok(Plan {
            method: Method {
                replications: replications as u32,
                batches,
                warm_up: Ticks(warm_up as u64),
            },
            bursts,
            typical_length: length,
            warm_up_bursts: (warm_up / mean_gap).ceil() as u64,
            cool_down_bursts: (crossing / mean_gap) as u64,
            span: if timed { counted * replications as f64 } else { bursts as f64 * mean_gap },
            notes,
            periods: periods(network, duration.unwrap_or(0))?,
            origin: warm_up as u64 + scenario.access_delay.0,
            duration,
            mean_gap: length / peak,
            seed: 0,
            cut_at: None,
        })
    }

    fn replay(network: &Network, recorded: &[RecordedBurst], length: f64) -> Result<Plan, Error> {
        let scenario = network.scenario();
        refuse_if(scenario.precision.is_some(), || {
            "precision: a recording cannot be made longer".into()
        })?;
        let warm_up = scenario.warm_up.unwrap_or_default();
        let counted = &recorded[recorded.partition_point(|burst| burst.at < warm_up)..];
        refuse_if(counted.is_empty(), || "warm-up: it outlasts the recording".into())?;
        let ends = counted.iter().map(|burst| burst.at.0 + burst.offset.0 + burst.length.0);
        let span = (ends.max().unwrap_or(0) - counted[0].at.0) as f64;
        let bursts = counted.len() as u64;
        let most = if makes_bursts(scenario) { 1 } else { scenario.batches };
        let last_start = counted[counted.len() - 1].at.0
            + scenario.assembly.map_or(0, |_| scenario.assembly_period.0);
        Ok(Plan {
            method: Method { replications: 1, batches: u64::from(most).min(bursts) as u32, warm_up },
            periods: periods(network, last_start + 1 - warm_up.0)?,
            origin: warm_up.0 + scenario.access_delay.0,
            duration: makes_bursts(scenario).then_some(LAST_TICK as u64),
            bursts,
            typical_length: length,
            warm_up_bursts: recorded.len() as u64 - bursts,
            cool_down_bursts: 0,
            span,
            notes: vec!["the counts are exact for this recording; the intervals take it as a sample of steady traffic".into()],
            mean_gap: span / bursts as f64,
            seed: 0,
            cut_at: None,
        })
    }

    /// Fits it to what was done, if the run was stopped. `stops` are those of the totals.
    pub(crate) fn fit(&mut self, network: &Network, stops: &[Option<u64>], counted: u64) {
        if stops.len() == self.method.replications as usize && stops.iter().all(Option::is_none) {
            return;
        }
        let cut_at = Vec::from_iter(stops.iter().map(|stop| stop.unwrap_or(u64::MAX)));
        self.span = match (network.recorded(), self.duration) {
            (Some(recorded), _) => {
                let first = recorded[self.warm_up_bursts as usize].at.0;
                (self.origin + cut_at[0]).saturating_sub(first).max(1) as f64
            }
            (None, Some(whole)) => cut_at.iter().map(|&ticks| ticks.min(whole) as f64).sum(),
            (None, None) => self.span * counted as f64 / self.bursts as f64,
        };
        self.cut_at = Some(cut_at);
    }

    /// The bursts of all replications, with those before and after the counted ones.
    pub(crate) fn all_bursts(&self) -> u64 {
        let uncounted = self.warm_up_bursts + self.cool_down_bursts;
        self.bursts + uncounted * u64::from(self.method.replications)
    }

    pub(crate) fn is_timed(&self) -> bool {
        self.duration.is_some()
    }

    pub(crate) fn quota(&self, replication: u32) -> Quota {
        let (index, count) = (u64::from(replication), u64::from(self.method.replications));
        Quota {
            seed: mix(self.seed, index),
            warm_up: self.warm_up_bursts,
            counted: self.bursts / count + u64::from(index < self.bursts % count),
            batches: self.method.batches as u8,
            origin: self.origin,
            duration: self.duration,
        }
    }
}

/// Whether bursts differ from the traffic that arrives, so that a run is measured in time.
fn makes_bursts(scenario: &Scenario) -> bool {
    scenario.assembly.is_some() || scenario.resend
}

/// Whether one replication's batches cannot be taken as independent and alike.
fn has_long_memory(scenario: &Scenario) -> bool {
    let changes = scenario.load_steps.is_some() || scenario.fan_out.is_some();
    changes || makes_bursts(scenario) || scenario.learns() || scenario.adapt.is_some()
}

/// The ticks for which a port's state depends on its past.
fn memory(network: &Network, mean: f64, lead: u64, notes: &mut Vec<String>) -> f64 {
    let scenario = network.scenario();
    let offset = network.flows().iter().map(|flow| flow.offset.0).max().unwrap_or(0);
    // A wait for the edge switch's answer is part of the offset, as it is when no rows are run.
    let offset = offset.max(lead.min(scenario.t_setup.0 + 2 * scenario.access_delay.0));
    let waits = WAITS * lead.saturating_sub(offset) as f64;
    let offset = offset as f64;
    let tail = match scenario.lengths {
        Lengths::Exponential | Lengths::Constant => 0.0,
        Lengths::Hyperexponential => MEMORY / 2.0 * scenario.stage_means()[1],
        Lengths::Pareto => {
            let shape = scenario.pareto_shape;
            if shape <= 2.0 {
                notes.push("Pareto lengths of this shape have no variance: the run never quite warms up, and the intervals are too narrow".into());
            }
            // Bursts longer than this make up a thousandth of the load.
            (scenario.pareto_scale() * (1000.0 / shape).powf(1.0 / (shape - 1.0)))
                .min(LONGEST_TAIL * mean)
        }
    };
    tail.max(MEMORY * (mean + offset + scenario.extra_offset_of(0).0 as f64 + cycle(network)))
        + waits
}
