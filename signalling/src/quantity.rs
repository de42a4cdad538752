//! The arithmetic of rows in real time.
//!
//! A file writes `KA_Time + 1` and `Tries + 1` alike. So a value remembers whether it is a time, and
//! a plain number becomes that many ticks when it meets a time or is used as one.

use burstcheck_spec::Value;
use burstcheck_spec::arithmetic::{Arithmetic, Overflow};

/// Times and the results of arithmetic are below this, which is 53 days.
pub(crate) const LIMIT: u64 = 1 << 62;

/// What a time has added to its picoseconds. A set of wavelengths may have any bits, but sets are
/// only compared with each other, and this irregular number keeps two from seeming equal.
const TIME: u64 = 0x9E37_79B9_7F4A_7C15;

/// A time, a plain number, a set of wavelengths, or `none`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Quantity(u64);

impl Quantity {
    pub(crate) const NONE: Quantity = Quantity(Value::NONE.0);

    /// Picoseconds, below [`LIMIT`].
    #[inline(always)]
    pub(crate) fn time(picoseconds: u64) -> Quantity {
        Quantity(TIME + picoseconds)
    }

    #[inline(always)]
    pub(crate) fn number(number: u64) -> Quantity {
        Quantity(number)
    }

    #[inline(always)]
    pub(crate) fn as_time(self) -> Option<u64> {
        Some(self.0.wrapping_sub(TIME)).filter(|&picoseconds| picoseconds < LIMIT)
    }

    #[inline(always)]
    pub(crate) fn as_wavelength(self) -> Option<u32> {
        u32::try_from(self.0).ok().filter(|&wavelength| wavelength != u32::MAX)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Units {
    /// The picoseconds that 1 stands for.
    pub(crate) tick: u64,
}

impl Units {
    /// `none`, and whatever is too long to count, give [`u64::MAX`].
    #[inline(always)]
    pub(crate) fn picoseconds(self, value: Quantity) -> u64 {
        value.as_time().unwrap_or_else(|| value.0.saturating_mul(self.tick))
    }

    /// A value that is used as a time. `none` gives [`u64::MAX`].
    #[inline(always)]
    pub(crate) fn span(self, value: Quantity) -> Result<u64, Overflow> {
        let picoseconds = self.picoseconds(value);
        if picoseconds < LIMIT || value == Quantity::NONE { Ok(picoseconds) } else { Err(Overflow) }
    }

    /// Two values in one unit, after what that unit adds to a value.
    #[inline(always)]
    fn alike(self, left: Quantity, right: Quantity) -> (u64, [u64; 2]) {
        match left.as_time().or(right.as_time()) {
            Some(_) => (TIME, [self.picoseconds(left), self.picoseconds(right)]),
            None => (0, [left.0, right.0]),
        }
    }
}

#[inline(always)]
fn fitting(unit: u64, amount: u64) -> Result<Quantity, Overflow> {
    if amount < LIMIT { Ok(Quantity(unit + amount)) } else { Err(Overflow) }
}

impl Arithmetic for Units {
    type Value = Quantity;
    type Duration = Quantity;

    const NONE: Quantity = Quantity::NONE;

    #[inline(always)]
    fn number(&self, number: u64) -> Quantity {
        Quantity(number)
    }

    #[inline(always)]
    fn duration(number: Quantity) -> Quantity {
        number
    }

    #[inline(always)]
    fn plain(&self, value: Quantity) -> Value {
        Value(value.0)
    }

    #[inline(always)]
    fn at_most(&self, left: Quantity, right: Quantity) -> bool {
        let (_, [left, right]) = self.alike(left, right);
        left <= right
    }

    #[inline(always)]
    fn equal(&self, left: Quantity, right: Quantity) -> bool {
        let (_, [left, right]) = self.alike(left, right);
        left == right
    }

    #[inline(always)]
    fn add(&self, left: Quantity, right: Quantity) -> Result<Quantity, Overflow> {
        let (unit, [left, right]) = self.alike(left, right);
        fitting(unit, left.saturating_add(right))
    }

    #[inline(always)]
    fn subtract(&self, left: Quantity, right: Quantity) -> Quantity {
        let (unit, [left, right]) = self.alike(left, right);
        // What is too long stays too long, and is refused when it is used.
        fitting(unit, left.saturating_sub(right)).unwrap_or(Quantity(LIMIT))
    }

    /// The product of two times is counted in ticks, as the checker has it.
    fn multiply(&self, left: Quantity, right: Quantity) -> Result<Quantity, Overflow> {
        match (left.as_time(), right.as_time()) {
            (None, None) => fitting(0, left.0.saturating_mul(right.0)),
            (Some(time), None) => fitting(TIME, time.saturating_mul(right.0)),
            (None, Some(time)) => fitting(TIME, time.saturating_mul(left.0)),
            (Some(left), Some(right)) => {
                let product = u128::from(left) * u128::from(right) / u128::from(self.tick);
                fitting(TIME, product.try_into().map_err(|_| Overflow)?)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_counts_ticks_only_beside_a_time() {
        let units = Units { tick: 10 };
        let [two, three] = [2, 3].map(Quantity::number);
        let time = Quantity::time(25);
        assert!(units.add(two, three) == Ok(Quantity::number(5)));
        assert!(units.add(time, two) == Ok(Quantity::time(45)));
        assert!(units.subtract(three, time) == Quantity::time(5));
        assert!(units.multiply(two, time) == Ok(Quantity::time(50)));
        assert!(units.less(two, time) && units.less(time, three));
        assert!(units.less(time, Quantity::NONE) && units.equal(Quantity::time(20), two));
        assert_eq!(units.span(Quantity::number(LIMIT / 2)), Err(Overflow));
    }
}
