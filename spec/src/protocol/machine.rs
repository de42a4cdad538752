//! One extended finite state machine, as a table indexed by state and event.

use super::syntax::{Action, Expr, Guard, PartLines, variables_in};
use super::{Event, MAX_STATES, Role, StateId, Value};

/// One transition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// Its name within its machine, such as `T2a`.
    pub id: String,
    /// Its position among all the rows of the protocol.
    pub number: usize,
    /// The state that it leaves.
    pub from: StateId,
    /// The state that it enters.
    pub to: StateId,
    /// What triggers it.
    pub event: Event,
    /// The trigger, as written.
    pub trigger_text: String,
    /// The guard, as written.
    pub guard_text: Option<String>,
    /// The actions, as written.
    pub action_texts: Vec<String>,
    /// Where in the paper it comes from.
    pub clause: String,
    /// The amendments that added or changed it.
    pub amended_by: Vec<String>,
    /// The line of its `id` in the file, counted from 1.
    pub line: usize,
    /// The line of each edit that an amendment made to it.
    pub edit_lines: Vec<usize>,
    #[doc(hidden)]
    pub part_lines: PartLines,
    /// The variables that take the event's fields.
    #[doc(hidden)]
    pub bindings: Vec<u8>,
    #[doc(hidden)]
    pub guard: Guard,
    #[doc(hidden)]
    pub actions: Vec<Action>,
}

/// The names that a machine declares.
#[derive(Clone, Debug)]
pub(crate) struct Declarations {
    pub(crate) role: Role,
    pub(crate) states: Vec<String>,
    pub(crate) variables: Vec<String>,
    pub(crate) timers: Vec<String>,
}

/// The machine that one kind of node runs, once for each burst.
#[derive(Clone, Debug)]
pub struct Machine {
    declared: Declarations,
    rows: Vec<Row>,
    /// Positions in `rows`, at `event.column() * MAX_STATES + state`.
    table: Vec<Vec<u8>>,
    live: [u8; MAX_STATES],
}

impl Machine {
    pub(crate) fn new(declared: Declarations, rows: Vec<Row>) -> Machine {
        let mut table: Vec<Vec<u8>> = Vec::new();
        for (position, row) in rows.iter().enumerate() {
            let cell = cell(row.from, row.event);
            table.resize(table.len().max(cell + 1), Vec::new());
            table[cell].push(position as u8);
        }
        Machine { declared, live: live_variables(&rows), rows, table }
    }

    /// Makes a variable live in every state but the initial one.
    pub(crate) fn keep(&mut self, variable: u8) {
        self.live[1..].iter_mut().for_each(|live| *live |= 1 << variable);
    }

    /// Where on a route it runs.
    pub fn role(&self) -> Role {
        self.declared.role
    }

    /// The names of its states. The first is the initial state.
    pub fn states(&self) -> &[String] {
        &self.declared.states
    }

    /// The names of its variables.
    pub fn variables(&self) -> &[String] {
        &self.declared.variables
    }

    /// The names of its timers.
    pub fn timers(&self) -> &[String] {
        &self.declared.timers
    }

    /// Its transitions.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The rows for one state and event. At most one of their guards can hold at a time.
    #[inline]
    pub fn rows_for(&self, state: StateId, event: Event) -> impl Iterator<Item = &Row> {
        let positions = self.table.get(cell(state, event)).map_or(&[][..], Vec::as_slice);
        positions.iter().map(|&position| &self.rows[usize::from(position)])
    }

    /// Whether `event` can set the switch processing a setup.
    pub fn starts_check(&self, event: Event) -> bool {
        self.rows.iter().any(|row| {
            row.event == event
                && row.actions.iter().any(|action| *action.unconditional() == Action::Check)
        })
    }

    /// Whether `event` can take an idle instance out of its initial state.
    pub fn wakes(&self, event: Event) -> bool {
        self.rows_for(StateId(0), event).any(|row| row.to != StateId(0))
    }

    /// Whether its rows ask nothing of a check's result but whether it is an error.
    #[doc(hidden)]
    pub fn treats_errors_alike(&self) -> bool {
        let is_blind = |row: &Row, code: u8| {
            let reads_it = |formulas: Vec<&Expr>| variables_in(formulas) >> code & 1 == 1;
            let with_no_error = [Expr::Variable(code), Expr::Literal(Value(0))];
            let is_blind = |sides: &[&Expr]| {
                !reads_it(sides.to_vec()) || sides.iter().all(|side| with_no_error.contains(side))
            };
            row.guard.formulas().chunks(2).all(is_blind)
                && !row.actions.iter().any(|action| reads_it(action.formulas()))
                && !self.is_live(row.to, code.into())
        };
        let mut rows = self.rows.iter().filter(|row| row.event == Event::Checked);
        rows.all(|row| row.bindings.iter().all(|&code| is_blind(row, code)))
    }

    /// Whether some later row may read `variable` before writing it. The interpreter resets the
    /// others to `none`, so that instances with the same future are equal.
    #[inline]
    pub fn is_live(&self, state: StateId, variable: usize) -> bool {
        self.live_in(state) >> variable & 1 == 1
    }

    /// A bit for each variable that is live in a state.
    #[inline]
    pub(super) fn live_in(&self, state: StateId) -> u8 {
        self.live[usize::from(state.0)]
    }
}

#[inline]
fn cell(state: StateId, event: Event) -> usize {
    event.column() * MAX_STATES + usize::from(state.0)
}

/// Backward data flow to a fixed point. Nothing is live in the initial state, which forgets all.
fn live_variables(rows: &[Row]) -> [u8; MAX_STATES] {
    let mut live = [0; MAX_STATES];
    loop {
        let before = live;
        for row in rows.iter().filter(|row| row.from != StateId(0)) {
            let mut needed = live[usize::from(row.to.0)];
            for action in row.actions.iter().rev() {
                let written = action.overwrites().map_or(0, |variable| 1 << variable);
                needed = needed & !written | variables_in(action.formulas());
            }
            let bound = row.bindings.iter().fold(0, |bits, variable| bits | 1 << variable);
            live[usize::from(row.from.0)] |= (needed | variables_in(row.guard.formulas())) & !bound;
        }
        if live == before {
            return live;
        }
    }
}
