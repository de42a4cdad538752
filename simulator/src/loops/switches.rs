//! The empty ports and converters with which a replication starts, and how setups are put to them.

use crate::Error;
use crate::traffic::mix;
use burstcheck_engine::{Converters, Pick, Port};
use burstcheck_network::{Conversion, Network, Release, Scenario};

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

/// How a setup is put to a port.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub(super) explicit: bool,
    /// The seed of the draws, if the pick or the assignment needs any.
    pub(super) draws: Option<u64>,
}

impl Terms {
    pub(super) fn new(scenario: &Scenario, seed: u64) -> Terms {
        let draws = scenario.assign.is_some() || scenario.resolved_pick() == Pick::Random;
        Terms { explicit: scenario.release == Release::Explicit, draws: draws.then_some(seed) }
    }

    #[inline(always)]
    pub(super) fn draw(self, burst: u64, fibre: u32) -> u64 {
        self.draws.map_or(0, |seed| mix(mix(seed, burst), fibre.into()))
    }
}
