//! The current state of a run, by name.

use super::Story;
use super::words::in_full;
use crate::Bursts;
use crate::cross_connect::stage;
use crate::mechanisms::state::{Burst, Letter, Past, Visit};
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// A state in words. It displays as a few lines, and serialises with the same fields in every
/// state; a number that is absent is -1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Snapshot {
    budgets: BTreeMap<&'static str, i32>,
    switches: Vec<SwitchView>,
    messages: Vec<Travelling>,
    light: Vec<Travelling>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct SwitchView {
    burst: String,
    node: String,
    holds: String,
    reserved_for: i32,
    cross_connect: &'static str,
    past: Vec<&'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct Travelling {
    burst: String,
    what: String,
    to: String,
    arrives_in: u32,
}

const PAST: [(Past, &str); 6] = [
    (Past::REFUSED, "refused"),
    (Past::PREEMPTED, "pre-empted"),
    (Past::CANCELLED, "cancelled"),
    (Past::TOLD, "has given feedback"),
    (Past::FAULT, "counted a fault"),
    (Past::SUCCESS, "counted a success"),
];

impl Story<'_> {
    pub(super) fn view(&self) -> Snapshot {
        let totals = self.state.totals;
        let for_ever = self.model.instance.bounds.bursts == Bursts::Forever;
        let bursts = || (0..).zip(self.state.bursts());
        let switches = bursts().flat_map(|(slot, burst)| {
            burst.route().iter().map(move |visit| self.switch_view(slot, visit))
        });
        Snapshot {
            budgets: BTreeMap::from([
                ("bursts", if for_ever { -1 } else { totals.unopened.into() }),
                ("losses", totals.losses.into()),
                ("errors", totals.errors.into()),
            ]),
            switches: switches.collect(),
            messages: self.state.mail().iter().map(|letter| self.message_view(letter)).collect(),
            light: bursts().flat_map(|(slot, burst)| self.light_views(slot, burst)).collect(),
        }
    }

    fn switch_view(&self, slot: u8, visit: &Visit) -> SwitchView {
        let held = visit.hold.is_held();
        SwitchView {
            burst: self.burst(slot).to_owned(),
            node: self.node(visit.node()).to_owned(),
            holds: if held { self.output(visit.output) } else { "nothing".into() },
            reserved_for: visit.hold.end.get().map_or(-1, i32::from),
            cross_connect: stage(visit.hold.starts_in, visit.ready_in),
            past: PAST
                .iter()
                .filter(|(what, _)| visit.past.has(*what))
                .map(|told| told.1)
                .collect(),
        }
    }

    fn message_view(&self, letter: &Letter) -> Travelling {
        let t_link = self.model.instance.bounds.t_link;
        Travelling {
            burst: self.burst(letter.slot).to_owned(),
            what: format!("{} from {}", in_full(letter), self.node(letter.from)),
            to: self.node(letter.to).to_owned(),
            arrives_in: (letter.leaves_in.get())
                .map_or(letter.arrives_in.into(), |wait| u32::from(wait) + t_link),
        }
    }

    fn light_views(&self, slot: u8, burst: &Burst) -> impl Iterator<Item = Travelling> {
        (1..).zip(burst.light).filter_map(move |(number, slice): (u8, _)| {
            Some(Travelling {
                burst: self.burst(slot).to_owned(),
                what: format!("tick {number} of its light"),
                to: self.node(slice.node.get()?).to_owned(),
                arrives_in: slice.arrives_in.into(),
            })
        })
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for route in self.switches.chunk_by(|one, next| one.burst == next.burst) {
            writeln!(f, "burst {}:", route[0].burst)?;
            for SwitchView { node, holds, reserved_for, cross_connect, past, .. } in route {
                write!(f, "  {node}: holds {holds}")?;
                if *reserved_for >= 0 {
                    write!(f, " for {reserved_for}")?;
                }
                let past: String = past.iter().map(|what| format!("; {what}")).collect();
                writeln!(f, "; cross-connect {cross_connect}{past}")?;
            }
            let travelling = self.messages.iter().chain(&self.light);
            for Travelling { what, to, arrives_in, .. } in
                travelling.filter(|one| one.burst == route[0].burst)
            {
                writeln!(f, "  {what} reaches {to} in {arrives_in}")?;
            }
        }
        crate::story::write_budgets(f, &self.budgets)
    }
}
