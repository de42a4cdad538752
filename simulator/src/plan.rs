//! How a run is laid out: its warm-up, replications and batches.

use crate::calendar::Shape;
use crate::managed::typical_length;
use crate::traffic::mix;
use crate::{Error, Method};
use burstcheck_engine::Ticks;
use burstcheck_network::{Conversion, Lengths, Network, RecordedBurst, Release, Scenario};

/// Holding times after which a port has forgotten how it started.
const MEMORY: f64 = 20.0;
/// The longest automatic warm-up for Pareto lengths, in mean lengths.
const LONGEST_TAIL: f64 = 5000.0;
const MOST_IN_FLIGHT: f64 = 5e7;
const MOST_WAVELENGTHS: u64 = 1 << 24;
/// The fewest events worth a list of their own, and the most that stay in the nearest cache.
const THIN_LIST: f64 = 8.0;
const FULL_LIST: f64 = 400.0;
const LAST_TICK: f64 = 4e18;
/// The bursts of each flow, for each wavelength, that an automatic warm-up gives a learning policy.
const LESSONS: f64 = 10.0;
const MOST_PERIODS: u64 = 10_000;
const MOST_PERIOD_COUNTS: usize = 1 << 24;

pub(crate) struct Plan {
    pub(crate) method: Method,
    pub(crate) bursts: u64,
    pub(crate) warm_up_bursts: u64,
    /// The simulated ticks over which bursts are counted, in all replications.
    pub(crate) span: f64,
    pub(crate) notes: Vec<String>,
    /// The periods of the results over time.
    pub(crate) periods: usize,
    /// The instant from which bursts count, and for how long if that is what decides.
    origin: u64,
    duration: Option<u64>,
    /// Between bursts, at the highest load.
    mean_gap: f64,
    seed: u64,
}

/// One replication's part of a plan.
#[derive(Clone, Copy)]
pub(crate) struct Quota {
    pub(crate) seed: u64,
    pub(crate) warm_up: u64,
    pub(crate) counted: u64,
    pub(crate) batches: u8,
    /// When the warm-up ends at the ingress switches.
    pub(crate) origin: u64,
    /// If given, the bursts of this many ticks count, and `warm_up` and `counted` are estimates.
    pub(crate) duration: Option<u64>,
}

impl Quota {
    /// The batch of a burst that starts at this instant, in a run of fixed duration.
    pub(crate) fn batch_at(&self, at: u64) -> u8 {
        match at.checked_sub(self.origin).zip(self.duration) {
            Some((since, duration)) if since < duration => {
                1 + (u128::from(since) * u128::from(self.batches) / u128::from(duration)) as u8
            }
            _ => 0,
        }
    }

    /// Whether every burst that counts has started.
    pub(crate) fn is_spent(&self, made: u64, now: u64) -> bool {
        self.duration
            .map_or(made >= self.warm_up + self.counted, |ticks| now >= self.origin + ticks)
    }

    /// The batch that follows one, and the number of the first burst beyond it. 0 is no batch.
    pub(crate) fn batch_after(&self, batch: u8) -> (u8, u64) {
        if batch == self.batches {
            return (0, u64::MAX);
        }
        (batch + 1, self.warm_up + self.counted * u64::from(batch + 1) / u64::from(self.batches))
    }
}

impl Plan {
    /// Each `round` has random numbers of its own.
    pub(crate) fn new(network: &Network, bursts: u64, round: u64) -> Result<Plan, Error> {
        let scenario = network.scenario();
        let bank = if let Conversion::Bank(count) = scenario.converters { count } else { 0 };
        let wavelengths = network.fibres().len() as u64 * u64::from(scenario.wavelengths)
            + network.topology().nodes().len() as u64 * u64::from(bank);
        refuse_if(wavelengths > MOST_WAVELENGTHS, || {
            format!(
                "{wavelengths} wavelengths and converters in all is over the limit of {MOST_WAVELENGTHS}"
            )
        })?;
        let mut plan = match network.recorded() {
            Some(recorded) => Plan::replay(network, recorded)?,
            None => Plan::poisson(network, bursts)?,
        };
        let ahead =
            network.flows().iter().map(|flow| flow.offset.0.saturating_sub(scenario.t_oxc.0)).max();
        if scenario.preempt.is_some()
            && !scenario.preempt_passing
            && ahead < Some(typical_length(network) as u64)
        {
            plan.notes.push("offsets are shorter than bursts, so most rivals are already passing and cannot be pre-empted; see --preempt-passing and --offset".into());
        }
        plan.seed = mix(scenario.seed, round);
        if plan.method.replications * plan.method.batches == 1 {
            plan.notes
                .push("one batch gives no interval; raise bursts, batches or replications".into());
        }
        Ok(plan)
    }

    fn poisson(network: &Network, bursts: u64) -> Result<Plan, Error> {
        let scenario = network.scenario();
        let length = typical_length(network);
        let steps = || scenario.load_steps.iter().flatten().map(|step| step.load);
        let (mean_gap, peak) = (length / scenario.load, steps().fold(scenario.load, f64::max));
        let mut notes = Vec::new();
        let memory = memory(network, length, &mut notes);
        let most_switches = network.flows().iter().map(|flow| flow.links + 1).max().unwrap_or(0);
        let crossing =
            network.longest_delay().0 as f64 + f64::from(most_switches) * scenario.t_setup.0 as f64;
        let lessons = LESSONS * f64::from(scenario.wavelengths) * network.flows().len() as f64;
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
            warm_up_bursts: (warm_up / mean_gap).ceil() as u64,
            span: if timed { counted * replications as f64 } else { bursts as f64 * mean_gap },
            notes,
            periods: periods(network, duration.unwrap_or(0))?,
            origin: warm_up as u64 + scenario.access_delay.0,
            duration,
            mean_gap: length / peak,
            seed: 0,
        })
    }

    fn replay(network: &Network, recorded: &[RecordedBurst]) -> Result<Plan, Error> {
        let scenario = network.scenario();
        refuse_if(scenario.precision.is_some(), || {
            "precision: a recording cannot be made longer".into()
        })?;
        let warm_up = scenario.warm_up.unwrap_or_default();
        let counted = &recorded[recorded.partition_point(|burst| burst.at < warm_up)..];
        refuse_if(counted.is_empty(), || "warm-up: it outlasts the recording".into())?;
        let end = counted
            .iter()
            .map(|burst| burst.at.0 + burst.offset.0 + burst.length.0)
            .max()
            .unwrap_or(0);
        let (bursts, span) = (counted.len() as u64, (end - counted[0].at.0) as f64);
        let most = if makes_bursts(scenario) { 1 } else { scenario.batches };
        let last_start = counted[counted.len() - 1].at.0
            + scenario.assembly.map_or(0, |_| scenario.assembly_period.0);
        Ok(Plan {
            method: Method { replications: 1, batches: u64::from(most).min(bursts) as u32, warm_up },
            periods: periods(network, last_start + 1 - warm_up.0)?,
            origin: warm_up.0 + scenario.access_delay.0,
            duration: makes_bursts(scenario).then_some(LAST_TICK as u64),
            bursts,
            warm_up_bursts: recorded.len() as u64 - bursts,
            span,
            notes: vec!["the counts are exact for this recording; the intervals take it as a sample of steady traffic".into()],
            mean_gap: span / bursts as f64,
            seed: 0,
        })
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

    /// A lane for each fibre if ports are independent for long enough to fill lanes. Otherwise one
    /// lane, with windows shorter than most links but of a few bursts at least.
    pub(crate) fn calendar(&self, network: &Network) -> Shape {
        let scenario = network.scenario();
        let mut hops: Vec<u64> =
            network.fibres().iter().map(|fibre| fibre.delay.0 + scenario.t_setup.0).collect();
        hops.sort_unstable();
        let release = match scenario.release {
            Release::Explicit => 4 * scenario.mean_burst.0 + scenario.t_oxc.0,
            _ => 0,
        };
        let reach = hops[hops.len() - 1].max(release);
        let shape = |width: f64, lanes| Shape {
            shift: (width.clamp(1.0, 1e17) as u64).ilog2(),
            lanes,
            reach,
        };
        if network.is_port() {
            return shape(FULL_LIST * self.mean_gap, hops.len());
        }
        let links: f64 =
            network.flows().iter().map(|flow| flow.share * f64::from(flow.links)).sum();
        let gap_at_a_port = self.mean_gap * hops.len() as f64 / links;
        let shares_converters = matches!(scenario.converters, Conversion::Bank(1..));
        if !shares_converters && hops[0] as f64 >= (THIN_LIST * gap_at_a_port).max(1.0) {
            return shape((hops[0] as f64).min(FULL_LIST * gap_at_a_port), hops.len());
        }
        let gap = self.mean_gap / links;
        shape((hops[hops.len() / 8] as f64).clamp(THIN_LIST * gap, FULL_LIST * gap), 1)
    }

    /// One lane, which also reaches as far as feedback and timers do.
    pub(crate) fn single_calendar(&self, network: &Network) -> Shape {
        let scenario = network.scenario();
        let Shape { shift, reach, .. } = self.calendar(network);
        let widest = ((FULL_LIST * self.mean_gap).clamp(1.0, 1e17) as u64).ilog2();
        let period = scenario.assembly.map_or(0, |_| scenario.assembly_period.0);
        let reach = (2 * reach).saturating_add((4.0 * typical_length(network)) as u64).max(period);
        Shape { shift: shift.min(widest), lanes: 1, reach }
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

/// Refuses traffic that the clock or the memory cannot hold.
fn check_pace(
    network: &Network,
    length: f64,
    load: f64,
    crossing: f64,
    lasts: f64,
) -> Result<(), Error> {
    let scenario = network.scenario();
    let held = if scenario.release == Release::Explicit { load } else { 0.0 };
    let in_flight = crossing * load / length + held;
    refuse_if(length.min(scenario.mean_burst.0 as f64) / load < 10.0, || {
        "bursts would arrive less than 10ps apart, and the clock counts picoseconds; lower load or raise mean-burst".into()
    })?;
    refuse_if(in_flight > MOST_IN_FLIGHT, || {
        format!(
            "about {in_flight:.1e} bursts would start while one crosses the network, over the limit of {MOST_IN_FLIGHT:.0e}; lower load or raise mean-burst"
        )
    })?;
    refuse_if(lasts > LAST_TICK, || {
        "a replication would last over 46 days, more than the clock holds; lower bursts or raise replications".into()
    })
}

/// The periods into which `interval` cuts a run.
fn periods(network: &Network, duration: u64) -> Result<usize, Error> {
    let scenario = network.scenario();
    let periods = scenario.interval.map_or(0, |interval| duration.div_ceil(interval.0));
    let promised = scenario.classes.iter().any(|class| class.threshold.is_some());
    let counts = if promised { network.flows().len() * scenario.classes.len() } else { 1 };
    let most = MOST_PERIODS.min((MOST_PERIOD_COUNTS / counts) as u64);
    refuse_if(periods > most, || {
        format!("interval: it makes {periods} periods, over the limit of {most}")
    })?;
    Ok(periods as usize)
}

/// The ticks for which a port's state depends on its past.
fn memory(network: &Network, mean: f64, notes: &mut Vec<String>) -> f64 {
    let scenario = network.scenario();
    let period = scenario.assembly.map_or(0, |_| scenario.assembly_period.0) as f64;
    let offset = network.flows().iter().map(|flow| flow.offset.0).max().unwrap_or(0) as f64;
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
    tail.max(MEMORY * (mean + offset + scenario.extra_offset_of(0).0 as f64 + period))
}

fn refuse_if(refused: bool, reason: impl FnOnce() -> String) -> Result<(), Error> {
    if refused { Err(Error::Settings(reason())) } else { Ok(()) }
}
