//! Searching a model without storing all of its states.

use crate::outcome::Path;
use crate::task::Liveness;

/// A way to cross a model in leaps, each from one stored state to the next.
///
/// Some leap must pass a state that meets a condition exactly if the model can reach one.
pub trait Reduction<T>: Sync {
    /// One thread's leaper, which looks out for the conditions of these names.
    fn leaper(&self, sought: &[&'static str]) -> Box<dyn Leaper<T> + '_>;
    /// A run of the model that leaps along `stored`, and then goes on until it meets any condition given.
    fn retrace(&self, stored: &[T], condition: Option<&'static str>) -> Result<Path, Unreducible>;
    /// A property of the stored states and their leaps that implies all the liveness of this name.
    fn liveness(&self, name: &'static str) -> Liveness<'_, T>;
}

/// Makes the leaps of a [`Reduction`].
pub trait Leaper<T> {
    /// Calls `land` with the end and the fairness class of each leap from a state. Returns the
    /// conditions that are met on the way, and looks out for those no more.
    fn leap(
        &mut self,
        from: &T,
        land: &mut dyn FnMut(&T, Option<u8>),
    ) -> Result<Vec<&'static str>, Unreducible>;
}

/// The model did something on which the reduction cannot be trusted.
#[derive(Clone, Copy, Debug)]
pub struct Unreducible;
