//! When a search must stop.

use crate::memory::Gauge;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Limits on one search. With none set, it still stops before the machine runs out of memory.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// The most states to store.
    pub max_states: Option<u64>,
    /// The most bytes that the whole process may hold.
    pub max_memory: Option<u64>,
    /// When to give up.
    pub deadline: Option<Instant>,
    /// Set this, from any thread, to stop the search.
    pub interrupt: Arc<AtomicBool>,
}

/// Why a search ended before it had seen everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// There were too many states.
    States,
    /// Going on would have taken too much memory.
    Memory,
    /// The deadline passed.
    Time,
    /// It was interrupted.
    Interrupted,
    /// It was told to stop at the first violation.
    Violation,
    /// It had found all that it was to look for.
    #[doc(hidden)]
    Satisfied,
    /// Its reduction could not decide.
    #[doc(hidden)]
    Unreducible,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Stop::States => "reached the state limit",
            Stop::Memory => "reached the memory limit",
            Stop::Time => "reached the time limit",
            Stop::Interrupted => "interrupted",
            Stop::Violation => "stopped at the first violation",
            Stop::Satisfied => "found all that it looked for",
            Stop::Unreducible => "cannot be decided by a reduced search",
        })
    }
}

impl Limits {
    /// Fails once the search has been interrupted or is out of time.
    #[doc(hidden)]
    pub fn check_clock(&self) -> Result<(), Stop> {
        if self.interrupt.load(Ordering::Relaxed) {
            Err(Stop::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }
}

/// The limits of a running search.
pub struct Budget<'a> {
    pub(crate) limits: &'a Limits,
    gauge: Gauge,
}

impl<'a> Budget<'a> {
    /// Starts to watch the memory.
    pub fn new(limits: &'a Limits) -> Self {
        Budget { limits, gauge: Gauge::new(limits.max_memory) }
    }

    /// Fails unless the process can take `bytes` more.
    pub fn afford(&self, bytes: usize) -> Result<(), Stop> {
        if self.gauge.has_room(bytes as u64) { Ok(()) } else { Err(Stop::Memory) }
    }
}
