//! A published claim, the comparisons that test it, and the verdict that follows from them.

use super::reading::Interval;
use super::rule::{Rule, Verdict};
use serde_json::{Value, json};

/// One of the five papers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Paper {
    pub(crate) id: &'static str,
    pub(crate) citation: &'static str,
}

/// A published claim, measured again.
#[derive(Clone, Debug)]
pub struct Claim {
    id: &'static str,
    source: &'static str,
    pub(super) statement: &'static str,
    /// What each comparison measures.
    pub(super) quantity: &'static str,
    pub(super) checks: Vec<Check>,
    /// Figures that bear on the claim but not on its verdict.
    pub(super) beside: Vec<(String, Interval)>,
    if_it_differs: &'static str,
    lacking: &'static str,
}

#[derive(Clone, Debug)]
pub(super) struct Check {
    pub(super) case: String,
    pub(super) measured: Interval,
    pub(super) rule: Rule,
}

impl Check {
    pub(super) fn verdict(&self) -> Verdict {
        self.rule.judge(self.measured)
    }

    /// How far the interval is inside its range, as a logarithm. Negative if it leaves the range.
    fn margin(&self) -> f64 {
        let [least, most] = self.rule.range();
        let Interval { low, high, .. } = self.measured;
        (low / least).ln().min((most / high).ln())
    }
}

impl Claim {
    pub(super) fn new(id: &'static str, source: &'static str, statement: &'static str) -> Claim {
        let checks = Vec::new();
        let beside = Vec::new();
        let if_it_differs = "No cause is known.";
        Claim { id, source, statement, quantity: "", checks, beside, if_it_differs, lacking: "" }
    }

    pub(super) fn measuring(self, quantity: &'static str) -> Claim {
        Claim { quantity, ..self }
    }

    /// The reason to give, if and only if the verdict comes out as "differs".
    pub(super) fn if_it_differs(self, if_it_differs: &'static str) -> Claim {
        Claim { if_it_differs, ..self }
    }

    /// What the paper leaves out, for a claim that cannot be measured at all.
    pub(super) fn lacking(self, lacking: &'static str) -> Claim {
        Claim { lacking, ..self }
    }

    pub(super) fn check(&mut self, case: impl ToString, measured: impl Into<Interval>, rule: Rule) {
        self.checks.push(Check { case: case.to_string(), measured: measured.into(), rule });
    }

    pub(super) fn note(&mut self, case: impl ToString, measured: impl Into<Interval>) {
        self.beside.push((case.to_string(), measured.into()));
    }

    /// Its name, which stays the same from release to release.
    pub fn id(&self) -> &str {
        self.id
    }

    pub(super) fn source(&self) -> String {
        let section = if self.source.starts_with("Appendix") { "" } else { "§" };
        format!("{section}{}", self.source)
    }

    /// What the paper says, and where.
    pub fn published(&self) -> String {
        format!("{} ({})", self.statement, self.source())
    }

    /// Whether the paper gives enough to measure anything.
    pub fn was_measured(&self) -> bool {
        !self.checks.is_empty()
    }

    /// The comparison that decides the verdict: the farthest outside its range, or the nearest to
    /// leaving it.
    fn deciding(&self) -> Option<&Check> {
        let rank = |check: &Check| match check.verdict() {
            Verdict::Differs => 0,
            Verdict::NotReproducible => 1,
            Verdict::Reproduced => 2,
        };
        let worse =
            |a: &&Check, b: &&Check| rank(a).cmp(&rank(b)).then(a.margin().total_cmp(&b.margin()));
        self.checks.iter().min_by(worse)
    }

    /// "Differs" if any comparison fails, and "reproduced" only if there are some and all hold.
    pub fn verdict(&self) -> Verdict {
        self.deciding().map_or(Verdict::NotReproducible, Check::verdict)
    }

    /// The deciding measurement with its interval and rule, and how the others fared.
    pub fn measured(&self) -> String {
        let Some(Check { case, measured, rule }) = self.deciding() else {
            return "Nothing.".into();
        };
        let first = format!("{} is {measured} for {case}, and should be {rule}.", self.quantity);
        let count = |verdict| self.checks.iter().filter(|check| check.verdict() == verdict).count();
        match (self.checks.len(), Verdict::ALL.map(count)) {
            (1, _) => first,
            (all, [_, 0, 0]) => format!("{first} That is the closest of {all} comparisons."),
            (all, [hold, fail, open]) => {
                let parts = [(hold, "met"), (fail, "not met"), (open, "undecided")];
                let parts = parts.iter().filter(|(count, _)| *count > 0);
                let parts: Vec<_> = parts.map(|(count, word)| format!("{count} {word}")).collect();
                format!("{first} Of {all} comparisons: {}.", parts.join(", "))
            }
        }
    }

    /// Why it differs, as far as that is known. `None` under any other verdict.
    pub fn reason(&self) -> Option<&str> {
        (self.verdict() == Verdict::Differs).then_some(self.if_it_differs)
    }

    /// What is missing, if it is not reproducible.
    pub fn missing(&self) -> Option<&str> {
        let short = "A longer run, since an interval reaches both sides of the rule's limit.";
        let missing = if self.checks.is_empty() { self.lacking } else { short };
        (self.verdict() == Verdict::NotReproducible).then_some(missing)
    }

    pub(super) fn to_json(&self, study: &str, paper: Paper) -> Value {
        let check = |check: &Check| {
            let [low, high] = check.rule.range();
            json!({
                "case": check.case,
                "measured": check.measured,
                "rule": check.rule.to_string(),
                "allowed": {"low": low, "high": high},
                "verdict": check.verdict(),
            })
        };
        let beside = |(case, measured): &(_, _)| json!({"case": case, "measured": measured});
        json!({
            "id": self.id,
            "paper": paper.id,
            "study": study,
            "source": self.source(),
            "published": self.published(),
            "measured": self.measured(),
            "verdict": self.verdict(),
            "reason": self.reason(),
            "missing": self.missing(),
            "quantity": self.quantity,
            "checks": self.checks.iter().map(check).collect::<Vec<_>>(),
            "beside": self.beside.iter().map(beside).collect::<Vec<_>>(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::rule::SIMILAR;

    fn claim(intervals: &[[f64; 2]]) -> Claim {
        let mut claim = Claim::new("id", "1.1", "Alike.").if_it_differs("Why.").lacking("A map.");
        for (case, &[low, high]) in intervals.iter().enumerate() {
            claim.check(case, Interval { mean: low, low, high }, SIMILAR);
        }
        claim
    }

    #[test]
    fn one_failure_decides_and_only_then_is_a_reason_given() {
        let (holds, open, fails) = ([0.99, 1.01], [0.1, 1.0], [1.2, 1.3]);
        for (intervals, verdict, deciding) in [
            (&[holds, [1.0, 1.09]][..], Verdict::Reproduced, "for 1,"),
            (&[holds, open], Verdict::NotReproducible, "for 1,"),
            (&[open, holds, fails], Verdict::Differs, "for 2,"),
            (&[], Verdict::NotReproducible, "Nothing"),
        ] {
            let claim = claim(intervals);
            assert_eq!(claim.verdict(), verdict);
            assert!(claim.measured().contains(deciding), "{}", claim.measured());
            assert_eq!(claim.reason().is_some(), verdict == Verdict::Differs);
            assert_eq!(claim.missing().is_some(), verdict == Verdict::NotReproducible);
        }
        assert_eq!(claim(&[]).missing(), Some("A map."));
    }
}
