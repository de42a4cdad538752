//! The specification: protocols as data, and the reservation rules written naively.
//!
//! This crate is meant to be read beside the papers. It has no I/O, clock or randomness.
//!
//! ```
//! use burstcheck_spec::{ProtocolFile, Role, Selection};
//!
//! let file = ProtocolFile::builtin("e-jit+").unwrap();
//! let published = file.compile(&Selection::published()).unwrap();
//! assert_eq!(published.machine(Role::Source).states()[0], "IDLE");
//! ```

#[doc(hidden)]
pub mod arithmetic;
mod load;
mod names;
pub mod policies;
#[doc(hidden)]
pub mod property;
mod protocol;
pub mod qos;
pub mod rules;
#[doc(hidden)]
pub mod text;
mod units;

pub use load::{Amendment, AmendmentKind, LoadError, ProtocolFile, Selection, decode_text};
pub use names::UnknownName;
pub use protocol::*;
pub use units::{BurstId, Ticks, Wavelength};
