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

mod csv;
mod digest;
mod error;
mod grid;
#[doc(hidden)]
pub mod log;
#[doc(hidden)]
pub mod platform;
pub mod plot;
pub mod reproduce;
mod run;
mod seed;
#[doc(hidden)]
pub mod summary;
#[doc(hidden)]
pub mod sweep;

pub use error::Error;
pub use grid::{Grid, Point};
pub use run::{Outcome, run};
