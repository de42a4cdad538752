//! The quantities that every crate shares.

use serde::{Deserialize, Serialize};
use std::fmt;

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident($inner:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub $inner);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

quantity! {
    /// An instant or a duration, in whole units of the caller's choosing.
    ///
    /// ```
    /// # use burstcheck_spec::Ticks;
    /// assert_eq!(Ticks(2).checked_add(Ticks(3)), Some(Ticks(5)));
    /// assert_eq!(Ticks(u64::MAX).checked_add(Ticks(1)), None);
    /// ```
    Ticks(u64)
}
quantity! {
    /// A wavelength of one port, counted from 0.
    Wavelength(u32)
}
quantity! {
    /// The label that a burst's messages carry.
    BurstId(u64)
}

impl Ticks {
    /// The sum, or `None` if it overflows.
    pub fn checked_add(self, other: Ticks) -> Option<Ticks> {
        self.0.checked_add(other.0).map(Ticks)
    }
}
