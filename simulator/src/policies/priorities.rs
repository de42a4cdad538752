//! What the learning policies share: a table with a priority for each wavelength.

use crate::Error;
use burstcheck_engine::{Wavelength, WavelengthSet};
use burstcheck_network::Network;
use std::hint::select_unpredictable;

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
    let mut top = of(first);
    let mut tied = 0;
    // Which wavelength beats those before it cannot be predicted, so this has no branch on it.
    free.iter().for_each(|wavelength| {
        let priority = of(wavelength);
        let is_higher = priority > top;
        tied = select_unpredictable(is_higher, 1, tied + u64::from(priority == top));
        first = select_unpredictable(is_higher, wavelength, first);
        top = select_unpredictable(is_higher, priority, top);
    });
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
