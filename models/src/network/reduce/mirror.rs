//! One form for two states that differ only in which destination of a fork is which.

use super::lookout::Lookout;
use crate::World;
use crate::goal::Reads;
use crate::network::Plan;
use crate::world::{Channel, Lane};
use bytemuck::{cast, cast_slice};

/// Whether there are two destinations, and nothing that is sought can tell them apart.
pub(super) fn is_symmetric(plan: &Plan, lookout: &Lookout<'_>) -> bool {
    plan.bounds.layout.forks() && !plan.watch.reads_links && !lookout.watches(Reads::DeliveryMarks)
}

/// Routes to the second destination follow those to the first, so this bit of their number differs.
#[inline]
fn side_bit(plan: &Plan) -> u8 {
    plan.routes.len() as u8 / 2
}

/// Of a state and its mirror image, this is true of at most one, whatever slots the bursts have.
#[inline]
pub(super) fn is_reversed(plan: &Plan, world: &World) -> bool {
    let mut weights = [0_u64; 2];
    for slot in world.used_slots() {
        let mut burst = *world.burst(slot);
        let side = usize::from(burst.route & side_bit(plan) != 0);
        burst.route &= !side_bit(plan);
        let ends = [*world.place(slot, 0), *world.place(slot, world.depths - 1)];
        let monitors = [cast(burst), cast(world.services[usize::from(slot)])];
        let words = monitors.iter().chain(cast_slice::<_, u64>(&ends));
        let weight = words.fold(0, |sum: u64, word| sum.rotate_left(7) ^ word);
        weights[side] = weights[side].wrapping_add(weight);
    }
    weights[0] < weights[1]
}

pub(super) fn mirror(plan: &Plan, world: &mut World) {
    let exit = world.depths - 1;
    for slot in world.used_slots() {
        world.burst_mut(slot).route ^= side_bit(plan);
        let last_core = world.place_mut(slot, exit - 1);
        last_core.hold.output = last_core.hold.output.mirrored();
        last_core.clocks.light = last_core.clocks.light.map(Channel::mirrored);
    }
    // The mail is in order of line, so the first destination's goes behind the second's.
    for lane in [Lane::Downstream, Lane::Upstream] {
        world.swap_lines(exit, lane);
    }
}
