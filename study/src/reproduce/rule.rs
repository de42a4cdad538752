//! The rules that turn a paper's words into a range, and a measured interval into a verdict.

use super::reading::{Interval, figure};

/// What became of a published claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// Every measured interval lies inside the range that the claim allows.
    Reproduced,
    /// Some measured interval lies wholly outside it.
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
    /// Within a percentage of a value.
    Within(f64, f64),
    Exactly(f64),
    Below(f64),
    Above(f64),
}

/// A ratio that the paper calls similar, a good match or almost constant.
pub(crate) const SIMILAR: Rule = Rule::Within(10.0, 1.0);
/// A ratio of two losses that the paper calls equivalent.
pub(crate) const SAME: Rule = Rule::Exactly(1.0);
pub(crate) const LOWER: Rule = Rule::Below(1.0);
pub(crate) const HIGHER: Rule = Rule::Above(1.0);
/// A gain that shows on a logarithmic plot.
pub(crate) const VISIBLY_LOWER: Rule = Rule::Below(0.95);
pub(crate) const MUCH_LOWER: Rule = Rule::Below(0.5);
/// The end of a curve over its start.
pub(crate) const VANISHING: Rule = Rule::Below(0.1);
/// A loss over its threshold. The schemes aim at the threshold itself, so half of all runs end above.
pub(crate) const GUARANTEED: Rule = Rule::Below(1.1);
/// A loss that the paper calls zero.
pub(crate) const ZERO: Rule = Rule::Below(1e-5);

/// The papers' words, and the rule that each is held to.
pub(crate) const WORDS: [(&str, &str); 11] = [
    ("A number in a table", "within 5% of it; 3% for Lui's Table A.2"),
    ("A number in the text", "within 10% of it; 25% if it has one digit; 1% for a fold"),
    ("Similar, a good match, almost constant", "a ratio within 10% of 1"),
    ("Equivalent", "as many bursts lost in every replication: a ratio of exactly 1"),
    ("Lower, better; higher, worse", "a ratio below 1; above 1"),
    ("Better, as seen on a logarithmic plot", "a ratio below 0.95"),
    ("Dramatically or profoundly lower", "a ratio below 0.5"),
    ("N orders of magnitude", "a ratio above 10 to the power N less a half"),
    ("Zero", "below 1 in 100,000"),
    ("Converges to zero", "the end of the run loses under a tenth of what its start does"),
    ("Guaranteed, held to a threshold", "at most 10% above the threshold"),
];

impl Rule {
    pub(crate) fn tabulated(value: f64) -> Rule {
        Rule::Within(5.0, value)
    }

    pub(crate) fn about(value: f64) -> Rule {
        Rule::Within(10.0, value)
    }

    pub(crate) fn orders(count: i32) -> Rule {
        Rule::Above(10_f64.powf(f64::from(count) - 0.5))
    }

    /// The ends of the range, which belong to it.
    pub(crate) fn range(self) -> [f64; 2] {
        match self {
            Rule::Within(percent, of) => {
                [-1.0, 1.0].map(|side| of * (1.0 + side * percent / 100.0))
            }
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
            Rule::Within(percent, of) => write!(f, "within {percent}% of {}", figure(of)),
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
            (Rule::tabulated(0.2), [0.191, 0.209], [0.211, 0.3], [0.2, 0.211]),
            (SIMILAR, [0.91, 1.09], [0.5, 0.89], [0.5, 2.0]),
            (SAME, [1.0, 1.0], [1.0001, 1.001], [0.9999, 1.0001]),
            (LOWER, [0.0, 0.999], [1.0, 1.0], [0.5, 1.0]),
            (HIGHER, [1.001, f64::INFINITY], [1.0, 1.0], [0.0, f64::INFINITY]),
            (VISIBLY_LOWER, [0.5, 0.94], [0.96, 0.99], [0.94, 0.96]),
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
