//! What to study: a network, its traffic, its switches, and how long to run.

mod choices;
mod file;
mod keys;
mod lists;
mod protocol;
pub(crate) mod qos;
mod sizes;
mod values;

pub use choices::{
    Adapt, Conversion, Demands, Grouping, Lengths, Offset, Qos, Release, RouteTies, Routing,
    Signalling, Stop,
};
pub use file::scalar_text;
pub use keys::{Key, Scenario};
pub use lists::{Class, LoadStep};
pub use protocol::Parameter;
pub(crate) use sizes::{bytes, bytes_per, sending_time};
pub use sizes::{parse_size, with_prefix};
pub use values::format_duration;
pub(crate) use values::{ticks, ticks_per};

use crate::error::{Error, Result};
use crate::{Format, ReadOptions, builtin};
use burstcheck_spec::rules::{Pick, Timing};

impl Scenario {
    /// Sets a key from its text, as a flag would. `_` in a name is the same as `-`.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let key = Key::named(key)?;
        self.set_or_size(key.name, value.trim(), key.set)
            .map_err(|cause| Error::new(format!("{}: {cause}", key.name)))
    }

    /// The pick, given or the scheme's own. Under an assignment policy only conversions use it,
    /// and they are random unless it is given.
    pub fn resolved_pick(&self) -> Pick {
        self.pick.or(self.assign.and(Some(Pick::Random))).unwrap_or(self.scheme.default_pick())
    }

    /// The protocol, given or the one that goes with the scheme.
    pub fn resolved_protocol(&self) -> Signalling {
        self.protocol.unwrap_or(match self.scheme.facts().enhanced {
            true => Signalling::EJitPlus,
            false => Signalling::JumpStart,
        })
    }

    /// The two delays of every switch.
    pub fn timing(&self) -> Timing {
        Timing::new(self.t_setup, self.t_oxc)
    }

    /// How to read the scenario's files.
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions { encoding: self.encoding.clone(), decimal: self.decimal, format: self.format }
    }

    /// How to read its demands or recording. `format` is theirs if no topology is a file.
    pub(crate) fn traffic_options(&self) -> ReadOptions {
        let mut topologies = [&self.topology].into_iter().chain(&self.gain_over);
        let format = match self.demands_format {
            Format::Auto if topologies.all(|name| builtin::build(name).is_some()) => self.format,
            own => own,
        };
        ReadOptions { format, ..self.read_options() }
    }

    /// The scenario that `gain-over` compares this one with.
    #[doc(hidden)]
    pub fn reference(&self) -> Option<Scenario> {
        let mut other = self.clone();
        std::mem::swap(&mut other.topology, other.gain_over.as_mut()?);
        other.routes = None;
        Some(other)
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
