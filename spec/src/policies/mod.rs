//! What a switch may add to its reservation scheme, written to be obviously right rather than fast:
//! conversion, wavelength assignment, learning, pre-emption, deflection and burst assembly.
//!
//! The simulator has its own code for each, and its tests hold that code to these rules.
//!
//! ```
//! use burstcheck_spec::Wavelength;
//! use burstcheck_spec::policies::{Fate, Priorities, Pwa, best};
//!
//! let mut source = Priorities::new(Pwa::Destination, 2, 300, 1000, 0..0);
//! let (route, both) = ([4, 7], [Wavelength(0), Wavelength(1)]);
//! source.learn(Wavelength(0), &route, Fate::Delivered);
//! assert_eq!(best(&both, |w| source.of(w, &route), 1), Some(Wavelength(0)));
//! ```

mod assembly;
mod assign;
mod convert;
mod deflect;
mod interference;
mod lwa;
mod preempt;
mod pwa;

pub use assembly::{Assembly, Phase, Queue};
pub use assign::{Assign, best, first_fit_from};
pub use convert::convert;
pub use deflect::takes_deflected;
pub use interference::start_wavelengths;
pub use lwa::{Degrees, Feedback};
pub use preempt::{Metric, merit, victims};
pub use pwa::{Fate, Priorities, Pwa};
