//! Why a simulation cannot run.

/// A scenario that cannot be simulated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Its settings are beyond a limit, or do not go together.
    #[error("{0}")]
    Settings(String),
    /// The topology to compare with cannot be used.
    #[error("gain-over: {0}")]
    Reference(#[from] burstcheck_network::Error),
    /// It was stopped before any burst had been counted.
    #[error("interrupted before any burst was counted")]
    Interrupted,
    /// The engine refused a call.
    #[error(transparent)]
    Engine(#[from] burstcheck_engine::Error),
}
