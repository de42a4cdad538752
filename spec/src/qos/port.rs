//! An output port with classes: a plain list of reservations for each wavelength, and the counts.

use super::scene::Scene;
use super::{Counts, Draws, Outcome, Policy, QosScheme, Ruling};
use crate::rules::{Interval, Overflow, Pick, Scheme, Setup, Timing};
use crate::{BurstId, Ticks, Wavelength};

/// A reservation.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Held {
    pub id: BurstId,
    pub interval: Interval,
    pub class: usize,
    /// See [`Ruling::group`].
    pub group: usize,
}

/// The oracle for one port with classes. Calls must come in order of time, live bursts must have
/// different labels, and a class that the policy lacks is a panic.
#[derive(Clone, Debug)]
pub struct Port {
    pub(super) policy: Policy,
    pub(super) scheme: Scheme,
    timing: Timing,
    /// The wavelength reserved last.
    last: Option<Wavelength>,
    /// By wavelength: the live reservations, and at least the latest finished one.
    #[doc(hidden)]
    pub held: Vec<Vec<Held>>,
    /// By class.
    #[doc(hidden)]
    pub counts: Vec<Counts>,
}

impl Port {
    /// An empty port, on which `scheme` says when a wavelength is free.
    pub fn new(policy: Policy, scheme: Scheme, timing: Timing, wavelengths: u32) -> Self {
        let counts = vec![Counts::default(); policy.guarantees.len() + 1];
        Port {
            policy,
            scheme,
            timing,
            last: None,
            held: vec![Vec::new(); wavelengths as usize],
            counts,
        }
    }

    /// Decides a setup, books it and counts it.
    pub fn setup(
        &mut self,
        setup: &Setup,
        class: usize,
        pick: Pick,
        draws: Draws,
    ) -> Result<Outcome, Overflow> {
        let ruling = self.ruling(setup, class, draws.chance)?;
        let outcome = self.choose(setup, class, &ruling, pick, draws.pick)?;
        self.apply(setup, class, ruling.group, outcome)?;
        Ok(outcome)
    }

    /// What the rules allow, on the counts as they stand before this setup.
    pub fn ruling(&self, setup: &Setup, class: usize, chance: u32) -> Result<Ruling, Overflow> {
        Ok(match setup.claim(self.timing)? {
            Some(claim) => Scene::new(self, claim, class, chance).rule(),
            None => Ruling::dropped(class, "the setup is too late"),
        })
    }

    /// The pick chooses among free wavelengths. Victims, and the wavelengths of fixed sets, are
    /// taken lowest first.
    #[doc(hidden)]
    pub fn choose(
        &self,
        setup: &Setup,
        class: usize,
        ruling: &Ruling,
        pick: Pick,
        draw: u64,
    ) -> Result<Outcome, Overflow> {
        let has_set = matches!(self.policy.scheme, QosScheme::RpsSwg | QosScheme::RpsEswg)
            && class < self.policy.guarantees.len();
        let booked = |w: Wavelength| self.held[w.0 as usize].iter().map(|h| h.interval).collect();
        let free = ruling.allowed.iter().filter_map(|outcome| match *outcome {
            Outcome::Scheduled(wavelength) if !has_set => Some((wavelength, booked(wavelength))),
            _ => None,
        });
        let free: Vec<_> = free.collect();
        let picked =
            setup.claim(self.timing)?.and_then(|claim| pick.choose(&claim, &free, draw, self.last));
        Ok(picked.map_or(ruling.allowed[0], Outcome::Scheduled))
    }

    /// Books and counts an outcome, without asking whether the rules allow it.
    #[doc(hidden)]
    pub fn apply(
        &mut self,
        setup: &Setup,
        class: usize,
        group: usize,
        outcome: Outcome,
    ) -> Result<(), Overflow> {
        let claim = setup.claim(self.timing)?;
        self.counts[class].offered += 1;
        match outcome {
            Outcome::Scheduled(_) => {}
            Outcome::Dropped => self.counts[class].lost += 1,
            Outcome::Preempts { victim, class: theirs, .. } => {
                self.counts[theirs].lost += 1;
                self.release(victim, setup.at);
            }
        }
        let Counts { offered, lost } = self.counts[class];
        if self.policy.memory.is_some_and(|memory| offered >= memory) {
            self.counts[class] = Counts { offered: offered.div_ceil(2), lost: lost.div_ceil(2) };
        }
        if let Some((wavelength, claim)) = outcome.wavelength().zip(claim) {
            let held = &mut self.held[wavelength.0 as usize];
            // Of the finished reservations, only the latest can matter to a pick.
            let finished = held.iter().filter(|other| !other.interval.is_live(setup.at));
            if let Some(latest) = finished.map(|other| other.interval.end).max() {
                held.retain(|other| other.interval.end >= latest);
            }
            held.push(Held { id: setup.id, interval: claim.interval, class, group });
            self.last = Some(wavelength);
        }
        Ok(())
    }

    /// Forgets a burst's reservation, and counts nothing. An unknown or finished burst is ignored.
    pub fn release(&mut self, id: BurstId, at: Ticks) {
        for held in &mut self.held {
            held.retain(|held| held.id != id || !held.interval.is_live(at));
        }
    }

    /// The counts of each class, best effort last.
    pub fn counts(&self) -> &[Counts] {
        &self.counts
    }

    /// The classes, and how they are treated.
    pub fn policy(&self) -> &Policy {
        &self.policy
    }
}
