//! Counting the bursts simulated, for another thread to show.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How far a simulation has come. Another thread may read it at any time.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    planned: AtomicU64,
}

impl Progress {
    /// The bursts simulated so far, and those planned. A longer round raises the second.
    pub fn bursts(&self) -> (u64, u64) {
        (self.done.load(Relaxed), self.planned.load(Relaxed))
    }

    pub(crate) fn plan(&self, bursts: u64) {
        self.planned.fetch_add(bursts, Relaxed);
    }

    pub(crate) fn meter(&self, planned: u64) -> Meter<'_> {
        Meter { progress: self, planned, told: 0 }
    }
}

/// One replication's part of the progress. It reports seldom, since all threads share the counter.
pub(crate) struct Meter<'a> {
    progress: &'a Progress,
    planned: u64,
    told: u64,
}

impl Meter<'_> {
    #[inline]
    pub(crate) fn reach(&mut self, made: u64) {
        let made = made.min(self.planned);
        if made - self.told >= 1 << 10 {
            self.progress.done.fetch_add(made - self.told, Relaxed);
            self.told = made;
        }
    }

    pub(crate) fn finish(self) {
        self.progress.done.fetch_add(self.planned - self.told, Relaxed);
    }
}
