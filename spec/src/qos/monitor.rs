//! How near a class is to its threshold.

use super::{BILLION, Guarantee};

/// What a port has seen of one class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Counts {
    /// Setups decided.
    pub offered: u64,
    /// Bursts dropped or pre-empted.
    pub lost: u64,
}

impl Guarantee {
    /// The distance to threshold (Lui, equation 3.1), in billionths. At 0 the class is in breach.
    ///
    /// The loss is rounded down, and is 0 before the first setup.
    pub fn distance(&self, counts: Counts) -> u64 {
        let lost = u128::from(counts.lost) * u128::from(BILLION);
        let loss = lost.checked_div(counts.offered.into()).unwrap_or(0);
        u128::from(self.threshold).saturating_sub(loss) as u64
    }

    /// Whether the class can afford a loss: true with probability `distance / guard`, or 1 if that
    /// is more (equation 3.2).
    pub fn yields(&self, counts: Counts, chance: u32) -> bool {
        u64::from(chance) * u64::from(self.guard) < self.distance(counts) * u64::from(BILLION)
    }
}
