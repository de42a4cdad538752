//! Simpler forms of a sequence of requests.
//!
//! A bug usually hangs on two instants being equal, which changing one number would undo. So most
//! of these move whole groups of instants together.

use super::classes;
use super::wire::{Operation, Request, Reset};
use crate::fuzz::edit::{edited, lower, one_replaced, renumbered};
use crate::fuzz::referee;

type Sequence = Vec<Operation>;

impl referee::Operation for Operation {
    fn is_reset(&self) -> bool {
        matches!(self, Operation::Reset(_))
    }

    fn simpler(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
        let relabelled = renumbered(operations, |operation| match operation {
            Operation::Setup(Request { id, .. }) | Operation::Release { id, .. } => Some(id),
            Operation::Reset(_) => None,
        });
        classes::fewer(operations)
            .chain(one_replaced(operations, classes::plainer))
            .chain([relabelled])
            .chain(fewer_wavelengths(operations))
            .chain(shorter_delays(operations))
            .chain(closed_gaps(operations))
            .chain(one_replaced(operations, smaller_numbers))
            .filter(move |variation| variation != operations)
    }
}

/// The wavelengths, `t_setup` and `t_oxc` of the last episode.
fn settings(operations: &[Operation]) -> (u64, u64, u64) {
    let last = operations.iter().rev().find_map(|operation| match *operation {
        Operation::Reset(Reset { wavelengths, t_setup, t_oxc, .. }) => {
            Some((wavelengths.into(), t_setup, t_oxc))
        }
        _ => None,
    });
    last.unwrap_or_default()
}

/// A narrower port, alone or with one request fewer to fill it.
fn fewer_wavelengths(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
    let (width, ..) = settings(operations);
    // With classes, a request fewer also changes the counts of loss, so it seldom helps.
    let droppable = width > 1 && classes::guaranteed(operations).is_none();
    let narrowed = move |to: u64| {
        edited(operations, |operation| {
            if let Operation::Reset(Reset { wavelengths, .. }) = operation {
                *wavelengths = to.min((*wavelengths).into()) as u32;
            }
        })
    };
    let without = (1..operations.len().min(40) - 1).filter(move |_| droppable).map(move |index| {
        let mut narrower = narrowed(width - 1);
        narrower.remove(index);
        narrower
    });
    lower(width).filter(|to| *to > 0).map(narrowed).chain(without)
}

/// A faster switch, with every `from` and `end` where it was, or with only the delays changed.
fn shorter_delays(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
    let (_, old_setup, old_oxc) = settings(operations);
    let changed = move |(new_setup, new_oxc): (u64, u64), earlier: u64, longer: u64| {
        edited(operations, |operation| match operation {
            Operation::Reset(Reset { t_setup, t_oxc, .. }) => {
                (*t_setup, *t_oxc) = (new_setup.min(*t_setup), new_oxc.min(*t_oxc))
            }
            Operation::Setup(Request { offset, length, .. }) => {
                *offset = offset.saturating_sub(earlier);
                *length = length.map(|length| length.saturating_add(longer));
            }
            Operation::Release { .. } => {}
        })
    };
    let setups = lower(old_setup)
        .flat_map(move |to| [0, old_setup - to].map(|earlier| changed((to, old_oxc), earlier, 0)));
    setups.chain(lower(old_oxc).flat_map(move |to| {
        let saved = old_oxc - to;
        [(saved, saved), (saved, 0), (0, 0)].map(|(a, b)| changed((old_setup, to), a, b))
    }))
}

/// Everything from some instant on, moved closer to the instant before it.
fn closed_gaps(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
    let (_, t_setup, t_oxc) = settings(operations);
    let mut instants = vec![0];
    for operation in operations {
        match *operation {
            Operation::Setup(Request { at, offset, length, .. }) => {
                let first = at + offset;
                let from = first.saturating_sub(t_oxc);
                let end = first + length.unwrap_or(0);
                instants.extend([at, at.saturating_add(t_setup), from, first, end]);
            }
            Operation::Release { at, .. } => instants.push(at),
            Operation::Reset(_) => {}
        }
    }
    instants.sort_unstable();
    instants.dedup();
    (1..instants.len()).flat_map(move |index| {
        let (cut, gap) = (instants[index], instants[index] - instants[index - 1]);
        lower(gap).filter_map(move |to| shifted(operations, cut, gap - to))
    })
}

fn shifted(operations: &[Operation], cut: u64, by: u64) -> Option<Sequence> {
    let moved = |instant: u64| if instant >= cut { instant - by } else { instant };
    let mut emptied = false;
    let sequence = edited(operations, |operation| match operation {
        Operation::Setup(Request { at, offset, length, .. }) => {
            let first = *at + *offset;
            let shorter = length.map(|length| moved(first + length) - moved(first));
            emptied |= shorter == Some(0) && *length != Some(0);
            *at = moved(*at);
            *offset = moved(first) - *at;
            *length = shorter;
        }
        Operation::Release { at, .. } => *at = moved(*at),
        Operation::Reset(_) => {}
    });
    (!emptied).then_some(sequence)
}

/// A request with one of its numbers made smaller.
fn smaller_numbers(operation: &Operation) -> Vec<Operation> {
    let old = match *operation {
        Operation::Setup(request) => request,
        Operation::Release { id, at } => {
            return lower(at).map(|at| Operation::Release { id, at }).collect();
        }
        Operation::Reset(_) => return Vec::new(),
    };
    let lengths = lower(old.length.unwrap_or(3)).filter(|to| *to > 0);
    lower(old.at)
        .map(|at| Request { at, offset: old.offset + (old.at - at), ..old })
        .chain(lower(old.at).map(|at| Request { at, ..old }))
        .chain(lower(old.offset).map(|offset| Request { offset, ..old }))
        .chain(lengths.map(|to| Request { length: Some(to), ..old }))
        .chain(lower(old.draw.unwrap_or(0)).map(|to| Request { draw: Some(to), ..old }))
        .map(Operation::Setup)
        .collect()
}
