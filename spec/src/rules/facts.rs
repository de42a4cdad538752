//! Each scheme's plain facts, for code that must not use [`Scheme::admits`].
//!
//! Other crates cannot match a [`Scheme`] without a `_` arm, so they match these instead. `admits`
//! does not read them, so a wrong row makes the engine diverge from it under the fuzzer.

use super::{Pick, Scheme};

/// One row of the table of schemes.
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    /// When the wavelength must be free.
    pub free_by: FreeBy,
    /// How reservations share it.
    pub queue: Queue,
    /// The pick that the scheme's authors use.
    pub pick: Pick,
    /// Whether it is signalled as E-JIT+ is, rather than by JumpStart.
    pub enhanced: bool,
}

/// The instant from which a burst needs its wavelength.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FreeBy {
    /// When the setup arrives.
    Arrival,
    /// `t_setup` later.
    Processed,
    /// `t_oxc` before the first bit.
    Switching,
}

/// Where a reservation may stand among the others on its wavelength.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Queue {
    /// After all of them.
    Unlimited,
    /// After all of them, if at most one has yet to finish.
    TwoDeep,
    /// Wherever it overlaps none.
    FillsVoids,
}

impl Scheme {
    /// The scheme's row.
    #[doc(hidden)]
    pub const fn facts(self) -> Facts {
        use {FreeBy::*, Pick::*, Queue::*};
        let (free_by, queue, pick, enhanced) = match self {
            Scheme::Jit => (Arrival, Unlimited, FirstFit, false),
            Scheme::EJit => (Processed, Unlimited, FirstFit, true),
            Scheme::JitPlus => (Switching, TwoDeep, FirstFit, false),
            Scheme::EJitPlus => (Switching, Unlimited, FirstFit, true),
            Scheme::Horizon => (Switching, Unlimited, Lauc, false),
            Scheme::Jet => (Switching, FillsVoids, Lauc, false),
        };
        Facts { free_by, queue, pick, enhanced }
    }

    /// The pick that the scheme's authors use.
    pub const fn default_pick(self) -> Pick {
        self.facts().pick
    }
}

impl Facts {
    /// Whether the wavelength is taken as soon as the setup is processed, not just before the burst.
    pub const fn is_immediate(self) -> bool {
        match self.free_by {
            FreeBy::Arrival | FreeBy::Processed => true,
            FreeBy::Switching => false,
        }
    }
}
