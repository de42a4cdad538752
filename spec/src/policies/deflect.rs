//! Wavelength reservation for primary bursts (Zalesky and others, section III).

use crate::Wavelength;
use crate::rules::{Overflow, Port, Setup};

/// Whether a port of `wavelengths` may take a deflected burst: fewer than `threshold` are occupied.
/// A wavelength is occupied if it is not admissible for this burst.
///
/// ```
/// # use burstcheck_spec::{BurstId, Ticks, policies::takes_deflected, rules::*};
/// let mut port = Port::new(Scheme::Jet, Timing::new(Ticks(0), Ticks(0)), 2);
/// let setup = Setup::new(BurstId(1), Ticks(0), Ticks(0), Some(Ticks(9)));
/// port.setup(&setup, Pick::Lauc, 0)?;
/// assert!(takes_deflected(&port, 2, &setup, 2)? && !takes_deflected(&port, 2, &setup, 1)?);
/// # Ok::<(), Overflow>(())
/// ```
pub fn takes_deflected(
    port: &Port,
    wavelengths: u32,
    setup: &Setup,
    threshold: u32,
) -> Result<bool, Overflow> {
    let admissible = port.admissible(setup)?;
    let occupied = (0..wavelengths).filter(|&index| !admissible.contains(&Wavelength(index)));
    Ok(occupied.count() < threshold as usize)
}
