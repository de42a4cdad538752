//! What the two timed models agree that a switch does with reservations and light.
//!
//! A cross-connect that starts to configure takes its input from any older one. Nothing says which
//! wins when two start together on one input, so both stand and light takes the worse.

use crate::world::{MAX_SLOTS, Small};
use burstcheck_spec::rules::{Claim, Interval, Rule};

/// Of the finished cross-connects that take a burst's input, each with its owner's slot, the one
/// that its light follows: another burst's before its own.
#[inline]
pub(crate) fn followed<T>(slot: u8, finished: impl Iterator<Item = (u8, T)>) -> Option<(u8, T)> {
    finished.min_by_key(|(owner, _)| *owner == slot)
}

/// Whether `rule` gives `claim` a wavelength that has these reservations. It allocates nothing.
#[inline]
pub(crate) fn admits(rule: Rule, claim: &Claim, booked: impl Iterator<Item = Interval>) -> bool {
    let mut list = [claim.interval; MAX_SLOTS];
    let mut count = 0;
    for interval in booked {
        list[count] = interval;
        count += 1;
    }
    rule.admits(claim, &list[..count])
}

/// How far a cross-connect has come, in a word.
pub(crate) fn stage(starts_in: Small, ready_in: Small) -> &'static str {
    match ready_in.get() {
        Some(0) => "finished",
        Some(_) => "configuring",
        None if starts_in.is_some() => "ordered",
        None => "none",
    }
}
