//! Line charts, as SVG that stands alone or inside a page: it has no script, style sheet or id.
//!
//! ```
//! use burstcheck_study::plot::{Axis, Chart, Sample, Series};
//!
//! let simulated = [
//!     Sample::new(32.0, 0.0).interval(0.0, 1e-6),
//!     Sample::new(48.0, 4.4e-3).interval(4.1e-3, 4.7e-3),
//! ];
//! let svg = Chart::new("One port", Axis::linear("load (Erlangs)"), Axis::log("loss"))
//!     .subtitle("64 wavelengths")
//!     .with(Series::simulated("JET", simulated))
//!     .with(Series::analysis("JET", [(32.0, 2.1e-7), (48.0, 4.3e-3)]))
//!     .to_svg();
//! assert!(svg.contains("none seen"));
//! ```

mod chart;
mod coincide;
mod draw;
mod legend;
mod plane;
mod region;
mod scale;
mod svg;

pub use chart::{Axis, Chart, Sample, Series};
#[doc(hidden)]
pub use plane::HalfPlane;
#[doc(hidden)]
pub use region::{Border, RegionChart};
