//! A small port with two guaranteed classes and best effort, under the per-hop QoS rules.
//!
//! Time is kept relative to now, so a search covers request sequences of any length. The counts
//! are not part of a state. Instead every request is tried with each guaranteed class in breach,
//! within its guard and clear of it, which covers every history of losses. Every answer that the
//! rules allow is followed, which covers every pick.

mod flaw;
mod property;
mod request;
mod state;
mod story;

pub use flaw::Flaw;
pub use property::{Property, Witness};

use crate::BoundsError;
use crate::bounds::within;
use crate::goal::{Goal, Marks, for_stateright};
use burstcheck_spec::qos::{
    self, BILLION, BestEffort, Guarantee, Guaranteed, Outcome, Policy, QosScheme,
};
use burstcheck_spec::rules::{Scheme, Timing};
use burstcheck_spec::{BurstId, Ticks};
use property::Decision;
use request::Request;
use serde::{Deserialize, Serialize};
use state::{Lanes, State, tidied};
use stateright::Model;
use std::sync::atomic::AtomicU64;

const HALF: u32 = BILLION / 2;
const SMALL: &str = "the times are small";

/// What is checked. The fields are those of `burstcheck_checker::qos::Instance`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Instance {
    pub qos: QosScheme,
    pub scheme: Scheme,
    pub wavelengths: u32,
    pub offsets: u64,
    pub lengths: u64,
    pub t_oxc: u64,
    pub flaw: Option<Flaw>,
    #[serde(default, skip_serializing_if = "Guaranteed::is_default")]
    pub guaranteed: Guaranteed,
}

/// One instance as a model.
pub struct Port {
    instance: Instance,
    requests: Vec<Request>,
    goals: Vec<Goal<Port>>,
    /// The decisions judged so far, and those among them that showed each witness.
    decisions: AtomicU64,
    sightings: [AtomicU64; Witness::ALL.len()],
}

/// One step of a [`Port`]. The first decision that leads to a state stands for all that do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    what: Move,
    /// Absent if nothing is booked or freed.
    lanes: Option<Lanes>,
    broken: Marks,
    decisions: u64,
    sightings: [u64; Witness::ALL.len()],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Move {
    Tick,
    Release(BurstId),
    /// The request at this position.
    Decide(usize, Outcome),
}

impl Instance {
    /// Fails unless it is within the ranges that the command line takes.
    pub fn validate(&self) -> Result<(), BoundsError> {
        within("wavelengths", self.wavelengths, 1, 4)?;
        within("offsets", self.offsets, 1, 8)?;
        within("lengths", self.lengths, 1, 8)?;
        within("t-oxc", self.t_oxc, 0, 8)
    }
}

impl Action {
    fn new(what: Move, lanes: Option<Lanes>, broken: Marks) -> Action {
        Action { what, lanes, broken, decisions: 0, sightings: Default::default() }
    }
}

impl Port {
    /// An empty port.
    pub fn new(instance: Instance) -> Port {
        let goal = |&property: &Property| {
            let is_broken = move |_: &_, state: &State| state.broken.contains(property as usize);
            Goal::of_steps(property.name(), is_broken)
        };
        let properties = Property::ALL.iter().filter(|property| property.is_required_of(&instance));
        Port {
            instance,
            requests: Request::all(&instance),
            goals: properties.map(goal).collect(),
            decisions: AtomicU64::new(0),
            sightings: Default::default(),
        }
    }

    /// What it was built from.
    pub fn instance(&self) -> Instance {
        self.instance
    }

    fn timing(&self) -> Timing {
        Timing::new(Ticks(0), Ticks(self.instance.t_oxc))
    }

    /// Class 0 gets the wavelength that it asks for. Class 1 asks for them all, and so is short.
    fn oracle(&self, lanes: &Lanes, best_effort: BestEffort) -> qos::Port {
        let Instance { qos, scheme, wavelengths, flaw, .. } = self.instance;
        let guarantees = [1, wavelengths].map(|asked| Guarantee::new(HALF, HALF / 2, asked));
        let mut policy = Policy::new(qos, guarantees.into());
        policy.best_effort = best_effort;
        policy.guaranteed = self.instance.guaranteed;
        flaw.inspect(|flaw| flaw.bend(&mut policy));
        let mut oracle = qos::Port::new(policy, scheme, self.timing(), wavelengths);
        oracle.held.clone_from(lanes);
        oracle
    }

    /// Judges every answer that is allowed to one request. `oracle` holds `before`, then and after.
    fn decide(
        &self,
        oracle: &mut qos::Port,
        before: &Lanes,
        index: usize,
        actions: &mut Vec<Action>,
    ) {
        let (instance, request) = (&self.instance, &self.requests[index]);
        let Request { setup, class, counts, chance, .. } = request;
        let claim = setup.claim(self.timing()).expect(SMALL).expect("no setup is late");
        oracle.counts.copy_from_slice(counts);
        let ruling = oracle.ruling(setup, *class, *chance).expect(SMALL);
        for allowed in ruling.allowed {
            let outcome =
                instance.flaw.map_or(allowed, |flaw| flaw.mislead(allowed, before, *class, &claim));
            oracle.counts.copy_from_slice(counts);
            oracle.apply(setup, *class, ruling.group, outcome).expect(SMALL);
            if instance.flaw == Some(Flaw::UncountedVictim) {
                Flaw::uncount(outcome, oracle);
            }
            let decision = Decision { instance, before, request, claim, outcome, after: oracle };
            let mut broken = Marks::default();
            for &property in Property::ALL.iter().filter(|&&property| !decision.keeps(property)) {
                broken.insert(property as usize);
            }
            let shown: [bool; Witness::ALL.len()] =
                std::array::from_fn(|i| decision.shows(Witness::ALL[i]));
            let lanes = (oracle.held != *before)
                .then(|| tidied(std::mem::replace(&mut oracle.held, before.clone()), 0));
            let action = match actions
                .iter()
                .rposition(|other| (&other.lanes, other.broken) == (&lanes, broken))
            {
                Some(position) => &mut actions[position],
                None => actions.push_mut(Action::new(Move::Decide(index, outcome), lanes, broken)),
            };
            action.decisions += 1;
            for (count, shown) in action.sightings.iter_mut().zip(shown) {
                *count += u64::from(shown);
            }
        }
    }
}

impl Clone for Port {
    fn clone(&self) -> Port {
        Port::new(self.instance)
    }
}

impl Model for Port {
    type State = State;
    type Action = Action;

    fn init_states(&self) -> Vec<State> {
        let lanes = vec![Vec::new(); self.instance.wavelengths as usize];
        vec![State { lanes, broken: Marks::default() }]
    }

    fn actions(&self, State { lanes, .. }: &State, actions: &mut Vec<Action>) {
        let mut oracles =
            [BestEffort::Drops, BestEffort::Preempts].map(|how| self.oracle(lanes, how));
        let mut decisions = Vec::new();
        for (index, request) in self.requests.iter().enumerate() {
            let oracle = &mut oracles[usize::from(request.best_effort == BestEffort::Preempts)];
            self.decide(oracle, lanes, index, &mut decisions);
        }
        actions.append(&mut decisions);
        actions.push(Action::new(Move::Tick, Some(tidied(lanes.clone(), 1)), Marks::default()));
        for held in lanes.iter().flatten() {
            let mut oracle = oracles[0].clone();
            oracle.release(held.id, Ticks(0));
            let after = Some(tidied(oracle.held, 0));
            actions.push(Action::new(Move::Release(held.id), after, Marks::default()));
        }
    }

    fn next_state(&self, state: &State, action: Action) -> Option<State> {
        Some(State {
            lanes: action.lanes.unwrap_or_else(|| state.lanes.clone()),
            broken: action.broken,
        })
    }

    fn properties(&self) -> Vec<stateright::Property<Port>> {
        for_stateright(self)
    }
}
