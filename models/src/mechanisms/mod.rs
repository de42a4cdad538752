//! What learning, pre-emption and deflection add to the signalling, as one timed model.
//!
//! Every node is a switch, as in the simulator: a source books its own outgoing link, and a
//! destination configures a drop port that never blocks. Admission comes from `spec::rules`, and
//! victims and learning from `spec::policies`. What else a
//! policy would decide (which wavelength, and whether a newcomer outranks a holder) is left open, so
//! one search covers every policy.

mod admission;
mod fact;
mod feedback;
mod instance;
mod judge;
mod light;
mod map;
mod property;
mod signals;
mod state;
mod story;
mod suite;
mod variant;

pub use instance::{Converting, Instance, Mechanism, Options};
pub use property::Property;
use property::Witness;
pub use state::State;
pub use variant::Variant;

use crate::goal::{Goal, for_stateright};
use crate::{BoundsError, Length};
use admission::Decision;
use fact::Observer;
use map::Map;
use state::Kind;
use stateright::Model;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// One mechanism on one instance.
#[derive(Clone)]
pub struct Network {
    instance: Instance,
    map: Map,
    goals: Arc<[Goal<Network>]>,
    overflowed: Arc<AtomicBool>,
}

/// One step of a [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Action(Move);

/// A `position` is a place in the state's mail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Move {
    Tick,
    Open(Opening, Decision),
    Send { position: u8 },
    Admit { position: u8, decision: Decision },
    Deliver { position: u8 },
    Lose { position: u8 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Opening {
    source: u8,
    destination: u8,
    length: Length,
    ticks: u8,
    offset: u8,
}

/// A step being taken.
struct Step<'a, O> {
    network: &'a Network,
    state: &'a mut State,
    observer: &'a mut O,
}

impl Network {
    /// Fails if the instance is out of range, or its parts do not go together.
    pub fn new(instance: &Instance) -> Result<Network, BoundsError> {
        instance.validate()?;
        Ok(Network {
            map: Map::new(instance),
            instance: instance.clone(),
            goals: instance.goals().into(),
            overflowed: Arc::default(),
        })
    }

    /// What it was built from.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    fn has(&self, variant: Variant) -> bool {
        self.instance.variants.contains(&variant)
    }

    fn start(&self) -> State {
        let bounds = &self.instance.bounds;
        let mut state = State::empty();
        state.totals.unopened = bounds.bursts.budget();
        state.totals.losses = bounds.losses as u8;
        state.totals.errors = bounds.errors as u8;
        state
    }

    fn take(&self, state: &mut State, action: Action, observer: &mut impl Observer) {
        (state.totals.broken, state.totals.shown) = Default::default();
        let mut step = Step { network: self, state, observer };
        match action.0 {
            Move::Tick => step.tick(),
            Move::Open(opening, decision) => step.open(opening, decision),
            Move::Send { position } => step.send(position),
            Move::Admit { position, decision } => step.receive_setup(position, decision),
            Move::Deliver { position } => step.deliver(position),
            Move::Lose { position } => step.lose(position),
        }
        step.judge();
        state.sort_mail();
    }

    fn mail_moves(&self, state: &State, offer: &mut impl FnMut(Move)) {
        for (position, letter) in (0..).zip(state.mail()) {
            if letter.leaves_in.get() == Some(0) {
                if !self.waits_for_setup(state, letter) {
                    offer(Move::Send { position });
                }
            } else if state.is_deliverable(position) {
                if letter.kind == Kind::SETUP {
                    let arrival = state.arrival_of(letter);
                    self.decisions(state, &arrival, |decision| {
                        offer(Move::Admit { position, decision });
                    });
                } else {
                    offer(Move::Deliver { position });
                }
                if state.totals.losses > 0 {
                    offer(Move::Lose { position });
                }
            }
        }
    }
}

impl Model for Network {
    type State = State;
    type Action = Action;

    fn init_states(&self) -> Vec<State> {
        vec![self.start()]
    }

    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        let before = actions.len();
        self.mail_moves(state, &mut |step| actions.push(Action(step)));
        if actions.len() == before && state.is_counting() {
            actions.push(Action(Move::Tick));
        }
        if state.totals.unopened > 0 && u32::from(state.totals.open) < self.instance.bounds.slots()
        {
            for &opening in &self.map.openings {
                self.decisions(state, &opening.arrival(), |decision| {
                    actions.push(Action(Move::Open(opening, decision)));
                });
            }
        }
    }

    fn next_state(&self, state: &State, action: Action) -> Option<State> {
        let mut next = *state;
        self.take(&mut next, action, &mut ());
        Some(next)
    }

    fn within_boundary(&self, state: &State) -> bool {
        state.totals.overflowed == 0
    }

    fn properties(&self) -> Vec<stateright::Property<Network>> {
        for_stateright(self)
    }
}
