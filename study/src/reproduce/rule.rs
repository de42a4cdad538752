//! The rules that turn a paper's words into a range, and a measured interval into a verdict.

use super::measurement::{Interval, figure};

/// What became of a published claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// Under some reading of the paper, every measured interval lies inside the range that the
    /// claim allows. With the mechanism off or broken, some interval does not.
    Reproduced,
    /// Under every reading, some measured interval lies wholly outside that range.
    Differs,
    /// The paper leaves out what is needed, or the run is too short to tell.
    NotReproducible,
}

impl Verdict {
    /// Every verdict.
    pub const ALL: [Verdict; 3] = [Verdict::Reproduced, Verdict::Differs, Verdict::NotReproducible];

    /// Its name in a sentence.
    pub fn words(self) -> &'static str {
        ["reproduced", "differs", "not reproducible"][self as usize]
    }
}

/// The range that a measurement must lie in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rule {
    Between(f64, f64),
    Exactly(f64),
    Below(f64),
    Above(f64),
}

/// The widest ratio of two losses that counts as similar. The first row of [`PHRASES`] says why.
const WIDEST: f64 = 1.25;

pub(crate) const SIMILAR: Rule = Rule::Between(1.0 / WIDEST, WIDEST);
pub(crate) const CLEARLY_LOWER: Rule = Rule::Below(1.0 / WIDEST);
pub(crate) const CLEARLY_HIGHER: Rule = Rule::Above(WIDEST);
pub(crate) const LOWER: Rule = Rule::Below(1.0);
pub(crate) const HIGHER: Rule = Rule::Above(1.0);
pub(crate) const MUCH_LOWER: Rule = Rule::Below(0.5);
pub(crate) const MUCH_HIGHER: Rule = Rule::Above(2.0);
pub(crate) const SAME: Rule = Rule::Exactly(1.0);
/// A measurement over the number that the paper gives for it.
pub(crate) const AS_GIVEN: Rule = Rule::number(1.0);
/// A loss over its threshold. The schemes aim at the threshold itself, so half of all runs end above.
pub(crate) const GUARANTEED: Rule = Rule::Below(1.1);
/// The distance of a published sample from the mean of ours, in their standard deviations.
pub(crate) const ONE_SAMPLE: Rule = Rule::Below(2.0);
pub(crate) const ZERO: Rule = Rule::Below(1e-5);
/// The end of a curve over its start.
pub(crate) const VANISHING: Rule = Rule::Below(0.1);

/// What the papers say, what that is held to in every claim, and on what ground.
pub(crate) const PHRASES: [[&str; 3]; 11] = [
    [
        "Similar, close, a good match, almost constant",
        "A ratio between 0.8 and 1.25",
        "Teng calls two schemes similar where his own equations put them 1.23 apart.",
    ],
    [
        "Better or lagging, where the passage opposes that to similar",
        "A ratio below 0.8, or above 1.25",
        "One gap cannot be both similar and not.",
    ],
    ["Lower, higher, best", "A ratio below 1, or above 1", "Only the order is claimed."],
    [
        "Dramatic, profound",
        "A ratio below a half, or above 2",
        "No paper puts a number to these words, so we take a mild one.",
    ],
    [
        "A number, or a formula for one",
        "Within 10% of it, or within the paper's own interval if that is wider",
        "Teng's Table 2.2 is up to 7% from the exact values, and Zalesky takes 95 to confirm 98 to 102.",
    ],
    [
        "A round number: around 10%, two orders of magnitude",
        "Whatever rounds to it",
        "The same goes for a rounded value of the paper's own formula.",
    ],
    [
        "Guaranteed",
        "At most 10% above the threshold",
        "Lui's RPS “exceeds the threshold occasionally”.",
    ],
    [
        "The result of one statistical test",
        "Within two standard deviations of the mean of our samples",
        "It would come out otherwise on another sample.",
    ],
    ["Equivalent", "A ratio of exactly 1, in every replication", "Teng defines the word so."],
    ["Zero", "Below 1 in 100,000", "The E-JIT+ dissertation's Figure 5.14 ends there."],
    [
        "Converges to zero",
        "The end of a run loses under a tenth of what its start does",
        "A run can show no more.",
    ],
];

impl Rule {
    pub(crate) const fn number(value: f64) -> Rule {
        Rule::Between(0.9 * value, 1.1 * value)
    }

    /// A number that the paper gives with an interval.
    pub(crate) fn number_in(value: f64, [low, high]: [f64; 2]) -> Rule {
        let [least, most] = Rule::number(value).range();
        Rule::Between(low.min(least), high.max(most))
    }

    /// What rounds to a value that is given to the nearest `step`.
    pub(crate) fn rounding_to(value: f64, step: f64) -> Rule {
        Rule::Between(value - step / 2.0, value + step / 2.0)
    }

    /// A ratio of this many orders of magnitude, or more.
    pub(crate) fn orders(count: i32) -> Rule {
        Rule::Above(10_f64.powf(f64::from(count) - 0.5))
    }

    /// The ends of the range, which belong to it.
    pub(crate) fn range(self) -> [f64; 2] {
        match self {
            Rule::Between(low, high) => [low, high],
            Rule::Exactly(value) => [value; 2],
            Rule::Below(bound) => [0.0, bound.next_down()],
            Rule::Above(bound) => [bound.next_up(), f64::INFINITY],
        }
    }

    pub(crate) fn judge(self, measured: Interval) -> Verdict {
        let [least, most] = self.range();
        if least <= measured.low && measured.high <= most {
            Verdict::Reproduced
        } else if measured.high < least || most < measured.low {
            Verdict::Differs
        } else {
            Verdict::NotReproducible
        }
    }
}

impl std::fmt::Display for Rule {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Rule::Between(low, high) => write!(f, "between {} and {}", figure(low), figure(high)),
            Rule::Exactly(value) => write!(f, "exactly {}", figure(value)),
            Rule::Below(bound) => write!(f, "below {}", figure(bound)),
            Rule::Above(bound) => write!(f, "above {}", figure(bound)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Differs, NotReproducible, Reproduced};
    use super::*;

    #[test]
    fn every_rule_can_hold_fail_and_stay_open() {
        for (rule, holds, fails, open) in [
            (Rule::number(0.2), [0.181, 0.219], [0.221, 0.3], [0.2, 0.221]),
            (Rule::number_in(0.2, [0.1, 0.21]), [0.11, 0.219], [0.221, 0.3], [0.09, 0.2]),
            (Rule::rounding_to(98.0, 1.0), [97.6, 98.4], [98.6, 99.0], [97.0, 98.0]),
            (SIMILAR, [0.81, 1.24], [0.5, 0.79], [0.5, 2.0]),
            (SAME, [1.0, 1.0], [1.0001, 1.001], [0.9999, 1.0001]),
            (LOWER, [0.0, 0.999], [1.0, 1.0], [0.5, 1.0]),
            (HIGHER, [1.001, f64::INFINITY], [1.0, 1.0], [0.0, f64::INFINITY]),
            (CLEARLY_LOWER, [0.5, 0.79], [0.81, 0.99], [0.79, 0.81]),
            (CLEARLY_HIGHER, [1.26, 2.0], [1.02, 1.03], [1.2, 1.3]),
            (MUCH_LOWER, [0.1, 0.49], [0.6, 0.7], [0.4, 0.6]),
            (VANISHING, [0.0, 0.09], [0.1, 0.2], [0.05, 0.2]),
            (GUARANTEED, [0.9, 1.09], [1.11, 2.0], [1.0, 1.2]),
            (ZERO, [0.0, 9e-6], [2e-5, 1e-4], [0.0, 2e-5]),
            (Rule::orders(2), [32.0, 40.0], [10.0, 31.0], [20.0, 200.0]),
        ] {
            let judge = |[low, high]: [f64; 2]| rule.judge(Interval { mean: low, low, high });
            assert_eq!([holds, fails, open].map(judge), [Reproduced, Differs, NotReproducible]);
            assert_eq!(judge([f64::NAN; 2]), NotReproducible, "{rule}");
        }
    }
}
