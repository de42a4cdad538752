//! A transition as its one machine sees it, so that another implementation can be led through it.
//! Shared with this project's fuzzer; not a stable interface.

#![allow(missing_docs)]

use crate::actor::Report;
use crate::fact::{At, Fact, Observer};
use crate::network::Move;
use crate::world::{Lane, MAX_PLACES, Small};
use crate::{Action, Network, World};
use burstcheck_spec::{
    Event, Instance, MAX_FIELDS, MAX_TIMERS, Role, Ticks, Value, Wavelength, WavelengthSet,
};
use std::ops::Range;

/// Every machine has a place below this, which is one burst at one node.
pub const PLACES: usize = MAX_PLACES;

#[derive(Clone, Debug, Default)]
pub struct Stimulus {
    pub elapsed: Ticks,
    /// The places that a newly opened burst takes over.
    pub opened: Range<usize>,
    pub offer: Option<Offer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Offer {
    pub role: Role,
    pub event: Event,
    pub fields: [Value; MAX_FIELDS],
    pub waited: Ticks,
    pub offset: Ticks,
    pub grant: Option<Wavelength>,
    pub available: WavelengthSet,
    /// What rows read as `hops` and `hops_left`.
    pub hops: [u8; 2],
    pub place: usize,
}

struct Watcher<'a> {
    network: &'a Network,
    before: &'a World,
    route: Option<u8>,
    waited: u8,
    seen: Stimulus,
}

impl Observer for Watcher<'_> {
    fn see(&mut self, at: At, fact: Fact) {
        let first = usize::from(at.slot * self.before.depths);
        match (fact, &mut self.seen.offer) {
            (Fact::Opened { route }, _) => {
                self.route = Some(route);
                self.seen.opened = first..first + usize::from(self.before.depths);
            }
            (Fact::Offered { event, fields, .. }, offer) => {
                assert!(offer.is_none(), "a step offers one event");
                let route = self
                    .network
                    .plan()
                    .route(self.route.unwrap_or(self.before.burst(at.slot).route));
                *offer = Some(Offer {
                    role: route.role(at.depth),
                    event,
                    fields: fields.map(Small::value),
                    waited: Ticks(self.waited.into()),
                    offset: Ticks(route.offset.into()),
                    grant: None,
                    available: WavelengthSet::EMPTY,
                    hops: route.hops(at.depth),
                    place: first + usize::from(at.depth),
                });
            }
            (Fact::Reported(Report::Reserved(hold)), Some(offer)) => {
                offer.grant = Some(Wavelength(hold.output.wavelength().into()));
            }
            (Fact::Reported(Report::Available(bits)), Some(offer)) => {
                offer.available = WavelengthSet(bits.into());
            }
            _ => {}
        }
    }

    fn tick(&mut self) {
        self.seen.elapsed.0 += 1;
    }
}

/// The state after an action, and what the action did to the machines.
pub fn take(network: &Network, before: &World, action: Action) -> (World, Stimulus) {
    let letter = match action.what {
        Move::Deliver { position } => Some(before.letters[usize::from(position)]),
        _ => None,
    };
    let waited =
        letter.filter(|letter| letter.lane() == Lane::Queue).map_or(0, |letter| letter.age);
    let mut watcher = Watcher { network, before, route: None, waited, seen: Stimulus::default() };
    let mut after = *before;
    network.take(&mut after, action, &mut watcher);
    (after, watcher.seen)
}

/// The machine at a place, and the time left on each of its timers.
pub fn machine(world: &World, place: usize) -> (Instance, [Option<u64>; MAX_TIMERS]) {
    let place = &world.places[place];
    (place.memory.instance(), place.clocks.timers.map(|left| left.value().number()))
}

/// The values of the protocol's parameters on this network, in order.
pub fn parameters(network: &Network) -> &[Value] {
    network.plan().constants.parameters()
}
