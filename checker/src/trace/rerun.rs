//! Runs a trace's steps on any model, and judges the run afresh.

use super::account::{Account, Ending, Moment};
use super::file::{Claim, TraceError};
use burstcheck_models::{About, Checkable, Choice, ChoiceKind, Goal, Story, Test};
use burstcheck_spec::UnknownName;
use serde_json::json;

pub(crate) struct Rerun<'a, M: Checkable> {
    model: &'a M,
    pub(super) story: Story<'a, M>,
    steps: Vec<Step<M>>,
    cycle_start: Option<usize>,
}

struct Step<M: Checkable> {
    before: M::State,
    moment: Moment,
    /// A bit for its fairness class, and one for each class on offer.
    taken: u64,
    enabled: u64,
}

/// `number` counts from 0.
pub(super) fn misfit<M: Checkable>(
    model: &M,
    steps: &[Choice],
    number: usize,
    cause: &str,
) -> TraceError {
    let about = model.about();
    let at_step = |step: &Choice| {
        format!("at {}, \"{}\" {cause}", about.timescale.units().instant(step.tick), M::words(step))
    };
    let cause = steps.get(number).map_or(cause.to_owned(), at_step);
    match about.kind {
        "protocol" => TraceError::Misfit { step: number + 1, cause },
        kind => TraceError::ModelMisfit { kind, step: number + 1, cause },
    }
}

pub(super) fn unshown<M: Checkable>(model: &M, steps: &[Choice], claim: &Claim) -> TraceError {
    let cause = format!("is the last, and the run has not shown {claim}");
    misfit(model, steps, steps.len().saturating_sub(1), &cause)
}

/// The property or witness that a claim names.
pub(super) fn goal_of<'a, M: Checkable>(
    model: &'a M,
    claim: &Claim,
) -> Result<&'a Goal<M>, TraceError> {
    let of_its_sort = || model.goals().iter().filter(|goal| goal.is_wanted() == claim.is_witness());
    of_its_sort().find(|goal| goal.name == claim.name()).ok_or_else(|| {
        let sort = if claim.is_witness() { "witness" } else { "property" };
        TraceError::Claim(UnknownName::new(sort, claim.name(), of_its_sort().map(|goal| goal.name)))
    })
}

impl<'a, M: Checkable> Rerun<'a, M> {
    pub(super) fn new(model: &'a M, cycle_start: Option<usize>) -> Self {
        Rerun { model, story: Story::of(model), steps: Vec::new(), cycle_start }
    }

    /// Every step must be possible exactly as written, and the last must show the claim.
    pub(crate) fn exactly(
        model: &'a M,
        claim: &Claim,
        steps: &[Choice],
        cycle_start: Option<usize>,
    ) -> Result<Self, TraceError> {
        let goal = goal_of(model, claim)?;
        let mut rerun = Rerun::new(model, cycle_start);
        for (number, wanted) in steps.iter().enumerate() {
            let position = rerun.story.choices().iter().position(|(_, choice)| choice == wanted);
            rerun.take(position.ok_or_else(|| misfit(model, steps, number, "cannot happen"))?);
            if !model.within_boundary(rerun.story.state()) {
                return Err(misfit(model, steps, number, "goes past what the model can hold"));
            }
        }
        if rerun.conclusion(goal).is_none() && goal.kind() == Some("liveness") {
            rerun.run_deadlines_out();
        }
        rerun.conclusion(goal).ok_or_else(|| unshown(model, steps, claim))?;
        Ok(rerun)
    }

    /// Takes the choices at these positions, if there are such. If the run ends in a state that it
    /// has been in, it is taken for a lasso.
    pub(crate) fn along(model: &'a M, positions: &[usize]) -> Option<Self> {
        let mut rerun = Rerun::new(model, None);
        for &position in positions {
            let can_go_on = model.within_boundary(rerun.story.state());
            (can_go_on && position < rerun.story.choices().len()).then(|| rerun.take(position))?;
        }
        rerun.cycle_start = rerun.steps.iter().position(|step| step.before == *rerun.story.state());
        Some(rerun)
    }

    /// The account of the first property that the run's end violates, if there is one.
    pub(crate) fn judged(&self, about: About) -> Account {
        let is_waived =
            |goal: &&Goal<M>| about.waivers.iter().any(|waiver| waiver.name == goal.name);
        let mut properties =
            self.model.goals().iter().filter(|goal| !goal.is_wanted() && !is_waived(goal));
        match properties.find(|goal| self.conclusion(goal).is_some()) {
            Some(goal) => self.account(about, &Claim::violating(goal.name)),
            None => Account {
                ending: Ending::Open,
                conclusion: "its last step violates no property".into(),
                ..self.account(about, &Claim::Witness(String::new()))
            },
        }
    }

    /// A trace may be older than a property, whose deadline is then still running where the trace
    /// ends. That changes nothing else, so this goes round the cycle again, or waits, until it is over.
    fn run_deadlines_out(&mut self) {
        let Some(start) = self.cycle_start else {
            if let [(_, Choice { kind: ChoiceKind::Wait, .. })] = self.story.choices()[..] {
                self.take(0);
            }
            return;
        };
        let cycle: Vec<usize> =
            self.steps[start..].iter().map(|step| step.moment.position).collect();
        for _ in 0..=u8::MAX {
            if self.cycle().is_some() {
                return;
            }
            self.cycle_start = Some(self.steps.len());
            for &position in &cycle {
                if position >= self.story.choices().len() {
                    return;
                }
                self.take(position);
            }
        }
    }

    /// Takes the choice at this position.
    pub(super) fn take(&mut self, position: usize) {
        let before = self.story.state().clone();
        let mut choices = self.story.choices();
        let class = |action: &M::Action| {
            self.model.fairness(&before, action).map_or(0, |class| 1u64 << class)
        };
        let enabled = choices.iter().fold(0, |bits, (action, _)| bits | class(action));
        let (action, choice) = choices.swap_remove(position);
        let taken = class(&action);
        let snapshot = self.story.snapshot();
        let moment = Moment {
            tick: choice.tick,
            before: json!(snapshot),
            before_in_words: snapshot.to_string(),
            words: M::words(&choice),
            position,
        };
        self.steps.push(Step { before, moment, taken, enabled });
        self.story.take(action);
    }

    /// The steps of the final cycle, if it closes.
    fn cycle(&self) -> Option<&[Step<M>]> {
        let cycle = self.steps.get(self.cycle_start?..)?;
        (cycle.first()?.before == *self.story.state()).then_some(cycle)
    }

    /// Why the run shows the goal, if it does.
    fn conclusion(&self, goal: &Goal<M>) -> Option<String> {
        let last = self.story.state();
        let (for_ever, pending) = match &goal.test {
            Test::Never(is_shown) | Test::Witness(is_shown) | Test::Reachable(is_shown) => {
                return is_shown(self.model, last).then(|| (goal.explain)(&self.story, 0));
            }
            Test::Progress(class) => (
                self.cycle().filter(|cycle| cycle.iter().all(|step| step.taken != 1 << class))?,
                0,
            ),
            Test::Resolves { is_broken: Some(is_broken), .. } if is_broken(self.model, last) => {
                return self.story.last_violation(goal.name).map(str::to_owned);
            }
            Test::Resolves { pending: conditions, .. } => {
                let for_ever = self.cycle().or(self.story.choices().is_empty().then_some(&[]))?;
                let starved =
                    for_ever.iter().map(|step| step.enabled & !step.taken).reduce(|a, b| a & b);
                let states = || for_ever.iter().map(|step| &step.before).chain([last]);
                let pending = conditions
                    .iter()
                    .position(|is_owed| states().all(|state| is_owed(self.model, state)));
                (for_ever, pending.filter(|_| starved.unwrap_or(0) == 0)?)
            }
        };
        let how = if for_ever.is_empty() {
            "nothing more can happen"
        } else {
            "the cycle can repeat for ever"
        };
        Some(format!("{how}, and {}", (goal.explain)(&self.story, pending)))
    }

    /// A run that does not show its claim is one in which the violation has been repaired.
    pub(crate) fn account(&self, about: About, claim: &Claim) -> Account {
        let conclusion = goal_of(self.model, claim).ok().and_then(|goal| self.conclusion(goal));
        let ending = match conclusion {
            None => Ending::Repaired,
            Some(_) if claim.is_witness() => Ending::Witnessed,
            Some(_) => Ending::Recurs,
        };
        let repaired =
            "with the same bursts and faults, in any order of events, the violation does not recur";
        let snapshot = self.story.snapshot();
        let lies_in_the_state =
            ending == Ending::Recurs && self.story.last_violation(claim.name()).is_none();
        Account {
            about,
            claim: claim.clone(),
            ending,
            conclusion: conclusion.unwrap_or(repaired.into()),
            also_violated: Vec::new(),
            entries: self.story.entries().to_vec(),
            nodes: self.story.nodes(),
            steps: self.steps.iter().map(|step| step.moment.clone()).collect(),
            cycle_start: self.cycle_start.filter(|_| ending == Ending::Recurs),
            now: self.story.now(),
            last: json!(snapshot),
            last_in_words: snapshot.to_string(),
            lies_in_the_state,
        }
    }
}
