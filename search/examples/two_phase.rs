//! Two-phase commit (after Gray and Lamport), as a neutral model for timing the search.
//!
//! Its arguments are `MANAGERS THREADS [stateright]`, and it prints the state count.

use burstcheck_search::{Finding, Limits, Search, second_opinion};
use stateright::{Model, Property};
use std::process::ExitCode;

const MAX_MANAGERS: u8 = 12;

struct TwoPhase {
    managers: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Manager {
    Working,
    Prepared,
    Committed,
    Aborted,
}

/// Each field is a set of bits, so that the whole is one word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct State(u64);

impl State {
    /// The managers take two bits each, from bit 0. After them come these.
    const SENT: u8 = 2 * MAX_MANAGERS;
    const HEARD: u8 = 3 * MAX_MANAGERS;
    const COMMIT: u8 = 4 * MAX_MANAGERS;
    const ABORT: u8 = Self::COMMIT + 1;

    fn has(self, bit: u8) -> bool {
        self.0 >> bit & 1 == 1
    }

    fn with(self, bit: u8) -> State {
        State(self.0 | 1 << bit)
    }

    fn is(self, manager: u8, phase: Manager) -> bool {
        self.0 >> (2 * manager) & 3 == phase as u64
    }

    fn moving(self, manager: u8, phase: Manager) -> State {
        State(self.0 & !(3 << (2 * manager)) | (phase as u64) << (2 * manager))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    Decide(u8),
    Hear(u8),
    Prepare(u8),
    Become(u8, bool),
}

impl Model for TwoPhase {
    type State = State;
    type Action = Action;

    fn init_states(&self) -> Vec<State> {
        vec![State::default()]
    }

    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        let undecided = !state.has(State::COMMIT) && !state.has(State::ABORT);
        if undecided && (0..self.managers).all(|manager| state.has(State::HEARD + manager)) {
            actions.push(Action::Decide(State::COMMIT));
        }
        if undecided {
            actions.push(Action::Decide(State::ABORT));
        }
        for manager in 0..self.managers {
            if undecided && state.has(State::SENT + manager) {
                actions.push(Action::Hear(manager));
            }
            if state.is(manager, Manager::Working) {
                actions.extend([Action::Prepare(manager), Action::Become(manager, false)]);
            }
            if !undecided {
                actions.push(Action::Become(manager, state.has(State::COMMIT)));
            }
        }
    }

    fn next_state(&self, state: &State, action: Action) -> Option<State> {
        Some(match action {
            Action::Decide(decision) => state.with(decision),
            Action::Hear(manager) => state.with(State::HEARD + manager),
            Action::Prepare(manager) => {
                state.moving(manager, Manager::Prepared).with(State::SENT + manager)
            }
            Action::Become(manager, true) => state.moving(manager, Manager::Committed),
            Action::Become(manager, false) => state.moving(manager, Manager::Aborted),
        })
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("consistent", |model: &Self, state: &State| {
            let any = |phase| (0..model.managers).any(|manager| state.is(manager, phase));
            !(any(Manager::Committed) && any(Manager::Aborted))
        })]
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number = |position: usize, default: u8| {
        arguments.get(position).map_or(Ok(default), |text| text.parse())
    };
    let peer = arguments.get(2).map(String::as_str);
    let (Ok(managers @ 1..=MAX_MANAGERS), Ok(threads), None | Some("stateright")) =
        (number(0, 8), number(1, 0), peer)
    else {
        eprintln!("usage: two_phase MANAGERS(1 to {MAX_MANAGERS}) THREADS [stateright]");
        return ExitCode::from(2);
    };
    let model = TwoPhase { managers };
    let result = if peer.is_some() {
        let opinion = second_opinion(model, threads.into(), &Limits::default());
        opinion.map(|opinion| (opinion.states, opinion.discoveries.is_empty()))
    } else {
        let outcome = Search::new(&model).threads(threads.into()).run();
        outcome.stop.map_or(
            Ok((outcome.states, outcome.finding("consistent") == Some(&Finding::Absent))),
            Err,
        )
    };
    match result {
        Ok((states, consistent)) => {
            println!(
                "{states} states, {}",
                if consistent { "consistent" } else { "NOT consistent" }
            );
            ExitCode::from(u8::from(!consistent))
        }
        Err(stop) => {
            println!("incomplete: {stop}");
            ExitCode::from(3)
        }
    }
}
