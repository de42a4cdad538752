//! The model that the Explorer shows: one whose states remember how they were reached, so that they
//! can name bursts and tell the time.

use crate::diagram::{Fault, Scene, sequence_html};
use burstcheck_models::{About, Checkable, Story};
use stateright::{Model, Path};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// What a laptop's screen has room for, beside the moves.
const WIDTH: f64 = 1030.0;

pub(super) struct Walk<M> {
    about: About,
    model: Arc<M>,
}

#[derive(Clone)]
pub(super) struct Position<M: Checkable> {
    model: Arc<M>,
    state: M::State,
    taken: Arc<[M::Action]>,
}

/// An action, with the actions before it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Next<A>(Arc<[A]>, A);

impl<M> Walk<M> {
    pub(super) fn new(about: About, model: Arc<M>) -> Self {
        Walk { about, model }
    }
}

fn tell<'a, M: Checkable>(model: &'a M, taken: &[M::Action]) -> Story<'a, M> {
    let mut story = Story::of(model);
    taken.iter().for_each(|action| story.take(action.clone()));
    story
}

impl<M: Checkable> Model for Walk<M> {
    type State = Position<M>;
    type Action = Next<M::Action>;

    fn init_states(&self) -> Vec<Position<M>> {
        let start =
            |state| Position { model: Arc::clone(&self.model), state, taken: Arc::default() };
        self.model.init_states().into_iter().map(start).collect()
    }

    fn actions(&self, position: &Position<M>, actions: &mut Vec<Self::Action>) {
        let mut own = Vec::new();
        if self.model.within_boundary(&position.state) {
            self.model.actions(&position.state, &mut own);
        }
        actions.extend(own.into_iter().map(|action| Next(Arc::clone(&position.taken), action)));
    }

    fn next_state(&self, position: &Position<M>, next: Self::Action) -> Option<Position<M>> {
        let state = self.model.next_state(&position.state, next.1.clone())?;
        let taken = position.taken.iter().cloned().chain([next.1]).collect();
        Some(Position { model: Arc::clone(&self.model), state, taken })
    }

    fn format_action(&self, Next(before, action): &Self::Action) -> String {
        let story = tell(&*self.model, before);
        let offered = story.choices().into_iter().filter(|(offered, _)| offered == action);
        offered.map(|(_, choice)| format!("tick {}: {}", choice.tick, M::words(&choice))).collect()
    }

    fn format_step(&self, position: &Position<M>, next: Self::Action) -> Option<String> {
        let after = self.next_state(position, next)?;
        let story = tell(&*self.model, &after.taken);
        let mut text = String::from("This step:\n");
        let entries = story.entries().iter();
        for entry in
            entries.filter(|entry| entry.step == position.taken.len() && !entry.text.is_empty())
        {
            let mark = match (entry.violated(), &entry.row) {
                (Some(property), _) => format!(" VIOLATES {property}"),
                (_, Some(row)) => format!(" {row}"),
                _ => String::new(),
            };
            text += &format!("  {} {}{mark}: {}\n", entry.node, entry.burst, entry.text);
        }
        Some(format!("{text}\n{after:?}"))
    }

    fn as_svg(&self, path: Path<Position<M>, Self::Action>) -> Option<String> {
        let story = tell(&*self.model, &path.last_state().taken);
        let last_step = path.last_state().taken.len().checked_sub(1);
        let latest = || story.entries().iter().filter(|entry| Some(entry.step) == last_step);
        let fault = self.model.goals().iter().find_map(|goal| {
            let entry = latest().find(|entry| entry.violated() == Some(goal.name))?;
            Some(Fault { property: goal.name, conclusion: &entry.text, cycle_start: None })
        });
        let scene = Scene {
            entries: story.entries(),
            nodes: &story.nodes(),
            steps: Vec::new(),
            now: story.now(),
            about: &self.about,
            fault,
        };
        Some(sequence_html(&scene, WIDTH))
    }
}

impl<M: Checkable> fmt::Debug for Position<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let story = tell(&*self.model, &self.taken);
        write!(f, "At tick {}:\n{}", story.now(), story.snapshot())
    }
}

impl<M: Checkable> PartialEq for Position<M> {
    fn eq(&self, other: &Self) -> bool {
        self.taken == other.taken
    }
}

impl<M: Checkable> Hash for Position<M> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.state, self.taken.len()).hash(hasher);
    }
}
