//! What a node is built with.

use crate::{Ticks, Timing};

/// Instants and durations are below this, so that no sum of a few of them overflows.
pub(super) const LIMIT: u64 = 1 << 60;

/// A node's delays and timer periods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The switches' delays.
    pub timing: Timing,
    /// The delay of the link between a source and its edge switch.
    pub t_link: Ticks,
    /// The period of a source's keep-alives.
    pub ka_time: Ticks,
    /// How long other nodes wait for the next keep-alive.
    pub ka_hold: Ticks,
    /// How long a JumpStart source waits for its setup ack.
    pub ack_time: Ticks,
}

impl Settings {
    /// Settings with `ka_hold` and `ack_time` as the protocol files derive them. Both leave one
    /// tick to spare, so lengthen them where links have jitter.
    pub fn new(timing: Timing, t_link: Ticks, ka_time: Ticks) -> Settings {
        let ack_time = Ticks(2 * t_link.0.min(LIMIT) + 4 * timing.t_setup.0.min(LIMIT) + 1);
        Settings { timing, t_link, ka_time, ka_hold: Ticks(ka_time.0.saturating_add(1)), ack_time }
    }
}
