//! A node and the specification's interpreter, in step.

use super::Node;
use super::oracle::Oracle;
use super::wire::{Event, Input, Operation, Reply, Settings};
use crate::fuzz::Fault;
use crate::fuzz::campaign::{Duel, Stop};
use crate::fuzz::fault::guarded;
use crate::fuzz::shrink::lower;
use crate::text::printable;
use burstcheck_spec::{BurstId, Machine, Protocol, Row, UnknownName};
use std::collections::BTreeMap;

pub(in crate::fuzz) struct Referee<'a, N> {
    node: &'a mut N,
    protocols: &'a [Protocol],
    pub(super) oracle: Option<Oracle<'a>>,
    /// How often each row fired, by protocol and row number, for each machine that was run.
    rows: BTreeMap<(&'a str, usize), (&'a Machine, &'a Row, u64)>,
    strays: u64,
    ties: u64,
}

impl<'a, N: Node> Referee<'a, N> {
    pub(in crate::fuzz) fn new(node: &'a mut N, protocols: &'a [Protocol]) -> Self {
        Referee { node, protocols, oracle: None, rows: BTreeMap::new(), strays: 0, ties: 0 }
    }

    fn reset(&mut self, settings: &Settings) -> Result<(), String> {
        let names = self.protocols.iter().map(Protocol::name);
        let unknown = || UnknownName::new("protocol", &settings.protocol, names).to_string();
        let protocol = self.protocols.iter().find(|protocol| protocol.name() == settings.protocol);
        let oracle = Oracle::new(protocol.ok_or_else(unknown)?, settings)?;
        for row in oracle.machine.rows() {
            self.rows.entry((oracle.protocol.name(), row.number)).or_insert((
                oracle.machine,
                row,
                0,
            ));
        }
        self.oracle = Some(oracle);
        Ok(())
    }

    /// The right reply, and the row behind it.
    fn expect(&mut self, operation: &Operation) -> Result<(Reply, Option<&'a Row>), String> {
        match (operation, &mut self.oracle) {
            (Operation::Reset(settings), _) => {
                self.reset(settings).map(|()| (Reply::default(), None))
            }
            (_, None) => Err("no reset came first".to_owned()),
            (Operation::Elapse { ticks }, Some(oracle)) => Ok((oracle.elapse(*ticks)?, None)),
            (Operation::Input(input), Some(oracle)) => {
                let timers =
                    oracle.bursts.get(&input.id).into_iter().flat_map(|memory| memory.timers);
                let own = usize::from(matches!(input.event, Event::Timeout { .. }));
                self.ties += u64::from(timers.filter(|left| *left == Some(0)).count() > own);
                let (reply, row) = oracle.input(input)?;
                match row.and_then(|row| self.rows.get_mut(&(oracle.protocol.name(), row.number))) {
                    Some((.., count)) => *count += 1,
                    None => self.strays += 1,
                }
                Ok((reply, row))
            }
        }
    }

    fn rule(&self, operation: &Operation, row: Option<&Row>) -> String {
        let (Some(oracle), Some(row)) = (&self.oracle, row) else {
            return match operation {
                Operation::Reset(_) => "a reset forgets every burst and timer",
                Operation::Elapse { .. } => {
                    "time only runs the timers down; they fire on a timeout"
                }
                Operation::Input(_) => "no row applies, so the input is dropped",
            }
            .to_owned();
        };
        let (machine, protocol) = (oracle.machine, oracle.protocol.name());
        let state = |id: burstcheck_spec::StateId| &machine.states()[usize::from(id.0)];
        let mut lines = vec![format!("{protocol} {} row {} applies:", machine.role(), row.id)];
        lines.push(format!("  in {}, on {}", state(row.from), row.trigger_text));
        lines.extend(row.guard_text.iter().map(|guard| format!("  if {guard}")));
        lines.extend(row.action_texts.iter().map(|action| format!("  do {action}")));
        let ending = if row.to.0 == 0 { ", which stops the burst's timers" } else { "" };
        lines.push(format!("  to {}{ending}", state(row.to)));
        if !row.amended_by.is_empty() {
            lines.push(format!("  as amended by {}", row.amended_by.join(", ")));
        }
        lines.iter().map(|line| printable(line, 200)).collect::<Vec<_>>().join("\n")
    }
}

impl<N: Node> Duel for Referee<'_, N> {
    const SUBJECT: &'static str = "node";
    type Operation = Operation;
    type Reply = Reply;

    fn is_reset(operation: &Operation) -> bool {
        matches!(operation, Operation::Reset(_))
    }

    fn step(&mut self, operation: &Operation) -> Result<Reply, Stop> {
        let (expected, row) = self.expect(operation).map_err(Stop::Illegal)?;
        let got = guarded(|| self.node.handle(operation))?.normalised();
        if got == expected {
            Ok(got)
        } else {
            Err(Stop::mismatch(&expected, &got, self.rule(operation, row)))
        }
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.node.settle()
    }

    fn restart(&mut self) {
        self.node.restart();
    }

    fn simpler(operations: &[Operation]) -> impl Iterator<Item = Vec<Operation>> {
        let slots = numbers(&mut operations.to_vec()).map(|number| *number).collect::<Vec<_>>();
        let tries = slots
            .into_iter()
            .enumerate()
            .flat_map(|(slot, old)| lower(old).map(move |new| (slot, old, new)));
        // A duration and the time that runs it down have to change together.
        let changes = tries.flat_map(|(slot, old, new)| [(None, old, new), (Some(slot), old, new)]);
        let smaller = changes.map(move |(only, old, new)| {
            let mut copy = operations.to_vec();
            let chosen = numbers(&mut copy)
                .enumerate()
                .filter(|(slot, _)| only.is_none_or(|only| only == *slot));
            chosen.filter(|(_, number)| **number == old).for_each(|(_, number)| *number = new);
            copy
        });
        let regrouped = merged_pauses(operations).chain([renumbered(operations)]);
        let sensible = move |copy: &Vec<_>| empty_bursts(copy) <= empty_bursts(operations);
        regrouped.chain(smaller).filter(move |copy| copy != operations).filter(sensible)
    }

    fn reached(&self) -> Vec<(String, u64)> {
        let fired = self.rows.values().filter(|(.., count)| *count > 0).count();
        let totals = [
            ("rows", self.rows.len() as u64),
            ("rows_reached", fired as u64),
            ("timer_ties", self.ties),
            ("stray_messages", self.strays),
        ];
        let rows = self.rows.iter().map(|((protocol, _), (machine, row, count))| {
            (printable(&format!("{protocol} {} {}", machine.role(), row.id), 100), *count)
        });
        totals.into_iter().map(|(name, count)| (name.to_owned(), count)).chain(rows).collect()
    }
}

/// Every number that may be made smaller. Periods are left alone, since 0 would make no sense.
fn numbers(operations: &mut [Operation]) -> impl Iterator<Item = &mut u64> {
    operations.iter_mut().flat_map(|operation| match operation {
        Operation::Reset(settings) => {
            vec![&mut settings.t_setup.0, &mut settings.t_oxc.0, &mut settings.t_link.0]
        }
        Operation::Elapse { ticks } => vec![&mut ticks.0],
        Operation::Input(input) => {
            let mut numbers = vec![&mut input.waited.0, &mut input.offset.0];
            if let Event::Upper { fields, .. } | Event::Receive { fields, .. } = &mut input.event {
                numbers.extend(fields.iter_mut().flatten());
            }
            numbers
        }
    })
}

/// How many inputs have 0 in the place of a length, which the generator never puts there.
fn empty_bursts(operations: &[Operation]) -> usize {
    let is_empty = |operation: &&Operation| match operation {
        Operation::Input(Input {
            event: Event::Upper { fields, .. } | Event::Receive { fields, .. },
            ..
        }) => fields.first() == Some(&Some(0)),
        _ => false,
    };
    operations.iter().filter(is_empty).count()
}

fn merged_pauses(operations: &[Operation]) -> impl Iterator<Item = Vec<Operation>> {
    operations.windows(2).enumerate().filter_map(move |(index, pair)| {
        let [Operation::Elapse { ticks: first }, Operation::Elapse { ticks: second }] = pair else {
            return None;
        };
        let both = Operation::Elapse { ticks: first.checked_add(*second)? };
        Some([&operations[..index], &[both], &operations[index + 2..]].concat())
    })
}

/// Labels counted from 1 in order of appearance.
fn renumbered(operations: &[Operation]) -> Vec<Operation> {
    let (mut copy, mut labels) = (operations.to_vec(), BTreeMap::new());
    for operation in &mut copy {
        if let Operation::Input(input) = operation {
            let next = BurstId(labels.len() as u64 + 1);
            input.id = *labels.entry(input.id).or_insert(next);
        }
    }
    copy
}
