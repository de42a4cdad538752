//! The schedulers that one would write first. They keep no labels, so they cannot release.

use burstcheck_engine::{Scheme, Setup, Timing, Wavelength};

pub(crate) struct Plain {
    scheme: Scheme,
    timing: Timing,
    horizons: Vec<u64>,
    previous: Vec<u64>,
    /// For JET: each wavelength's `(from, end)` in order, from the latest finished one on.
    lists: Vec<Vec<(u64, u64)>>,
}

impl Plain {
    pub(crate) fn new(scheme: Scheme, timing: Timing, wavelengths: u32) -> Plain {
        let zeros = vec![0; wavelengths as usize];
        let lists = vec![Vec::new(); wavelengths as usize];
        Plain { scheme, timing, horizons: zeros.clone(), previous: zeros, lists }
    }

    pub(crate) fn setup(&mut self, setup: &Setup) -> Option<Wavelength> {
        let (at, Timing { t_setup, t_oxc, .. }) = (setup.at.0, self.timing);
        if setup.offset.0 < t_setup.0 + t_oxc.0 {
            return None;
        }
        let from = at + setup.offset.0 - t_oxc.0;
        let end = setup.length.map_or(u64::MAX, |length| at + setup.offset.0 + length.0);
        let mut horizons = self.horizons.iter();
        let chosen = match self.scheme {
            Scheme::Jit => horizons.position(|h| *h <= at),
            Scheme::EJit => horizons.position(|h| *h <= at + t_setup.0),
            Scheme::JitPlus => {
                horizons.zip(&self.previous).position(|(h, p)| *h <= from && *p <= at)
            }
            Scheme::EJitPlus => horizons.position(|h| *h <= from),
            Scheme::Horizon => self.latest_horizon(from),
            _ => return self.scan_lists(at, from, end),
        }?;
        self.previous[chosen] = std::mem::replace(&mut self.horizons[chosen], end);
        Some(Wavelength(chosen as u32))
    }

    fn latest_horizon(&self, from: u64) -> Option<usize> {
        let (mut best, mut least_gap) = (None, u64::MAX);
        for (wavelength, &horizon) in self.horizons.iter().enumerate() {
            if horizon <= from && from - horizon < least_gap {
                (best, least_gap) = (Some(wavelength), from - horizon);
            }
        }
        best
    }

    fn scan_lists(&mut self, at: u64, from: u64, end: u64) -> Option<Wavelength> {
        let mut best: Option<(u64, usize, usize)> = None;
        for (wavelength, list) in self.lists.iter().enumerate() {
            let next = list.iter().take_while(|other| other.1 <= from).count();
            let start = next.checked_sub(1).map_or(0, |before| list[before].1);
            let fits = list.get(next).is_none_or(|other| end <= other.0);
            if fits && best.is_none_or(|(latest, ..)| start > latest) {
                best = Some((start, wavelength, next));
            }
        }
        let (_, wavelength, next) = best?;
        let list = &mut self.lists[wavelength];
        list.insert(next, (from, end));
        let finished = list.iter().take_while(|other| other.1 <= at).count();
        list.drain(..finished.saturating_sub(1));
        Some(Wavelength(wavelength as u32))
    }
}
