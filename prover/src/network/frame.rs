//! Which clock each node reads.
//!
//! A long link holds any number of keep-alives, which no search can count. So a link may be
//! *folded*: the clocks beyond it are set back by its delay. Light and messages then cross it
//! downstream in no time, and upstream in twice the time. Each node sees the same events at the
//! same intervals as before, so only what compares two nodes needs care; see `monitors.rs`.

use burstcheck_spec::syntax::Action;
use burstcheck_spec::{
    Construct, Event, Machine, MessageId, Protocol, Request, Row, Side, StateId,
};

/// The links that are folded: those into some depth, and all beyond.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    first_folded: u8,
}

impl Frame {
    /// One clock for all.
    pub(crate) const GLOBAL: Frame = Frame { first_folded: u8::MAX };

    pub(crate) fn folded_from(depth: u8) -> Frame {
        Frame { first_folded: depth }
    }

    pub(crate) fn is_global(self) -> bool {
        self == Frame::GLOBAL
    }

    /// Whether the links into a depth are folded.
    pub(crate) fn folds(self, depth: u8) -> bool {
        depth >= self.first_folded
    }

    /// How many folded links lie before a depth. Within an instant, nothing that happens at one
    /// level can affect a lower one.
    pub(crate) fn level(self, depth: u8) -> u8 {
        (depth + 1).saturating_sub(self.first_folded)
    }
}

/// Whether each switch reserves for a burst at most once, and before any switch beyond it does.
/// The monitors rely on that where links are folded.
///
/// Only a setup may wake a machine or make it reserve, and each machine must send at most one
/// before it is idle again.
pub(crate) fn makes_one_pass(protocol: &Protocol) -> bool {
    let setups = setups(protocol);
    !protocol.uses(Construct::Retry)
        && protocol.machines().iter().all(|machine| {
            let is_setup = |event| match event {
                Event::Receive(Side::Upstream, message) => setups.contains(&message),
                other => other == Event::Upper(Request::Open),
            };
            let keeps_order = |row: &Row| {
                let is_first = row.from == IDLE && is_setup(row.event);
                match setups_sent(row, &setups) {
                    _ if (wakes(row) || reserves(row)) && !is_first => false,
                    0 => true,
                    1 => {
                        (is_first || row.from != IDLE)
                            && rows_ahead(machine, row.to)
                                .iter()
                                .all(|row| setups_sent(row, &setups) == 0)
                    }
                    _ => false,
                }
            };
            machine.rows().iter().all(keeps_order)
        })
}

const IDLE: StateId = StateId(0);

/// The messages from upstream that can wake an idle machine.
pub(crate) fn setups(protocol: &Protocol) -> Vec<MessageId> {
    let rows = protocol.machines().iter().flat_map(Machine::rows).filter(|row| wakes(row));
    let message = |row: &Row| match row.event {
        Event::Receive(Side::Upstream, message) => Some(message),
        _ => None,
    };
    rows.filter_map(message).collect()
}

fn wakes(row: &Row) -> bool {
    row.from == IDLE && (row.to != IDLE || reserves(row))
}

/// Whether it asks the port for anything, which may be refused.
fn reserves(row: &Row) -> bool {
    let mut actions = row.actions.iter().map(Action::unconditional);
    actions.any(|action| matches!(action, Action::Reserve { .. } | Action::Available { .. }))
}

fn setups_sent(row: &Row, setups: &[MessageId]) -> usize {
    let is_setup = |action: &&Action| match action.unconditional() {
        Action::Send(Side::Downstream, message, _) => setups.contains(message),
        _ => false,
    };
    row.actions.iter().filter(is_setup).count()
}

/// The rows that a machine in this state can fire before it is idle again.
pub(crate) fn rows_ahead(machine: &Machine, state: StateId) -> Vec<&Row> {
    let (mut reached, mut rows) = (vec![state], Vec::new());
    let mut next = 0;
    while let Some(&from) = reached.get(next) {
        next += 1;
        for row in machine.rows().iter().filter(|row| row.from == from && from != IDLE) {
            rows.push(row);
            if !reached.contains(&row.to) {
                reached.push(row.to);
            }
        }
    }
    rows
}
