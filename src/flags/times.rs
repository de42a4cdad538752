//! The times of a proof.

use burstcheck_models::Bounds;
use burstcheck_prover::{Length, Quantity, Times};
use burstcheck_spec::rules::Rule;

/// A time is a duration such as 12.5us, or a number of ticks. The two cannot be mixed.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Scheme and timing")]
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
    t_setup: Vec<Quantity>,
    /// Time to configure a cross-connect; a list gives one for each switch [default: 1 tick]
    #[arg(long, value_name = "TIME", value_delimiter = ',')]
    t_oxc: Vec<Quantity>,
    /// Propagation delay; a list gives one for each link, from the source on [default: 1 tick]
    #[arg(long, value_name = "TIME", value_delimiter = ',')]
    t_link: Vec<Quantity>,
    /// The most that a message may lag behind t-link [default: 0]
    #[arg(long, value_name = "TIME")]
    jitter: Option<Quantity>,
    /// Set a parameter of the protocol (repeatable)
    #[arg(long, value_name = "NAME=TIME", value_parser = assignment)]
    set: Vec<(String, Quantity)>,
    /// Let these have any value: offset, t_setup, t_oxc, t_link, jitter, a parameter, or one
    /// switch's or link's delay, such as t_link2
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    free: Vec<String>,
    /// Inequalities that the free names satisfy, such as "KA_Hold <= 2*KA_Time, t_link <= 5ms"
    #[arg(long = "where", value_name = "INEQUALITIES", allow_hyphen_values = true)]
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
