//! What to study: a network, its traffic, its switches, and how long to run.

mod file;
mod keys;
mod lists;
pub(crate) mod qos;
mod values;

pub use keys::Key;
pub use lists::{Class, LoadStep};
pub use values::format_duration;
pub(crate) use values::{ticks, ticks_per};

use crate::ReadOptions;
use crate::error::{Error, Result};
use crate::read::Decimal;
use burstcheck_spec::policies::{Assembly, Assign, Metric};
use burstcheck_spec::qos::BestEffort;
use burstcheck_spec::rules::{Pick, Scheme, Timing};
use burstcheck_spec::{Ticks, UnknownName, named_enum};
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// The settings of one study. Each field is the [`Key`] of the same name, which describes it.
///
/// ```
/// use burstcheck_network::*;
///
/// let mut scenario = Scenario::from_toml("lengths = 'pareto'\nrouting = 'hops'\nscheme = 'jet'")?;
/// assert_eq!((scenario.lengths, scenario.routing), (Lengths::Pareto, Routing::Hops));
/// assert_eq!(scenario.resolved_protocol(), Signalling::JumpStart);
///
/// // A key is set from text, as by a flag, or as a field.
/// scenario.set("converters", "4")?;
/// assert_eq!(scenario.converters, Conversion::Bank(4));
/// scenario.topology = "line:5".into();
/// scenario.demands = Demands::Cross;
/// scenario.offset = Offset::Constant;
/// scenario.release = Release::Explicit;
/// let network = Network::new(&scenario)?;
/// assert!(network.flows().iter().all(|flow| flow.offset == network.flows()[0].offset));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Scenario {
    pub topology: String,
    pub link_km: Option<f64>,
    pub routing: Routing,
    pub hops: Option<RangeInclusive<u32>>,
    pub encoding: Option<String>,
    pub decimal: Decimal,
    pub load: f64,
    pub demands: Demands,
    pub mean_burst: Ticks,
    pub lengths: Lengths,
    pub short_share: f64,
    pub long_ratio: f64,
    pub pareto_shape: f64,
    pub offset: Offset,
    pub recorded: Option<PathBuf>,
    pub scheme: Scheme,
    pub pick: Option<Pick>,
    pub wavelengths: u32,
    pub converters: Conversion,
    pub t_setup: Ticks,
    pub t_oxc: Ticks,
    pub classes: Vec<Class>,
    pub load_steps: Option<Vec<LoadStep>>,
    pub fan_out: Option<u32>,
    pub redraw_every: Option<Ticks>,
    pub redraw_share: f64,
    pub qos: Option<qos::Qos>,
    pub qos_best_effort: BestEffort,
    pub qos_stop: qos::Stop,
    pub qos_guard: f64,
    pub qos_margin: Option<f64>,
    pub qos_memory: Option<u64>,
    pub extra_offset: Option<Ticks>,
    pub grouping: qos::Grouping,
    pub levels: u32,
    pub fpg_hops: Option<Vec<u32>>,
    pub adapt: Option<qos::Adapt>,
    pub adapt_cycle: Option<Ticks>,
    pub plu_safety: f64,
    pub pld_safety: f64,
    pub converting_nodes: Option<Vec<String>>,
    pub assign: Option<Assign>,
    pub te_groups: Option<u32>,
    pub pwa_increase: f64,
    pub pwa_decrease: f64,
    pub lwa_success: f64,
    pub lwa_fault: f64,
    pub ageing_period: Option<Ticks>,
    pub ageing_ratio: f64,
    pub resend: bool,
    pub preempt: Option<Vec<Metric>>,
    pub preempt_margin: f64,
    pub preempt_passing: bool,
    pub assembly: Option<Assembly>,
    pub assembly_period: Ticks,
    pub shortest_burst: Ticks,
    pub longest_burst: Option<Ticks>,
    pub dba: bool,
    pub dba_period: Ticks,
    pub dba_timeout: Ticks,
    pub dba_favoured: f64,
    pub deflection: u32,
    pub deflection_threshold: Option<u32>,
    pub protocol: Option<Signalling>,
    pub release: Release,
    pub rejects: bool,
    pub access_delay: Ticks,
    pub bursts: u64,
    pub duration: Option<Ticks>,
    pub interval: Option<Ticks>,
    pub seed: u64,
    pub threads: Option<u32>,
    pub replications: u32,
    pub batches: u32,
    pub warm_up: Option<Ticks>,
    pub confidence: f64,
    pub precision: Option<f64>,
    pub max_bursts: u64,
    pub gain_over: Option<String>,
}

impl Default for Scenario {
    /// One port with the times of Teng's third scenario.
    fn default() -> Self {
        Scenario {
            topology: "port".into(),
            link_km: None,
            routing: Routing::Km,
            hops: None,
            encoding: None,
            decimal: Decimal::Auto,
            load: 32.0,
            demands: Demands::Uniform,
            mean_burst: Ticks(100_000_000),
            lengths: Lengths::Exponential,
            short_share: 0.8,
            long_ratio: 100.0,
            pareto_shape: 2.5,
            offset: Offset::Least,
            recorded: None,
            scheme: Scheme::EJitPlus,
            pick: None,
            wavelengths: 64,
            converters: Conversion::Full,
            t_setup: Ticks(1_000_000),
            t_oxc: Ticks(20_000_000),
            classes: vec![Class::ONLY],
            load_steps: None,
            fan_out: None,
            redraw_every: None,
            redraw_share: 1.0,
            qos: None,
            qos_best_effort: BestEffort::Preempts,
            qos_stop: qos::Stop::Gradual,
            qos_guard: 0.2,
            qos_margin: None,
            qos_memory: None,
            extra_offset: None,
            grouping: qos::Grouping::Bundle,
            levels: 5,
            fpg_hops: None,
            adapt: None,
            adapt_cycle: None,
            plu_safety: 0.9,
            pld_safety: 0.7,
            converting_nodes: None,
            assign: None,
            te_groups: None,
            pwa_increase: 0.3,
            pwa_decrease: 1.0,
            lwa_success: 1.0,
            lwa_fault: 4.0,
            ageing_period: Some(Ticks(20_000_000_000)),
            ageing_ratio: 0.9,
            resend: false,
            preempt: None,
            preempt_margin: 1.25,
            preempt_passing: false,
            assembly: None,
            assembly_period: Ticks(6_000_000_000),
            shortest_burst: Ticks(0),
            longest_burst: None,
            dba: false,
            dba_period: Ticks(1_200_000_000),
            dba_timeout: Ticks(50_000_000_000),
            dba_favoured: 10.0,
            deflection: 0,
            deflection_threshold: None,
            protocol: None,
            release: Release::Estimated,
            rejects: true,
            access_delay: Ticks(0),
            bursts: 4_000_000,
            duration: None,
            interval: None,
            seed: 1,
            threads: None,
            replications: 4,
            batches: 8,
            warm_up: None,
            confidence: 0.95,
            precision: None,
            max_bursts: 1_000_000_000,
            gain_over: None,
        }
    }
}

named_enum! {
    /// What routes minimise.
    #[non_exhaustive]
    pub enum Routing: "routing" {
        /// Length, and then the number of links.
        Km = "km",
        /// The number of links, and then length.
        Hops = "hops",
    }
}

named_enum! {
    /// The distribution of burst lengths.
    pub enum Lengths: "distribution" {
        /// Exponential.
        Exponential = "exponential",
        /// Exponential with a short mean or a long one (Teng 3.2).
        Hyperexponential = "hyperexponential",
        /// Always the mean.
        Constant = "constant",
        /// Pareto of the first kind.
        Pareto = "pareto",
    }
}

named_enum! {
    /// The signalling protocol, with all its amendments.
    #[non_exhaustive]
    pub enum Signalling: "protocol" {
        /// The source chooses the offset, and sends without waiting for an answer.
        EJitPlus = "e-jit+",
        /// The source waits for a setup ack from its edge switch.
        JumpStart = "jumpstart",
    }
}

named_enum! {
    /// How a switch learns that a burst is over.
    #[non_exhaustive]
    pub enum Release: "release" {
        /// The setup announces the length.
        Estimated = "estimated",
        /// The length is unannounced, and a release message follows the last bit.
        Explicit = "explicit",
    }
}

/// How the load is shared among pairs of nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Demands {
    /// Equally among all ordered pairs that have a route.
    Uniform,
    /// Teng's through and cross traffic on a line (2.3.2).
    Cross,
    /// As the topology's own file says.
    Topology,
    /// As this file says.
    File(PathBuf),
    /// Equally among all ordered pairs that a link joins.
    Neighbours,
}

/// The offset that a burst starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Offset {
    /// The least that its route needs, or the longest that it can be deflected onto.
    Least,
    /// The least that the longest route needs.
    Constant,
    /// This, which may be too little.
    Fixed(Ticks),
    /// The least that its primary route needs, which may be too little once it is deflected.
    Primary,
}

/// The wavelength converters of each switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conversion {
    /// As many as are needed.
    Full,
    /// A bank of this many, shared by its ports. 0 is no conversion.
    Bank(u32),
}

impl Scenario {
    /// Sets a key from its text, as a flag would. `_` in a name is the same as `-`.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let key = Key::named(key)?;
        (key.set)(self, value.trim()).map_err(|cause| Error::new(format!("{}: {cause}", key.name)))
    }

    /// The pick, given or the scheme's own. Under an assignment policy only conversions use it,
    /// and they are random unless it is given.
    pub fn resolved_pick(&self) -> Pick {
        self.pick.or(self.assign.and(Some(Pick::Random))).unwrap_or(self.scheme.default_pick())
    }

    /// The protocol, given or the one that goes with the scheme.
    pub fn resolved_protocol(&self) -> Signalling {
        self.protocol.unwrap_or(match self.scheme {
            Scheme::EJit | Scheme::EJitPlus => Signalling::EJitPlus,
            _ => Signalling::JumpStart,
        })
    }

    /// The two delays of every switch.
    pub fn timing(&self) -> Timing {
        Timing::new(self.t_setup, self.t_oxc)
    }

    /// How to read the scenario's files.
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions { encoding: self.encoding.clone(), decimal: self.decimal }
    }

    /// The means, in ticks, of the short and the long stage of hyperexponential lengths.
    pub fn stage_means(&self) -> [f64; 2] {
        let spread = self.short_share + (1.0 - self.short_share) * self.long_ratio;
        let short = self.mean_burst.0 as f64 / spread;
        [short, short * self.long_ratio]
    }

    /// The least Pareto length, in ticks.
    pub fn pareto_scale(&self) -> f64 {
        self.mean_burst.0 as f64 * (self.pareto_shape - 1.0) / self.pareto_shape
    }

    /// Holds fields that were assigned directly to the limits of their keys.
    pub(crate) fn check(&self) -> Result<()> {
        let mut copy = self.clone();
        Key::ALL.iter().try_for_each(|key| copy.set(key.name, &key.value(self)))
    }
}

impl Key {
    fn named(name: &str) -> Result<&'static Key> {
        let dashed = name.replace('_', "-");
        let names = Key::ALL.iter().map(|key| key.name);
        Key::ALL.iter().find(|key| key.name == dashed).ok_or_else(|| {
            let unknown = UnknownName::new("key", name, names);
            let (name, nearest) =
                (crate::error::quoted(name), unknown.nearest().unwrap_or_default());
            Error::new(format!("unknown key {name}; did you mean `{nearest}`?"))
        })
    }
}
