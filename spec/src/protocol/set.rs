//! Sets of wavelengths, and how a [`Value`] holds one.

use super::Value;
use crate::Wavelength;
use std::fmt;

/// A set of wavelengths below [`WavelengthSet::ROOM`].
///
/// A variable or field holds it as a [`Value`], in which the empty set is `none`.
///
/// ```
/// use burstcheck_spec::{Value, Wavelength, WavelengthSet};
///
/// let set: WavelengthSet = [Wavelength(0), Wavelength(63)].into_iter().collect();
/// assert_eq!(WavelengthSet::in_value(set.value()).to_string(), "{0, 63}");
/// assert_eq!(WavelengthSet::EMPTY.value(), Value::NONE);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct WavelengthSet(
    /// Bit `n` stands for wavelength `n`.
    pub u64,
);

impl WavelengthSet {
    /// How many wavelengths a link may have if a protocol uses sets; see
    /// [`Protocol::fits`](crate::Protocol::fits).
    pub const ROOM: u32 = u64::BITS;

    /// No wavelength.
    pub const EMPTY: WavelengthSet = WavelengthSet(0);

    /// Every wavelength of a link that has `count`, as far as there is room.
    #[inline]
    pub fn all(count: u32) -> WavelengthSet {
        WavelengthSet(!u64::MAX.unbounded_shl(count))
    }

    /// The set that a variable or field holds.
    #[inline]
    pub fn in_value(value: Value) -> WavelengthSet {
        WavelengthSet(value.0.wrapping_add(1))
    }

    /// This set as a variable or field holds it.
    #[inline]
    pub fn value(self) -> Value {
        Value(self.0.wrapping_sub(1))
    }

    /// Whether it has this wavelength.
    #[inline]
    pub fn contains(self, wavelength: Wavelength) -> bool {
        self.0.unbounded_shr(wavelength.0) & 1 == 1
    }

    /// Its wavelengths, from the lowest.
    pub fn iter(self) -> impl Iterator<Item = Wavelength> {
        let end = Self::ROOM - self.0.leading_zeros();
        (0..end).map(Wavelength).filter(move |&wavelength| self.contains(wavelength))
    }
}

/// Leaves out the wavelengths for which there is no room.
impl FromIterator<Wavelength> for WavelengthSet {
    fn from_iter<I: IntoIterator<Item = Wavelength>>(wavelengths: I) -> WavelengthSet {
        let bits = wavelengths.into_iter().map(|wavelength| 1u64.unbounded_shl(wavelength.0));
        WavelengthSet(bits.fold(0, |all, bit| all | bit))
    }
}

impl fmt::Display for WavelengthSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members: Vec<_> = self.iter().map(|wavelength| wavelength.to_string()).collect();
        write!(f, "{{{}}}", members.join(", "))
    }
}
