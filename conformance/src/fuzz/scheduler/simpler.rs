//! Simpler forms of a sequence of requests.
//!
//! A bug usually hangs on two instants being equal, which changing one number would undo. So most
//! of these move whole groups of instants together.

use super::wire::Operation::{self, Release, Reset, Setup};
use crate::fuzz::shrink::lower;

type Sequence = Vec<Operation>;

pub(in crate::fuzz) fn variations(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
    let all = std::iter::once(renumbered(operations))
        .chain(fewer_wavelengths(operations))
        .chain(shorter_delays(operations))
        .chain(closed_gaps(operations))
        .chain(smaller_numbers(operations));
    all.filter(move |variation| variation != operations)
}

fn edited(operations: &[Operation], edit: impl FnMut(&mut Operation)) -> Sequence {
    let mut copy = operations.to_vec();
    copy.iter_mut().for_each(edit);
    copy
}

/// The wavelengths, `t_setup` and `t_oxc` of the last episode.
fn settings(operations: &[Operation]) -> (u64, u64, u64) {
    let last = operations.iter().rev().find_map(|operation| match *operation {
        Reset { wavelengths, t_setup, t_oxc, .. } => Some((wavelengths.into(), t_setup, t_oxc)),
        _ => None,
    });
    last.unwrap_or_default()
}

/// A narrower port, alone or with one request fewer to fill it.
fn fewer_wavelengths(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
    let (width, ..) = settings(operations);
    let narrowed = move |to: u64| {
        edited(operations, |operation| {
            if let Reset { wavelengths, .. } = operation {
                *wavelengths = to.min((*wavelengths).into()) as u32;
            }
        })
    };
    let without = (1..operations.len().min(40) - 1).filter(move |_| width > 1).map(move |index| {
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
            Reset { t_setup, t_oxc, .. } => {
                (*t_setup, *t_oxc) = (new_setup.min(*t_setup), new_oxc.min(*t_oxc))
            }
            Setup { offset, length, .. } => {
                *offset = offset.saturating_sub(earlier);
                *length = length.map(|length| length.saturating_add(longer));
            }
            Release { .. } => {}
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
            Setup { at, offset, length, .. } => {
                let first = at + offset;
                let (from, end) = (first.saturating_sub(t_oxc), first + length.unwrap_or(0));
                instants.extend([at, at.saturating_add(t_setup), from, first, end]);
            }
            Release { at, .. } => instants.push(at),
            Reset { .. } => {}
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
        Setup { at, offset, length, .. } => {
            let first = *at + *offset;
            let shorter = length.map(|length| moved(first + length) - moved(first));
            emptied |= shorter == Some(0) && *length != Some(0);
            (*at, *offset, *length) = (moved(*at), moved(first) - moved(*at), shorter);
        }
        Release { at, .. } => *at = moved(*at),
        Reset { .. } => {}
    });
    (!emptied).then_some(sequence)
}

/// One number of one request made smaller.
fn smaller_numbers(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
    operations.iter().enumerate().flat_map(move |(index, operation)| {
        let mut forms = Vec::new();
        match *operation {
            Setup { id, at, offset, length, draw } => {
                let form = |at, offset, length, draw| Setup { id, at, offset, length, draw };
                forms.extend(lower(at).map(|to| form(to, offset + (at - to), length, draw)));
                forms.extend(lower(at).map(|to| form(to, offset, length, draw)));
                forms.extend(lower(offset).map(|to| form(at, to, length, draw)));
                let lengths = lower(length.unwrap_or(3)).filter(|to| *to > 0);
                forms.extend(lengths.map(|to| form(at, offset, Some(to), draw)));
                forms.extend(lower(draw.unwrap_or(0)).map(|to| form(at, offset, length, Some(to))));
            }
            Release { id, at } => forms.extend(lower(at).map(|at| Release { id, at })),
            Reset { .. } => {}
        }
        forms
            .into_iter()
            .map(move |form| [&operations[..index], &[form], &operations[index + 1..]].concat())
    })
}

/// Labels counted from 1 in order of appearance.
fn renumbered(operations: &[Operation]) -> Sequence {
    let mut labels = std::collections::HashMap::new();
    edited(operations, |operation| {
        if let Setup { id, .. } | Release { id, .. } = operation {
            let next = labels.len() as u64 + 1;
            *id = *labels.entry(*id).or_insert(next);
        }
    })
}
