//! Counting the bursts simulated, for another thread to show.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How far a simulation has come. Another thread may read it at any time.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    planned: AtomicU64,
    /// The bursts that each replication of this round makes before and after its counted ones.
    warm_up: AtomicU64,
    cool_down: AtomicU64,
    /// The replications that are warming up.
    warming: AtomicU64,
}

impl Progress {
    /// The bursts simulated so far, and those planned. A longer round raises the second.
    pub fn bursts(&self) -> (u64, u64) {
        (self.done.load(Relaxed), self.planned.load(Relaxed))
    }

    /// Whether some replication is still filling its network, and counts nothing yet.
    #[doc(hidden)]
    pub fn is_warming_up(&self) -> bool {
        self.warming.load(Relaxed) > 0
    }

    pub(crate) fn plan(&self, bursts: u64, warm_up: u64, cool_down: u64) {
        self.planned.fetch_add(bursts, Relaxed);
        self.warm_up.store(warm_up, Relaxed);
        self.cool_down.store(cool_down, Relaxed);
    }

    /// For a replication that has made its last counted burst after `planned`.
    pub(crate) fn meter(&self, planned: u64) -> Meter<'_> {
        let warm_up = self.warm_up.load(Relaxed);
        self.warming.fetch_add(u64::from(warm_up > 0), Relaxed);
        Meter { progress: self, planned: planned + self.cool_down.load(Relaxed), warm_up, told: 0 }
    }
}

/// One replication's part of the progress. It reports seldom, since all threads share the counter.
pub(crate) struct Meter<'a> {
    progress: &'a Progress,
    planned: u64,
    warm_up: u64,
    told: u64,
}

impl Meter<'_> {
    #[inline]
    pub(crate) fn reach(&mut self, made: u64) {
        let made = made.min(self.planned);
        if made - self.told >= 1 << 10 {
            self.tell(made);
        }
    }

    fn tell(&mut self, made: u64) {
        if self.told < self.warm_up && self.warm_up <= made {
            self.progress.warming.fetch_sub(1, Relaxed);
        }
        self.progress.done.fetch_add(made - self.told, Relaxed);
        self.told = made;
    }

    pub(crate) fn finish(mut self) {
        self.tell(self.planned);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_moves_in_the_warm_up_and_after_the_last_counted_burst() {
        let progress = Progress::default();
        progress.plan(9000, 3000, 4000);
        let mut meter = progress.meter(5000);
        for (made, is_warming_up) in [(2000, true), (4000, false), (7000, false)] {
            meter.reach(made);
            assert_eq!((progress.bursts().0, progress.is_warming_up()), (made, is_warming_up));
        }
        meter.finish();
        assert_eq!(progress.bursts(), (9000, 9000));
    }
}
