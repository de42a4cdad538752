//! The empty ports and converters with which a replication starts.

use crate::Error;
use burstcheck_engine::{Converters, Port};
use burstcheck_network::{Conversion, Network};

/// One for each fibre.
pub(crate) fn ports(network: &Network) -> Result<Vec<Port>, Error> {
    let scenario = network.scenario();
    let port = Port::new(scenario.scheme, scenario.timing(), scenario.wavelengths)?;
    Ok(vec![port.with_pick(scenario.resolved_pick())?; network.fibres().len()])
}

/// One bank for each node, or none at all under full conversion.
pub(crate) fn banks(network: &Network) -> Result<Vec<Converters>, Error> {
    let scenario = network.scenario();
    let Conversion::Bank(count) = scenario.converters else { return Ok(Vec::new()) };
    let bank = Converters::shared(count, scenario.scheme, scenario.timing())?;
    Ok(vec![bank; network.topology().nodes().len()])
}
