//! Everything about a network that never changes.

use super::frame::Frame;
use super::properties::Properties;
use super::shape::Shape;
use super::watchers::Watch;
use super::world::{Budgets, World};
use crate::time::{Number, Time};
use burstcheck_models::parts::{At, Lane, Route};
use burstcheck_models::{Bursts, Property};
use burstcheck_spec::property::{Form, LeadsTo, OwnProperty};
use burstcheck_spec::rules::Overflow;
use burstcheck_spec::{Constants, Machine};
use std::sync::Arc;

/// The times of an instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Delays<V> {
    /// One for each switch, from the source on.
    pub(crate) t_setup: Vec<V>,
    pub(crate) t_oxc: Vec<V>,
    /// One for each link. A second source's or destination's takes as long as the one beside it.
    pub(crate) t_link: Vec<V>,
    pub(crate) jitter: V,
    /// On the longest route.
    pub(crate) offset: V,
    /// Values for the protocol's parameters, in place of the file's.
    pub(crate) settings: Vec<(String, V)>,
    /// The lengths that a source may announce.
    pub(crate) lengths: Vec<V>,
    /// Whether it may announce any length above 0.
    pub(crate) any_length: bool,
    pub(crate) unannounced: bool,
}

impl<V> Delays<V> {
    pub(crate) fn map<'a, W>(&'a self, mut map: impl FnMut(&'a V) -> W) -> Delays<W> {
        Delays {
            t_setup: self.t_setup.iter().map(&mut map).collect(),
            t_oxc: self.t_oxc.iter().map(&mut map).collect(),
            t_link: self.t_link.iter().map(&mut map).collect(),
            jitter: map(&self.jitter),
            offset: map(&self.offset),
            settings: self
                .settings
                .iter()
                .map(|(name, value)| (name.clone(), map(value)))
                .collect(),
            lengths: self.lengths.iter().map(&mut map).collect(),
            any_length: self.any_length,
            unannounced: self.unannounced,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Plan<V> {
    pub(crate) shape: Arc<Shape>,
    pub(crate) frame: Frame,
    pub(crate) delays: Delays<V>,
    /// For each route.
    offsets: Vec<V>,
    /// What the rows read at each switch, and then at the destination.
    constants: Vec<Constants<V>>,
    /// The file's `free_within` at each of those, if it has one.
    free_within: Vec<V>,
    /// That of each of the file's properties, or `none`.
    within: Vec<V>,
    /// The properties that are judged. Others may be, but nothing is remembered for their sake.
    wanted: Properties,
    pub(super) watch: Watch<V>,
}

impl<V: Number> Plan<V> {
    pub(crate) fn new(
        time: &impl Time<V>,
        shape: &Arc<Shape>,
        delays: &Delays<V>,
    ) -> Result<Self, Overflow> {
        let setting = |name: &str| {
            delays.settings.iter().find(|(set, _)| set == name).map(|&(_, value)| value)
        };
        let constants = delays.t_link.iter().enumerate().map(|(link, &t_link)| {
            let switch = link.min(delays.t_setup.len() - 1);
            let own = [delays.t_setup[switch], delays.t_oxc[switch], t_link];
            shape.protocol.constants_in(time, own, delays.jitter, setting)
        });
        // A shorter route has `t_setup` less for each switch that it skips.
        let offset = |route: &Route| {
            let skipped = delays.t_setup[..usize::from(route.entry) - 1].iter();
            skipped.fold(delays.offset, |offset, &t_setup| time.subtract(offset, t_setup))
        };
        let constants: Vec<Constants<V>> = constants.collect::<Result<_, _>>()?;
        let free_within =
            constants.iter().filter_map(|own| Some(own.value(time, shape.protocol.free_within()?)));
        let within = |property: &OwnProperty| match &property.form {
            Form::LeadsTo(LeadsTo { within: Some(formula), .. }) => {
                constants[0].value(time, formula)
            }
            _ => Ok(V::NONE),
        };
        Ok(Plan {
            free_within: free_within.collect::<Result<_, _>>()?,
            within: shape.protocol.properties().iter().map(within).collect::<Result<_, _>>()?,
            wanted: Properties::default(),
            watch: Watch::new(shape, Properties::default(), &[]),
            shape: Arc::clone(shape),
            frame: Frame::GLOBAL,
            delays: delays.clone(),
            offsets: shape.routes.iter().map(offset).collect(),
            constants,
        })
    }

    /// The same network in another frame, with monitors for some properties.
    pub(crate) fn judging(&self, wanted: Properties, frame: Frame) -> Plan<V> {
        Plan { frame, wanted, watch: Watch::new(&self.shape, wanted, &self.within), ..self.clone() }
    }

    pub(super) fn wants(&self, property: Property) -> bool {
        self.wanted.contains(property as usize)
    }

    /// Whether it judges any of the file's own properties.
    pub(crate) fn is_watching(&self) -> bool {
        !self.watch.watchers.is_empty()
    }

    /// Whether one of those can become false while nothing happens.
    pub(crate) fn watches_timers(&self) -> bool {
        self.watch.watchers.iter().any(|watcher| watcher.reads_a_timer)
    }

    pub(super) fn free_within(&self, route: &Route, depth: u8) -> Option<V> {
        self.free_within.get(usize::from(depth.max(route.entry)) - 1).copied()
    }

    /// How far a node's clock has been set back from that of a route's source.
    pub(super) fn lead(&self, time: &impl Time<V>, route: &Route, depth: u8) -> V {
        let folded = (route.entry..=depth).filter(|&link| self.frame.folds(link));
        folded.fold(V::ZERO, |sum, link| time.sum(sum, self.t_link(link)))
    }

    pub(crate) fn start(&self) -> World<V> {
        let bounds = &self.shape.bounds;
        let budgets = Budgets {
            bursts: if let Bursts::Count(count) = bounds.bursts { count as u8 } else { 1 },
            losses: bounds.losses as u8,
            errors: bounds.errors as u8,
            closes: bounds.closes as u8,
            keepalive_losses: bounds.keepalive_losses as u8,
        };
        World::empty(bounds.slots() as u8, bounds.cores as u8 + 2, budgets, self.watch.cells)
    }

    pub(crate) fn route_of(&self, world: &World<V>, slot: u8) -> &Route {
        self.shape.route(world.burst(slot).route)
    }

    pub(crate) fn machine_at(&self, world: &World<V>, at: At) -> &Machine {
        self.shape.protocol.machine(self.route_of(world, at.slot).role(at.depth))
    }

    pub(crate) fn offset(&self, route: u8) -> V {
        self.offsets[usize::from(route)]
    }

    /// A node reads the delay of the link into it, and its own or the last switch's. A source
    /// reads what its first switch does.
    pub(crate) fn constants(&self, route: &Route, depth: u8) -> &Constants<V> {
        &self.constants[usize::from(depth.max(route.entry)) - 1]
    }

    /// A parameter's value at each switch, and at the destination.
    pub(crate) fn parameter(&self, position: usize) -> Vec<V> {
        self.constants.iter().map(|constants| constants.parameters()[position]).collect()
    }

    pub(crate) fn t_setup(&self, depth: u8) -> V {
        self.delays.t_setup[usize::from(depth) - 1]
    }

    pub(crate) fn t_oxc(&self, depth: u8) -> V {
        self.delays.t_oxc[usize::from(depth) - 1]
    }

    /// The delay of the links into a depth.
    pub(crate) fn t_link(&self, depth: u8) -> V {
        self.delays.t_link[usize::from(depth) - 1]
    }

    /// The longest that a message takes, by the clocks at its ends, over a link into a depth.
    pub(crate) fn latest(&self, time: &impl Time<V>, depth: u8, lane: Lane) -> V {
        let t_link = self.t_link(depth);
        let least = match (self.frame.folds(depth), lane) {
            (false, _) => t_link,
            (true, Lane::Upstream) => time.sum(t_link, t_link),
            (true, _) => V::ZERO,
        };
        time.sum(least, self.delays.jitter)
    }
}
