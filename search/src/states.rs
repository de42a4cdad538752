//! Lists of states, kept either as they are or packed.

use crate::memory::{grow, growth};
use foldhash::quality::FixedState;
use std::hash::{BuildHasher, Hash, Hasher};

/// A state with a compact form.
pub trait Pack {
    /// Appends bytes that are equal for two states exactly when the states are equal.
    fn pack(&self, out: &mut Vec<u8>);
    /// The state that was packed to `bytes`.
    fn unpack(bytes: &[u8]) -> Self;
}

pub(crate) trait States<T>: Default + Send + Sync {
    /// Appends a state and returns its hash.
    fn push(&mut self, state: &T) -> u64;
    fn copy_from(&mut self, other: &Self, theirs: usize);
    fn same(&self, ours: usize, other: &Self, theirs: usize) -> bool;
    fn get(&self, position: usize) -> T;
    /// Reads a little of a state, if that helps to bring it into the cache.
    fn touch(&self, _position: usize) -> u8 {
        0
    }
    fn len(&self) -> usize;
    fn clear(&mut self);
    /// The bytes that the state at `position` takes, not counting any heap that it owns.
    fn size(&self, position: usize) -> usize;
    /// The memory needed to take `count` more states of `bytes` in all, if they can be taken.
    fn growth(&self, count: usize, bytes: usize) -> Option<usize>;
    fn grow(&mut self, count: usize, bytes: usize);
}

pub(crate) struct PlainStates<T>(Vec<T>);

impl<T> Default for PlainStates<T> {
    fn default() -> Self {
        PlainStates(Vec::new())
    }
}

impl<T: Clone + Eq + Hash + Send + Sync> States<T> for PlainStates<T> {
    #[inline]
    fn push(&mut self, state: &T) -> u64 {
        self.0.push(state.clone());
        FixedState::default().hash_one(state)
    }

    #[inline]
    fn copy_from(&mut self, other: &Self, theirs: usize) {
        self.0.push(other.0[theirs].clone());
    }

    #[inline]
    fn same(&self, ours: usize, other: &Self, theirs: usize) -> bool {
        self.0[ours] == other.0[theirs]
    }

    #[inline]
    fn get(&self, position: usize) -> T {
        self.0[position].clone()
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    fn size(&self, _: usize) -> usize {
        size_of::<T>()
    }

    fn growth(&self, count: usize, _: usize) -> Option<usize> {
        Some(growth(&self.0, count))
    }

    fn grow(&mut self, count: usize, _: usize) {
        grow(&mut self.0, count);
    }
}

pub(crate) struct PackedStates {
    bytes: Vec<u8>,
    /// Where each state starts, and where the last one ends.
    starts: Vec<u32>,
}

impl Default for PackedStates {
    fn default() -> Self {
        PackedStates { bytes: Vec::new(), starts: vec![0] }
    }
}

impl PackedStates {
    #[inline]
    fn bytes(&self, position: usize) -> &[u8] {
        &self.bytes[self.starts[position] as usize..self.starts[position + 1] as usize]
    }

    #[inline]
    fn end_state(&mut self) {
        self.starts
            .push(u32::try_from(self.bytes.len()).expect("`growth` keeps a list under 4 GiB"));
    }
}

impl<T: Pack> States<T> for PackedStates {
    #[inline]
    fn push(&mut self, state: &T) -> u64 {
        let start = self.bytes.len();
        state.pack(&mut self.bytes);
        self.end_state();
        let mut hasher = FixedState::default().build_hasher();
        hasher.write(&self.bytes[start..]);
        hasher.finish()
    }

    #[inline]
    fn copy_from(&mut self, other: &Self, theirs: usize) {
        self.bytes.extend_from_slice(other.bytes(theirs));
        self.end_state();
    }

    #[inline]
    fn same(&self, ours: usize, other: &Self, theirs: usize) -> bool {
        self.bytes(ours) == other.bytes(theirs)
    }

    #[inline]
    fn get(&self, position: usize) -> T {
        T::unpack(self.bytes(position))
    }

    #[inline]
    fn touch(&self, position: usize) -> u8 {
        let bytes = self.bytes(position);
        bytes.first().zip(bytes.last()).map_or(0, |(first, last)| first ^ last)
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.starts.truncate(1);
    }

    #[inline]
    fn size(&self, position: usize) -> usize {
        self.bytes(position).len()
    }

    fn growth(&self, count: usize, bytes: usize) -> Option<usize> {
        u32::try_from(self.bytes.len() + bytes).ok()?;
        Some(growth(&self.bytes, bytes) + growth(&self.starts, count))
    }

    fn grow(&mut self, count: usize, bytes: usize) {
        grow(&mut self.bytes, bytes);
        grow(&mut self.starts, count);
    }
}
