//! Whole studies: a [`Grid`] of scenarios, [`run`] on all cores, and drawn with [`plot`].
//!
//! ```
//! use burstcheck_study::plot::{Axis, Chart, Sample, Series};
//! use burstcheck_study::{Grid, run};
//!
//! let grid = Grid::from_toml("load = '40..60:10'\nbursts = 20_000")?;
//! let points = grid.points()?;
//! let outcomes = run(&points, None, |_| {})?;
//! let samples = points.iter().zip(&outcomes).map(|(point, outcome)| {
//!     let loss = outcome.report.overall.loss;
//!     Sample::new(point.scenario.load, loss.mean).interval(loss.low, loss.high)
//! });
//! let chart = Chart::new("One port", Axis::linear("load"), Axis::log("loss"))
//!     .with(Series::simulated("e-jit+", samples));
//! assert!(chart.to_svg().starts_with("<svg"));
//! # Ok::<(), burstcheck_study::Error>(())
//! ```

mod digest;
mod error;
mod grid;
pub mod plot;
mod pool;
pub mod reproduce;
mod run;
mod seed;

#[doc(hidden)]
pub use digest::Digest;
pub use error::Error;
pub use grid::{Grid, Point};
#[doc(hidden)]
pub use grid::{Quantity, range};
#[doc(hidden)]
pub use pool::in_parallel;
pub use run::{Outcome, run};
