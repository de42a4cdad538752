//! A port that holds classes of traffic to loss thresholds.
//!
//! It gives the answers of the specification's naive `qos::Port`, with which it shares only data
//! types. Classes are numbered from 0, highest first, and the last is best effort.
//!
//! ```
//! use burstcheck_engine::qos::{Draws, Guarantee, Policy, QosPort, QosScheme};
//! use burstcheck_engine::{BurstId, Pick, Scheme, Setup, Ticks, Timing};
//!
//! // A threshold of 0.001 with a guard of 0.0002, in billionths.
//! let policy = Policy::new(QosScheme::Erps, vec![Guarantee::new(1_000_000, 200_000, 0)]);
//! let timing = Timing::new(Ticks(0), Ticks(0));
//! let mut port = QosPort::new(&policy, Scheme::Jet, Pick::Lauc, timing, 1)?;
//! let setup = |id| Setup::new(BurstId(id), Ticks(0), Ticks(0), Some(Ticks(7)));
//! port.setup(&setup(1), 1, Draws::default())?;
//! assert_eq!(port.setup(&setup(2), 0, Draws::default())?.victim(), Some(BurstId(1)));
//! # Ok::<(), burstcheck_engine::Error>(())
//! ```

mod class;
mod contend;
mod holders;

pub use burstcheck_spec::qos::{
    BILLION, BestEffort, Counts, Draws, Guarantee, Guaranteed, Outcome, Policy, QosScheme,
};

use crate::{BurstId, Error, Pick, Port, Scheme, Setup, Ticks, Timing, Wavelength, WavelengthSet};
use class::Class;
use holders::{Holder, Holders, Span};

/// The reservations and loss counts of one output port. Calls must come in order of time, and
/// live bursts must have different labels.
#[derive(Clone, Debug)]
pub struct QosPort {
    port: Port,
    holders: Holders,
    /// Best effort is last.
    classes: Vec<Class>,
    family: Family,
    best_effort_preempts: bool,
    /// Whether a class that yields takes the loss itself, where it could pre-empt best effort.
    spares_best_effort: bool,
    memory: u64,
}

/// What limits a burst's choice of a free wavelength, and whom it pre-empts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Family {
    Open { ranked: bool },
    Sets,
    Numbers,
    EarlyDrop,
    EarlyDropGroups,
}

/// A timely setup.
struct Arrival {
    class: usize,
    chance: u32,
    /// A reservation is in the way if it overlaps this.
    span: Span,
}

impl QosPort {
    /// An empty port, on which `scheme` says when a wavelength is free and `pick` chooses one.
    pub fn new(
        policy: &Policy,
        scheme: Scheme,
        pick: Pick,
        timing: Timing,
        wavelengths: u32,
    ) -> Result<QosPort, Error> {
        let port = Port::new(scheme, timing, wavelengths)?.with_pick(pick)?;
        let (family, lends) = match policy.scheme {
            QosScheme::Rps => (Family::Open { ranked: false }, false),
            QosScheme::Erps => (Family::Open { ranked: true }, false),
            QosScheme::RpsSwg => (Family::Sets, false),
            QosScheme::RpsEswg => (Family::Sets, true),
            QosScheme::RpsDwg => (Family::Numbers, false),
            QosScheme::RpsEdwg => (Family::Numbers, true),
            QosScheme::Eds => (Family::EarlyDrop, false),
            QosScheme::EdsDwg => (Family::EarlyDropGroups, false),
            other => return Err(Error::Qos(other)),
        };
        let classes = Class::all(&policy.guarantees, wavelengths, lends);
        Ok(QosPort {
            port,
            holders: Holders::new(wavelengths as usize, classes.len()),
            classes,
            family,
            best_effort_preempts: policy.best_effort == BestEffort::Preempts,
            spares_best_effort: policy.guaranteed == Guaranteed::Ratio,
            memory: policy.memory.unwrap_or(u64::MAX),
        })
    }

    /// Decides a setup of a class, books it and counts it.
    #[inline(always)]
    pub fn setup(&mut self, setup: &Setup, class: usize, draws: Draws) -> Result<Outcome, Error> {
        if class >= self.classes.len() {
            return Err(Error::NoSuchClass);
        }
        let (free, group) = match self.family {
            Family::Open { .. } => (self.port.setup(setup, draws.pick)?, Some(class)),
            _ => self.setup_within_limits(setup, class, draws)?,
        };
        let outcome = match (free, group) {
            (Some(wavelength), _) => Outcome::Scheduled(wavelength),
            (None, Some(_)) => self.contend(setup, class, draws.chance)?,
            (None, None) => Outcome::Dropped,
        };
        if let Some((wavelength, group)) = outcome.wavelength().zip(group) {
            let holder = Holder { id: setup.id, span: self.reserved(setup), group };
            self.holders.add(wavelength.0 as usize, holder, setup.at.0);
        }
        self.classes[class].count(outcome == Outcome::Dropped, self.memory);
        Ok(outcome)
    }

    /// Forgets a burst's reservation, and says whether it had one that was not finished. The counts
    /// do not change.
    ///
    /// This looks at every wavelength: [`QosPort::release_on`] is faster.
    pub fn release(&mut self, id: BurstId, at: Ticks) -> Result<bool, Error> {
        // Even a release of nothing moves the clock.
        let on = self.holders.wavelength_of(id, at.0).unwrap_or_default();
        self.release_on(id, at, on)
    }

    /// As [`QosPort::release`], for a caller who knows the burst's wavelength.
    #[inline]
    pub fn release_on(&mut self, id: BurstId, at: Ticks, on: Wavelength) -> Result<bool, Error> {
        let found = self.port.release_on(id, at, on)?;
        if found {
            self.holders.remove(on.0 as usize, id);
        }
        Ok(found)
    }

    /// The counts of each class, best effort last.
    pub fn counts(&self) -> impl Iterator<Item = Counts> {
        self.classes.iter().map(|class| class.counts)
    }

    /// Every wavelength that is free for the setup, whether or not its class may take it.
    pub fn admissible(&mut self, setup: &Setup) -> Result<&WavelengthSet, Error> {
        self.port.admissible(setup)
    }

    /// The free wavelength that the burst takes, and its group. With no group it may not contend.
    #[inline(never)]
    fn setup_within_limits(
        &mut self,
        setup: &Setup,
        class: usize,
        draws: Draws,
    ) -> Result<(Option<Wavelength>, Option<usize>), Error> {
        // This also checks the setup and moves the clock, whatever becomes of the burst.
        let free = self.port.admissible(setup)?;
        let own = &self.classes[class];
        let in_set = (self.family == Family::Sets && !own.is_best_effort).then(|| {
            let in_own = free.iter().find(|w| w.0 >= own.set.start).filter(|w| w.0 < own.set.end);
            in_own.or_else(|| free.nth(0).filter(|w| w.0 < own.lent_below))
        });
        let arrival = self.arrival(setup, class, draws.chance);
        let Some(group) = arrival.and_then(|arrival| self.group_for(&arrival)) else {
            return Ok((None, None));
        };
        let taken = match in_set {
            None => self.port.setup(setup, draws.pick)?,
            Some(None) => None,
            Some(Some(wavelength)) => self.port.setup_on(setup, wavelength)?.then_some(wavelength),
        };
        Ok((taken, Some(group)))
    }

    #[inline(never)]
    fn contend(&mut self, setup: &Setup, class: usize, chance: u32) -> Result<Outcome, Error> {
        let arrival = self.arrival(setup, class, chance);
        let Some((wavelength, holder)) = arrival.and_then(|arrival| self.victim_for(&arrival))
        else {
            return Ok(Outcome::Dropped);
        };
        self.release_on(holder.id, setup.at, wavelength)?;
        let booked = self.port.setup_on(setup, wavelength)?;
        debug_assert!(booked, "the victim was the only burst in the way");
        self.classes[holder.group].counts.lost += 1;
        Ok(Outcome::Preempts { wavelength, victim: holder.id, class: holder.group })
    }

    /// `None` if the setup is too late. The inner port has already refused times that overflow.
    #[inline]
    fn arrival(&self, setup: &Setup, class: usize, chance: u32) -> Option<Arrival> {
        (setup.offset.0 >= self.port.least_offset).then(|| {
            let mut span = self.reserved(setup);
            if !self.port.fills_voids() {
                let free_by = span.from.min(setup.at.0.saturating_add(self.port.patience));
                span = Span { from: free_by, end: u64::MAX };
            }
            Arrival { class, chance, span }
        })
    }

    #[inline]
    fn reserved(&self, setup: &Setup) -> Span {
        let first = setup.at.0 + setup.offset.0;
        Span { from: first - self.port.t_oxc, end: setup.length.map_or(u64::MAX, |l| first + l.0) }
    }
}
