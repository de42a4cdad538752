//! The model that the Explorer shows: a network whose states remember how they were reached, so
//! that they can name bursts and tell the time.

use crate::diagram::sequence;
use burstcheck_models::{Action, EntryKind, Network, Story, World};
use stateright::{Model, Path};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub(super) struct Walk {
    title: String,
    network: Arc<Network>,
}

#[derive(Clone)]
pub(super) struct Position {
    network: Arc<Network>,
    world: World,
    taken: Arc<[Action]>,
}

/// An action, with the actions before it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Next(Arc<[Action]>, Action);

impl Walk {
    pub(super) fn new(title: &str, network: Arc<Network>) -> Walk {
        Walk { title: title.to_owned(), network }
    }
}

fn story<'a>(network: &'a Network, taken: &[Action]) -> Story<'a> {
    let mut story = Story::new(network);
    taken.iter().for_each(|&action| story.take(action));
    story
}

impl Model for Walk {
    type State = Position;
    type Action = Next;

    fn init_states(&self) -> Vec<Position> {
        let start =
            |world| Position { network: Arc::clone(&self.network), world, taken: Arc::default() };
        self.network.init_states().into_iter().map(start).collect()
    }

    fn actions(&self, position: &Position, actions: &mut Vec<Next>) {
        let mut own = Vec::new();
        if self.network.within_boundary(&position.world) {
            self.network.actions(&position.world, &mut own);
        }
        actions.extend(own.into_iter().map(|action| Next(Arc::clone(&position.taken), action)));
    }

    fn next_state(&self, position: &Position, Next(_, action): Next) -> Option<Position> {
        let world = self.network.next_state(&position.world, action)?;
        let taken = position.taken.iter().copied().chain([action]).collect();
        Some(Position { network: Arc::clone(&self.network), world, taken })
    }

    fn format_action(&self, Next(before, action): &Next) -> String {
        let choices = story(&self.network, before).choices().into_iter();
        choices
            .filter(|(offered, _)| offered == action)
            .map(|(_, choice)| format!("tick {}: {choice}", choice.tick))
            .collect()
    }

    fn format_step(&self, position: &Position, next: Next) -> Option<String> {
        let after = self.next_state(position, next)?;
        let story = story(&self.network, &after.taken);
        let mut text = String::from("This step:\n");
        for entry in story
            .entries()
            .iter()
            .filter(|entry| entry.step == position.taken.len() && !entry.text.is_empty())
        {
            let mark = match (&entry.kind, &entry.row) {
                (EntryKind::Violation { property }, _) => format!(" VIOLATES {property}"),
                (_, Some(row)) => format!(" {row}"),
                _ => String::new(),
            };
            text += &format!("  {} {}{mark}: {}\n", entry.node, entry.burst, entry.text);
        }
        Some(format!("{text}\n{after:?}"))
    }

    fn as_svg(&self, path: Path<Position, Next>) -> Option<String> {
        let picture = sequence(
            &story(&self.network, &path.last_state().taken),
            std::slice::from_ref(&self.title),
            None,
        );
        Some(picture.replacen("<svg ", "<svg style=\"max-width:100%;height:auto\" ", 1))
    }
}

impl fmt::Debug for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let story = story(&self.network, &self.taken);
        write!(f, "At tick {}:\n{}", story.now(), story.snapshot())
    }
}

impl PartialEq for Position {
    fn eq(&self, other: &Position) -> bool {
        self.taken == other.taken
    }
}

impl Hash for Position {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.world, self.taken.len()).hash(hasher);
    }
}
