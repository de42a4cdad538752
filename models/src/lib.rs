//! A burst-switched network as a [`stateright::Model`]: actors that run a protocol's rows, timed
//! links, the light, faults, and the properties that judge them.
//!
//! ```
//! use burstcheck_models::{Bounds, Network};
//! use burstcheck_spec::{ProtocolFile, Selection};
//! use stateright::{Checker, Model};
//!
//! let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::published())?;
//! let network = Network::new(protocol, &Bounds::default())?;
//! let checked = network.checker().spawn_bfs().join();
//! assert!(checked.discovery("no-cut-without-cause").is_some());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod actor;
mod bounds;
mod breach;
mod checkable;
mod cross_connect;
mod fact;
mod goal;
mod layout;
#[doc(hidden)]
pub mod mechanisms;
mod network;
mod packing;
mod port;
mod property;
#[doc(hidden)]
pub mod qos;
#[doc(hidden)]
pub mod stimulus;
mod story;
mod suite;
mod view;
mod witness;
mod world;

pub use bounds::{Bounds, BoundsError, Bursts, Length};
pub use layout::Layout;
pub use network::{Action, Network, Snapshot};
pub use property::{Obligation, Property};
pub use story::{Choice, ChoiceKind, Entry, EntryKind, Story};
#[doc(hidden)]
pub use suite::original_suite;
pub use suite::{standard_suite, suite_for};
pub use view::{BurstView, NodeView, View};
pub use witness::Witness;
pub use world::World;
#[doc(hidden)]
pub use {
    breach::Breach,
    burstcheck_search::Pack,
    checkable::{About, Checkable, Coverage},
    goal::{Goal, Test},
};

/// What the prover's network shares with this one.
#[doc(hidden)]
pub mod parts {
    pub use crate::breach::Breach;
    pub use crate::fact::{At, Failure};
    pub use crate::layout::{Node, Route};
    pub use crate::network::{Cast, Happening, Narrator, Plan};
    pub use crate::story::{Booking, Detail, Fraction, Journal, Quantity, Stage, Timescale, Units};
    pub use crate::world::{Channel, Lane, MAX_SLOTS};
}
