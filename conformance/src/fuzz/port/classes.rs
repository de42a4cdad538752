//! Simpler forms of what only a port with classes is told.

use super::wire::{Operation, Request, Reset};
use crate::fuzz::edit::{edited, lower, one_replaced};
use burstcheck_spec::qos::{BILLION, Guarantee, Guaranteed};

/// How many classes have guarantees at first, if the port has classes at all.
pub(super) fn guaranteed(operations: &[Operation]) -> Option<usize> {
    let Operation::Reset(reset) = operations.first()? else { return None };
    reset.guarantees.as_ref().map(Vec::len)
}

/// One guaranteed class merged into the class below it.
pub(super) fn fewer(operations: &[Operation]) -> impl Iterator<Item = Vec<Operation>> {
    let classes = guaranteed(operations).filter(|&classes| classes > 1).unwrap_or(0);
    (0..classes).map(|gone| {
        edited(operations, |operation| match operation {
            Operation::Reset(Reset { guarantees: Some(all), .. }) if gone < all.len() => {
                all.remove(gone);
            }
            Operation::Setup(Request { class: Some(class), .. }) if *class > gone => *class -= 1,
            _ => {}
        })
    })
}

/// A request with its chance, its memory, its rule or one guarantee made plainer.
pub(super) fn plainer(operation: &Operation) -> Vec<Operation> {
    match operation {
        Operation::Setup(request) => {
            vec![Operation::Setup(Request { chance: request.chance.and(Some(0)), ..*request })]
        }
        Operation::Reset(reset) => {
            plainer_resets(reset).into_iter().map(Operation::Reset).collect()
        }
        Operation::Release { .. } => Vec::new(),
    }
}

fn plainer_resets(reset: &Reset) -> Vec<Reset> {
    let shorter = lower(reset.memory.unwrap_or(0)).filter(|&less| less >= 2).map(Some);
    let memories = std::iter::once(None).chain(shorter);
    let mut forms = Vec::from_iter(memories.map(|memory| Reset { memory, ..reset.clone() }));
    forms.push(Reset { guaranteed: Guaranteed::Always, ..reset.clone() });
    let all = reset.guarantees.as_deref().unwrap_or_default();
    let guarantees = one_replaced(all, plainer_guarantees).map(Some);
    forms.extend(guarantees.map(|guarantees| Reset { guarantees, ..reset.clone() }));
    forms
}

fn plainer_guarantees(own: &Guarantee) -> Vec<Guarantee> {
    let Guarantee { threshold, guard, wavelengths, .. } = *own;
    let even = Guarantee::new(BILLION / 2, guard, wavelengths);
    let unguarded = Guarantee::new(threshold, 0, wavelengths);
    let narrower = lower(wavelengths.into()).map(|to| Guarantee::new(threshold, guard, to as u32));
    [even, unguarded].into_iter().chain(narrower).collect()
}
