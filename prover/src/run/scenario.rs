//! The network with a whole number for every time, as a model that the checker's replay can drive.

use crate::QuestionError;
use crate::network::{Cell, Frame, Move, Observer, Plan, Properties, Shape, Step, When, World};
use crate::time::{Fine, Number};
use crate::times::{Space, Times};
use burstcheck_models::parts::{At, Quantity, Units};
use burstcheck_models::{Bounds, Goal};
use burstcheck_spec::{MessageId, Protocol, Value};
use stateright::Model;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A protocol on an instance with given times and lengths. Time passes up to the next instant at
/// which anything is due, or the next of some given ones.
#[derive(Clone)]
pub struct Scenario {
    pub(super) plan: Plan<Value>,
    pub(super) units: Units,
    pub(super) settings: String,
    pub(super) goals: Arc<Vec<Goal<Scenario>>>,
    parts: u64,
    stops: BTreeSet<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Moment {
    pub(super) world: World<Value>,
    pub(super) now: u64,
    /// What the last step broke.
    pub(super) broken: Properties,
    /// The last step could not be worked out.
    has_failed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Action(pub(super) Option<Turn>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Turn {
    pub(super) at: At,
    pub(super) what: Move<Value>,
    pub(super) pick: u8,
    /// Time cannot pass until it, or another with the same cause, has been made.
    pub(super) is_due: bool,
}

impl Scenario {
    /// Every time must be a whole number of `tick`s, which is what `stops` count.
    pub fn new(
        protocol: Protocol,
        bounds: &Bounds,
        times: &Times,
        tick: Quantity,
        stops: BTreeSet<u64>,
    ) -> Result<Scenario, QuestionError> {
        Scenario::of(&Shape::new(protocol, bounds)?, times, tick, stops)
            .map_err(QuestionError::Times)
    }

    pub(super) fn of(
        shape: &Arc<Shape>,
        times: &Times,
        tick: Quantity,
        stops: BTreeSet<u64>,
    ) -> Result<Scenario, String> {
        let space = Space::new(shape, times, 0, Some(tick))?;
        if !space.names.is_empty() || !space.constraints.is_empty() || space.delays.any_length {
            return Err("a run needs a value for every time and length".into());
        }
        let time = Fine::new(space.scale.parts);
        let plan = Plan::new(&time, shape, &space.delays.map(|row| Value(row[0].unsigned_abs())));
        let plan =
            plan.ok().filter(|_| time.failure.get().is_none()).ok_or("a parameter is too large")?;
        let plan = plan.judging(shape.judged().collect(), Frame::GLOBAL);
        let has_unit = |message: usize| {
            std::array::from_fn(|field| {
                !tick.has_unit() || space.dimensions.field_is_time(MessageId(message as u8), field)
            })
        };
        let timed_fields = (0..shape.protocol.messages().len()).map(has_unit).collect();
        let variables = shape.protocol.machines().iter().flat_map(|machine| {
            (0..machine.variables().len()).map(|variable| (machine.role(), variable))
        });
        let timed_variables = variables.filter(|&(role, variable)| {
            !tick.has_unit() || space.dimensions.variable_is_time(role, variable)
        });
        let units = Units::new(tick, timed_fields, timed_variables.collect());
        let settings = space.settings_of(&plan, |value| vec![value.0 as i64]).join(", ");
        let goals = Arc::new(super::story::goals(shape));
        Ok(Scenario { plan, units, settings, goals, parts: space.scale.parts, stops })
    }

    /// Returns `false` if the action's pick does not exist.
    pub(super) fn take(
        &self,
        moment: &mut Moment,
        action: Action,
        observer: &mut impl Observer<Value>,
    ) -> bool {
        let time = Fine::new(self.parts);
        let waits = if action.0.is_none() { self.next_wait(moment) } else { 0 };
        let step = Step::new(&time, &self.plan, &mut moment.world, observer);
        let outcome = match action.0 {
            Some(Turn { at, what, pick, .. }) => step.make(at, what, pick),
            None => step.wait(Value(waits)),
        };
        let later = moment.now.checked_add(waits).filter(|&later| later < 1 << 62);
        moment.now = later.unwrap_or(moment.now);
        moment.broken = outcome.broken;
        moment.has_failed = time.failure.get().is_some() || later.is_none();
        outcome.pick == 0
    }

    /// With nothing ahead, a tick passes, which is enough for light to do harm or a deadline to lapse.
    fn next_wait(&self, moment: &Moment) -> u64 {
        let mut world = moment.world.clone();
        let mut first = self.stops.range(moment.now + 1..).next().map(|stop| stop - moment.now);
        world.each_cell(|left, cell| {
            if cell == Cell::CountsDown && left.0 > 0 {
                first = Some(first.map_or(left.0, |first| first.min(left.0)));
            }
        });
        let time = Fine::new(self.parts);
        let steady = Step::new(&time, &self.plan, &mut world, &mut ()).steady_for(first.into());
        steady.number().unwrap_or(1)
    }

    pub(super) fn is_deadlocked(&self, moment: &Moment) -> bool {
        let world = &moment.world;
        let is_dark =
            world.edges.is_empty() && world.bursts.iter().all(|burst| !burst.light.is_some());
        let is_leaving = world
            .slots()
            .flat_map(|slot| world.places_of(slot))
            .any(|place| place.leaving.is_some());
        is_dark && !is_leaving && self.plan.is_deadlocked(world)
    }
}

impl Model for Scenario {
    type State = Moment;
    type Action = Action;

    fn init_states(&self) -> Vec<Moment> {
        vec![Moment {
            world: self.plan.start(),
            now: 0,
            broken: Properties::default(),
            has_failed: false,
        }]
    }

    fn actions(&self, moment: &Moment, actions: &mut Vec<Action>) {
        let picks = if self.plan.shape.any_pick { self.plan.shape.wavelengths } else { 1 };
        let mut may_wait = true;
        for offer in self.plan.offers(&moment.world) {
            let is_due = offer.deadline() == Some(Value::ZERO);
            may_wait &= !is_due;
            let is_possible = match offer.when {
                When::At(_) => is_due,
                When::By(latest) => latest <= self.plan.delays.jitter,
                When::Freely => true,
            };
            let turns = (0..picks)
                .map(|pick| Action(Some(Turn { at: offer.at, what: offer.what, pick, is_due })));
            actions.extend(
                turns.take_while(|&turn| {
                    is_possible && self.take(&mut moment.clone(), turn, &mut ())
                }),
            );
        }
        actions.extend(may_wait.then_some(Action(None)));
    }

    fn next_state(&self, moment: &Moment, action: Action) -> Option<Moment> {
        let mut next = moment.clone();
        self.take(&mut next, action, &mut ());
        Some(next)
    }

    fn within_boundary(&self, moment: &Moment) -> bool {
        !moment.has_failed
    }
}
