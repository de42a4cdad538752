//! The small changes from which simpler sequences are made.

use std::collections::HashMap;

/// A copy with `edit` applied to every operation.
pub(super) fn edited<O: Clone>(operations: &[O], edit: impl FnMut(&mut O)) -> Vec<O> {
    let mut copy = operations.to_vec();
    copy.iter_mut().for_each(edit);
    copy
}

/// Labels counted from 1 in order of appearance.
pub(super) fn renumbered<O: Clone>(
    operations: &[O],
    label: fn(&mut O) -> Option<&mut u64>,
) -> Vec<O> {
    let mut labels = HashMap::new();
    edited(operations, |operation| {
        if let Some(id) = label(operation) {
            let next = labels.len() as u64 + 1;
            *id = *labels.entry(*id).or_insert(next);
        }
    })
}

/// Every sequence in which one operation is replaced by one of its `forms`.
pub(super) fn one_replaced<O: Clone>(
    operations: &[O],
    forms: fn(&O) -> Vec<O>,
) -> impl Iterator<Item = Vec<O>> {
    operations.iter().enumerate().flat_map(move |(index, operation)| {
        let with = move |form| [&operations[..index], &[form], &operations[index + 1..]].concat();
        forms(operation).into_iter().map(with)
    })
}

/// Numbers below `value` that are worth trying in its place, least first.
pub(super) fn lower(value: u64) -> impl Iterator<Item = u64> {
    let steps = (1..64).step_by(3).map(|bits| value - (value >> bits));
    let mut tries = Vec::from_iter(steps.chain([0, 1, 2, value >> 16, value.saturating_sub(1)]));
    tries.sort_unstable();
    tries.dedup();
    tries.into_iter().filter(move |other| *other < value)
}
