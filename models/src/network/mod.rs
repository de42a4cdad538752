//! The [`Model`] that drives the actors. stateright's own `ActorModel` ignores how long timers run,
//! and timing is what these protocols get wrong.

mod attempts;
mod enabled;
mod goals;
mod light;
mod plan;
mod reduce;
mod service;
mod signalling;
mod story;
mod time;
mod transcript;
mod watch;
mod watchers;

pub(crate) use enabled::{Move, is_counting};
pub use plan::Plan;
pub use story::{Cast, Happening, Narrator, Snapshot};

use crate::actor::NodeActor;
use crate::breach::Breach;
use crate::checkable::{About, Checkable, Coverage};
use crate::fact::{At, Fact, Observer};
use crate::goal::{Goal, Marks, for_stateright};
use crate::story::Timescale;
use crate::story::{Choice, Story};
use crate::world::Channel;
use crate::{Bounds, BoundsError, View, World};
use burstcheck_search::Reduction;
use burstcheck_spec::property::MAX_PROPERTIES;
use burstcheck_spec::{MAX_ROWS, Protocol, Role, Row};
use serde_json::json;
use stateright::Model;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// One protocol on one instance.
///
/// ```
/// use burstcheck_models::{Action, Bounds, Network, Obligation, Property, Witness, World};
/// use burstcheck_spec::{ProtocolFile, Selection};
/// use stateright::Model;
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
/// let network = Network::new(protocol, &Bounds::default())?;
/// let start: World = network.init_states().remove(0);
/// assert!(start.is_empty());
///
/// // The first step opens a burst, which is then owed an end.
/// let mut actions: Vec<Action> = Vec::new();
/// network.actions(&start, &mut actions);
/// let opened = network.next_state(&start, actions[0]).unwrap();
/// let is_owed = |obligation: &Obligation| obligation.is_pending(&opened);
/// assert!(network.obligations().iter().any(is_owed));
/// assert!(!Property::NoCollision.is_broken_in(&network, &opened));
///
/// let delivery: &Witness = network.witnesses().iter().find(|w| w.name() == "delivery").unwrap();
/// assert!(!delivery.is_shown_in(&network, &opened));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Network {
    actor: NodeActor,
    fired: [AtomicBool; MAX_ROWS],
    /// For each of the file's properties, whether its premise has occurred.
    tested: [AtomicBool; MAX_PROPERTIES],
    overflow: OnceLock<&'static str>,
    transcript: Option<Arc<transcript::Transcript>>,
    added: Vec<stateright::Property<Network>>,
    goals: Vec<Goal<Network>>,
}

/// One step of a [`Network`]. It has meaning only in the state that offered it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Action {
    pub(crate) what: Move,
    /// Which of the admissible wavelengths a switch takes.
    pub(crate) pick: u8,
}

/// A step in progress.
struct Step<'a, O> {
    network: &'a Network,
    plan: &'a Plan,
    world: &'a mut World,
    observer: &'a mut O,
    pick: u8,
    suspect: watch::Suspect,
}

impl Network {
    /// The fairness class of the passing of time; see [`Network::fairness`].
    pub const TIME: u8 = 0;

    /// Puts a protocol on an instance.
    pub fn new(protocol: Protocol, bounds: &Bounds) -> Result<Network, BoundsError> {
        Ok(Network::from_plan(Arc::new(Plan::new(protocol, bounds)?), Vec::new()))
    }

    fn from_plan(plan: Arc<Plan>, added: Vec<stateright::Property<Network>>) -> Network {
        Network {
            goals: goals::goals(&plan, &added),
            actor: NodeActor(plan),
            fired: std::array::from_fn(|_| AtomicBool::new(false)),
            tested: Default::default(),
            overflow: OnceLock::new(),
            transcript: None,
            added,
        }
    }

    /// Adds an `always` or a `sometimes` property, which may read a state through [`Network::view`].
    /// For liveness, state a property in the protocol file.
    pub fn with_property(
        mut self,
        property: stateright::Property<Network>,
    ) -> Result<Network, BoundsError> {
        let why = if property.expectation == stateright::Expectation::Eventually {
            "stateright's `eventually` misses cycles; use `whenever` in the protocol file"
        } else if self.goals.iter().any(|goal| goal.name == property.name) {
            "a property or witness already has that name"
        } else if self.added.len() == MAX_PROPERTIES {
            "too many have been added"
        } else {
            self.added.push(property);
            return Ok(self.clone());
        };
        Err(BoundsError::Conflict(format!("cannot add {}: {why}", property.name)))
    }

    /// A state of this network, by name.
    pub fn view<'a>(&'a self, world: &'a World) -> View<'a> {
        View::of(self.plan(), world)
    }

    #[inline]
    pub(crate) fn plan(&self) -> &Plan {
        &self.actor.0
    }

    /// The protocol.
    pub fn protocol(&self) -> &Protocol {
        &self.plan().protocol
    }

    /// The instance.
    pub fn bounds(&self) -> &Bounds {
        &self.plan().bounds
    }

    /// The scheme, delays, lengths and parameters in force, defaults included, in words.
    pub fn settings(&self) -> String {
        self.plan().settings()
    }

    /// The rows that no step computed so far has fired.
    pub fn unfired_rows(&self) -> impl Iterator<Item = (Role, &Row)> {
        let machines = self.protocol().machines().iter();
        let rows =
            machines.flat_map(|machine| machine.rows().iter().map(|row| (machine.role(), row)));
        rows.filter(|(_, row)| !self.fired[row.number].load(Relaxed))
    }

    /// Why a step computed so far did not fit in a [`World`], if one did not. Such steps lead
    /// outside the model's boundary, so a search that met one has proved nothing.
    pub fn overflow(&self) -> Option<&'static str> {
        self.overflow.get().copied()
    }

    /// The class under which an action is weakly fair: time, the work of one depth of nodes, or the
    /// end of one unannounced burst. Faults, closes and new bursts need never happen.
    #[inline]
    pub fn fairness(&self, world: &World, action: &Action) -> Option<u8> {
        let work = |depth: u8| Some(1 + world.slots + depth);
        match action.what {
            Move::Tick => Some(Self::TIME),
            Move::End { slot } => Some(1 + slot),
            Move::Deliver { position } => work(self.plan().recipient(world, position).depth),
            Move::Timeout { at, .. } | Move::Checked { at, code: 0 } | Move::Accept { at, .. } => {
                work(at.depth)
            }
            Move::Checked { .. } | Move::Lose { .. } | Move::Close { .. } | Move::Open { .. } => {
                None
            }
        }
    }

    /// Takes a step in place. Returns `false` if the action's pick does not exist.
    #[inline]
    pub(crate) fn take(
        &self,
        world: &mut World,
        action: Action,
        observer: &mut impl Observer,
    ) -> bool {
        let suspect = watch::Suspect::before(world, action.what);
        world.totals.broken = Marks::default();
        world.totals.shown = 0;
        let mut step =
            Step { network: self, plan: self.plan(), world, observer, pick: action.pick, suspect };
        match action.what {
            Move::Tick => step.advance(),
            Move::Deliver { position } => step.deliver(position),
            Move::Lose { position, excused } => step.lose(position, excused),
            Move::Timeout { at, timer } => step.expire(at, timer),
            Move::Checked { at, code } => step.finish_check(at, code),
            Move::Accept { at, confirm } => step.accept(at, confirm),
            Move::Open { route, length } => step.open(route, length),
            Move::End { slot } => step.end(slot),
            Move::Close { at } => step.close(at),
        }
        if action.what != Move::Tick {
            step.settle();
        }
        step.pick == 0
    }

    pub(crate) fn start(&self) -> World {
        let bounds = self.bounds();
        let (plan, depths) = (self.plan(), bounds.cores as u8 + 2);
        let mut world =
            World::empty(bounds.slots() as u8, depths, plan.watch.cells, plan.has_tails());
        let totals = &mut world.totals;
        totals.bursts = bounds.bursts.budget();
        totals.losses = bounds.losses as u8;
        totals.errors = bounds.errors as u8;
        totals.closes = bounds.closes as u8;
        totals.keepalive_losses = bounds.keepalive_losses as u8;
        world
    }
}

/// A copy that has computed no step yet.
impl Clone for Network {
    fn clone(&self) -> Network {
        let fresh = Network::from_plan(Arc::clone(&self.actor.0), self.added.clone());
        Network { transcript: self.transcript.clone(), ..fresh }
    }
}

impl<O: Observer> Step<'_, O> {
    #[inline]
    fn see(&mut self, at: At, fact: Fact) {
        self.observer.see(at, fact);
    }

    fn breach(&mut self, at: At, breach: Breach) {
        self.breach_on(at, breach, Channel::DARK, at.slot);
    }

    #[inline]
    fn breach_if(&mut self, is_broken: bool, at: At, breach: Breach) {
        if is_broken {
            self.breach(at, breach);
        }
    }

    fn breach_on(&mut self, at: At, breach: Breach, channel: Channel, other: u8) {
        self.world.totals.broken.insert(breach.0 as usize);
        self.see(at, Fact::Broke { breach, channel, other });
    }

    #[cold]
    fn overflow(&mut self, why: &'static str) {
        self.world.totals.overflowed = 1;
        self.network.overflow.get_or_init(|| why);
    }

    #[inline]
    fn count_row(&self, number: u8) {
        // Reading first keeps the cache line shared between threads.
        let fired = &self.network.fired[usize::from(number)];
        if !fired.load(Relaxed) {
            fired.store(true, Relaxed);
        }
    }
}

impl Model for Network {
    type State = World;
    type Action = Action;

    fn init_states(&self) -> Vec<World> {
        vec![self.start()]
    }

    fn actions(&self, world: &World, actions: &mut Vec<Action>) {
        let first = actions.len();
        self.plan().moves(world, |what| actions.push(Action { what, pick: 0 }));
        if self.plan().any_pick {
            for position in first..actions.len() {
                let action = actions[position];
                let picks = (1..self.plan().wavelengths).map(|pick| Action { pick, ..action });
                actions
                    .extend(picks.take_while(|&other| self.take(&mut { *world }, other, &mut ())));
            }
        }
    }

    #[inline]
    fn next_state(&self, world: &World, action: Action) -> Option<World> {
        let mut next = Some(*world);
        if let Some(world) = &mut next {
            self.take(world, action, &mut ());
        }
        next
    }

    /// The safety properties and the witnesses. Liveness is in [`Network::obligations`], because
    /// stateright's `eventually` misses cycles.
    fn properties(&self) -> Vec<stateright::Property<Network>> {
        for_stateright(self)
    }

    #[inline]
    fn within_boundary(&self, world: &World) -> bool {
        world.totals.overflowed == 0
    }
}

impl Checkable for Network {
    type Snapshot = Snapshot;

    fn about(&self) -> About {
        About {
            kind: "protocol",
            name: self.protocol().name().to_owned(),
            title: self.protocol().name().to_owned(),
            instance: self.bounds().to_string(),
            settings: self.settings(),
            details: json!({ "amendments": self.protocol().amendments(), "bounds": self.bounds() }),
            waivers: self.protocol().waivers().to_vec(),
            timescale: Timescale::Ticks { t_link: self.bounds().t_link },
            row_title: "row",
            stage: self.plan().stage(|_| self.bounds().t_oxc.into()),
        }
    }

    fn goals(&self) -> &[Goal<Network>] {
        &self.goals
    }

    #[inline]
    fn fairness(&self, world: &World, action: &Action) -> Option<u8> {
        Network::fairness(self, world, action)
    }

    fn reduction(&self, asked: &[&str]) -> Option<Box<dyn Reduction<World> + '_>> {
        self.reduced(asked)
    }

    fn overflow(&self) -> Option<&'static str> {
        Network::overflow(self)
    }

    fn coverage(&self) -> Coverage {
        let unfired_rows = self.unfired_rows().map(|(role, row)| (role, row.id.clone())).collect();
        let watchers = self.plan().watch.watchers.iter().zip(&self.tested);
        let vacuous =
            watchers.filter(|(_, tested)| !tested.load(Relaxed)).map(|(watcher, _)| watcher.name);
        Coverage { unfired_rows, vacuous: vacuous.collect(), ..Coverage::default() }
    }

    fn tell(story: &mut Story<'_>, action: Action) {
        story::tell(story, action);
    }

    fn choice(story: &Story<'_>, action: &Action) -> Choice {
        story.choice(*action)
    }

    fn snapshot(story: &Story<'_>) -> Snapshot {
        story.view()
    }

    fn nodes(story: &Story<'_>) -> Vec<String> {
        let plan = story.network().plan();
        plan.nodes().into_iter().map(|node| plan.node_name(node)).collect()
    }
}
