//! Topologies, their file formats, routes, demands and scenarios.
//!
//! A [`Scenario`] says what to study. A [`Network`] is a scenario with its files read and its
//! routes found, ready to simulate or analyse. One tick is a picosecond.
//!
//! ```
//! use burstcheck_network::{Network, Scenario};
//!
//! let mut scenario = Scenario::default();
//! scenario.set("topology", "ring:6")?;
//! scenario.set("t-setup", "12.5us")?;
//! let network = Network::new(&scenario)?;
//! assert_eq!(network.flows().len(), 30);
//! # Ok::<(), burstcheck_network::Error>(())
//! ```

mod builtin;
mod deflection;
mod demands;
mod draw;
mod equipment;
mod error;
mod flow;
mod limits;
mod mechanisms;
mod names;
mod network;
mod open;
mod protocol;
mod read;
mod recorded;
mod routes;
mod scenario;
mod topology;
mod traffic;

#[doc(inline)]
pub use burstcheck_spec::text::printable;
#[doc(hidden)]
pub use draw::Shading;
pub use error::{Error, counted};
pub use flow::{Fibre, Flow};
pub use network::Network;
#[doc(hidden)]
pub use read::workbook::is_panic_expected;
pub use read::{Decimal, Format, ReadOptions};
pub use recorded::RecordedBurst;
pub use scenario::{
    Adapt, Class, Conversion, Demands, Grouping, Key, Lengths, LoadStep, Offset, Parameter, Qos,
    Release, RouteTies, Routing, Scenario, Signalling, Stop, format_duration,
};
pub use topology::{Link, Node, Topology};
#[doc(hidden)]
pub use {
    protocol::Rows,
    read::line_of,
    scenario::{parse_size, scalar_text, with_prefix},
};
