//! The ten properties.

use crate::fact::Breach;
use crate::network::is_counting;
use crate::{Network, World};
use burstcheck_spec::named_enum;

named_enum! {
    /// What is checked of every protocol.
    #[non_exhaustive]
    pub enum Property: "property" {
        /// Two bursts never light one output wavelength at once.
        NoCollision = "no-collision",
        /// An accepted burst meets a finished cross-connect, and none is reconfigured under it.
        ConfiguredBeforeBurst = "configured-before-burst",
        /// With no fault, contention or close of its own, no node drops a burst before its last bit.
        NoCutWithoutCause = "no-cut-without-cause",
        /// Light reaches no destination but its own.
        NoMisdelivery = "no-misdelivery",
        /// No live machine gets a message for which it has no row.
        NoUnspecifiedReception = "no-unspecified-reception",
        /// With no loss, a refusal frees each upstream holder, and stops the source, within the signalling delay.
        RefusalTravelsUpstream = "refusal-travels-upstream",
        /// A state with no successor has every machine idle.
        NoDeadlock = "no-deadlock",
        /// Once its source has stopped, every reservation of a burst ends and every node forgets it.
        WavelengthsFreed = "wavelengths-freed",
        /// Every finite burst ends in completion, failure or close.
        SourceTerminates = "source-terminates",
        /// No cycle takes zero time.
        TimeAdvances = "time-advances",
    }
}

/// Something that one burst is owed. No fair run may leave it pending for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obligation {
    property: Property,
    pub(crate) slot: u8,
}

impl Property {
    /// Whether only an endless or stuck run can violate it.
    pub fn is_liveness(self) -> bool {
        self.invariant().is_none()
    }

    /// Whether the step into `world`, or `world` itself, violates this safety property.
    pub fn is_broken_in(self, network: &Network, world: &World) -> bool {
        self.invariant().is_some_and(|invariant| !(invariant.condition)(network, world))
    }

    pub(crate) fn broken_by(breach: Breach) -> Property {
        match breach {
            Breach::Collision { .. } => Property::NoCollision,
            Breach::NotConfigured | Breach::Reconfigured => Property::ConfiguredBeforeBurst,
            Breach::Dropped | Breach::Abandoned => Property::NoCutWithoutCause,
            Breach::Misdelivered { .. } => Property::NoMisdelivery,
            Breach::NoRow => Property::NoUnspecifiedReception,
            Breach::StillHeld | Breach::Untold => Property::RefusalTravelsUpstream,
        }
    }

    pub(crate) const fn bit(self) -> u8 {
        1 << self as u8
    }

    pub(crate) fn invariant(self) -> Option<stateright::Property<Network>> {
        fn unbroken<const BIT: u8>(_: &Network, world: &World) -> bool {
            world.totals.broken & BIT == 0
        }
        let condition = match self {
            Self::NoCollision => unbroken::<{ Self::NoCollision.bit() }>,
            Self::ConfiguredBeforeBurst => unbroken::<{ Self::ConfiguredBeforeBurst.bit() }>,
            Self::NoCutWithoutCause => unbroken::<{ Self::NoCutWithoutCause.bit() }>,
            Self::NoMisdelivery => unbroken::<{ Self::NoMisdelivery.bit() }>,
            Self::NoUnspecifiedReception => unbroken::<{ Self::NoUnspecifiedReception.bit() }>,
            Self::RefusalTravelsUpstream => unbroken::<{ Self::RefusalTravelsUpstream.bit() }>,
            Self::NoDeadlock => is_not_deadlocked,
            Self::WavelengthsFreed | Self::SourceTerminates | Self::TimeAdvances => return None,
        };
        Some(stateright::Property::always(self.name(), condition))
    }
}

fn is_not_deadlocked(network: &Network, world: &World) -> bool {
    // While anything counts down, either time can pass or something is due.
    let mut can_move = is_counting(world);
    if !can_move {
        network.plan().moves(world, |_| can_move = true);
    }
    can_move || world.all_places().iter().all(|place| !place.memory.is_live())
}

impl Network {
    /// What `wavelengths-freed` and `source-terminates` ask, for each burst that can be in flight.
    ///
    /// `time-advances` asks that every cycle take a step of class [`Network::TIME`].
    pub fn obligations(&self) -> Vec<Obligation> {
        let slots = 0..self.bounds().slots() as u8;
        let each_slot = |property| slots.clone().map(move |slot| Obligation { property, slot });
        each_slot(Property::WavelengthsFreed).chain(each_slot(Property::SourceTerminates)).collect()
    }
}

impl Obligation {
    /// The property that it is part of.
    pub fn property(self) -> Property {
        self.property
    }

    /// Whether it is still owed. A slot is not reused while anything of its burst remains, so a
    /// later burst cannot discharge it.
    #[inline]
    pub fn is_pending(self, world: &World) -> bool {
        match self.property {
            Property::SourceTerminates => world.burst(self.slot).is_open(),
            _ => world.outlives_source(self.slot),
        }
    }
}

impl World {
    /// Whether some node remembers a burst whose source has stopped, with or without saying so.
    #[inline]
    pub(crate) fn outlives_source(&self, slot: u8) -> bool {
        let (burst, places) = (self.burst(slot), self.places_of(slot));
        let stopped = !burst.is_open()
            || !burst.is_unsent()
            || !(places[0].memory.is_live() || burst.light.is_some());
        // Only a live machine can hold a wavelength. One that holds none still holds the label.
        stopped && places[usize::from(burst.is_open())..].iter().any(|place| place.memory.is_live())
    }
}
