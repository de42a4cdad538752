//! Differential testing: the same operations go to an implementation and to the specification.
//!
//! Implement [`Scheduler`] and call [`schedulers`], or wrap another process in a [`Program`].
//! Signalling nodes are tested by [`node`], and ports with classes by [`qos`].
//!
//! ```
//! use burstcheck_conformance::fuzz::{self, Fault, Options, PortSettings, Scheduler};
//! use burstcheck_spec::rules::{Scheme, Setup};
//! use burstcheck_spec::{BurstId, Ticks, Wavelength};
//!
//! struct RefusesEverything;
//!
//! impl Scheduler for RefusesEverything {
//!     fn reset(&mut self, _: &PortSettings) -> Result<(), Fault> { Ok(()) }
//!     fn setup(&mut self, _: &Setup, _: u64) -> Result<Option<Wavelength>, Fault> { Ok(None) }
//!     fn release(&mut self, _: BurstId, _: Ticks) -> Result<(), Fault> { Ok(()) }
//! }
//!
//! let report = fuzz::schedulers(&mut RefusesEverything, &Options::default().scheme(Scheme::Jet));
//! // A test would call `report.assert_agrees()`.
//! assert_eq!(report.counterexample.unwrap().operations().len(), 2);
//! ```

mod campaign;
mod dice;
mod edit;
mod fault;
pub mod node;
mod options;
mod port;
mod program;
pub mod qos;
mod referee;
mod report;
mod saved;
pub(crate) mod scheduler;
mod shrink;

pub use fault::Fault;
pub use options::Options;
pub use port::{PickRule, PortSettings};
pub use program::Program;
pub use report::{Counterexample, Report, Verdict};
pub use saved::{Saved, SavedError};
pub use scheduler::{Scheduler, every_sequence, schedulers};
