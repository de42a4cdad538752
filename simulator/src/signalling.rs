//! The results that only a run of a protocol's rows has: what signalling costs, and what it breaks.

use crate::Estimate;
use crate::statistics::Intervals;
use burstcheck_engine::Ticks;

const TICKS_A_SECOND: f64 = 1e12;

/// What running a protocol's rows has shown. With one batch, each `high` is infinite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SignallingReport {
    /// The messages for each burst. One that crosses three links counts three times.
    pub messages: Estimate,
    /// How often a burst's source begins another attempt.
    pub retries: Estimate,
    /// The seconds for which a burst holds wavelengths that it does not light, over all its links.
    pub dark_time: Estimate,
    /// The same as a share of all the time for which wavelengths are held.
    pub dark_share: Estimate,
    /// What the protocol's plain number 1 stood for as a time.
    pub tick: Ticks,
    /// The built-in properties, and then the file's own.
    pub properties: Vec<Judgement>,
}

/// What a run says of one property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// Its name, as `check` has it.
    pub name: String,
    /// How it fared.
    pub verdict: Verdict,
    /// How many of all the bursts simulated broke it, counted or not.
    pub bursts: u64,
    /// How the first of them did, or else why it was not judged.
    pub why: Option<String>,
    /// All that happened to that burst, and to any that it ran into. An interrupted run has none.
    pub timeline: Option<String>,
}

/// A simulation can refute a property, but never prove it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// It was judged, and no burst broke it.
    Unbroken,
    /// Some burst broke it.
    Violated,
    /// A simulation cannot judge it.
    NotJudged,
    /// The file waives it.
    Waived,
}

impl Judgement {
    /// Of a property that no burst has broken yet.
    #[doc(hidden)]
    pub fn new(name: &str, verdict: Verdict, why: Option<&str>) -> Judgement {
        Judgement {
            name: name.into(),
            verdict,
            bursts: 0,
            why: why.map(Into::into),
            timeline: None,
        }
    }
}

/// What a guest has to say of a round, besides the endings of its bursts.
#[allow(missing_docs)]
pub struct Conclusion {
    pub properties: Vec<Judgement>,
    pub tick: Ticks,
    pub notes: Vec<String>,
}

/// The sums of one batch, with times in ticks.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Overhead {
    pub(crate) bursts: u128,
    pub(crate) messages: u128,
    pub(crate) retries: u128,
    pub(crate) held: u128,
    pub(crate) dark: u128,
}

impl SignallingReport {
    pub(crate) fn new(
        conclusion: Conclusion,
        mut batches: Vec<Overhead>,
        intervals: &Intervals,
    ) -> SignallingReport {
        // Threads finish in any order, and sums of floating-point numbers depend on it.
        batches.sort_unstable();
        let ratio = |terms: fn(&Overhead) -> _| intervals.of_ratio(batches.iter().map(terms));
        SignallingReport {
            messages: ratio(|one| (one.messages, one.bursts)),
            retries: ratio(|one| (one.retries, one.bursts)),
            dark_time: ratio(|one| (one.dark, one.bursts)).map(|ticks| ticks / TICKS_A_SECOND),
            dark_share: ratio(|one| (one.dark, one.held)).map(|share| share.min(1.0)),
            tick: conclusion.tick,
            properties: conclusion.properties,
        }
    }

    /// The properties that some burst broke.
    pub fn violations(&self) -> impl Iterator<Item = &Judgement> {
        self.properties.iter().filter(|property| property.verdict == Verdict::Violated)
    }
}
