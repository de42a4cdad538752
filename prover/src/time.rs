//! What the network needs of its arithmetic, beyond what the rows and the rules do.

use burstcheck_spec::Value;
use burstcheck_spec::arithmetic::{Arithmetic, Overflow, Plain};
use std::cell::Cell;
use std::fmt::Debug;
use std::hash::Hash;

/// What a timer, variable or field holds.
pub(crate) trait Number: Copy + Eq + Hash + Debug {
    const ZERO: Self;
    const NONE: Self;

    fn is_some(self) -> bool {
        self != Self::NONE
    }
}

pub(crate) trait Time<V: Number>: Arithmetic<Value = V, Duration = V> {
    /// The number, if it is a known whole one, as a wavelength must be.
    fn whole(&self, value: V) -> Option<u64>;
    /// What is left of a countdown after no more than all of it has passed.
    fn count_down(&self, left: V, passed: V) -> V;
    fn count_up(&self, age: V, passed: V) -> V;
    /// Voids the step under way.
    fn fail(&self, failure: Failure);

    /// [`Arithmetic::plain`], which voids the step if the value is an unknown time.
    fn known(&self, value: V) -> Value {
        let number = value.is_some().then(|| {
            self.whole(value).unwrap_or_else(|| {
                self.fail(Failure::Wavelength);
                0
            })
        });
        number.into()
    }

    /// The sum of two numbers, where an overflow voids the step.
    fn sum(&self, left: V, right: V) -> V {
        self.add(left, right).unwrap_or_else(|Overflow| {
            self.fail(Failure::Overflow);
            V::ZERO
        })
    }
}

/// Why a step could not be worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Failure {
    #[error("a number grew too large for exact arithmetic")]
    Overflow,
    #[error("a row multiplies two unknown times")]
    Product,
    #[error("a row uses a time, or a number above 126, as a wavelength")]
    Wavelength,
    #[error("a row reserves or evicts with an offset of none")]
    NoOffset,
}

impl From<Overflow> for Failure {
    fn from(_: Overflow) -> Failure {
        Failure::Overflow
    }
}

impl Number for Value {
    const ZERO: Value = Value(0);
    const NONE: Value = Value::NONE;
}

/// The plain arithmetic that `check` uses, on a clock with finer ticks: the number 1 in a row is
/// `parts` of them.
pub(crate) struct Fine {
    parts: u64,
    pub(crate) failure: Cell<Option<Failure>>,
}

impl Fine {
    pub(crate) fn new(parts: u64) -> Fine {
        Fine { parts, failure: Cell::new(None) }
    }
}

impl Arithmetic for Fine {
    type Value = Value;
    type Duration = Value;

    const NONE: Value = Value::NONE;

    fn number(&self, number: u64) -> Value {
        Plain.multiply(Value(number), Value(self.parts)).unwrap_or_else(|Overflow| {
            self.fail(Failure::Overflow);
            Value(0)
        })
    }

    fn duration(number: Value) -> Value {
        number
    }

    fn plain(&self, value: Value) -> Value {
        self.known(value)
    }

    fn at_most(&self, left: Value, right: Value) -> bool {
        Plain.at_most(left, right)
    }

    fn add(&self, left: Value, right: Value) -> Result<Value, Overflow> {
        Plain.add(left, right)
    }

    fn subtract(&self, left: Value, right: Value) -> Value {
        Plain.subtract(left, right)
    }

    fn multiply(&self, left: Value, right: Value) -> Result<Value, Overflow> {
        self.whole(Plain.multiply(left, right)?).map(Value).ok_or(Overflow)
    }
}

impl Time<Value> for Fine {
    fn whole(&self, value: Value) -> Option<u64> {
        value.0.is_multiple_of(self.parts).then_some(value.0 / self.parts)
    }

    fn count_down(&self, left: Value, passed: Value) -> Value {
        self.subtract(left, passed)
    }

    fn count_up(&self, age: Value, passed: Value) -> Value {
        self.sum(age, passed)
    }

    fn fail(&self, failure: Failure) {
        self.failure.set(self.failure.get().or(Some(failure)));
    }
}
