//! The reservations of one fibre, or of one bank of converters.

use burstcheck_simulator::Error;
use burstcheck_spec::rules::{self, Pick, Rule, Setup, Timing};
use burstcheck_spec::{BurstId, Ticks, Wavelength};

/// The engine has no unsafe wordings, so those run on the specification's port.
pub(crate) enum Port {
    Fast(Box<burstcheck_engine::Port>),
    Naive(rules::Port, Pick),
}

/// What all ports of a network have in common.
#[derive(Clone, Copy)]
pub(crate) struct Design {
    pub(crate) rule: Rule,
    pub(crate) timing: Timing,
    /// Whether to use the specification's port even for a scheme that the engine has.
    pub(crate) is_naive: bool,
}

pub(crate) fn overflow(overflow: rules::Overflow) -> Error {
    Error::Settings(overflow.to_string())
}

impl Port {
    pub(crate) fn new(design: Design, wavelengths: u32, pick: Pick) -> Result<Port, Error> {
        Ok(match design.rule {
            Rule::Scheme(scheme) if !design.is_naive => {
                let port = burstcheck_engine::Port::new(scheme, design.timing, wavelengths)?;
                Port::Fast(Box::new(port.with_pick(pick)?))
            }
            rule => Port::Naive(rules::Port::new(rule, design.timing, wavelengths), pick),
        })
    }

    /// Books the wavelength that the pick chooses.
    #[inline]
    pub(crate) fn pick(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Error> {
        match self {
            Port::Fast(port) => Ok(port.setup(setup, draw)?),
            Port::Naive(port, pick) => port.setup(setup, *pick, draw).map_err(overflow),
        }
    }

    /// Books this wavelength, if there is such a one and it is admissible.
    pub(crate) fn book(&mut self, setup: &Setup, on: Wavelength) -> Result<bool, Error> {
        match self {
            Port::Fast(port) => Ok(on.0 < port.wavelengths() && port.setup_on(setup, on)?),
            Port::Naive(port, _) => port.book(setup, on).map_err(overflow),
        }
    }

    pub(crate) fn admissible(&mut self, setup: &Setup) -> Result<Vec<Wavelength>, Error> {
        match self {
            Port::Fast(port) => Ok(port.admissible(setup)?.iter().collect()),
            Port::Naive(port, _) => port.admissible(setup).map_err(overflow),
        }
    }

    pub(crate) fn admits(&mut self, setup: &Setup) -> Result<bool, Error> {
        match self {
            Port::Fast(port) => Ok(!port.admissible(setup)?.is_empty()),
            Port::Naive(..) => Ok(!self.admissible(setup)?.is_empty()),
        }
    }

    pub(crate) fn release(&mut self, id: BurstId, at: Ticks, on: Wavelength) -> Result<(), Error> {
        match self {
            Port::Fast(port) => _ = port.release_on(id, at, on)?,
            Port::Naive(port, _) => port.release(id, at),
        }
        Ok(())
    }
}
