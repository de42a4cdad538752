//! Notes on results that are right for the settings, but seldom what their author meant.

use burstcheck_network::{Network, format_duration};
use burstcheck_simulator::{Cause, Report};
use burstcheck_spec::Ticks;

/// With fewer wavelengths than this on all fibres, one Erlang is a load worth studying.
const MANY_WAVELENGTHS: f64 = 16.0;

/// For a load that looks like a share of the capacity.
pub(super) fn light_load(network: &Network) -> Option<String> {
    let scenario = network.scenario();
    let fibres = if network.is_port() { 1 } else { network.fibres().len() };
    let capacity: f64 = (0..fibres).map(|fibre| f64::from(network.wavelengths(fibre))).sum();
    if scenario.load > 1.0 || capacity < MANY_WAVELENGTHS || network.recorded().is_some() {
        return None;
    }
    let links = network.flows().iter().map(|flow| flow.share * f64::from(flow.links));
    let full = capacity / links.sum::<f64>();
    Some(format!(
        "load is in Erlangs over the whole network, not a share of its capacity, so this one is \
         nearly empty; about {:.0} Erlangs would offer the average fibre {:.0}% of its wavelengths",
        full * scenario.load,
        100.0 * scenario.load
    ))
}

/// For a loss that comes mostly from the offset, and not from the load.
pub(super) fn late_setups(network: &Network, report: &Report) -> Option<String> {
    let (_, late) = report.causes.iter().find(|(cause, _)| *cause == Cause::Late)?;
    if 2 * late.lost <= report.overall.lost {
        return None;
    }
    let which = match late.lost == report.overall.offered {
        true => "every setup was late".to_owned(),
        false => format!("{} of the lost bursts had a setup that was late", late.lost),
    };
    let scenario = network.scenario();
    let most = network.flows().iter().map(|flow| u64::from(flow.switches)).max()?;
    let switches = if network.is_port() { 1 } else { most };
    let needed = format_duration(Ticks(switches * scenario.t_setup.0 + scenario.t_oxc.0));
    Some(format!(
        "{which}: the offset must cover t-setup at each switch and then t-oxc, which is {needed} on \
         the longest route; --offset least gives each route what it needs"
    ))
}
