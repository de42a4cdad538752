//! New bursts, where switches only reserve.

use super::tally::Tally;
use crate::plan::Quota;
use crate::traffic::{Burst, Stream};

/// The bursts of one replication, numbered and put in their batches.
pub(crate) struct Arrivals<'a> {
    pub(crate) stream: Stream<'a>,
    quota: Quota,
    batch: u8,
    batch_ends: u64,
}

impl<'a> Arrivals<'a> {
    pub(crate) fn new(stream: Stream<'a>, quota: Quota) -> Self {
        Arrivals { stream, quota, batch: 0, batch_ends: quota.warm_up }
    }

    /// When the next setup reaches its ingress switch.
    pub(crate) fn next_at(&self) -> Option<u64> {
        self.stream.waiting().first().map(|burst| burst.at)
    }

    pub(crate) fn made(&self) -> u64 {
        self.stream.taken
    }

    /// Puts no later burst in a batch. Returns how many would have been, if any.
    pub(crate) fn stop_counting(&mut self) -> Option<u64> {
        let forgone = self.quota.planned().saturating_sub(self.made().max(self.quota.warm_up));
        if forgone == 0 || self.batch_ends == u64::MAX {
            return None;
        }
        self.batch = 0;
        self.batch_ends = u64::MAX;
        Some(forgone)
    }

    /// Counts the bursts that arrive by `last_tick`. `admit` is given some of them at a time, with
    /// the number of the first and the batch of all.
    #[inline]
    pub(crate) fn until(
        &mut self,
        last_tick: u64,
        tally: &mut Tally,
        mut admit: impl FnMut(&[Burst], u64, u8),
    ) {
        while self.next_at().is_some_and(|at| at <= last_tick) {
            let number = self.made();
            if number == self.batch_ends {
                (self.batch, self.batch_ends) = self.quota.batch_after(self.batch);
            }
            let due = self.stream.due_by(last_tick);
            let due = &due[..(due.len() as u64).min(self.batch_ends - number) as usize];
            tally.offer(self.batch, due);
            admit(due, number, self.batch);
            self.stream.take(due.len());
        }
    }
}
