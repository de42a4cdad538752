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
mod delivery;
mod details;
mod error;
mod groups;
mod guarantees;
mod list;
mod loops;
mod plan;
mod policies;
mod pool;
mod progress;
mod report;
mod scheduler;
mod signalling;
mod simulation;
mod source;
mod statistics;
mod step;
mod totals;
mod traffic;

pub use delivery::{Delay, Throughput};
pub use details::{Period, Ratios};
pub use error::Error;
pub use groups::GroupReport;
pub use guarantees::{ClassFlow, Standing};
#[doc(hidden)]
pub use loops::guest;
pub use plan::Method;
pub use policies::qos::Adaptation;
#[doc(hidden)]
pub use pool::in_parallel;
pub use progress::Progress;
pub use report::{FibreReport, Gain, PairReport, Report};
pub use scheduler::{Failure, Scheduler};
pub use signalling::{Judgement, SignallingReport, Verdict};
pub use simulation::Simulation;
pub use statistics::{Estimate, Losses};
pub use step::{Cause, Decision, Step};
