//! Sets of offers, which outlast the steps of other nodes.

use super::agenda::Offer;
use crate::World;
use crate::world::{MAX_PLACES, MAX_SLOTS};

/// Some of one node's offers: for each slot, their kinds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Kinds([u16; MAX_SLOTS]);

/// Offers of any node: for each depth and slot, their kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Offers([u16; MAX_PLACES]);

impl Kinds {
    #[inline]
    pub(super) fn insert(&mut self, offer: &Offer) {
        self.0[usize::from(offer.at.slot)] |= offer.kind;
    }

    #[inline]
    pub(super) fn without(self, others: Kinds) -> Kinds {
        Kinds(std::array::from_fn(|slot| self.0[slot] & !others.0[slot]))
    }
}

impl Offers {
    #[inline]
    fn position(world: &World, offer: &Offer) -> usize {
        usize::from(offer.at.depth * world.slots + offer.at.slot)
    }

    #[inline]
    fn of_node(&mut self, world: &World, depth: u8) -> &mut [u16] {
        &mut self.0[usize::from(depth * world.slots)..][..usize::from(world.slots)]
    }

    #[inline]
    pub(super) fn contains(&self, world: &World, offer: &Offer) -> bool {
        self.0[Self::position(world, offer)] & offer.kind != 0
    }

    #[inline]
    pub(super) fn insert(&mut self, world: &World, offer: &Offer) {
        self.0[Self::position(world, offer)] |= offer.kind;
    }

    #[inline]
    pub(super) fn add_to_node(&mut self, world: &World, depth: u8, kinds: Kinds) {
        self.of_node(world, depth).iter_mut().zip(kinds.0).for_each(|(ours, more)| *ours |= more);
    }

    #[inline]
    pub(super) fn remove_node(&mut self, world: &World, depth: u8) {
        self.of_node(world, depth).iter_mut().for_each(|kinds| *kinds = 0);
    }

    #[inline]
    pub(super) fn digest(&self) -> u64 {
        self.0.iter().fold(0_u16, |sum, kinds| sum.wrapping_add(*kinds)).into()
    }
}
