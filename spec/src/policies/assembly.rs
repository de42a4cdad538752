//! Burst assembly, and Dynamic Burst Aggregation (Korçak, Zeren and Alagöz, section IV).

use crate::Ticks;

crate::named_enum! {
    /// When a queue of packets is due to leave as a burst. See the example of [`Queue`].
    #[non_exhaustive]
    pub enum Assembly: "assembly" {
        /// One period after data enters a queue whose timer is not running.
        Timer = "timer",
        /// At the queue's next turn. A source's queues have turns spread evenly over the period.
        RoundRobin = "round-robin",
    }
}

impl Assembly {
    /// When a timer started at `now` expires. The queue's turn is `turn / 2^32` into each period.
    pub fn deadline(self, now: Ticks, period: Ticks, turn: u32) -> Ticks {
        let into = ((u128::from(period.0) * u128::from(turn)) >> 32) as u64;
        let this_round = now.0 / period.0 * period.0 + into;
        Ticks(match self {
            Assembly::Timer => now.0 + period.0,
            Assembly::RoundRobin if this_round > now.0 => this_round,
            Assembly::RoundRobin => this_round + period.0,
        })
    }
}

/// The data that waits for one destination, measured in the time that it takes to send.
///
/// ```
/// # use burstcheck_spec::{Ticks, policies::{Assembly, Queue}};
/// let mut queue = Queue::new(Ticks(2), Ticks(10));
/// assert_eq!(queue.packet(Ticks(13)), [Ticks(10)]);
/// assert!(queue.needs_timer());
/// assert_eq!(Assembly::Timer.deadline(Ticks(5), Ticks(60), 0), Ticks(65));
/// assert_eq!(queue.expire(), Some(Ticks(3)));
/// ```
#[derive(Clone, Debug)]
pub struct Queue {
    waiting: u64,
    shortest: u64,
    longest: u64,
}

impl Queue {
    /// An empty queue for bursts of these lengths.
    pub fn new(shortest: Ticks, longest: Ticks) -> Self {
        Queue { waiting: 0, shortest: shortest.0.max(1), longest: longest.0 }
    }

    /// Adds a packet, and returns the full bursts that leave at once. They are no more than it
    /// takes to carry the packet, so that a backlog does not leave all together.
    pub fn packet(&mut self, length: Ticks) -> Vec<Ticks> {
        self.waiting += length.0;
        let mut bursts = Vec::new();
        while self.waiting >= self.longest && bursts.len() as u64 * self.longest < length.0 {
            self.waiting -= self.longest;
            bursts.push(Ticks(self.longest));
        }
        bursts
    }

    /// Takes back the data of a lost burst, to go with the next.
    pub fn resend(&mut self, length: Ticks) {
        self.waiting += length.0;
    }

    /// Whether a timer should be running.
    pub fn needs_timer(&self) -> bool {
        self.waiting > 0
    }

    /// The burst that leaves when the timer expires. Too little data waits for the next time.
    pub fn expire(&mut self) -> Option<Ticks> {
        let length = Some(self.waiting.min(self.longest)).filter(|&n| n >= self.shortest)?;
        self.waiting -= length;
        Some(Ticks(length))
    }
}

/// Whether a route is in its learning phase, during which DBA shortens the period.
///
/// ```
/// # use burstcheck_spec::{Ticks, policies::Phase};
/// let mut phase = Phase::new(Ticks(50));
/// assert!(phase.is_learning(Ticks(100), true, false));
/// assert!(!phase.is_learning(Ticks(110), false, true));
/// ```
#[derive(Clone, Debug)]
pub struct Phase {
    timeout: u64,
    last_asked: Option<u64>,
    learning_since: Option<u64>,
}

impl Phase {
    /// A route that has sent nothing, and will learn for at most `timeout`.
    pub fn new(timeout: Ticks) -> Self {
        Phase { timeout: timeout.0, last_asked: None, learning_since: None }
    }

    /// Asked whenever a timer starts, with whether the source's degrees are `blank`, and whether
    /// they have `favoured` some wavelength.
    ///
    /// Learning starts with the first timer, and again when the degrees are blank after a silence
    /// as long as the timeout. It ends with a favoured wavelength, or with the timeout.
    pub fn is_learning(&mut self, now: Ticks, blank: bool, favoured: bool) -> bool {
        if blank && self.last_asked.is_none_or(|last| now.0 - last >= self.timeout) {
            self.learning_since = Some(now.0);
        }
        self.last_asked = Some(now.0);
        self.learning_since.take_if(|since| favoured || now.0 - *since >= self.timeout);
        self.learning_since.is_some()
    }
}
