//! The checker: an exhaustive search over any [`stateright::Model`], and what is built on it.
//!
//! ```
//! use burstcheck_checker::{Check, Verdict};
//! use burstcheck_models::{Bounds, Network};
//! use burstcheck_spec::{ProtocolFile, Selection};
//!
//! let protocol = ProtocolFile::builtin("jumpstart")?.compile(&Selection::default())?;
//! let network = Network::new(protocol, &Bounds::default())?;
//! assert_eq!(Check::default().run(&network, &|_| {}).verdict(), Verdict::Holds);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
pub mod diagram;
pub mod equivalence;
pub mod explorer;
mod minimize;
pub mod promela;
pub mod qos;
mod timed;
pub mod trace;

pub use burstcheck_conformance::{fuzz, validate};
#[doc(inline)]
pub use burstcheck_search as search;
#[doc(hidden)]
pub use check::NamedRun;
pub use check::{Check, Run, Searcher, Verdict};
pub use minimize::{Attempt, Parameter, minimize};
