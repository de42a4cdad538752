//! The empty ports and converters with which a replication starts, and how setups are put to them.

use super::Round;
use crate::Error;
use crate::traffic::mix;
use burstcheck_engine::{Converters, Pick, Port, Scheme, Setup, Ticks, Wavelength};
use burstcheck_network::{Conversion, Network, Release};

/// One for each fibre.
pub(crate) fn ports(network: &Network) -> Result<Vec<Port>, Error> {
    (0..network.fibres().len())
        .map(|fibre| port(network, fibre, network.scenario().scheme))
        .collect()
}

pub(crate) fn port(network: &Network, fibre: usize, scheme: Scheme) -> Result<Port, Error> {
    let scenario = network.scenario();
    let port = Port::new(scheme, scenario.timing(), network.wavelengths(fibre))?;
    let soonest_release = match scenario.rejects && !network.is_port() {
        _ if scenario.release == Release::Explicit || scenario.preempt.is_some() => 0,
        true => 2 * (scenario.t_setup.0 + network.fibres()[fibre].delay.0),
        false => u64::MAX,
    };
    Ok(port.with_pick(scenario.resolved_pick())?.never_releasing(Ticks(soonest_release)))
}

/// One bank for each node, or none at all if every node has full conversion.
pub(crate) fn banks(network: &Network) -> Result<Vec<Converters>, Error> {
    let scenario = network.scenario();
    let all = (0..network.topology().nodes().len()).map(|node| network.converters(node));
    if all.clone().all(|converters| converters == Conversion::Full) {
        return Ok(Vec::new());
    }
    let bank = |converters| match converters {
        Conversion::Bank(count) => Converters::shared(count, scenario.scheme, scenario.timing()),
        _ => Ok(Converters::full()),
    };
    Ok(all.map(bank).collect::<Result<_, _>>()?)
}

/// As [`Converters::setup`], for a burst that may come on a wavelength that the port lacks.
#[inline(always)]
pub(crate) fn pass(
    bank: &mut Converters,
    port: &mut Port,
    setup: &Setup,
    incoming: Wavelength,
    draw: u64,
) -> Result<Option<Wavelength>, Error> {
    Ok(match incoming.0 < port.wavelengths() {
        true => bank.setup(port, setup, incoming, draw)?,
        false => bank.convert(port, setup, draw)?,
    })
}

/// How a setup is put to a port.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub(super) explicit: bool,
    /// The seed of the draws, if whatever chooses wavelengths needs any.
    pub(super) draws: Option<u64>,
}

impl Terms {
    pub(super) fn new(round: &Round, seed: u64) -> Terms {
        let scenario = round.network.scenario();
        let draws = round.schedulers.is_some()
            || scenario.assign.is_some()
            || scenario.resolved_pick() == Pick::Random;
        Terms { explicit: scenario.release == Release::Explicit, draws: draws.then_some(seed) }
    }

    #[inline(always)]
    pub(super) fn draw(self, burst: u64, fibre: u32) -> u64 {
        self.draws.map_or(0, |seed| mix(mix(seed, burst), fibre.into()))
    }
}
