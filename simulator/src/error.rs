//! Why a simulation cannot run.

/// A scenario that cannot be simulated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Its settings are beyond a limit, or do not go together.
    #[error("{0}")]
    Settings(String),
    /// The rows of its protocol cannot be run, as when they loop or flood the network.
    #[error("{}", burstcheck_network::printable(.0))]
    Protocol(String),
    /// The topology to compare with cannot be used.
    #[error("gain-over: {0}")]
    Reference(#[from] burstcheck_network::Error),
    /// It was stopped before any burst had been counted.
    #[error("interrupted before any burst was counted")]
    Interrupted,
    /// A scheduler of the user's own gave no answer, or one that would overlap two bursts.
    #[error(
        "the scheduler of the port {port} failed{}: {cause}",
        request.as_ref().map_or(String::new(), |request| format!(" on {request}"))
    )]
    #[non_exhaustive]
    Scheduler {
        /// The nodes at the ends of its fibre, as `A > B`.
        port: String,
        /// What it was asked, in the line protocol. `None` if it failed to start or to finish.
        request: Option<String>,
        /// What went wrong.
        cause: String,
    },
    /// The engine refused a call.
    #[error(transparent)]
    Engine(#[from] burstcheck_engine::Error),
}
