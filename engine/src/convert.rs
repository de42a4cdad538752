//! Wavelength conversion: none, full, or a bank that the ports of a switch share.

use crate::{BurstId, Error, Pick, Port, Scheme, Setup, Ticks, Timing, Wavelength};

/// The wavelength converters of one switch. Calls must come in order of time across all its ports.
///
/// ```
/// use burstcheck_engine::*;
///
/// let timing = Timing::new(Ticks(1), Ticks(2));
/// let mut port = Port::new(Scheme::Jet, timing, 3)?;
/// let mut bank = Converters::shared(1, Scheme::Jet, timing)?;
/// let mut arrive = |id| {
///     let setup = Setup::new(BurstId(id), Ticks(0), Ticks(5), Some(Ticks(7)));
///     bank.setup(&mut port, &setup, Wavelength(2), 0)
/// };
/// assert_eq!(arrive(1)?, Some(Wavelength(2)));
/// assert_eq!(arrive(2)?, Some(Wavelength(0)));
/// // A wavelength is free, but no converter is.
/// assert_eq!(arrive(3)?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Converters(Kind);

#[derive(Clone, Debug)]
enum Kind {
    None,
    Full,
    /// Converters are reserved as wavelengths are, so the bank is a port of its own.
    Shared(Box<Port>),
}

impl Converters {
    /// A burst leaves on the wavelength that it came on, or is refused.
    pub fn none() -> Converters {
        Converters(Kind::None)
    }

    /// Any burst may leave on any wavelength, so the port's pick decides.
    pub fn full() -> Converters {
        Converters(Kind::Full)
    }

    /// A burst keeps its wavelength if it can. Otherwise it needs both the port's pick and one of
    /// `count` converters, which are reserved first-fit under `scheme`.
    pub fn shared(count: u32, scheme: Scheme, timing: Timing) -> Result<Converters, Error> {
        if count == 0 {
            return Ok(Converters::none());
        }
        let bank = Port::new(scheme, timing, count)?.with_pick(Pick::FirstFit)?;
        Ok(Converters(Kind::Shared(Box::new(bank))))
    }

    /// Decides a burst that comes on `incoming` and leaves by `port`: see [`Port::setup`].
    #[inline]
    pub fn setup(
        &mut self,
        port: &mut Port,
        setup: &Setup,
        incoming: Wavelength,
        draw: u64,
    ) -> Result<Option<Wavelength>, Error> {
        if !matches!(self.0, Kind::Full) && port.setup_on(setup, incoming)? {
            return Ok(Some(incoming));
        }
        self.convert(port, setup, draw)
    }

    /// Decides a burst that cannot keep its wavelength, for instance because `port` has no such one.
    #[doc(hidden)]
    #[inline]
    pub fn convert(
        &mut self,
        port: &mut Port,
        setup: &Setup,
        draw: u64,
    ) -> Result<Option<Wavelength>, Error> {
        let bank = match &mut self.0 {
            Kind::Full => return port.setup(setup, draw),
            Kind::None => return Ok(None),
            Kind::Shared(bank) => bank,
        };
        let Some(converter) = bank.admissible(setup)?.nth(0) else { return Ok(None) };
        let outgoing = port.setup(setup, draw)?;
        if outgoing.is_some() {
            bank.setup_on(setup, converter)?;
        }
        Ok(outgoing)
    }

    /// Frees the converter that a burst holds, if any. The caller releases the port as well.
    pub fn release(&mut self, id: BurstId, at: Ticks) -> Result<bool, Error> {
        match &mut self.0 {
            Kind::Shared(bank) => bank.release(id, at),
            Kind::None | Kind::Full => Ok(false),
        }
    }
}
