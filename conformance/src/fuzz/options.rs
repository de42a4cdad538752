//! What to test, and for how long.

use super::PickRule;
use burstcheck_spec::qos::Guaranteed;
use burstcheck_spec::rules::{Pick, Scheme};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The settings of a run. By default: seed 1, 100,000 operations, every scheme with its usual pick.
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) seed: u64,
    operations: Option<u64>,
    pub(super) duration: Option<Duration>,
    schemes: Vec<Scheme>,
    picks: Vec<PickRule>,
    pub(super) guaranteed: Vec<Guaranteed>,
    pub(super) max_wavelengths: u32,
    pub(super) unannounced: bool,
    pub(super) extremes: bool,
    stop: Arc<AtomicBool>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            seed: 1,
            operations: None,
            duration: None,
            schemes: Vec::new(),
            picks: Vec::new(),
            guaranteed: Vec::new(),
            max_wavelengths: 1100,
            unannounced: false,
            extremes: false,
            stop: Arc::default(),
        }
    }
}

impl Options {
    /// The seed decides both the operations and the generator's own mix.
    pub fn seed(self, seed: u64) -> Options {
        Options { seed, ..self }
    }

    /// Ends the run after this many operations.
    pub fn operations(self, operations: u64) -> Options {
        Options { operations: Some(operations), ..self }
    }

    /// Ends the run after this long.
    pub fn duration(self, duration: Duration) -> Options {
        Options { duration: Some(duration), ..self }
    }

    /// Adds a scheme to test. With none added, all are tested.
    pub fn scheme(mut self, scheme: Scheme) -> Options {
        self.schemes.push(scheme);
        self
    }

    /// Adds a pick to test. With none added, each scheme's usual pick is tested.
    pub fn pick(mut self, pick: impl Into<PickRule>) -> Options {
        self.picks.push(pick.into());
        self
    }

    /// Adds a rule for guaranteed bursts to test on ports with classes. With none added, only
    /// [`Guaranteed::Always`] is tested.
    pub fn guaranteed(mut self, rule: Guaranteed) -> Options {
        self.guaranteed.push(rule);
        self
    }

    /// Keeps ports to at most this many wavelengths, from 1 up to the default of 1,100.
    pub fn max_wavelengths(self, most: u32) -> Options {
        Options { max_wavelengths: most.max(1), ..self }
    }

    /// Whether to send setups that announce no length.
    pub fn unannounced(self, unannounced: bool) -> Options {
        Options { unannounced, ..self }
    }

    /// Whether to send lengths of zero, labels that repeat, and numbers from 2^53 to nearly 2^64.
    pub fn extremes(self, extremes: bool) -> Options {
        Options { extremes, ..self }
    }

    /// Turns on unannounced lengths, extremes, and every pick but `next-fit`, for which a scheduler
    /// must remember more than its reservations.
    pub fn everything(self) -> Options {
        let picks = Pick::ALL.iter().filter(|&&pick| pick != Pick::NextFit);
        let picks = picks.map(|&pick| pick.into()).chain([PickRule::Any]).collect();
        Options { picks, unannounced: true, extremes: true, ..self }
    }

    /// Ends the run, with no verdict, once `stop` is set.
    pub fn stop_on(self, stop: Arc<AtomicBool>) -> Options {
        Options { stop, ..self }
    }

    /// The options for a part of a run that gets `tenths` of its limits.
    #[cfg(feature = "engine")]
    pub(crate) fn part(&self, tenths: u32) -> Options {
        let share = |count| (u128::from(count) * u128::from(tenths)).div_ceil(10) as u64;
        let duration = self.duration.map(|duration| duration / 10 * tenths);
        Options { operations: self.operations.map(share), duration, ..self.clone() }
    }

    pub(super) fn stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// The limit on operations, where `unless_timed` applies if no limit of any kind was given.
    pub(super) fn operation_limit(&self, unless_timed: u64) -> u64 {
        self.operations.unwrap_or(if self.duration.is_some() { u64::MAX } else { unless_timed })
    }

    pub(super) fn schemes(&self) -> &[Scheme] {
        if self.schemes.is_empty() { Scheme::ALL } else { &self.schemes }
    }

    /// Every pair of scheme and pick to test.
    pub(super) fn rules(&self) -> Vec<(Scheme, PickRule)> {
        let with = |pick: Option<PickRule>| {
            self.schemes().iter().map(move |&s| (s, pick.unwrap_or(s.default_pick().into())))
        };
        match self.picks.as_slice() {
            [] => with(None).collect(),
            picks => picks.iter().flat_map(|&pick| with(Some(pick))).collect(),
        }
    }
}
