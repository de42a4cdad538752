//! The reservation rules, written to be obviously right rather than fast.
//!
//! A setup arrives at `at`. Its burst occupies the switch over the half-open interval
//! `[from, end)`, where `from = at + offset - t_oxc` and `end = at + offset + length`.
//!
//! ```
//! use burstcheck_spec::rules::{Pick, Port, Scheme, Setup, Timing};
//! use burstcheck_spec::{BurstId, Ticks, Wavelength};
//!
//! let mut port = Port::new(Scheme::Jet, Timing::new(Ticks(1), Ticks(2)), 1);
//! let setup = |id| Setup::new(BurstId(id), Ticks(10), Ticks(5), Some(Ticks(7)));
//! assert_eq!(port.setup(&setup(1), Pick::Lauc, 0), Ok(Some(Wavelength(0))));
//! assert_eq!(port.setup(&setup(2), Pick::Lauc, 0), Ok(None));
//! ```

mod facts;
mod pick;
mod port;
mod request;
mod scheme;
mod wording;

#[doc(hidden)]
pub use facts::{Facts, FreeBy, Queue};
pub use pick::Pick;
pub use port::Port;
pub use request::{Claim, End, Interval, Overflow, Setup, Timing};
pub use scheme::Scheme;
pub use wording::{Rule, Wording};
