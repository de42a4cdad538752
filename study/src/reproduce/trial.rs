//! A passage's comparisons, measured under one reading.

use super::lab::{Lab, Result};
use super::measurement::Interval;
use super::passage::Comparison;
use super::rule::{Rule, Verdict};
use super::variant::Variant;

/// A sentence about one measured figure.
#[derive(Clone, Debug)]
pub(super) struct Observation {
    /// With `#` in the place of the figure.
    pub(super) sentence: String,
    pub(super) measured: Interval,
}

impl Observation {
    /// The sentence with its figure, and no full stop.
    pub(super) fn plain(&self) -> String {
        let sentence = self.sentence.replace('#', &self.measured.value());
        sentence.replace(" 1 times as ", " just as ").replace(" 1 times what ", " just what ")
    }

    /// The whole sentence, with the interval.
    pub(super) fn words(&self) -> String {
        let ends = self.measured.ends().map(|ends| format!(" (95% interval {ends})"));
        format!("{}{}.", self.plain(), ends.unwrap_or_default())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Check {
    pub(super) seen: Observation,
    pub(super) rule: Rule,
}

impl Check {
    pub(super) fn of(comparison: &Comparison, lab: &Lab) -> Result<Check> {
        let measured = comparison.estimate.measure(lab)?;
        let seen = Observation { sentence: comparison.sentence.clone(), measured };
        Ok(Check { seen, rule: comparison.rule })
    }

    pub(super) fn verdict(&self) -> Verdict {
        self.rule.judge(self.seen.measured)
    }

    /// How far the interval is inside its range, as a logarithm. Negative if it leaves the range.
    pub(super) fn margin(&self) -> f64 {
        let [least, most] = self.rule.range();
        let Interval { low, high, .. } = self.seen.measured;
        (low / least).ln().min((most / high).ln())
    }

    /// What was measured, and what the claim needs.
    pub(super) fn words(&self) -> String {
        format!("{} The claim needs that to be {}.", self.seen.words(), self.rule)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Trial {
    /// The reading and, if it needs one, a value of what the paper leaves out.
    pub(super) variants: Vec<Variant>,
    /// Never empty.
    pub(super) checks: Vec<Check>,
}

impl Trial {
    /// One trial of a reading, or one for each of its values.
    pub(super) fn all(
        reading: Variant,
        comparisons: &[Comparison],
        lab: &Lab,
    ) -> Result<Vec<Trial>> {
        let trial = |variants: Vec<Variant>| {
            let lab = lab.under(&variants);
            let checks =
                comparisons.iter().map(|one| Check::of(one, &lab)).collect::<Result<_>>()?;
            Ok(Trial { variants, checks })
        };
        if reading.values.is_empty() {
            return Ok(vec![trial(vec![reading])?]);
        }
        reading.values.iter().map(|&value| trial(vec![reading, value])).collect()
    }

    /// Words that can follow "with". They are empty if the paper has only one reading.
    pub(super) fn name(&self) -> String {
        let names =
            self.variants.iter().map(|variant| variant.name).filter(|name| !name.is_empty());
        Vec::from_iter(names).join(", and ")
    }

    pub(super) fn count(&self, verdict: Verdict) -> usize {
        self.checks.iter().filter(|check| check.verdict() == verdict).count()
    }

    /// The comparison that is farthest outside its range, or nearest to leaving it.
    pub(super) fn deciding(&self) -> &Check {
        let rank = |check: &Check| match check.verdict() {
            Verdict::Differs => 0,
            Verdict::NotReproducible => 1,
            Verdict::Reproduced => 2,
        };
        let worse =
            |a: &&Check, b: &&Check| rank(a).cmp(&rank(b)).then(a.margin().total_cmp(&b.margin()));
        self.checks.iter().min_by(worse).expect("a trial has a comparison")
    }

    pub(super) fn verdict(&self) -> Verdict {
        self.deciding().verdict()
    }

    /// A sentence on how its comparisons fared.
    pub(super) fn outcome(&self) -> String {
        let all = self.checks.len();
        let [_, failed, open] = Verdict::ALL.map(|verdict| self.count(verdict));
        let (count, one, many) = match (failed, open) {
            (0, 0) => (all, "holds", "hold"),
            (0, _) => (open, "is too close to call", "are too close to call"),
            _ => (failed, "fails", "fail"),
        };
        let fared = match (count, all) {
            (_, 1) => format!("the comparison {one}"),
            (2, 2) => format!("both comparisons {many}"),
            (1, _) => format!("one of the {all} comparisons {one}"),
            _ if count == all => format!("all {all} comparisons {many}"),
            _ => format!("{count} of the {all} comparisons {many}"),
        };
        match self.name().as_str() {
            "" => format!("{}{}.", fared[..1].to_uppercase(), &fared[1..]),
            name => format!("With {name}, {fared}."),
        }
    }
}

/// A trial again, with the mechanism off or broken.
#[derive(Clone, Debug)]
pub(super) struct Control {
    pub(super) name: &'static str,
    /// The first comparison that failed or, if none did, the one that came nearest.
    pub(super) check: Check,
}

impl Control {
    /// It is the comparisons that held which need a control, so the others count only if none did.
    pub(super) fn of(
        control: Variant,
        trial: &Trial,
        comparisons: &[Comparison],
        lab: &Lab,
    ) -> Result<Control> {
        // A reading may apply to what the control has put in place, so the control comes first.
        let lab = lab.under(&[&[control], &trial.variants[..]].concat());
        let mut order = Vec::from_iter(trial.checks.iter().zip(comparisons));
        if trial.count(Verdict::Reproduced) > 0 {
            order.retain(|(check, _)| check.verdict() == Verdict::Reproduced);
        }
        order.sort_by(|a, b| a.0.margin().total_cmp(&b.0.margin()));
        let mut broken = Trial { variants: Vec::new(), checks: Vec::new() };
        for (_, comparison) in order {
            if broken.checks.push_mut(Check::of(comparison, &lab)?).verdict() == Verdict::Differs {
                break;
            }
        }
        Ok(Control { name: control.name, check: broken.deciding().clone() })
    }

    pub(super) fn words(&self) -> String {
        let fared = match self.check.verdict() {
            Verdict::Differs => "fails, as it should",
            Verdict::NotReproducible => "is too close to call, where it should fail",
            Verdict::Reproduced => "still passes, where it should fail",
        };
        format!("With {}, the check {fared}. {}", self.name, self.check.words())
    }
}
