//! A published claim, measured under each reading, and the verdict that follows.

use super::figure::Estimate;
use super::lab::{Lab, Result};
use super::passage::Passage;
use super::rule::Verdict;
use super::trial::{Check, Control, Observation, Trial};

/// A verdict, with the reasons for "not reproducible" told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Finding {
    Reproduced,
    Differs,
    PaperDoesNotSay,
    RunTooShort,
    /// The check passes with the mechanism off too, so it shows nothing.
    ControlPasses,
}

impl Finding {
    pub(super) const ALL: [Finding; 5] = [
        Finding::Reproduced,
        Finding::Differs,
        Finding::PaperDoesNotSay,
        Finding::RunTooShort,
        Finding::ControlPasses,
    ];

    pub(super) fn words(self) -> &'static str {
        match self {
            Finding::Reproduced => "reproduced",
            Finding::Differs => "differs",
            Finding::PaperDoesNotSay => "paper does not say",
            Finding::RunTooShort => "our run too short",
            Finding::ControlPasses => "our check too weak",
        }
    }

    pub(super) fn verdict(self) -> Verdict {
        match self {
            Finding::Reproduced => Verdict::Reproduced,
            Finding::Differs => Verdict::Differs,
            _ => Verdict::NotReproducible,
        }
    }
}

/// A published claim, measured again.
#[derive(Clone, Debug)]
pub struct Claim {
    id: &'static str,
    source: &'static str,
    pub(super) statement: &'static str,
    pub(super) quantity: &'static str,
    pub(super) finding: Finding,
    /// In the order of the readings. Empty if nothing could be measured.
    pub(super) trials: Vec<Trial>,
    /// The trial that the verdict rests on.
    deciding: usize,
    pub(super) control: Option<Control>,
    /// What the paper leaves out.
    pub(super) unstated: Option<&'static str>,
    /// Why it differs, if the evidence bears that out.
    pub(super) cause: Option<&'static str>,
    pub(super) evidence: Vec<Check>,
    pub(super) guess: Option<&'static str>,
    pub(super) beside: Vec<Observation>,
    reason: Option<String>,
    missing: Option<String>,
}

impl Claim {
    pub(super) fn of(passage: &Passage, lab: &Lab) -> Result<Claim> {
        let comparisons = &passage.comparisons;
        let readings = if comparisons.is_empty() { &[] } else { passage.readings };
        let readings = readings.iter().map(|&reading| Trial::all(reading, comparisons, lab));
        let readings = readings.collect::<Result<Vec<_>>>()?;
        let (finding, deciding) = weigh(&readings, passage.unstated.is_some());
        let trials = readings.concat();
        let control = passage.control.zip(trials.get(deciding));
        let control = control
            .map(|(control, trial)| Control::of(control, trial, comparisons, lab))
            .transpose()?;
        let observe = |(sentence, estimate): &(String, Estimate)| {
            Ok(Observation { sentence: sentence.clone(), measured: estimate.measure(lab)? })
        };
        let mut claim = Claim {
            id: passage.id,
            source: passage.source,
            statement: passage.statement,
            quantity: if trials.is_empty() { "" } else { passage.quantity },
            finding: controlled(finding, control.as_ref()),
            trials,
            deciding,
            control,
            unstated: passage.unstated,
            cause: None,
            evidence: Vec::new(),
            guess: None,
            beside: passage.beside.iter().map(observe).collect::<Result<_>>()?,
            reason: None,
            missing: None,
        };
        if claim.finding == Finding::Differs {
            claim.explain(passage, lab)?;
        }
        claim.missing = claim.what_is_missing();
        Ok(claim)
    }

    fn explain(&mut self, passage: &Passage, lab: &Lab) -> Result<()> {
        self.evidence =
            passage.evidence.iter().map(|one| Check::of(one, lab)).collect::<Result<_>>()?;
        let holds = |check: &Check| check.verdict() == Verdict::Reproduced;
        let is_measured = !self.evidence.is_empty() && self.evidence.iter().all(holds);
        self.cause = passage.cause.filter(|_| is_measured);
        self.guess = passage.guess.or(passage.cause.filter(|_| !is_measured));
        let guess = self.guess.map(|guess| format!(" What follows is a guess. {guess}"));
        self.reason = Some(self.measured_cause() + &guess.unwrap_or_default());
        Ok(())
    }

    /// The cause with its evidence, or that none was measured.
    pub(super) fn measured_cause(&self) -> String {
        let Some(cause) = self.cause else { return "We have not measured a cause.".into() };
        let evidence = self.evidence.iter().map(|check| check.seen.words());
        Vec::from_iter([cause.to_owned()].into_iter().chain(evidence)).join(" ")
    }

    fn what_is_missing(&self) -> Option<String> {
        let unstated = self.unstated.unwrap_or("a constant that this needs");
        let holds_somewhere =
            self.trials.iter().any(|trial| trial.verdict() == Verdict::Reproduced);
        Some(match self.finding {
            Finding::Reproduced | Finding::Differs => return None,
            Finding::RunTooShort => "Our run was too short: an interval reaches both sides of a limit. That says nothing about the paper.".into(),
            Finding::ControlPasses => "Our check also passes with the mechanism off, so it is no evidence for the claim.".into(),
            Finding::PaperDoesNotSay if !self.was_measured() => {
                format!("Our copy of the paper does not give {unstated}, so nothing can be measured.")
            }
            Finding::PaperDoesNotSay if holds_somewhere => {
                format!("Our copy of the paper does not give {unstated}, and the claim holds or fails with our choice.")
            }
            Finding::PaperDoesNotSay => {
                format!("Our copy of the paper does not give {unstated}. The claim fails with what we put there, and might not with the authors' own.")
            }
        })
    }

    pub(super) fn deciding(&self) -> Option<&Trial> {
        self.trials.get(self.deciding)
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
        !self.trials.is_empty()
    }

    /// "Reproduced" if some reading holds and the control fails, and "differs" only if every reading
    /// fails and the paper states all that it rests on.
    pub fn verdict(&self) -> Verdict {
        self.finding.verdict()
    }

    /// The verdict in words, which for "not reproducible" say why.
    #[doc(hidden)]
    pub fn finding(&self) -> &'static str {
        self.finding.words()
    }

    /// How the comparisons fared under the deciding reading, and the one that decides.
    pub fn measured(&self) -> String {
        let Some(trial) = self.deciding() else { return "Nothing.".into() };
        let check = trial.deciding().words();
        let alike = trial.count(trial.verdict());
        let which = match trial.verdict() {
            _ if alike == 1 => "",
            Verdict::Reproduced => " This one is the closest.",
            Verdict::Differs => " This one is the farthest off.",
            Verdict::NotReproducible => " This is one of them.",
        };
        format!("{}{which} {check}", trial.outcome())
    }

    /// Why it differs, with what is measured told apart from what is guessed. `None` under any other
    /// verdict.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// What is missing, if it is not reproducible.
    pub fn missing(&self) -> Option<&str> {
        self.missing.as_deref()
    }
}

/// What the kindest reading shows, and which of all the trials shows it. Each reading has a trial
/// for each value of what it leaves open, and holds only if they all do.
fn weigh(readings: &[Vec<Trial>], rests_on_unstated: bool) -> (Finding, usize) {
    let mut first = 0;
    let of_reading = |trials: &Vec<Trial>| {
        let position = |verdict| trials.iter().position(|trial| trial.verdict() == verdict);
        let (rank, finding, at) = match Verdict::ALL.map(position) {
            [_, None, None] => (0, Finding::Reproduced, 0),
            [Some(_), Some(fails), _] => (1, Finding::PaperDoesNotSay, fails),
            [_, None, Some(open)] => (2, Finding::RunTooShort, open),
            [None, Some(fails), _] if rests_on_unstated || trials.len() > 1 => {
                (3, Finding::PaperDoesNotSay, fails)
            }
            [None, Some(fails), _] => (4, Finding::Differs, fails),
        };
        let kindness = (rank, trials[at].checks.len() - trials[at].count(Verdict::Reproduced));
        first += trials.len();
        (kindness, finding, first - trials.len() + at)
    };
    let kindest = readings.iter().map(of_reading).min_by_key(|(kindness, ..)| *kindness);
    kindest.map_or((Finding::PaperDoesNotSay, 0), |(_, finding, trial)| (finding, trial))
}

/// A claim is reproduced only if its control fails.
fn controlled(finding: Finding, control: Option<&Control>) -> Finding {
    match (finding, control.map(|control| control.check.verdict())) {
        (Finding::Reproduced, Some(Verdict::NotReproducible)) => Finding::RunTooShort,
        (Finding::Reproduced, Some(Verdict::Reproduced) | None) => Finding::ControlPasses,
        _ => finding,
    }
}

#[cfg(test)]
mod tests {
    use super::Finding::*;
    use super::*;
    use crate::reproduce::figure::Figure;
    use crate::reproduce::lab::{Options, Store};
    use crate::reproduce::measurement::Measurement;
    use crate::reproduce::rule::{LOWER, SIMILAR};
    use crate::reproduce::variant::Variant;

    const HOLDS: Variant = Variant::named("holds");
    const FAILS: Variant = Variant::named("fails");
    const OPEN: Variant = Variant::named("open");

    /// One comparison fares as the variants say, a failure first, and another always holds.
    fn passage(readings: &'static [Variant]) -> Passage {
        let open = Figure::new(|_| Ok(Measurement::new(vec![0.5, 1.5])));
        let figure =
            Figure::constant(1.0).or_under(OPEN, open).or_under(FAILS, Figure::constant(2.0));
        let mut passage = Passage::new("id", "1.1", "Alike.").read_as(readings).control(FAILS);
        passage.compare("It is #", figure, SIMILAR);
        passage.compare("The other is #", Figure::constant(1.0), SIMILAR);
        passage
    }

    fn judged(passage: &Passage) -> Claim {
        let options = Options::default();
        Claim::of(passage, &Store::new(&[], &options, &|_| {}).unwrap().lab()).unwrap()
    }

    #[test]
    fn the_kindest_reading_decides_unless_it_hangs_on_a_constant() {
        const HANGS: Variant = Variant::AS_STATED.trying(&[HOLDS, FAILS]);
        const ALWAYS: Variant = Variant::AS_STATED.trying(&[HOLDS, HOLDS]);
        const NEVER: Variant = Variant::AS_STATED.trying(&[FAILS, FAILS]);
        for (readings, finding, deciding) in [
            (&[FAILS, HOLDS][..], Reproduced, "With holds, both"),
            (&[FAILS, FAILS], Differs, "It is 2."),
            (&[FAILS, OPEN], RunTooShort, "With open, one of the 2"),
            (&[FAILS, HANGS], PaperDoesNotSay, "With fails"),
            (&[FAILS, NEVER], PaperDoesNotSay, "With fails"),
            (&[HANGS, ALWAYS], Reproduced, "With holds"),
        ] {
            let claim = judged(&passage(readings));
            assert_eq!(claim.finding, finding);
            assert!(claim.measured().contains(deciding), "{}", claim.measured());
            assert_eq!(claim.reason().is_some(), finding == Differs);
            assert_eq!(claim.missing().is_some(), claim.verdict() == Verdict::NotReproducible);
        }
    }

    #[test]
    fn a_failure_on_a_stand_in_is_not_held_against_the_paper() {
        let claim = judged(&passage(&[FAILS]).rests_on("the network"));
        assert_eq!(claim.finding, PaperDoesNotSay);
        assert!(claim.missing().unwrap().contains("does not give the network"));
    }

    #[test]
    fn nothing_is_reproduced_unless_its_control_fails() {
        assert_eq!(judged(&passage(&[HOLDS]).control(HOLDS)).finding, ControlPasses);
        assert_eq!(judged(&passage(&[HOLDS]).control(OPEN)).finding, RunTooShort);
    }

    #[test]
    fn a_cause_is_a_guess_unless_its_evidence_holds() {
        for (evidence, is_guess) in [(None, true), (Some(2.0), true), (Some(0.5), false)] {
            let mut passage = passage(&[FAILS]).because("Rust.");
            if let Some(value) = evidence {
                passage.evidence("The rust is #", Figure::constant(value), LOWER);
            }
            assert_eq!(judged(&passage).reason().unwrap().contains("guess. Rust."), is_guess);
        }
    }
}
