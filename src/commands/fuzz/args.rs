//! The flags of `burstcheck fuzz`.

use burstcheck_conformance::fuzz::PickRule;
use burstcheck_spec::qos::{Guaranteed, QosScheme};
use burstcheck_spec::rules::Scheme;
use burstcheck_spec::{Role, UnknownName};
use clap::value_parser;
use std::{ffi::OsString, path::PathBuf, time::Duration};

const SCHEDULER_FLAGS: [&str; 7] =
    ["scheme", "pick", "unannounced", "extremes", "max_wavelengths", "exhaustive", "qos"];

/// Test our engine, or any program, against the specification
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  burstcheck fuzz --operations 10000
  burstcheck examples
  burstcheck fuzz --node core --protocol e-jit+ --seconds 1 -- python3 adapters/node.py
  burstcheck fuzz --qos erps --scheme jet --pick any --seconds 1 -- python3 adapters/qos.py
  burstcheck fuzz --scheme jet --seconds 1 -- python3 adapters/scheduler.py")]
pub(crate) struct Args {
    /// jit, e-jit, jit+, e-jit+, horizon or jet; may be repeated [default: all]
    #[arg(long, value_delimiter = ',')]
    pub(super) scheme: Vec<Scheme>,
    /// first-fit, lauc, random, min-ev, best-fit, next-fit or any [default: the scheme's own; for our engine, all]
    #[arg(long, value_delimiter = ',')]
    pub(super) pick: Vec<PickRule>,
    /// Test a port with classes: rps, rps-swg, rps-dwg, rps-eswg, rps-edwg, erps, eds or eds-dwg; may be repeated
    #[arg(long, value_name = "SCHEME", value_delimiter = ',', conflicts_with = "exhaustive")]
    pub(super) qos: Vec<QosScheme>,
    /// Under rps and erps, when a guaranteed burst pre-empts best effort: always or ratio [default: always; for our engine, both]
    #[arg(long, value_name = "RULE", value_delimiter = ',', requires = "qos")]
    pub(super) qos_guaranteed: Vec<Guaranteed>,
    /// Also send setups that announce no length
    #[arg(long)]
    pub(super) unannounced: bool,
    /// Also send lengths of zero, repeated labels, and numbers from 2^53 to nearly 2^64
    #[arg(long)]
    pub(super) extremes: bool,
    /// Keep ports to at most N wavelengths [default: 1100]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub(super) max_wavelengths: Option<u32>,
    /// Send every sequence of DEPTH small requests instead of random ones
    #[arg(long, value_name = "DEPTH", value_parser = value_parser!(u8).range(1..=8))]
    pub(super) exhaustive: Option<u8>,
    /// Test a signalling node instead of a scheduler: source, edge, core, destination or all
    #[arg(long, value_name = "ROLE", value_parser = roles, conflicts_with_all = SCHEDULER_FLAGS)]
    pub(super) node: Option<Roles>,
    /// The node's protocol: a built-in one or a file [default: e-jit+ and jumpstart]
    #[arg(long, value_name = "NAME|FILE", conflicts_with_all = SCHEDULER_FLAGS)]
    pub(super) protocol: Option<String>,
    /// Lead the node through every transition of the standard suite's state graphs instead
    #[arg(long, conflicts_with_all = SCHEDULER_FLAGS, conflicts_with_all = ["replay", "seconds"])]
    pub(super) graph: bool,
    /// Decides the operations, and the generator's own mix
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u64,
    /// Stop after this long [default: 5, if nothing else ends the run]
    #[arg(long, value_name = "N", value_parser = seconds)]
    pub(super) seconds: Option<Duration>,
    /// Stop after this many operations
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub(super) operations: Option<u64>,
    /// How long the program may take over one reply
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    pub(super) timeout: Duration,
    /// Send the operations of a saved divergence, and nothing else
    #[arg(long, value_name = "FILE", conflicts_with_all = ["exhaustive", "operations"])]
    pub(super) replay: Option<PathBuf>,
    /// Where to save a divergence [default: in burstcheck-traces/]
    #[arg(long, value_name = "FILE")]
    pub(super) save: Option<PathBuf>,
    /// Write a JUnit report
    #[arg(long, value_name = "FILE")]
    pub(super) junit: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    pub(super) json: bool,
    /// The program to test, and its arguments [default: our engine]
    #[arg(last = true)]
    pub(super) command: Vec<OsString>,
}

impl Args {
    pub(super) fn asks_for_scheduler(&self) -> bool {
        let lists = !self.scheme.is_empty() || !self.pick.is_empty();
        lists || self.exhaustive.is_some() || self.max_wavelengths.is_some()
    }
}

#[derive(Clone)]
pub(super) struct Roles(pub(super) Vec<Role>);

fn roles(text: &str) -> Result<Roles, UnknownName> {
    let unknown =
        |_| UnknownName::new("role", text, Role::ALL.iter().map(|role| role.name()).chain(["all"]));
    Ok(Roles(if text == "all" { Role::ALL.to_vec() } else { vec![text.parse().map_err(unknown)?] }))
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("give a number of seconds above 0")
}
