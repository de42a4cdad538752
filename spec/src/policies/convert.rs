//! A bank of wavelength converters that the ports of a switch share (Teng 3.2).

use crate::Wavelength;
use crate::rules::{Overflow, Pick, Port, Setup};

/// Decides and books a burst that comes on `incoming`.
///
/// It keeps its wavelength if it can. Otherwise it needs the port's pick, and a converter.
/// Converters are reserved as wavelengths are, first-fit, so `bank` is a port; it may have none.
///
/// ```
/// # use burstcheck_spec::{BurstId, Ticks, Wavelength, policies::convert, rules::*};
/// let port = |size| Port::new(Scheme::Jet, Timing::new(Ticks(0), Ticks(0)), size);
/// let (mut port, mut bank) = (port(3), port(1));
/// let left_on = [1, 2, 3].map(|id| {
///     let setup = Setup::new(BurstId(id), Ticks(0), Ticks(0), Some(Ticks(9)));
///     convert(&mut port, &mut bank, &setup, Wavelength(2), Pick::FirstFit, 0).unwrap()
/// });
/// assert_eq!(left_on, [Some(Wavelength(2)), Some(Wavelength(0)), None]);
/// ```
pub fn convert(
    port: &mut Port,
    bank: &mut Port,
    setup: &Setup,
    incoming: Wavelength,
    pick: Pick,
    draw: u64,
) -> Result<Option<Wavelength>, Overflow> {
    if port.book(setup, incoming)? {
        return Ok(Some(incoming));
    }
    if port.admissible(setup)?.is_empty() || bank.setup(setup, Pick::FirstFit, 0)?.is_none() {
        return Ok(None);
    }
    port.setup(setup, pick, draw)
}
