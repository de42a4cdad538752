//! Items that come and go. The slot freed last is used next, while it is still in cache.

use std::ops::{Index, IndexMut};

/// Stands for no slot.
pub(crate) const NOBODY: u32 = u32::MAX;

/// A freed item keeps its content, so that its buffers serve again and a stale event can tell that
/// it is stale.
#[derive(Default)]
pub(crate) struct Pool<T> {
    items: Vec<T>,
    free: Vec<u32>,
}

impl<T: Default> Pool<T> {
    /// A slot that holds whatever was last in it.
    #[inline]
    pub(crate) fn take(&mut self) -> u32 {
        self.free.pop().unwrap_or_else(|| self.grow())
    }

    #[cold]
    fn grow(&mut self) -> u32 {
        self.items.push(T::default());
        self.items.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn give_back(&mut self, slot: u32) {
        self.free.push(slot);
    }

    /// Every slot that was ever taken.
    pub(crate) fn slots(&self) -> std::ops::Range<u32> {
        0..self.items.len() as u32
    }
}

impl<T> Index<u32> for Pool<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, slot: u32) -> &T {
        &self.items[slot as usize]
    }
}

impl<T> IndexMut<u32> for Pool<T> {
    #[inline(always)]
    fn index_mut(&mut self, slot: u32) -> &mut T {
        &mut self.items[slot as usize]
    }
}
