//! One form for all the states that differ only in which slot each burst has.

use super::course::Course;
use crate::World;
use crate::network::Plan;
use std::cmp::Ordering;

/// Sorts the bursts by all that is known of them, the oldest first if age matters.
#[inline]
pub(super) fn normalise(plan: &Plan, world: &mut World, course: &Course) {
    // A free slot, and every slot if age does not matter, wraps round to the last place.
    let mut places = course.seniority().map(|place| place.wrapping_sub(1));
    for last in 1..world.slots {
        for slot in (0..last).rev() {
            let own = usize::from(slot);
            let by_age = places[own].cmp(&places[own + 1]);
            if by_age.then_with(|| compare(plan, world, slot + 1, slot)).is_le() {
                break;
            }
            places.swap(own, own + 1);
            swap(plan, world, slot, slot + 1);
        }
    }
}

/// It does not depend on the slots' numbers, and is `Equal` only if a swap would change nothing.
#[inline]
fn compare(plan: &Plan, world: &World, one: u8, other: u8) -> Ordering {
    let monitors = |slot: u8| -> [u64; 2] {
        [bytemuck::cast(*world.burst(slot)), bytemuck::cast(world.services[usize::from(slot)])]
    };
    let places = |slot| bytemuck::cast_slice::<_, u64>(world.places_of(slot));
    let first_letter = |slot| world.mail().iter().position(|letter| letter.slot == slot);
    let cells = |slot| plan.watch.cells_of(world.depths, slot).map(|cell| world.cells[cell]);
    (monitors(one).cmp(&monitors(other)))
        .then_with(|| places(one).cmp(places(other)))
        .then_with(|| first_letter(one).cmp(&first_letter(other)))
        .then_with(|| cells(one).cmp(cells(other)))
}

pub(super) fn swap(plan: &Plan, world: &mut World, one: u8, other: u8) {
    world.bursts.swap(one.into(), other.into());
    world.services.swap(one.into(), other.into());
    let depths = world.depths;
    for depth in 0..depths {
        world.places.swap((one * depths + depth).into(), (other * depths + depth).into());
    }
    for letter in &mut world.letters[..usize::from(world.letter_count)] {
        if letter.slot == one || letter.slot == other {
            letter.slot ^= one ^ other;
        }
    }
    for (ours, theirs) in plan.watch.cells_of(depths, one).zip(plan.watch.cells_of(depths, other)) {
        world.cells.swap(ours, theirs);
    }
}

/// Whether two cross-connects are due to start together on one input. Both would stand, and the
/// light of a third burst would follow the one in the lower slot.
#[inline]
pub(super) fn is_about_to_break(plan: &Plan, world: &World) -> bool {
    let rivals = |depth: u8, one: u8, other: u8| {
        let [ours, theirs] = [one, other].map(|slot| &world.place(slot, depth).hold);
        let on_trunk = |slot| depth > plan.route_of(world, slot).entry;
        (ours.starts_in, ours.input) == (theirs.starts_in, theirs.input)
            && on_trunk(one)
            && on_trunk(other)
    };
    let has_rival = |depth: u8, slot: u8| {
        world.place(slot, depth).hold.starts_in.is_some()
            && (0..slot).any(|other| rivals(depth, slot, other))
    };
    world.slots > 2
        && (2..world.depths - 1).any(|depth| (1..world.slots).any(|slot| has_rival(depth, slot)))
}
