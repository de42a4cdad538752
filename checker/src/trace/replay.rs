//! Runs a trace again, and judges the run afresh.
//!
//! On the protocol that it was found on, every step must be possible exactly as written. On an
//! edited protocol only its traffic and faults are kept; see `script.rs`.

use super::script::Script;
use super::{Claim, Subject, Trace, TraceError};
use crate::timed::Told;
use burstcheck_models::{Action, Choice, ChoiceKind, Network, Obligation, Property, Story, World};
use burstcheck_spec::UnknownName;
use stateright::Model;
use std::ops::Range;

/// How a replay came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The run violates the trace's property.
    Recurs,
    /// The run reaches the trace's witness.
    Witnessed,
    /// No run with the trace's bursts and faults violates its property. Other runs may.
    Repaired,
}

/// A trace that has been run.
pub struct Replay<'a> {
    pub(super) title: String,
    pub(super) claim: Claim,
    pub(super) story: Story<'a>,
    pub(super) steps: Vec<Step>,
    pub(super) cycle_start: Option<usize>,
    ending: Ending,
    also_violated: Vec<Property>,
}

pub(super) struct Step {
    before: World,
    pub(super) action: Action,
    pub(super) choice: Choice,
    /// Its position among the actions on offer.
    position: usize,
    /// A bit for its fairness class, and one for each class on offer.
    taken: u64,
    enabled: u64,
}

impl Trace {
    /// Runs the trace on `network`, which must be `subject` on the trace's bounds.
    pub fn replay<'a>(
        &self,
        subject: &Subject,
        network: &'a Network,
    ) -> Result<Replay<'a>, TraceError> {
        if subject.file().text() == self.protocol.text
            && *subject.selection() == self.protocol.amendments
        {
            return self.replay_exactly(subject, network);
        }
        // A damaged trace must not pass for a repaired one.
        let original = self.subject()?;
        self.replay_exactly(&original, &original.network(self.bounds())?)?;
        self.check_names(network)?;
        let rerun = Script::new(self, network).search()?;
        let mut replay = Replay::new(subject, network, self.claim.clone(), rerun.cycle_start);
        for position in rerun.positions {
            replay.take(position);
        }
        replay.also_violated = rerun.also_violated;
        if !replay.shows_claim() {
            replay.ending = Ending::Repaired;
        }
        Ok(replay)
    }

    fn replay_exactly<'a>(
        &self,
        subject: &Subject,
        network: &'a Network,
    ) -> Result<Replay<'a>, TraceError> {
        self.check_names(network)?;
        let mut replay = Replay::new(subject, network, self.claim.clone(), self.cycle_start);
        for (number, wanted) in self.steps.iter().enumerate() {
            let position = replay.story.choices().iter().position(|(_, choice)| choice == wanted);
            replay.take(position.ok_or_else(|| self.misfit(number, "cannot happen"))?);
            if !network.within_boundary(replay.story.world()) {
                return Err(self.misfit(number, "goes past what the model can hold"));
            }
        }
        match replay.shows_claim() {
            true => Ok(replay),
            false => Err(self.unshown()),
        }
    }

    fn check_names(&self, network: &Network) -> Result<(), TraceError> {
        let check = |(number, step)| {
            check_name(step, network)
                .map_err(|unknown| self.misfit(number, &format!("has an {unknown}")))
        };
        self.steps.iter().enumerate().try_for_each(check)
    }

    /// `number` counts from 0.
    pub(super) fn misfit(&self, number: usize, cause: &str) -> TraceError {
        let cause = self
            .steps
            .get(number)
            .map_or(cause.to_owned(), |step| format!("at tick {}, \"{step}\" {cause}", step.tick));
        TraceError::Misfit { step: number + 1, cause }
    }

    pub(super) fn unshown(&self) -> TraceError {
        self.misfit(
            self.steps.len().saturating_sub(1),
            &format!("is the last, and the run has not shown {}", self.claim),
        )
    }
}

fn check_name(step: &Choice, network: &Network) -> Result<(), UnknownName> {
    let protocol = network.protocol();
    let (kind, valid): (_, Vec<&String>) = match step.kind {
        ChoiceKind::Receive | ChoiceKind::Serve | ChoiceKind::Lose | ChoiceKind::LoseKeepalive => {
            ("message", protocol.messages().iter().map(|message| &message.name).collect())
        }
        ChoiceKind::Timeout => {
            ("timer", protocol.machines().iter().flat_map(|machine| machine.timers()).collect())
        }
        ChoiceKind::Error => ("error code", protocol.error_codes().iter().collect()),
        _ => return Ok(()),
    };
    let valid: std::collections::BTreeSet<_> = valid.into_iter().collect();
    if valid.contains(&step.name) { Ok(()) } else { Err(UnknownName::new(kind, &step.name, valid)) }
}

impl<'a> Replay<'a> {
    /// How it came out.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// What happened.
    pub fn story(&self) -> &Story<'a> {
        &self.story
    }

    /// The run as a sequence diagram.
    pub fn to_svg(&self) -> String {
        let bounds = self.story.network().bounds();
        let captions =
            [self.headline(), format!("on {bounds}"), format!("So {}.", self.conclusion())];
        self.story
            .draw(&captions, self.marked_cycle().map(|step| (step, self.steps[step].choice.tick)))
    }

    /// Each step, by position among the actions on offer.
    pub(crate) fn positions(&self) -> Vec<usize> {
        self.steps.iter().map(|step| step.position).collect()
    }

    /// On an edited protocol, the other properties that the same bursts and faults can violate.
    pub fn also_violated(&self) -> &[Property] {
        &self.also_violated
    }

    fn new(
        subject: &Subject,
        network: &'a Network,
        claim: Claim,
        cycle_start: Option<usize>,
    ) -> Self {
        let ending =
            if matches!(claim, Claim::Witness(_)) { Ending::Witnessed } else { Ending::Recurs };
        let (steps, also_violated) = Default::default();
        Replay {
            title: subject.to_string(),
            claim,
            story: Story::new(network),
            steps,
            cycle_start,
            ending,
            also_violated,
        }
    }

    /// Takes the choice at this position.
    fn take(&mut self, position: usize) {
        let (before, mut choices) = (*self.story.world(), self.story.choices());
        let class = |action: &Action| {
            self.story.network().fairness(&before, action).map_or(0, |class| 1u64 << class)
        };
        let enabled = choices.iter().fold(0, |bits, (action, _)| bits | class(action));
        let (action, choice) = choices.swap_remove(position);
        self.steps.push(Step { before, action, choice, position, taken: class(&action), enabled });
        self.story.take(action);
    }

    /// The steps of the final cycle, if it closes.
    fn cycle(&self) -> Option<Range<usize>> {
        let start = self.cycle_start.filter(|&start| {
            self.steps.get(start).is_some_and(|step| step.before == *self.story.world())
        })?;
        Some(start..self.steps.len())
    }

    fn shows_claim(&self) -> bool {
        let (network, world) = (self.story.network(), self.story.world());
        match &self.claim {
            Claim::Witness(_) => self.claim.is_witnessed_in(network, world),
            Claim::Violates(Property::TimeAdvances) => self.cycle().is_some_and(|cycle| {
                self.steps[cycle].iter().all(|step| step.choice.kind != ChoiceKind::Wait)
            }),
            Claim::Violates(property) => {
                property.is_broken_in(network, world) || self.unmet_obligation().is_some()
            }
        }
    }

    /// The obligation that the run, stuck or in a fair cycle, leaves pending for ever.
    pub(super) fn unmet_obligation(&self) -> Option<Obligation> {
        let for_ever = match self.cycle() {
            Some(cycle) => &self.steps[cycle],
            None if self.story.choices().is_empty() => &[],
            None => return None,
        };
        let starved = for_ever
            .iter()
            .map(|step| step.enabled & !step.taken)
            .reduce(|a, b| a & b)
            .unwrap_or(0);
        let worlds = || for_ever.iter().map(|step| &step.before).chain([self.story.world()]);
        let claimed = self
            .story
            .network()
            .obligations()
            .into_iter()
            .filter(|owed| self.claim == Claim::Violates(owed.property()));
        claimed.filter(|_| starved == 0).find(|owed| worlds().all(|world| owed.is_pending(world)))
    }
}
