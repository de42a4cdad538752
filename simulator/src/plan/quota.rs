//! Which bursts of a replication count, and in which batch.

/// One replication's part of a plan.
#[derive(Clone, Copy)]
pub(crate) struct Quota {
    pub(crate) seed: u64,
    pub(crate) warm_up: u64,
    pub(crate) counted: u64,
    pub(crate) batches: u8,
    /// When the warm-up ends at the ingress switches.
    pub(crate) origin: u64,
    /// If given, the bursts of this many ticks count, and `warm_up` and `counted` are estimates.
    pub(crate) duration: Option<u64>,
}

impl Quota {
    /// The batch of a burst that starts at this instant, in a run of fixed duration.
    pub(crate) fn batch_at(&self, at: u64) -> u8 {
        match at.checked_sub(self.origin).zip(self.duration) {
            Some((since, duration)) if since < duration => {
                1 + (u128::from(since) * u128::from(self.batches) / u128::from(duration)) as u8
            }
            _ => 0,
        }
    }

    pub(crate) fn planned(&self) -> u64 {
        self.warm_up + self.counted
    }

    /// Whether every burst that counts has started.
    pub(crate) fn is_spent(&self, made: u64, now: u64) -> bool {
        self.duration.map_or(made >= self.planned(), |ticks| now >= self.origin + ticks)
    }

    /// The ticks from the end of the warm-up to the end of this one.
    pub(crate) fn counted_by(&self, now: u64) -> u64 {
        (now + 1).saturating_sub(self.origin)
    }

    /// The batch of a burst that counts, by its number.
    pub(crate) fn batch_of(&self, number: u64) -> u8 {
        ((number - self.warm_up + 1) * u64::from(self.batches)).div_ceil(self.counted) as u8
    }

    /// The batch that follows one, and the number of the first burst beyond it. 0 is no batch.
    pub(crate) fn batch_after(&self, batch: u8) -> (u8, u64) {
        if batch == self.batches {
            return (0, u64::MAX);
        }
        (batch + 1, self.warm_up + self.counted * u64::from(batch + 1) / u64::from(self.batches))
    }
}
