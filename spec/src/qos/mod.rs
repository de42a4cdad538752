//! Absolute quality of service on one port, written to be obviously right rather than fast.
//!
//! The schemes are those of Lui's thesis (2008), chapter 3, and its baselines of section 2.6.2.
//! Classes are numbered from 0, highest first, and the last is best effort. Shares are whole
//! numbers of billionths, so that every implementation can give exactly the same answers.
//!
//! ```
//! use burstcheck_spec::qos::{Draws, Guarantee, Outcome, Policy, Port, QosScheme};
//! use burstcheck_spec::rules::{Pick, Scheme, Setup, Timing};
//! use burstcheck_spec::{BurstId, Ticks, Wavelength};
//!
//! let policy = Policy::new(QosScheme::Rps, vec![Guarantee::new(1_000_000, 200_000, 0)]);
//! let mut port = Port::new(policy, Scheme::Jet, Timing::new(Ticks(0), Ticks(0)), 1);
//! let setup = |id| Setup::new(BurstId(id), Ticks(0), Ticks(0), Some(Ticks(7)));
//! port.setup(&setup(1), 1, Pick::Lauc, Draws::default())?;
//! assert_eq!(
//!     port.setup(&setup(2), 0, Pick::Lauc, Draws::default())?,
//!     Outcome::Preempts { wavelength: Wavelength(0), victim: BurstId(1), class: 1 }
//! );
//! # Ok::<(), burstcheck_spec::rules::Overflow>(())
//! ```

mod groups;
mod monitor;
mod policy;
mod port;
mod rules;
mod scene;

pub use monitor::Counts;
pub use policy::{BILLION, BestEffort, Draws, Guarantee, Guaranteed, Outcome, Policy, QosScheme};
pub use port::{Held, Port};
pub use rules::Ruling;
