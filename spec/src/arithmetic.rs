//! What the rows and the rules need of the values that they compute with.
//!
//! The interpreter and the rules are written once, over any [`Arithmetic`]. [`Plain`] runs them on
//! whole numbers. The prover runs the same code on linear forms in unknown times, and takes both
//! ways wherever a comparison could go either way.

use crate::{Ticks, Value};

/// A time that does not fit in 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a time does not fit in 64 bits")]
pub struct Overflow;

/// Numbers from 0 up, and `none`, which is above them all.
pub trait Arithmetic {
    /// A number or `none`. Two that differ as Rust values may still be equal numbers.
    type Value: Copy + PartialEq;

    /// How long a timer runs.
    type Duration;

    /// An unannounced length, an open end, a refused wavelength, or a variable not yet set.
    const NONE: Self::Value;

    /// A number as a protocol file writes it.
    fn number(&self, number: u64) -> Self::Value;

    /// A number as the duration of a timer.
    fn duration(number: Self::Value) -> Self::Duration;

    /// A wavelength, a set of them or `none`, which no arithmetic leaves unknown.
    fn plain(&self, value: Self::Value) -> Value;

    /// Whether `left <= right`.
    fn at_most(&self, left: Self::Value, right: Self::Value) -> bool;

    /// The sum of two numbers.
    fn add(&self, left: Self::Value, right: Self::Value) -> Result<Self::Value, Overflow>;

    /// The difference of two numbers, or 0 if that would be negative.
    fn subtract(&self, left: Self::Value, right: Self::Value) -> Self::Value;

    /// The product of two numbers.
    fn multiply(&self, left: Self::Value, right: Self::Value) -> Result<Self::Value, Overflow>;

    /// Whether `left < right`.
    #[inline]
    fn less(&self, left: Self::Value, right: Self::Value) -> bool {
        !self.at_most(right, left)
    }

    /// Whether `left == right`.
    #[inline]
    fn equal(&self, left: Self::Value, right: Self::Value) -> bool {
        self.at_most(left, right) && self.at_most(right, left)
    }
}

/// The arithmetic of [`Value`]s.
#[derive(Clone, Copy, Debug)]
pub struct Plain;

impl Arithmetic for Plain {
    type Value = Value;
    type Duration = Ticks;

    const NONE: Value = Value::NONE;

    #[inline]
    fn number(&self, number: u64) -> Value {
        Value(number)
    }

    #[inline]
    fn duration(number: Value) -> Ticks {
        Ticks(number.0)
    }

    #[inline]
    fn plain(&self, value: Value) -> Value {
        value
    }

    #[inline]
    fn at_most(&self, left: Value, right: Value) -> bool {
        left <= right
    }

    #[inline]
    fn add(&self, left: Value, right: Value) -> Result<Value, Overflow> {
        fitting(left.0.checked_add(right.0))
    }

    #[inline]
    fn subtract(&self, left: Value, right: Value) -> Value {
        Value(left.0.saturating_sub(right.0))
    }

    #[inline]
    fn multiply(&self, left: Value, right: Value) -> Result<Value, Overflow> {
        fitting(left.0.checked_mul(right.0))
    }
}

#[inline]
fn fitting(result: Option<u64>) -> Result<Value, Overflow> {
    result.map(Value).filter(|&value| value != Value::NONE).ok_or(Overflow)
}
