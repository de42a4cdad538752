//! A trace's traffic and faults, played on an edited protocol.
//!
//! The outside steps are kept, in order and at their ticks. Everything else is searched: every order
//! of the protocol's own steps, and, once the script has run out, every moment at which an
//! unannounced burst can end. So a violation that an edit only puts off is still found.

use super::{Claim, Trace, TraceError};
use crate::check::with_liveness;
use crate::search::{Finding, Outcome, Path, Search};
use burstcheck_models::{Action, Choice, ChoiceKind, Network, Property, Story};
use stateright::Model;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const CLAIM: &str = "claim";
const PLAYED: &str = "played";
const OVER: &str = "over";

pub(super) struct Script<'a> {
    trace: &'a Trace,
    network: &'a Network,
    /// The outside steps, each with its position in the trace.
    cues: Vec<(usize, &'a Choice)>,
    /// The most cues that any run has taken.
    furthest: AtomicUsize,
}

/// The run to show: one that shows the trace's claim, or else one that plays the whole script.
pub(super) struct Rerun {
    /// Each step, by position among the network's actions.
    pub(super) positions: Vec<usize>,
    pub(super) cycle_start: Option<usize>,
    pub(super) also_violated: Vec<Property>,
}

#[derive(Clone)]
pub(super) struct Scene<'a> {
    story: Story<'a>,
    /// How many cues have been taken.
    cue: usize,
    /// The time, for as long as a cue is still to come.
    clock: Option<u64>,
}

impl<'a> Script<'a> {
    pub(super) fn new(trace: &'a Trace, network: &'a Network) -> Self {
        let cues =
            trace.steps.iter().enumerate().filter(|(_, step)| step.kind.is_external()).collect();
        Script { trace, network, cues, furthest: AtomicUsize::new(0) }
    }

    pub(super) fn search(&self) -> Result<Rerun, TraceError> {
        let fairness = |scene: &Scene<'a>, step: &(usize, Action, bool)| {
            self.network.fairness(scene.story.world(), &step.1)
        };
        let search = Search::new(self).fairness(&fairness);
        // A run that gets stuck because it cannot take its next cue owes nothing.
        let outcome = with_liveness(search, self.network, Property::ALL, |scene| {
            scene.clock.is_none().then(|| scene.story.world())
        })
        .run();
        let found = |name: &str| outcome.shortest(name);
        let claimed = match &self.trace.claim {
            Claim::Violates(property) => found(property.name()),
            Claim::Witness(_) => found(CLAIM),
        };
        let path = match claimed {
            Some(path) => path,
            None => self.unclaimed(&outcome)?,
        };
        let others = Property::ALL
            .iter()
            .copied()
            .filter(|&property| self.trace.claim != Claim::Violates(property));
        let also_violated = others.filter(|property| found(property.name()).is_some()).collect();
        Ok(Rerun { positions: self.positions(path), cycle_start: path.cycle_start, also_violated })
    }

    fn unclaimed<'o>(&self, outcome: &'o Outcome) -> Result<&'o Path, TraceError> {
        if let Some(why) =
            outcome.stop.map(|stop| stop.to_string()).or(self.network.overflow().map(str::to_owned))
        {
            return Err(TraceError::Undecided(why));
        }
        match (outcome.finding(PLAYED), &self.trace.claim) {
            (Some(Finding::Found(played)), Claim::Violates(_)) => {
                Ok(outcome.shortest(OVER).unwrap_or(played))
            }
            (Some(Finding::Found(_)), Claim::Witness(_)) => Err(self.trace.unshown()),
            _ => Err(self.trace.misfit(self.cues[self.furthest.load(Relaxed)].0, "cannot happen")),
        }
    }

    fn positions(&self, path: &Path) -> Vec<usize> {
        let mut scene = self.scene(Story::new(self.network), 0);
        let take = |&position: &usize| {
            let mut steps = Vec::new();
            self.actions(&scene, &mut steps);
            scene = self.after(&scene, steps[position]);
            steps[position].0
        };
        path.actions.iter().map(take).collect()
    }

    fn scene(&self, story: Story<'a>, cue: usize) -> Scene<'a> {
        Scene { clock: (cue < self.cues.len()).then(|| story.now()), story, cue }
    }

    fn after(&self, scene: &Scene<'a>, (_, action, is_cue): (usize, Action, bool)) -> Scene<'a> {
        let (mut story, cue) = (scene.story.clone(), scene.cue + usize::from(is_cue));
        story.take(action);
        story.forget_entries();
        self.furthest.fetch_max(cue, Relaxed);
        self.scene(story, cue)
    }
}

impl<'a> Model for Script<'a> {
    type State = Scene<'a>;
    /// The action's position among the network's, the action, and whether it is the next cue.
    type Action = (usize, Action, bool);

    fn init_states(&self) -> Vec<Scene<'a>> {
        vec![self.scene(Story::new(self.network), 0)]
    }

    fn actions(&self, scene: &Scene<'a>, actions: &mut Vec<Self::Action>) {
        let cue = self.cues.get(scene.cue).map(|(_, cue)| *cue);
        for (position, (action, choice)) in scene.story.choices().into_iter().enumerate() {
            let allowed = match choice.kind {
                ChoiceKind::Wait => cue.is_none_or(|cue| choice.tick < cue.tick),
                ChoiceKind::End => cue.is_none(),
                kind => !kind.is_external(),
            };
            if allowed || cue == Some(&choice) {
                actions.push((position, action, cue == Some(&choice)));
            }
        }
    }

    fn next_state(&self, scene: &Scene<'a>, step: Self::Action) -> Option<Scene<'a>> {
        Some(self.after(scene, step))
    }

    fn within_boundary(&self, scene: &Scene<'a>) -> bool {
        self.network.within_boundary(scene.story.world())
    }

    fn properties(&self) -> Vec<stateright::Property<Self>> {
        fn holds<const POSITION: usize>(script: &Script<'_>, scene: &Scene<'_>) -> bool {
            !Property::ALL[POSITION].is_broken_in(script.network, scene.story.world())
        }
        let conditions =
            [holds::<0>, holds::<1>, holds::<2>, holds::<3>, holds::<4>, holds::<5>, holds::<6>];
        debug_assert!(
            Property::ALL[conditions.len()..].iter().all(|property| property.is_liveness())
        );
        let safety = Property::ALL
            .iter()
            .zip(conditions)
            .map(|(property, holds)| stateright::Property::always(property.name(), holds));
        let sometimes = stateright::Property::<Self>::sometimes;
        let marks = [
            sometimes(CLAIM, |script, scene| {
                script.trace.claim.is_witnessed_in(script.network, scene.story.world())
            }),
            sometimes(PLAYED, |_, scene| scene.clock.is_none()),
            sometimes(OVER, |_, scene| scene.clock.is_none() && scene.story.world().is_empty()),
        ];
        safety.chain(marks).collect()
    }
}

impl PartialEq for Scene<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.story.world(), self.cue, self.clock) == (other.story.world(), other.cue, other.clock)
    }
}

impl Eq for Scene<'_> {}

impl Hash for Scene<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.story.world(), self.cue, self.clock).hash(hasher);
    }
}
