//! Situations that a search should reach, so that no property holds for want of a test.

use crate::goal::{Goal, Reads};
use crate::world::{DestinationStage, Lane, Service, Small};
use crate::{Network, Property, World};
use burstcheck_spec::{Construct, MAX_ERROR_CODES, Protocol};
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// A situation in which some properties have something to prove.
#[derive(Clone, Copy, Debug)]
pub struct Witness {
    name: &'static str,
    meaning: &'static str,
    supports: &'static [Property],
    condition: Condition,
}

#[derive(Clone, Copy, Debug)]
enum Condition {
    /// See [`Reads::State`].
    State(fn(&Network, &World) -> bool),
    /// See [`Reads::HoldsAndMonitors`].
    Held(fn(&Network, &World) -> bool),
    Step(Shown),
}

/// Witnesses that are events rather than states. The step leaves one in the next world.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shown {
    Error(u8),
    Contention,
    Delivery { branch: u8 },
    Completion,
    Failure,
    Retry,
}

impl Shown {
    const fn code(self) -> u8 {
        match self {
            Shown::Error(code) => code,
            Shown::Contention => MAX_ERROR_CODES as u8,
            Shown::Delivery { branch } => MAX_ERROR_CODES as u8 + 1 + branch,
            Shown::Completion => MAX_ERROR_CODES as u8 + 3,
            Shown::Failure => MAX_ERROR_CODES as u8 + 4,
            Shown::Retry => MAX_ERROR_CODES as u8 + 5,
        }
    }
}

impl World {
    pub(crate) fn show(&mut self, shown: Shown) {
        self.totals.shown = self.totals.shown.max(shown.code());
    }
}

const FIXED: &[Witness] = {
    use Condition::*;
    use Property::*;
    const fn witness(
        name: &'static str,
        meaning: &'static str,
        supports: &'static [Property],
        condition: Condition,
    ) -> Witness {
        Witness { name, meaning, supports, condition }
    }
    &[
        witness(
            "delivery",
            "the last bit of a burst reaches its destination",
            &[ConfiguredBeforeBurst, NoCutWithoutCause, TimeAdvances],
            State(|_, world| {
                (0..2).any(|branch| world.totals.shown == Shown::Delivery { branch }.code())
            }),
        ),
        witness(
            "fork-delivery",
            "the last bit of a burst reaches the second destination",
            &[NoMisdelivery],
            Step(Shown::Delivery { branch: 1 }),
        ),
        witness(
            "contention",
            "a switch finds no wavelength for a timely setup",
            &[NoCollision, RefusalTravelsUpstream],
            Step(Shown::Contention),
        ),
        witness(
            "second-reservation",
            "two live reservations share a wavelength",
            &[NoCollision, ConfiguredBeforeBurst],
            State(|_, world| queued(world, 2)),
        ),
        witness(
            "third-reservation",
            "three live reservations share a wavelength",
            &[NoCollision],
            State(|_, world| queued(world, 3)),
        ),
        witness(
            "keep-alive",
            "a keep-alive reaches a live destination",
            &[NoCutWithoutCause, NoUnspecifiedReception],
            State(keepalive),
        ),
        witness(
            "refusal-upstream",
            "a refusal has a holder upstream to free",
            &[RefusalTravelsUpstream],
            Held(|_, world| world.all_places().iter().any(|place| place.hold.deadline.is_some())),
        ),
        witness(
            "unannounced",
            "a burst of unannounced length is being sent",
            &[SourceTerminates],
            State(|_, world| world.bursts.iter().any(|burst| burst.is_endless())),
        ),
        witness(
            "held-after-source",
            "a wavelength is held after its source has stopped",
            &[WavelengthsFreed],
            Held(|_, world| {
                (0..world.slots).any(|slot| world.outlives_source(slot) && world.holds(slot))
            }),
        ),
        witness(
            "quiescence",
            "every burst has been opened and is gone",
            &[NoDeadlock],
            State(|_, world| world.totals.bursts == 0 && world.is_empty()),
        ),
        witness(
            "offer",
            "a destination offers a burst to its upper layer",
            &[DestinationInformed, ToldOnce],
            State(|_, world| {
                world.services.iter().any(|one| one.destination == DestinationStage::OFFERED)
            }),
        ),
        witness(
            "whole-burst-reported",
            "a destination reports the end of a burst that arrived whole",
            &[DestinationInformed, ToldOnce, NoFalseFailure, NoFalseSuccess],
            Step(Shown::Completion),
        ),
        witness(
            "failure-reported",
            "a source or a destination reports a failure",
            &[NoFalseFailure, NoFalseSuccess],
            Step(Shown::Failure),
        ),
        witness(
            "close-under-way",
            "a close or an end has a switch to free",
            &[CloseTravels],
            Held(|_, world| held_while(world, |service| service.heard_in)),
        ),
        witness(
            "held-after-last-bit",
            "with no fault, a wavelength is held after the last bit has left its source",
            &[FreedPromptly],
            Held(|_, world| held_while(world, |service| service.dark_for)),
        ),
    ]
};

fn held_while(world: &World, clock: fn(&Service) -> Small) -> bool {
    (0..world.slots)
        .any(|slot| clock(&world.services[usize::from(slot)]).is_some() && world.holds(slot))
}

fn queued(world: &World, count: u8) -> bool {
    world.slots >= count
        && (1..world.depths - 1).any(|depth| {
            let holds = (0..world.slots).map(|slot| &world.place(slot, depth).hold);
            let live = holds.filter(|hold| hold.is_reserved() && hold.end != Small::ZERO);
            let sharing = |output| live.clone().filter(|hold| hold.output == output).count();
            live.clone().any(|hold| sharing(hold.output) >= usize::from(count))
        })
}

fn keepalive(network: &Network, world: &World) -> bool {
    let (plan, exit) = (network.plan(), world.depths - 1);
    world.mail().iter().any(|letter| {
        (Some(letter.message), letter.depth, letter.lane())
            == (plan.keepalive, exit, Lane::Downstream)
            && letter.age >= plan.t_link
            && world.place(letter.slot, exit).memory.is_live()
    })
}

/// stateright wants names that live for ever. Each distinct one is leaked once.
pub(crate) fn intern(name: String) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let interned = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
    names.insert(interned);
    interned
}

impl Witness {
    pub(crate) fn all(protocol: &Protocol) -> Vec<Witness> {
        let errors = (0..).zip(protocol.error_codes()).skip(1).map(|(code, name)| Witness {
            name: intern(format!("error-{name}")),
            meaning: "a switch's check fails with this error",
            supports: &[Property::RefusalTravelsUpstream, Property::NoUnspecifiedReception],
            condition: Condition::Step(Shown::Error(code)),
        });
        let retry = protocol.uses(Construct::Retry).then_some(Witness {
            name: "second-attempt",
            meaning: "a source gives an attempt up, to try again",
            supports: &[Property::NoCutWithoutCause, Property::RefusalTravelsUpstream],
            condition: Condition::Step(Shown::Retry),
        });
        FIXED.iter().copied().chain(retry).chain(errors).collect()
    }

    /// Its name in reports and traces.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it shows, in a phrase.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// The properties that it puts to the test.
    pub fn supports(&self) -> &'static [Property] {
        self.supports
    }

    /// Whether `world`, or the step into it, shows this.
    pub fn is_shown_in(&self, network: &Network, world: &World) -> bool {
        match self.condition {
            Condition::State(is_shown) | Condition::Held(is_shown) => is_shown(network, world),
            Condition::Step(shown) => world.totals.shown == shown.code(),
        }
    }

    pub(crate) fn goal(&self) -> Goal<Network> {
        let witness = *self;
        let reads = match self.condition {
            Condition::State(_) => Reads::State,
            Condition::Held(_) => Reads::HoldsAndMonitors,
            Condition::Step(Shown::Error(_)) => Reads::ErrorMarks,
            Condition::Step(Shown::Delivery { .. }) => Reads::DeliveryMarks,
            Condition::Step(_) => Reads::Marks,
        };
        let is_shown = move |network: &Network, world: &World| witness.is_shown_in(network, world);
        Goal::witness(self.name, self.meaning, is_shown).reading(reads)
    }
}

impl Network {
    /// The witnesses: those of every protocol, then one for each of this protocol's errors.
    pub fn witnesses(&self) -> &[Witness] {
        &self.plan().witnesses
    }
}
