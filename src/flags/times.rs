//! The times of a proof.

use super::assignments::table_of_assignments;
use burstcheck_models::Bounds;
use burstcheck_prover::{Length, Quantity, Times};
use burstcheck_spec::rules::Rule;
use serde::de::Error;
use serde::{Deserialize, Deserializer};

/// A time is a duration such as 12.5us, or a number of ticks. The two cannot be mixed.
#[derive(clap::Args, Clone, Debug, Default, Deserialize)]
#[command(next_help_heading = "Scheme and timing")]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TimeFlags {
    /// jit, e-jit, jit+, e-jit+, horizon or jet; or an unsafe wording: jit+either, e-jit+end or
    /// e-jit+no-oxc [default: the protocol's]
    #[arg(long)]
    scheme: Option<Rule>,
    /// Try every admissible wavelength, not only the first
    #[arg(long)]
    any_pick: bool,
    /// The kinds of burst: announced (of any length), unannounced, or a length [default: announced,unannounced]
    #[arg(long, value_delimiter = ',')]
    lengths: Vec<Length>,
    /// Time to process a setup, such as 12.5us; a list gives one for each switch [default: 1 tick]
    #[arg(long, value_name = "TIME", value_delimiter = ',')]
    #[serde(deserialize_with = "one_or_list")]
    t_setup: Vec<Quantity>,
    /// Time to configure a cross-connect; a list gives one for each switch [default: 1 tick]
    #[arg(long, value_name = "TIME", value_delimiter = ',')]
    #[serde(deserialize_with = "one_or_list")]
    t_oxc: Vec<Quantity>,
    /// Propagation delay; a list gives one for each link, from the source on [default: 1 tick]
    #[arg(long, value_name = "TIME", value_delimiter = ',')]
    #[serde(deserialize_with = "one_or_list")]
    t_link: Vec<Quantity>,
    /// The most that a message may lag behind t-link [default: 0]
    #[arg(long, value_name = "TIME")]
    jitter: Option<Quantity>,
    /// Set a parameter of the protocol (repeatable)
    #[arg(long, value_name = "NAME=TIME", value_parser = assignment)]
    #[serde(deserialize_with = "table_of_assignments")]
    set: Vec<(String, Quantity)>,
    /// Let these have any value: offset, t_setup, t_oxc, t_link, jitter, a parameter, or one
    /// switch's or link's delay, such as t_link2
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    free: Vec<String>,
    /// Inequalities that the free names satisfy, such as "KA_Hold <= 2*KA_Time, t_link <= 5ms"
    #[arg(long = "where", value_name = "INEQUALITIES", allow_hyphen_values = true)]
    #[serde(rename = "where", deserialize_with = "one_or_list")]
    constraints: Vec<String>,
}

impl TimeFlags {
    /// The smallest instance, with the scheme and the picks.
    pub(crate) fn base(&self) -> Bounds {
        let mut bounds = Bounds::default();
        bounds.scheme = self.scheme;
        bounds.any_pick = self.any_pick;
        bounds
    }

    pub(crate) fn times(&self, offset: Option<Quantity>) -> Times {
        let mut times = Times::default();
        times.t_setup = self.t_setup.clone();
        times.t_oxc = self.t_oxc.clone();
        times.t_link = self.t_link.clone();
        times.jitter = self.jitter;
        times.offset = offset;
        times.set = self.set.iter().cloned().collect();
        times.lengths = self.lengths.clone();
        times.free = self.free.iter().map(|name| name.trim().to_owned()).collect();
        times.constraints = self.constraints.clone();
        times
    }
}

fn assignment(text: &str) -> Result<(String, Quantity), String> {
    let (name, value) =
        text.split_once('=').ok_or("expected a name and a time, such as KA_Time=20ms")?;
    Ok((name.trim().to_owned(), value.parse()?))
}

fn one_or_list<'de, D, T>(from: D) -> Result<Vec<T>, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de>,
{
    let items = match toml::Value::deserialize(from)? {
        toml::Value::Array(items) => items,
        one => vec![one],
    };
    let read = |item| {
        T::deserialize(item).map_err(|error: toml::de::Error| Error::custom(error.message()))
    };
    items.into_iter().map(read).collect()
}
