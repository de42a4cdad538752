//! An output port that keeps a plain list of reservations for each wavelength.

use super::{Claim, Interval, Overflow, Pick, Rule, Setup, Timing};
use crate::{BurstId, Ticks, Wavelength};

/// The oracle for one output port. Calls must come in order of time.
///
/// ```
/// use burstcheck_spec::rules::{Pick, Port, Scheme, Setup, Timing};
/// use burstcheck_spec::{BurstId, Ticks, Wavelength};
///
/// let mut port = Port::new(Scheme::Horizon, Timing::new(Ticks(1), Ticks(2)), 2);
/// let setup = |id, offset| Setup::new(BurstId(id), Ticks(0), Ticks(offset), Some(Ticks(5)));
/// assert!(port.book(&setup(1, 3), Wavelength(1))?);
/// // Both are free by then, and LAUC takes the one that leaves the smaller void.
/// assert_eq!(port.admissible(&setup(2, 20))?, [Wavelength(0), Wavelength(1)]);
/// assert_eq!(port.setup(&setup(2, 20), Pick::Lauc, 0)?, Some(Wavelength(1)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Port {
    rule: Rule,
    timing: Timing,
    wavelengths: Vec<Vec<(BurstId, Interval)>>,
    /// The wavelength reserved last.
    last: Option<Wavelength>,
}

impl Port {
    /// An empty port.
    pub fn new(rule: impl Into<Rule>, timing: Timing, wavelengths: u32) -> Self {
        Port {
            rule: rule.into(),
            timing,
            wavelengths: vec![Vec::new(); wavelengths as usize],
            last: None,
        }
    }

    /// Decides a setup and books it: the wavelength taken, or `None` if it is refused.
    ///
    /// Only [`Pick::Random`] reads `draw`.
    pub fn setup(
        &mut self,
        setup: &Setup,
        pick: Pick,
        draw: u64,
    ) -> Result<Option<Wavelength>, Overflow> {
        let Some(claim) = setup.claim(self.timing)? else {
            return Ok(None);
        };
        let chosen = pick.choose(&claim, &self.candidates(&claim), draw, self.last);
        if let Some(wavelength) = chosen {
            self.insert(wavelength, setup.id, &claim);
        }
        Ok(chosen)
    }

    /// Every wavelength that could take the setup, in order.
    pub fn admissible(&self, setup: &Setup) -> Result<Vec<Wavelength>, Overflow> {
        let candidates = setup.claim(self.timing)?.map(|claim| self.candidates(&claim));
        Ok(candidates.into_iter().flatten().map(|(wavelength, _)| wavelength).collect())
    }

    /// Books a wavelength that the caller chose. Returns `false`, and books nothing, unless it is
    /// admissible.
    pub fn book(&mut self, setup: &Setup, wavelength: Wavelength) -> Result<bool, Overflow> {
        let Some(claim) = setup.claim(self.timing)? else {
            return Ok(false);
        };
        let exists = (wavelength.0 as usize) < self.wavelengths.len();
        let admitted = exists && self.rule.admits(&claim, &self.intervals(wavelength));
        if admitted {
            self.insert(wavelength, setup.id, &claim);
        }
        Ok(admitted)
    }

    /// Forgets a burst's reservation. An unknown or finished burst changes nothing.
    pub fn release(&mut self, id: BurstId, at: Ticks) {
        for booked in &mut self.wavelengths {
            booked.retain(|(burst, interval)| *burst != id || !interval.is_live(at));
        }
    }

    /// What a wavelength holds: its live reservations, and at least the latest finished one.
    pub fn booked(&self, wavelength: Wavelength) -> &[(BurstId, Interval)] {
        self.wavelengths.get(wavelength.0 as usize).map_or(&[], Vec::as_slice)
    }

    fn intervals(&self, wavelength: Wavelength) -> Vec<Interval> {
        self.booked(wavelength).iter().map(|(_, interval)| *interval).collect()
    }

    fn candidates(&self, claim: &Claim) -> Vec<(Wavelength, Vec<Interval>)> {
        (0..self.wavelengths.len() as u32)
            .map(|index| (Wavelength(index), self.intervals(Wavelength(index))))
            .filter(|(_, booked)| self.rule.admits(claim, booked))
            .collect()
    }

    fn insert(&mut self, wavelength: Wavelength, id: BurstId, claim: &Claim) {
        let booked = &mut self.wavelengths[wavelength.0 as usize];
        // A finished reservation cannot be released, so only the latest can matter to any rule.
        let finished = booked.iter().filter(|(_, other)| !other.is_live(claim.at));
        if let Some(latest) = finished.map(|(_, other)| other.end).max() {
            booked.retain(|(_, other)| other.end >= latest);
        }
        booked.push((id, claim.interval));
        self.last = Some(wavelength);
    }
}
