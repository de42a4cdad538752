//! One step of the network, and what it shows.

use super::plan::Plan;
use super::properties::Properties;
use super::world::World;
use crate::time::{Number, Time};
use burstcheck_models::Property;
use burstcheck_models::parts::{At, Breach, Channel, Happening, Route};

/// What a step did, besides changing the world.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub(crate) broken: Properties,
    /// Those of which it cannot be told, with folded links, whether they were broken.
    pub(crate) doubted: Properties,
    /// The file's properties whose premises were true.
    pub(crate) tested: Properties,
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
    /// How far a wait has come.
    pub(super) now: V,
    /// The message being received shows that the destination has taken its burst.
    pub(super) has_heard_of_taking: bool,
}

impl<'a, V: Number, T: Time<V>, O: Observer<V>> Step<'a, V, T, O> {
    pub(crate) fn new(
        time: &'a T,
        plan: &'a Plan<V>,
        world: &'a mut World<V>,
        observer: &'a mut O,
    ) -> Self {
        Step {
            time,
            plan,
            world,
            observer,
            outcome: Outcome::default(),
            now: V::ZERO,
            has_heard_of_taking: false,
        }
    }

    pub(super) fn route(&self, slot: u8) -> &'a Route {
        self.plan.route_of(self.world, slot)
    }

    /// The depth of the destinations.
    pub(super) fn exit(&self) -> u8 {
        self.world.depths - 1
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

    pub(super) fn doubt_if_folded(&mut self, property: Property) {
        if !self.plan.frame.is_global() {
            self.doubt(property);
        }
    }

    /// A breach that rests on the order of what happens at different nodes.
    pub(super) fn breach_unless_folded(&mut self, at: At, breach: Breach) {
        if self.plan.frame.is_global() { self.breach(at, breach) } else { self.doubt(breach.0) }
    }

    /// Says that with folded links nothing can be told from here on.
    pub(super) fn doubt_everything(&mut self) {
        if !self.plan.frame.is_global() {
            self.outcome.doubted = Properties::ALL;
        }
    }
}
