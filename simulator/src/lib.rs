//! A simulator of whole burst-switched networks, on the fast reservation engine.
//!
//! ```
//! use burstcheck_network::{Network, Scenario};
//! use burstcheck_simulator::Simulation;
//!
//! let scenario = Scenario::from_toml("topology = 'ring:6'\nload = 400\nbursts = 100_000")?;
//! let report = Simulation::new(&Network::new(&scenario)?).run()?;
//! assert!(report.overall.loss.low > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod calendar;
mod details;
mod error;
mod event;
mod forwarding;
mod guarantees;
mod list;
mod managed;
mod plan;
mod pool;
mod replication;
mod report;
mod simulation;
mod statistics;
mod step;
mod switches;
mod tally;
mod traffic;

pub use details::{Period, Ratios};
pub use error::Error;
pub use guarantees::{Adaptation, ClassFlow, GroupReport, Standing};
#[doc(hidden)]
pub use pool::in_parallel;
pub use report::{FibreReport, Gain, Losses, Method, PairReport, Report};
pub use simulation::{Progress, Simulation};
pub use statistics::Estimate;
pub use step::{Cause, Decision, Step};
