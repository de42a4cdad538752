//! One step of the network, and what it shows.

use super::Plan;
use super::world::World;
use crate::time::{Number, Time};
use burstcheck_models::Property;
use burstcheck_models::parts::{At, Breach, Channel, Happening};

/// A set of properties, by their positions in the list of all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Properties(u128);

impl Properties {
    pub(crate) const ALL: Properties = Properties(u128::MAX);

    pub(crate) fn insert(&mut self, position: usize) {
        self.0 |= 1 << position;
    }

    pub(crate) fn remove(&mut self, position: usize) {
        self.0 &= !(1 << position);
    }

    pub(crate) fn contains(self, position: usize) -> bool {
        self.0 >> position & 1 == 1
    }

    pub(crate) fn among(self, others: Properties) -> Properties {
        Properties(self.0 & others.0)
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        (0..(u128::BITS - self.0.leading_zeros()) as usize).filter(move |&at| self.contains(at))
    }
}

impl FromIterator<usize> for Properties {
    fn from_iter<I: IntoIterator<Item = usize>>(positions: I) -> Properties {
        Properties(positions.into_iter().fold(0, |all, position| all | 1 << position))
    }
}

/// What a step did, besides changing the world.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub(crate) broken: Properties,
    /// Those of which it cannot be told, with folded links, whether they were broken.
    pub(crate) doubted: Properties,
    /// With folded links, the run may from now on do or break what no real one does.
    pub(crate) is_approximate: bool,
    /// A machine changed its state.
    pub(crate) has_progressed: bool,
    pub(crate) has_reserved: bool,
    /// Which of the admissible wavelengths to take. It is reset to 0 if there was such a one.
    pub(crate) pick: u8,
}

pub(crate) trait Observer<V> {
    /// Whether it wants to hear of light that does no harm.
    const IS_WATCHING: bool;

    fn see(&mut self, at: At, happening: Happening<V>);
}

impl<V> Observer<V> for () {
    const IS_WATCHING: bool = false;

    fn see(&mut self, _: At, _: Happening<V>) {}
}

/// A step in progress: a wait, or a move.
pub(crate) struct Step<'a, V, T, O> {
    pub(super) time: &'a T,
    pub(super) plan: &'a Plan<V>,
    pub(super) world: &'a mut World<V>,
    pub(super) observer: &'a mut O,
    pub(super) outcome: Outcome,
}

impl<'a, V: Number, T: Time<V>, O: Observer<V>> Step<'a, V, T, O> {
    pub(crate) fn new(
        time: &'a T,
        plan: &'a Plan<V>,
        world: &'a mut World<V>,
        observer: &'a mut O,
    ) -> Self {
        Step { time, plan, world, observer, outcome: Outcome::default() }
    }

    pub(super) fn see(&mut self, at: At, happening: Happening<V>) {
        self.observer.see(at, happening);
    }

    pub(super) fn breach(&mut self, at: At, breach: Breach) {
        self.breach_on(at, breach, Channel::DARK, at.slot);
    }

    /// A breach whose words name a channel, or another burst.
    pub(super) fn breach_on(&mut self, at: At, breach: Breach, channel: Channel, other: u8) {
        self.outcome.broken.insert(breach.0 as usize);
        self.see(at, Happening::Broke { breach, channel, other });
    }

    pub(super) fn doubt(&mut self, property: Property) {
        self.outcome.doubted.insert(property as usize);
    }

    /// Says that with folded links nothing can be told from here on.
    pub(super) fn doubt_everything(&mut self) {
        if !self.plan.frame.is_global() {
            self.outcome.doubted = Properties::ALL;
        }
    }
}
