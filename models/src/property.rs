//! The properties of every protocol.

use crate::goal::{Condition, Goal, Test, table};
use crate::network::is_counting;
use crate::{Network, Story, World};

/// How a property is decided.
enum Judge {
    /// A step that breaks it raises a [`Breach`](crate::breach::Breach).
    Steps,
    /// A state breaks it, for the reason that the second function gives.
    States(fn(&Network, &World) -> bool, fn(&Story<'_>) -> String),
    /// No burst, given by its slot, is owed this for ever. The words follow the burst's name.
    Owed(fn(&World, u8) -> bool, &'static str),
    /// Every cycle lets time pass.
    Time,
}

table! {
    /// What is checked of every protocol.
    #[non_exhaustive]
    pub enum Property: "property" => Judge {
        /// Two bursts never light one output wavelength at once.
        NoCollision = "no-collision" => Judge::Steps,
        /// An accepted burst meets a finished cross-connect, and none is reconfigured under it.
        ConfiguredBeforeBurst = "configured-before-burst" => Judge::Steps,
        /// With no fault, contention or close of its own, no node drops a burst before its last bit.
        NoCutWithoutCause = "no-cut-without-cause" => Judge::Steps,
        /// Light reaches no destination but its own.
        NoMisdelivery = "no-misdelivery" => Judge::Steps,
        /// No live machine gets a message for which it has no row.
        NoUnspecifiedReception = "no-unspecified-reception" => Judge::Steps,
        /// With no loss, a refusal frees each upstream holder, and stops the source, within the signalling delay.
        RefusalTravelsUpstream = "refusal-travels-upstream" => Judge::Steps,
        /// A state with no successor has every machine idle.
        NoDeadlock = "no-deadlock" => Judge::States(is_deadlocked, stuck_nodes),
        /// Once its source has stopped, every reservation of a burst ends and every node forgets it.
        WavelengthsFreed = "wavelengths-freed" => Judge::Owed(
            World::outlives_source,
            "is never freed everywhere, though its source has stopped",
        ),
        /// Every finite burst ends in completion, failure or close.
        SourceTerminates = "source-terminates" => Judge::Owed(
            |world, slot| world.burst(slot).is_open(),
            "has not completed, failed or been closed",
        ),
        /// No cycle takes zero time.
        TimeAdvances = "time-advances" => Judge::Time,
        /// A destination is offered each burst that it receives, and hears how each has ended.
        DestinationInformed = "destination-informed" => Judge::Steps,
        /// No upper layer is offered a burst twice, or hears twice how it ended.
        ToldOnce = "told-once" => Judge::Steps,
        /// With no fault, contention or close, a burst is never reported as a failure.
        NoFalseFailure = "no-false-failure" => Judge::Steps,
        /// Neither end reports completion early, or for a burst that it could know was cut.
        NoFalseSuccess = "no-false-success" => Judge::Steps,
        /// With no loss, a close or an end reaches the other side, and frees each switch, within the signalling delay.
        CloseTravels = "close-travels" => Judge::Steps,
        /// With no fault, each node is done with a burst within `free_within` of its last bit.
        FreedPromptly = "freed-promptly" => Judge::Steps,
    }
}

/// Something that one burst is owed. No fair run may leave it pending for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obligation {
    property: Property,
    pub(crate) slot: u8,
}

impl Property {
    /// Whether it is one of the ten that a pinned fault could first name.
    #[doc(hidden)]
    pub fn is_original(self) -> bool {
        self <= Property::TimeAdvances
    }

    /// Whether only an endless or stuck run can violate it.
    pub fn is_liveness(self) -> bool {
        matches!(self.row(), Judge::Owed(..) | Judge::Time)
    }

    /// Whether the step into `world`, or `world` itself, violates this safety property.
    pub fn is_broken_in(self, network: &Network, world: &World) -> bool {
        match self.row() {
            Judge::Steps => world.totals.broken.contains(self as usize),
            Judge::States(is_broken, _) => is_broken(network, world),
            Judge::Owed(..) | Judge::Time => false,
        }
    }

    pub(crate) fn goal(self, slots: u8) -> Goal<Network> {
        let name = self.name();
        match self.row() {
            Judge::Steps => Goal::of_steps(name, move |_, world: &World| {
                world.totals.broken.contains(self as usize)
            }),
            Judge::States(is_broken, why) => {
                Goal::new(name, Test::Never(Box::new(is_broken)), move |story, _| why(story))
            }
            Judge::Owed(is_owed, words) => {
                let owed =
                    |slot| -> Condition<Network> { Box::new(move |_, world| is_owed(world, slot)) };
                let test =
                    Test::Resolves { pending: (0..slots).map(owed).collect(), is_broken: None };
                Goal::new(name, test, move |story, slot| {
                    format!("burst {} {words}", story.burst(slot as u8))
                })
            }
            Judge::Time => {
                Goal::new(name, Test::Progress(Network::TIME), |_, _| "takes no time".into())
            }
        }
    }
}

fn is_deadlocked(network: &Network, world: &World) -> bool {
    // While anything counts down, either time can pass or something is due.
    let mut can_move = is_counting(world);
    if !can_move {
        network.plan().events(world, &mut |_| can_move = true);
    }
    !can_move && world.all_places().iter().any(|place| place.memory.is_live())
}

fn stuck_nodes(story: &Story<'_>) -> String {
    let snapshot = story.snapshot();
    let stuck = snapshot.busy_nodes().map(|(node, state)| format!("{node} in {state}"));
    format!("nothing more can happen, which leaves {}", stuck.collect::<Vec<_>>().join(", "))
}

impl Network {
    /// What `wavelengths-freed` and `source-terminates` ask, for each burst that can be in flight.
    ///
    /// `time-advances` asks that every cycle take a step of class [`Network::TIME`].
    pub fn obligations(&self) -> Vec<Obligation> {
        let slots = 0..self.bounds().slots() as u8;
        let each_slot = |property| slots.clone().map(move |slot| Obligation { property, slot });
        let owed =
            Property::ALL.iter().filter(|property| matches!(property.row(), Judge::Owed(..)));
        owed.copied().flat_map(each_slot).collect()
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
        matches!(self.property.row(), Judge::Owed(is_owed, _) if is_owed(world, self.slot))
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
