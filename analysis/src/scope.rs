//! What the models cover. A key that is not listed here has no model unless it keeps its default,
//! so a new mechanism can never be given the figure of a network without it.

use burstcheck_network::{Conversion, Flow, Key, Network, Scenario};

/// The keys that the models take into account, or that cannot change the loss.
const KNOWN: &str = "\
    topology link-km routing route-ties route-seed routes hops format encoding decimal \
    load demands demands-both-ways demands-format mean-burst bit-rate lengths short-share long-ratio pareto-shape offset recorded \
    scheme pick wavelengths link-wavelengths converters t-setup t-oxc deflection deflection-threshold \
    classes qos qos-best-effort qos-guaranteed qos-stop qos-guard qos-margin \
    protocol release rejects access-delay \
    bursts duration interval seed threads replications batches warm-up confidence precision max-bursts gain-over";

/// The reason why no model fits a network, if there is one.
pub(crate) fn check(network: &Network) -> Result<(), String> {
    let scenario = network.scenario();
    let default = Scenario::default();
    let unknown = |key: &&Key| !KNOWN.split(' ').any(|known| known == key.name);
    let changed =
        Key::ALL.iter().filter(unknown).filter(|k| k.value(scenario) != k.value(&default));
    let settings: Vec<_> = changed.map(|k| format!("{} = {}", k.name, k.value(scenario))).collect();
    if !settings.is_empty() {
        return Err(format!("there is no model of {}; use `simulate`", settings.join(", ")));
    }
    let late = |(index, flow): (usize, &Flow)| {
        let switches = if network.is_port() { 1 } else { u64::from(network.most_links(index)) + 1 };
        flow.offset.0 < switches.saturating_mul(scenario.t_setup.0).saturating_add(scenario.t_oxc.0)
    };
    let reason = if scenario.protocol_file.is_some() {
        "there is no model of a protocol file's rows; use `simulate`"
    } else if network.recorded().is_some() {
        "the models need Poisson arrivals, which a recording does not promise"
    } else if !one_hop(network) && scenario.converters != Conversion::Full {
        "the models of routes of several links need full wavelength conversion"
    } else if network.flows().iter().enumerate().any(late) {
        "some bursts overtake their setups, because the offset is too small for their routes"
    } else {
        return Ok(());
    };
    Err(reason.into())
}

/// Whether every burst meets one port and no more.
pub(crate) fn one_hop(network: &Network) -> bool {
    (0..network.flows().len()).all(|flow| network.most_links(flow) == 1)
}

/// Whether any burst can be deflected.
pub(crate) fn deflects(network: &Network) -> bool {
    let at_some_hop = |(index, flow): (usize, &Flow)| {
        (0..flow.links as usize).any(|hop| network.deflections(index, hop).next().is_some())
    };
    network.scenario().deflection > 0 && network.flows().iter().enumerate().any(at_some_hop)
}
