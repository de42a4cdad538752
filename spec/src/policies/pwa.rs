//! Priority wavelength assignment (Teng 4.3).

use crate::Wavelength;
use std::collections::BTreeMap;
use std::ops::Range;

/// What a source keeps a priority for, besides the wavelength. See the [module's example](super).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pwa {
    /// Each destination.
    Destination,
    /// Each link.
    Link,
    /// Nothing more.
    Lambda,
    /// Each destination, and the priority is the share delivered, which before any news is taken as
    /// a half, or as [`Priorities::untried_at`] says.
    Ratio,
}

/// What a source hears of a burst. See the [module's example](super).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It arrived.
    Delivered,
    /// It was dropped after this many links.
    DroppedAfter(usize),
}

/// The priorities of one source. See the [module's example](super).
///
/// They are counted in thousandths, so that ties are exact. A route is a list of links, and stands
/// for its destination.
#[derive(Clone, Debug)]
pub struct Priorities {
    kind: Pwa,
    wavelengths: u32,
    increase: i64,
    decrease: i64,
    favoured: Range<u32>,
    untried: f64,
    /// Every outcome so far, oldest first: whether it was a success.
    history: BTreeMap<(Wavelength, Vec<usize>), Vec<bool>>,
}

impl Priorities {
    /// Priorities that start at half of `wavelengths`, and one `increase` more if `favoured`.
    pub fn new(
        kind: Pwa,
        wavelengths: u32,
        increase: u32,
        decrease: u32,
        favoured: Range<u32>,
    ) -> Self {
        let (increase, decrease) = (increase.into(), decrease.into());
        Priorities {
            kind,
            wavelengths,
            increase,
            decrease,
            favoured,
            untried: 0.5,
            history: BTreeMap::new(),
        }
    }

    /// The same, where under [`Pwa::Ratio`] a wavelength that no burst has tried has this priority.
    #[must_use]
    pub fn untried_at(self, untried: f64) -> Self {
        Priorities { untried, ..self }
    }

    /// The priority of a wavelength for a route.
    pub fn of(&self, wavelength: Wavelength, route: &[usize]) -> f64 {
        match self.kind {
            Pwa::Destination => self.additive(wavelength, route),
            Pwa::Link => route.iter().map(|&link| self.additive(wavelength, &[link])).sum(),
            Pwa::Lambda => self.additive(wavelength, &[]),
            Pwa::Ratio => match self.outcomes(wavelength, route) {
                [] => self.untried,
                all => all.iter().filter(|&&success| success).count() as f64 / all.len() as f64,
            },
        }
    }

    /// Takes note of a burst's fate.
    pub fn learn(&mut self, wavelength: Wavelength, route: &[usize], fate: Fate) {
        let mut note = |about: &[usize], success: bool| {
            self.history.entry((wavelength, about.to_vec())).or_default().push(success);
        };
        match (self.kind, fate) {
            (Pwa::Destination | Pwa::Ratio, _) => note(route, fate == Fate::Delivered),
            (Pwa::Lambda, _) => note(&[], fate == Fate::Delivered),
            (Pwa::Link, Fate::Delivered) => route.iter().for_each(|&link| note(&[link], true)),
            (Pwa::Link, Fate::DroppedAfter(crossed)) => {
                for (hop, &link) in route.iter().enumerate().take(crossed + 1) {
                    note(&[link], hop < crossed);
                }
            }
        }
    }

    fn outcomes(&self, wavelength: Wavelength, about: &[usize]) -> &[bool] {
        self.history.get(&(wavelength, about.to_vec())).map_or(&[], Vec::as_slice)
    }

    /// Additive increase and decrease within 1 to W. The thesis has `max` and `min` swapped.
    fn additive(&self, wavelength: Wavelength, about: &[usize]) -> f64 {
        let top = 1000 * i64::from(self.wavelengths);
        let step = |priority: i64, success: &bool| match success {
            true => (priority + self.increase).min(top),
            false => (priority - self.decrease).max(1000),
        };
        let half = (top / 2).max(1000);
        let start = if self.favoured.contains(&wavelength.0) { step(half, &true) } else { half };
        self.outcomes(wavelength, about).iter().fold(start, step) as f64
    }
}
