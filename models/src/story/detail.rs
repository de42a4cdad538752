//! What pictures need to know of a model and of its entries, besides their words.

#![allow(missing_docs)]

use burstcheck_spec::{Protocol, Role};
use std::collections::BTreeMap;

/// What a model's runs take place on.
#[derive(Clone, Debug)]
pub struct Stage {
    /// The nodes that reserve, each with the time that its cross-connects take to configure.
    pub switches: BTreeMap<String, u64>,
    /// How many each link has.
    pub wavelengths: u32,
    /// The rows that its nodes run, if they run any.
    pub protocol: Option<Protocol>,
}

/// One fact of an entry. It is about the entry's node and, unless it names another, its burst.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Detail {
    /// The row of this number in the protocol applies.
    Fired {
        role: Role,
        row: usize,
    },
    /// No row applies.
    Ignored,
    /// The burst is refused, fails a check, is closed early or is pre-empted.
    Setback,
    /// The outcome depends on what else is reserved here.
    Contended,
    Reserved(Booking),
    /// A reservation ends, and unless its cross-connect `stays`, that does too.
    Freed {
        burst: String,
        stays: bool,
    },
    /// A cross-connect is taken down for that of another burst.
    Displaced {
        by: String,
    },
    /// Light leaves on this wavelength, through this burst's cross-connect if the model says whose.
    Lit {
        wavelength: u32,
        through: Option<String>,
    },
    /// It is also about this burst.
    Involves(String),
    /// A violation is harm to the light that is at its node.
    OfLight,
    /// A violation may rest on any machine of its burst or, if it has none, of any burst.
    Global,
}

/// A reservation. Its times are instants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Booking {
    pub wavelength: u32,
    /// The node that the output leads to, if it leads to one.
    pub to: Option<String>,
    /// The wavelength that it takes from a link that other bursts use too. A cross-connect that
    /// starts takes that from any older one.
    pub shared_input: Option<u8>,
    pub from: u64,
    /// Absent if it lasts until it is released.
    pub until: Option<u64>,
}
