//! Verdicts on protocols, mechanisms and QoS, and the traces and pictures that explain them.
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

mod case;
mod check;
pub mod diagram;
pub mod equivalence;
pub mod explorer;
mod minimize;
#[doc(hidden)]
pub mod mutate;
pub mod promela;
pub mod qos;
#[doc(hidden)]
pub mod report;
mod run;
pub mod trace;

pub use burstcheck_conformance::{fuzz, validate};
#[doc(inline)]
pub use burstcheck_search as search;
pub use check::{Check, Searcher};
pub use minimize::{Attempt, Parameter, minimize};
pub use run::{Run, Verdict};
#[doc(hidden)]
pub use {case::Case, run::NamedRun};
