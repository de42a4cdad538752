//! Fast wavelength reservation for optical burst switching.
//!
//! A [`Port`] gives the answers of the specification's naive port, and shares only plain data
//! types with it. There is no I/O, clock or randomness here: time and draws are arguments.
//!
//! ```
//! use burstcheck_engine::{BurstId, Port, Scheme, Setup, Ticks, Timing, Wavelength};
//!
//! let mut port = Port::new(Scheme::Jet, Timing::new(Ticks(1), Ticks(2)), 1)?;
//! let setup = |id| Setup::new(BurstId(id), Ticks(10), Ticks(5), Some(Ticks(7)));
//! assert_eq!(port.setup(&setup(1), 0)?, Some(Wavelength(0)));
//! assert_eq!(port.setup(&setup(2), 0)?, None);
//! port.release(BurstId(1), Ticks(10))?;
//! assert_eq!(port.setup(&setup(3), 0)?, Some(Wavelength(0)));
//! # Ok::<(), burstcheck_engine::Error>(())
//! ```

mod convert;
mod error;
pub mod node;
mod port;
pub mod qos;
mod set;
mod simd;

pub use burstcheck_spec::rules::{End, Interval, Pick, Scheme, Setup, Timing};
pub use burstcheck_spec::{BurstId, Ticks, Wavelength};
pub use convert::Converters;
pub use error::Error;
pub use port::Port;
pub use set::WavelengthSet;
pub use simd::InstructionSet;
