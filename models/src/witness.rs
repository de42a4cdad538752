//! Situations that a search should reach, so that no property holds for want of a test.

use crate::world::{Lane, Small};
use crate::{Network, Property, World};
use burstcheck_spec::{MAX_ERROR_CODES, Protocol};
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

type Condition = fn(&Network, &World) -> bool;

/// Witnesses that are events rather than states. The step leaves one in the next world.
#[derive(Clone, Copy)]
pub(crate) enum Shown {
    Error(u8),
    Contention,
    Delivery { branch: u8 },
}

impl Shown {
    const fn code(self) -> u8 {
        match self {
            Shown::Error(code) => code,
            Shown::Contention => MAX_ERROR_CODES as u8,
            Shown::Delivery { branch } => MAX_ERROR_CODES as u8 + 1 + branch,
        }
    }
}

impl World {
    pub(crate) fn show(&mut self, shown: Shown) {
        self.totals.shown = self.totals.shown.max(shown.code());
    }
}

const ERRORS: [Condition; MAX_ERROR_CODES - 1] =
    [shows::<1>, shows::<2>, shows::<3>, shows::<4>, shows::<5>, shows::<6>, shows::<7>];

const FIXED: [Witness; 10] = {
    use Property::*;
    const fn witness(
        name: &'static str,
        meaning: &'static str,
        supports: &'static [Property],
        condition: Condition,
    ) -> Witness {
        Witness { name, meaning, supports, condition }
    }
    [
        witness(
            "delivery",
            "the last bit of a burst reaches its destination",
            &[ConfiguredBeforeBurst, NoCutWithoutCause, TimeAdvances],
            |_, world| world.totals.shown >= Shown::Delivery { branch: 0 }.code(),
        ),
        witness(
            "fork-delivery",
            "the last bit of a burst reaches the second destination",
            &[NoMisdelivery],
            shows::<{ Shown::Delivery { branch: 1 }.code() }>,
        ),
        witness(
            "contention",
            "a switch finds no wavelength for a timely setup",
            &[NoCollision, RefusalTravelsUpstream],
            shows::<{ Shown::Contention.code() }>,
        ),
        witness(
            "second-reservation",
            "two live reservations share a wavelength",
            &[NoCollision, ConfiguredBeforeBurst],
            queued::<2>,
        ),
        witness(
            "third-reservation",
            "three live reservations share a wavelength",
            &[NoCollision],
            queued::<3>,
        ),
        witness(
            "keep-alive",
            "a keep-alive reaches a live destination",
            &[NoCutWithoutCause, NoUnspecifiedReception],
            keepalive,
        ),
        witness(
            "refusal-upstream",
            "a refusal has a holder upstream to free",
            &[RefusalTravelsUpstream],
            |_, world| world.all_places().iter().any(|place| place.hold.deadline.is_some()),
        ),
        witness(
            "unannounced",
            "a burst of unannounced length is being sent",
            &[SourceTerminates],
            |_, world| world.bursts.iter().any(|burst| burst.is_endless()),
        ),
        witness(
            "held-after-source",
            "a wavelength is held after its source has stopped",
            &[WavelengthsFreed],
            |_, world| {
                let holds =
                    |slot| world.places_of(slot).iter().any(|place| place.hold.is_reserved());
                (0..world.slots).any(|slot| world.outlives_source(slot) && holds(slot))
            },
        ),
        witness(
            "quiescence",
            "every burst has been opened and is gone",
            &[NoDeadlock],
            |_, world| world.totals.bursts == 0 && world.is_empty(),
        ),
    ]
};

fn shows<const CODE: u8>(_: &Network, world: &World) -> bool {
    world.totals.shown == CODE
}

fn queued<const COUNT: u8>(_: &Network, world: &World) -> bool {
    world.slots >= COUNT
        && (1..world.depths - 1).any(|depth| {
            let holds = (0..world.slots).map(|slot| &world.place(slot, depth).hold);
            let live = holds.filter(|hold| hold.is_reserved() && hold.end != Small::ZERO);
            let sharing = |output| live.clone().filter(|hold| hold.output == output).count();
            live.clone().any(|hold| sharing(hold.output) >= usize::from(COUNT))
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
fn intern(name: String) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let interned = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
    names.insert(interned);
    interned
}

impl Witness {
    pub(crate) fn all(protocol: &Protocol) -> Vec<Witness> {
        let errors =
            protocol.error_codes()[1..].iter().zip(ERRORS).map(|(code, condition)| Witness {
                name: intern(format!("error-{code}")),
                meaning: "a switch's check fails with this error",
                supports: &[Property::RefusalTravelsUpstream, Property::NoUnspecifiedReception],
                condition,
            });
        FIXED.into_iter().chain(errors).collect()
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
        (self.condition)(network, world)
    }

    pub(crate) fn sometimes(&self) -> stateright::Property<Network> {
        stateright::Property::sometimes(self.name, self.condition)
    }
}

impl Network {
    /// The witnesses: those of every protocol, then one for each of this protocol's errors.
    pub fn witnesses(&self) -> &[Witness] {
        &self.plan().witnesses
    }
}
