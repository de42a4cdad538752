//! The largest runs accepted.

use crate::Error;
use burstcheck_network::{Conversion, Network, Release};

const MOST_IN_FLIGHT: f64 = 5e7;
const MOST_WAVELENGTHS: u64 = 1 << 24;
pub(super) const LAST_TICK: f64 = 4e18;
const MOST_PERIODS: u64 = 10_000;
const MOST_PERIOD_COUNTS: usize = 1 << 24;

pub(super) fn check_size(network: &Network) -> Result<(), Error> {
    let bank =
        |node| if let Conversion::Bank(count) = network.converters(node) { count } else { 0 };
    let banks = (0..network.topology().nodes().len()).map(bank);
    let fibres = (0..network.fibres().len()).map(|fibre| network.wavelengths(fibre));
    let wavelengths: u64 = fibres.chain(banks).map(u64::from).sum();
    refuse_if(wavelengths > MOST_WAVELENGTHS, || {
        format!(
            "{wavelengths} wavelengths and converters in all is over the limit of {MOST_WAVELENGTHS}"
        )
    })
}

/// Refuses traffic that the clock or the memory cannot hold.
pub(super) fn check_pace(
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
pub(super) fn periods(network: &Network, duration: u64) -> Result<usize, Error> {
    let scenario = network.scenario();
    let periods = scenario.interval.map_or(0, |interval| duration.div_ceil(interval.0));
    let promised = scenario.guaranteed_classes() > 0;
    let counts = if promised { network.flows().len() * scenario.classes.len() } else { 1 };
    let most = MOST_PERIODS.min((MOST_PERIOD_COUNTS / counts) as u64);
    refuse_if(periods > most, || {
        format!("interval: it makes {periods} periods, over the limit of {most}")
    })?;
    Ok(periods as usize)
}

pub(super) fn refuse_if(refused: bool, reason: impl FnOnce() -> String) -> Result<(), Error> {
    if refused { Err(Error::Settings(reason())) } else { Ok(()) }
}
