//! For how long each scheme makes a burst hold its wavelength (Teng 2.2).

use crate::horizon::Voids;
use crate::offsets::Offsets;
use crate::progress::{Tell, told};
use burstcheck_network::{Network, Release, Scenario};
use burstcheck_spec::rules::{Facts, FreeBy, Queue};

/// From when until the last bit a wavelength is closed to other bursts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holding {
    FromSetup,
    FromProcessing,
    /// From `t_oxc` before the first bit, with the voids before that left open to others.
    FillingVoids,
    /// The same, with those voids wasted.
    WastingVoids,
}

impl Holding {
    pub(crate) fn of(scenario: &Scenario, offsets: &[Offsets]) -> Result<Holding, &'static str> {
        // A third reservation needs room for a whole second one between a setup and its own start.
        let two_deep = offsets.iter().all(|offsets| offsets.most() <= 2 * scenario.t_oxc.0);
        let Facts { free_by, queue, .. } = scenario.scheme.facts();
        match (free_by, queue) {
            // A reservation with no end shuts out every other until it is released.
            _ if scenario.release == Release::Explicit => Ok(Holding::FromSetup),
            (FreeBy::Arrival, _) => Ok(Holding::FromSetup),
            (FreeBy::Processed, _) => Ok(Holding::FromProcessing),
            (FreeBy::Switching, Queue::FillsVoids) => Ok(Holding::FillingVoids),
            (FreeBy::Switching, Queue::Unlimited) => Ok(Holding::WastingVoids),
            (FreeBy::Switching, Queue::TwoDeep) if two_deep => Ok(Holding::WastingVoids),
            (FreeBy::Switching, Queue::TwoDeep) => Err(
                "there is no model of JIT+ once an offset exceeds twice t_oxc, where its limit of two reservations matters",
            ),
        }
    }

    /// How long before the first bit the holding starts.
    pub(crate) fn lead(self, scenario: &Scenario, offset: f64) -> f64 {
        match self {
            Holding::FromSetup => offset,
            Holding::FromProcessing => offset - scenario.t_setup.0 as f64,
            Holding::FillingVoids | Holding::WastingVoids => scenario.t_oxc.0 as f64,
        }
    }

    pub(crate) fn description(self) -> &'static str {
        match self {
            Holding::FromSetup => "Erlang B, with a wavelength held for the offset and the burst",
            Holding::FromProcessing => {
                "Erlang B, with a wavelength held for the offset less t_setup, and the burst"
            }
            Holding::FillingVoids | Holding::WastingVoids => {
                "Erlang B, with a wavelength held for t_oxc and the burst"
            }
        }
    }

    /// What the model glosses over when offsets differ at a port.
    pub(crate) fn doubt(self) -> Option<&'static str> {
        match self {
            Holding::FromSetup | Holding::FromProcessing => None,
            Holding::FillingVoids => Some(
                "offsets differ, and the model takes void filling as perfect, which understates loss",
            ),
            Holding::WastingVoids => Some(
                "offsets differ, and wasted voids are estimated as in Teng's appendix A, which understates them",
            ),
        }
    }
}

/// How every port of a network holds its wavelengths.
pub(crate) struct Ports {
    pub(crate) holding: Holding,
    voids: Vec<Voids>,
    wavelengths: Vec<f64>,
}

impl Ports {
    pub(crate) fn new(
        network: &Network,
        offsets: &[Offsets],
        tell: Tell,
    ) -> Result<Ports, &'static str> {
        let scenario = network.scenario();
        let holding = Holding::of(scenario, offsets)?;
        let voids = |offsets| match holding {
            Holding::WastingVoids => Voids::new(scenario, offsets),
            _ => Voids::default(),
        };
        let wavelengths =
            (0..offsets.len()).map(|fibre| network.wavelengths(fibre).into()).collect();
        let voids = told("modelling ports", offsets, tell).map(voids).collect();
        Ok(Ports { holding, voids, wavelengths })
    }

    /// The mean time that each burst wastes in voids, at a port with `rate` setups a tick.
    pub(crate) fn waste(&self, fibre: usize, rate: f64) -> f64 {
        // The appendix ends by dividing the waste by W, which its opening sentence does not.
        // Simulation is nearer to the ending, except in deep overload.
        self.voids[fibre].waste(rate / self.wavelengths[fibre]) / self.wavelengths[fibre]
    }
}
