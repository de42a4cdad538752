//! Finds where a source tries again, in a file that never says `retry()`.
//!
//! A *setup* is a message that the source sends when it is given a burst. A row gives an attempt up
//! if it answers a message by sending a setup again, or if it enters a *back-off*: a state that the
//! source leaves only by starting over, or by forgetting the burst.

use crate::syntax::Action;
use crate::{Construct, Event, MessageId, Notice, Request, Row, StateId};

const IDLE: StateId = StateId(0);

/// Adds the action to each of the source's rows that gives an attempt up.
pub(super) fn mark_retries(rows: &mut [Row]) {
    if rows.iter().any(|row| row.uses(Construct::Retry)) {
        return;
    }
    let unmarked = rows.to_vec();
    let source = Source::new(&unmarked);
    for row in rows.iter_mut().filter(|row| source.gives_up(row)) {
        // What the row sends before the setup belongs to the old attempt.
        let setup = row.actions.iter().position(|action| source.is_setup(action));
        row.actions.insert(setup.unwrap_or(row.actions.len()), Action::Retry);
    }
}

struct Source<'a> {
    rows: &'a [Row],
    setups: Vec<MessageId>,
    /// The states in which it waits once it has sent its first setup.
    first_states: Vec<StateId>,
}

impl<'a> Source<'a> {
    fn new(rows: &'a [Row]) -> Source<'a> {
        let opening = rows.iter().filter(|row| row.event == Event::Upper(Request::Open));
        let opening = opening.filter(|row| row.actions.iter().any(|action| sent(action).is_some()));
        Source {
            rows,
            setups: opening.clone().flat_map(|row| &row.actions).filter_map(sent).collect(),
            first_states: opening.map(|row| row.to).collect(),
        }
    }

    fn is_setup(&self, action: &Action) -> bool {
        sent(action).is_some_and(|message| self.setups.contains(&message))
    }

    fn sends_a_setup(&self, row: &Row) -> bool {
        row.actions.iter().any(|action| self.is_setup(action))
    }

    fn gives_up(&self, row: &Row) -> bool {
        let is_midway = row.from != IDLE && row.to != IDLE && !moves_on(row);
        let answers_with_a_setup =
            matches!(row.event, Event::Receive(..)) && self.sends_a_setup(row);
        is_midway
            && !self.is_back_off(row.from)
            && (answers_with_a_setup || self.is_back_off(row.to))
    }

    fn is_back_off(&self, state: StateId) -> bool {
        let own = || self.rows.iter().filter(|row| row.from == state);
        let mut ways_on =
            own().filter(|row| row.to != state && row.to != IDLE && !moves_on(row)).peekable();
        let starts_over =
            |row: &Row| self.sends_a_setup(row) || self.first_states.contains(&row.to);
        state != IDLE
            && !self.first_states.contains(&state)
            && !own().any(|row| tells(row, Notice::ClearToSend))
            && !own().any(|row| tells(row, Notice::TransmissionComplete))
            && ways_on.peek().is_some()
            && ways_on.all(starts_over)
    }
}

/// The message that an action is sure to send.
fn sent(action: &Action) -> Option<MessageId> {
    match action {
        Action::Send(_, message, _) => Some(*message),
        _ => None,
    }
}

/// Whether a row starts the light, or ends the burst.
fn moves_on(row: &Row) -> bool {
    let notices = [Notice::ClearToSend, Notice::TransmissionComplete, Notice::ConnectionFailure];
    matches!(row.event, Event::Upper(_)) || notices.into_iter().any(|notice| tells(row, notice))
}

fn tells(row: &Row, notice: Notice) -> bool {
    let mut actions = row.actions.iter().map(Action::unconditional);
    actions.any(|action| matches!(action, Action::Notify(told, _) if *told == notice))
}
