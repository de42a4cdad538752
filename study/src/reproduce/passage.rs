//! A passage of a paper, and how to test it. Nothing is measured here.

use super::figure::Estimate;
use super::rule::Rule;
use super::variant::Variant;

/// What a paper says, as comparisons to be made under each of its readings and under a control.
pub(super) struct Passage {
    pub(super) id: &'static str,
    pub(super) source: &'static str,
    pub(super) statement: &'static str,
    /// What kind of figure the comparisons measure.
    pub(super) quantity: &'static str,
    pub(super) comparisons: Vec<Comparison>,
    pub(super) readings: &'static [Variant],
    pub(super) control: Option<Variant>,
    /// What the paper leaves out, if that could be why a comparison fails.
    pub(super) unstated: Option<&'static str>,
    pub(super) cause: Option<&'static str>,
    /// What must hold for the cause to count as measured.
    pub(super) evidence: Vec<Comparison>,
    pub(super) guess: Option<&'static str>,
    /// Sentences and figures that bear on the claim but not on its verdict.
    pub(super) beside: Vec<(String, Estimate)>,
}

pub(super) struct Comparison {
    /// A sentence with no full stop, and `#` in the place of the figure.
    pub(super) sentence: String,
    pub(super) estimate: Estimate,
    pub(super) rule: Rule,
}

impl Passage {
    pub(super) fn new(id: &'static str, source: &'static str, statement: &'static str) -> Passage {
        Passage {
            id,
            source,
            statement,
            quantity: "A ratio of losses",
            comparisons: Vec::new(),
            readings: &[Variant::AS_STATED],
            control: None,
            unstated: None,
            cause: None,
            evidence: Vec::new(),
            guess: None,
            beside: Vec::new(),
        }
    }

    pub(super) fn measuring(self, quantity: &'static str) -> Passage {
        Passage { quantity, ..self }
    }

    /// The ways to read the paper, each of which its text supports.
    pub(super) fn read_as(self, readings: &'static [Variant]) -> Passage {
        Passage { readings, ..self }
    }

    /// The mechanism switched off or broken, under which some comparison must fail.
    pub(super) fn control(self, control: Variant) -> Passage {
        Passage { control: Some(control), ..self }
    }

    /// What we had to make up, as words that can follow "The paper does not give". A failure is then
    /// not held against the paper.
    pub(super) fn rests_on(self, unstated: &'static str) -> Passage {
        Passage { unstated: Some(unstated), ..self }
    }

    /// Why it differs, if it does. Without [`Passage::evidence`] that holds, this is told as a guess.
    pub(super) fn because(self, cause: &'static str) -> Passage {
        Passage { cause: Some(cause), ..self }
    }

    pub(super) fn guess(self, guess: &'static str) -> Passage {
        Passage { guess: Some(guess), ..self }
    }

    pub(super) fn compare(
        &mut self,
        sentence: impl Into<String>,
        figure: impl Into<Estimate>,
        rule: Rule,
    ) {
        self.comparisons.push(Comparison {
            sentence: sentence.into(),
            estimate: figure.into(),
            rule,
        });
    }

    pub(super) fn evidence(
        &mut self,
        sentence: impl Into<String>,
        figure: impl Into<Estimate>,
        rule: Rule,
    ) {
        self.evidence.push(Comparison { sentence: sentence.into(), estimate: figure.into(), rule });
    }

    pub(super) fn note(&mut self, sentence: impl Into<String>, figure: impl Into<Estimate>) {
        self.beside.push((sentence.into(), figure.into()));
    }
}
