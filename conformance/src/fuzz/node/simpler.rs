//! Simpler forms of a sequence of a node's inputs.

use super::wire::{Event, Input, Operation};
use crate::fuzz::edit::{lower, renumbered};
use crate::fuzz::referee;

impl referee::Operation for Operation {
    fn is_reset(&self) -> bool {
        matches!(self, Operation::Reset(_))
    }

    fn simpler(operations: &[Operation]) -> impl Iterator<Item = Vec<Operation>> {
        let relabelled = renumbered(operations, |operation| match operation {
            Operation::Input(input) => Some(&mut input.id.0),
            Operation::Reset(_) | Operation::Elapse { .. } => None,
        });
        merged_pauses(operations).chain([relabelled]).chain(smaller_numbers(operations)).filter(
            move |copy| copy != operations && empty_bursts(copy) <= empty_bursts(operations),
        )
    }
}

/// One number made smaller: first with all that equal it, since a duration and the time that runs
/// it down have to change together, and then alone.
fn smaller_numbers(operations: &[Operation]) -> impl Iterator<Item = Vec<Operation>> {
    let all = Vec::from_iter(numbers(&mut operations.to_vec()).map(|number| *number));
    all.into_iter().enumerate().flat_map(move |(place, old)| {
        lower(old).flat_map(move |new| {
            let (mut together, mut alone) = (operations.to_vec(), operations.to_vec());
            numbers(&mut together)
                .filter(|number| **number == old)
                .for_each(|number| *number = new);
            *numbers(&mut alone).nth(place).expect("a copy has the same numbers") = new;
            [together, alone]
        })
    })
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
