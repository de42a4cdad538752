//! The properties that one replication has seen broken.

use burstcheck_models::Property;
use burstcheck_spec::Protocol;

pub(crate) struct Findings {
    /// For each built-in property, and then each of the file's.
    pub(crate) broken: Vec<Broken>,
    /// The first node whose queue of setups overflowed.
    pub(crate) overloaded: Option<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Broken {
    /// How many bursts have broken it.
    pub(crate) bursts: u64,
    pub(crate) first: Option<Incident>,
}

#[derive(Clone)]
pub(crate) struct Incident {
    /// The number of the burst, and that of one which it ran into.
    pub(crate) burst: u64,
    pub(crate) other: Option<u64>,
    pub(crate) words: String,
}

impl Findings {
    pub(crate) fn new(protocol: &Protocol) -> Findings {
        let properties = Property::ALL.len() + protocol.properties().len();
        Findings { broken: vec![Broken::default(); properties], overloaded: None }
    }
}

/// The name of the property at a position in [`Findings::broken`].
pub(crate) fn property_name(protocol: &Protocol, position: usize) -> &str {
    match position.checked_sub(Property::ALL.len()) {
        Some(own) => &protocol.properties()[own].name,
        None => Property::ALL[position].name(),
    }
}
