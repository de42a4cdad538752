//! What the learning policies share: a table with a priority for each wavelength.

use crate::Error;
use burstcheck_engine::{Wavelength, WavelengthSet};
use burstcheck_network::Network;

/// The most priorities or degrees that one replication keeps.
const MOST_CELLS: usize = 1 << 25;

/// The free wavelength of highest priority, with ties settled by `draw`.
#[inline(always)]
pub(super) fn highest<P: PartialOrd + Copy>(
    free: &WavelengthSet,
    priority: impl Fn(usize) -> P,
    draw: u64,
) -> Option<Wavelength> {
    let of = |wavelength: Wavelength| priority(wavelength.0 as usize);
    let mut first = free.nth(0)?;
    let (mut top, mut tied) = (of(first), 0);
    for wavelength in free.iter() {
        let priority = of(wavelength);
        if priority > top {
            (first, top, tied) = (wavelength, priority, 0);
        }
        tied += u64::from(priority == top);
    }
    match draw % tied {
        0 => Some(first),
        position => free.iter().filter(|&one| of(one) == top).nth(position as usize),
    }
}

/// The size of a table of `rows` by the widest fibre's wavelengths, if it is within the limit.
pub(super) fn cells(rows: usize, network: &Network) -> Result<usize, Error> {
    let cells = rows.saturating_mul(network.most_wavelengths() as usize);
    if cells > MOST_CELLS {
        return Err(Error::Settings(format!(
            "assign: the policy would keep {cells} priorities, over the limit of {MOST_CELLS}; use pwa-lambda, or fewer pairs or wavelengths"
        )));
    }
    Ok(cells)
}
