//! Runs a trace again, and judges the run afresh.
//!
//! On the protocol that it was found on, every step must be possible exactly as written. On an
//! edited protocol only the traffic and the faults must be. The protocol's own steps are followed
//! where they still exist, whatever else falls due is done, and the run goes on with no more faults
//! until it ends or repeats, so that a violation which is merely put off still counts.

use super::{Claim, Subject, Trace, TraceError};
use burstcheck_models::{Action, Choice, ChoiceKind, Network, Obligation, Property, Story, World};
use burstcheck_spec::UnknownName;
use std::collections::HashMap;
use std::ops::Range;

/// Far more than a run takes between two instants, unless time has stopped.
const PATIENCE: usize = 10_000;

/// How a replay came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The run violates the trace's property.
    Recurs,
    /// The run reaches the trace's witness.
    Witnessed,
    /// The run no longer violates the trace's property. Other runs may.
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
        let exact = subject.file().text() == self.protocol.text
            && *subject.selection() == self.protocol.amendments;
        let (title, claim) = (subject.to_string(), self.claim.clone());
        let mut replay = Replay {
            title,
            claim,
            story: Story::new(network),
            steps: Vec::new(),
            cycle_start: None,
            ending: Ending::Repaired,
        };
        let misfit = |step: usize, cause: String| TraceError::Misfit { step, cause };
        for (position, wanted) in self.steps.iter().enumerate() {
            if self.cycle_start == Some(position) {
                replay.cycle_start = Some(replay.steps.len());
            }
            let described = |cause: &str| {
                misfit(position + 1, format!("at tick {}, \"{wanted}\" {cause}", wanted.tick))
            };
            check_name(wanted, network)
                .map_err(|unknown| described(&format!("has an {unknown}")))?;
            let followed = if exact {
                replay.take_if(|choice| choice == wanted)
            } else {
                replay.follow(wanted)
            };
            if !followed {
                return Err(described("cannot happen"));
            }
            if !exact && replay.cycle_start.is_none() && replay.shows_claim() {
                break;
            }
        }
        if !exact && !replay.shows_claim() {
            replay.settle();
        }
        let last = self.steps.len();
        replay.ending = match (&self.claim, replay.shows_claim(), network.overflow()) {
            (_, _, Some(why)) => return Err(misfit(last, format!("by then {why}"))),
            (Claim::Violates(_), true, _) => Ending::Recurs,
            (Claim::Witness(_), true, _) => Ending::Witnessed,
            (Claim::Violates(_), false, _) if !exact && replay.has_settled() => Ending::Repaired,
            (claim, false, _) => {
                return Err(misfit(
                    last,
                    format!("it is the last, and the run has not shown {claim}"),
                ));
            }
        };
        Ok(replay)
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
        crate::diagram::sequence(
            &self.story,
            &captions,
            self.marked_cycle().map(|step| self.steps[step].choice.tick),
        )
    }

    /// Each step, by position among the actions on offer.
    pub(crate) fn positions(&self) -> Vec<usize> {
        self.steps.iter().map(|step| step.position).collect()
    }

    /// Takes the first choice on offer that is `wanted`, if there is one.
    fn take_if(&mut self, wanted: impl Fn(&Choice) -> bool) -> bool {
        let (before, mut choices) = (*self.story.world(), self.story.choices());
        let network = self.story.network();
        let Some(position) = choices
            .iter()
            .position(|(_, choice)| wanted(choice))
            .filter(|_| network.overflow().is_none())
        else {
            return false;
        };
        let class =
            |action: &Action| network.fairness(&before, action).map_or(0, |class| 1u64 << class);
        let enabled = choices.iter().fold(0, |bits, (action, _)| bits | class(action));
        let (action, choice) = choices.swap_remove(position);
        self.steps.push(Step { before, action, choice, position, taken: class(&action), enabled });
        self.story.take(action);
        true
    }

    /// Does what is due, or else lets time pass.
    fn proceed(&mut self, may_wait: bool) -> bool {
        self.take_if(|choice| {
            !choice.kind.is_external() && (may_wait || choice.kind != ChoiceKind::Wait)
        })
    }

    /// Comes as close to a step as an edited protocol allows.
    fn follow(&mut self, wanted: &Choice) -> bool {
        for _ in 0..PATIENCE {
            let now = self.story.now();
            if (self.cycle_start.is_none() && self.shows_claim())
                || self.take_if(|choice| choice == wanted)
            {
                return true;
            }
            let insists = wanted.kind.is_external() || wanted.kind == ChoiceKind::Wait;
            if now > wanted.tick
                || (now == wanted.tick && !insists)
                || !self.proceed(now < wanted.tick)
            {
                break;
            }
        }
        !wanted.kind.is_external()
    }

    /// Runs on fairly, with nothing new from outside, until the claim shows or the run ends or repeats.
    fn settle(&mut self) {
        let mut seen = HashMap::new();
        self.cycle_start = None;
        while seen.len() < PATIENCE && !self.shows_claim() {
            self.cycle_start = seen.insert(*self.story.world(), self.steps.len());
            if self.cycle_start.is_some()
                || !(self.take_if(|choice| choice.kind == ChoiceKind::End) || self.proceed(true))
            {
                break;
            }
        }
    }

    fn has_settled(&self) -> bool {
        self.cycle().is_some() || self.story.choices().is_empty()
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
            Claim::Witness(name) => network
                .witnesses()
                .iter()
                .any(|witness| witness.name() == name && witness.is_shown_in(network, world)),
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
