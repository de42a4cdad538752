//! Simpler forms of a sequence of requests with classes.

use super::wire::Operation::{self, Release, Reset, Setup};
use crate::fuzz::scheduler::{self, wire::Operation as Plain};
use crate::fuzz::shrink::lower;
use burstcheck_spec::qos::{BILLION, Guarantee};

type Sequence = Vec<Operation>;

pub(super) fn variations(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
    let plain: Vec<Plain> = operations.iter().map(without_classes).collect();
    let retimed = scheduler::simpler::variations(&plain)
        .filter(|variation| variation.len() == operations.len())
        .map(|variation| operations.iter().zip(variation).map(with_times).collect());
    // The times borrow from `plain`, and a long sequence has too many variations to keep.
    let retimed: Vec<Sequence> = retimed.take(200_000 / operations.len()).collect();
    let all = fewer_classes(operations).chain(plainer(operations)).chain(retimed);
    all.filter(move |variation| variation != operations)
}

fn without_classes(operation: &Operation) -> Plain {
    match *operation {
        Reset { scheme, pick, wavelengths, t_setup, t_oxc, .. } => {
            Plain::Reset { scheme, pick, wavelengths, t_setup, t_oxc }
        }
        Setup { id, at, offset, length, draw, .. } => Plain::Setup { id, at, offset, length, draw },
        Release { id, at } => Plain::Release { id, at },
    }
}

fn with_times((operation, plain): (&Operation, Plain)) -> Operation {
    let mut changed = operation.clone();
    match (&mut changed, plain) {
        (
            Reset { wavelengths, t_setup, t_oxc, .. },
            Plain::Reset { wavelengths: width, t_setup: setup, t_oxc: oxc, .. },
        ) => (*wavelengths, *t_setup, *t_oxc) = (width, setup, oxc),
        (&mut Setup { class, chance, .. }, Plain::Setup { id, at, offset, length, draw }) => {
            changed = Setup { id, at, offset, length, class, chance, draw };
        }
        (_, Plain::Release { id, at }) => changed = Release { id, at },
        _ => {}
    }
    changed
}

/// One guaranteed class merged into the class below it.
fn fewer_classes(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
    let classes = match &operations[0] {
        Reset { guarantees, .. } if guarantees.len() > 1 => guarantees.len(),
        _ => 0,
    };
    (0..classes).map(|gone| {
        let mut merged = operations.to_vec();
        for operation in &mut merged {
            match operation {
                Reset { guarantees, .. } if gone < guarantees.len() => {
                    guarantees.remove(gone);
                }
                Setup { class, .. } if *class > gone => *class -= 1,
                _ => {}
            }
        }
        merged
    })
}

/// One chance, guarantee or memory made plainer.
fn plainer(operations: &[Operation]) -> impl Iterator<Item = Sequence> {
    operations.iter().enumerate().flat_map(move |(index, operation)| {
        let mut forms = vec![operation.clone()];
        match &mut forms[0] {
            Setup { chance, .. } => *chance = 0,
            Reset { memory, .. } => *memory = None,
            Release { .. } => {}
        }
        if let Reset { guarantees, memory, .. } = operation {
            forms.extend(lower(memory.unwrap_or(0)).filter(|&less| less >= 2).map(|less| {
                let mut form = operation.clone();
                if let Reset { memory, .. } = &mut form {
                    *memory = Some(less);
                }
                form
            }));
            for (class, own) in guarantees.iter().enumerate() {
                forms.extend(plainer_guarantees(*own).map(|plainer| {
                    let mut form = operation.clone();
                    if let Reset { guarantees, .. } = &mut form {
                        guarantees[class] = plainer;
                    }
                    form
                }));
            }
        }
        let with = move |form| [&operations[..index], &[form], &operations[index + 1..]].concat();
        forms.into_iter().map(with)
    })
}

fn plainer_guarantees(own: Guarantee) -> impl Iterator<Item = Guarantee> {
    let Guarantee { threshold, guard, wavelengths, .. } = own;
    let fewer = lower(wavelengths.into()).map(move |to| (threshold, guard, to as u32));
    let plainer = [(BILLION / 2, guard, wavelengths), (threshold, 0, wavelengths)];
    plainer.into_iter().chain(fewer).map(|(a, b, c)| Guarantee::new(a, b, c))
}
