//! A trace's traffic and faults, played on an edited protocol.
//!
//! The outside steps are kept, in order and at their ticks. Everything else is searched: every order
//! of the protocol's own steps, and, once the script has run out, every moment at which an
//! unannounced burst can end. So a violation that an edit only puts off is still found.

use super::file::{Trace, TraceError};
use super::rerun::{goal_of, misfit, unshown};
use crate::check::pursue;
use burstcheck_models::{Action, Checkable, Choice, ChoiceKind, Network, Story};
use burstcheck_search::{Outcome, Path, Search};
use stateright::Model;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// No property has a space in its name.
const PLAYED: &str = "all played";
const OVER: &str = "all over";

pub(super) struct Script<'a> {
    trace: &'a Trace,
    network: &'a Network,
    /// The outside steps, each with its position in the trace.
    cues: Vec<(usize, &'a Choice)>,
    /// The most cues that any run has taken.
    furthest: AtomicUsize,
}

#[derive(Clone)]
pub(super) struct Position<'a> {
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

    /// A run that shows the trace's claim, or else one that plays the whole script; and the other
    /// properties that the script can violate.
    pub(super) fn search(&self) -> Result<(Path, Vec<&'static str>), TraceError> {
        let claimed = goal_of(self.network, &self.trace.claim)?;
        let properties = self.network.goals().iter().filter(|goal| !goal.is_wanted());
        let others: Vec<_> = properties.filter(|goal| goal.name != claimed.name).collect();
        let fairness = |position: &Position<'a>, step: &(usize, Action, bool)| {
            self.network.fairness(position.story.world(), &step.1)
        };
        let is_played = |position: &Position<'a>| position.clock.is_none();
        let mut search = Search::new(self)
            .fairness(&fairness)
            .sometimes(PLAYED, is_played)
            .sometimes(OVER, move |position| {
                is_played(position) && position.story.world().is_empty()
            });
        for goal in others.iter().copied().chain([claimed]) {
            // A run that gets stuck because it cannot take its next cue owes nothing.
            search =
                pursue(search, self.network, goal, |position| position.story.world(), is_played);
        }
        let outcome = search.run();
        let path = outcome.shortest(claimed.name).map_or_else(|| self.unclaimed(&outcome), Ok)?;
        let violated =
            others.iter().map(|goal| goal.name).filter(|name| outcome.shortest(name).is_some());
        Ok((self.among_the_networks(path), violated.collect()))
    }

    fn unclaimed<'o>(&self, outcome: &'o Outcome) -> Result<&'o Path, TraceError> {
        let Trace { steps, claim, .. } = self.trace;
        let stop = outcome.stop.map(|stop| stop.to_string());
        if let Some(why) = stop.or(self.network.overflow().map(str::to_owned)) {
            return Err(TraceError::Undecided(why));
        }
        match outcome.shortest(PLAYED) {
            Some(_) if claim.is_witness() => Err(unshown(self.network, steps, claim)),
            Some(played) => Ok(outcome.shortest(OVER).unwrap_or(played)),
            None => Err(misfit(
                self.network,
                steps,
                self.cues[self.furthest.load(Relaxed)].0,
                "cannot happen",
            )),
        }
    }

    /// The same path, with each step by its position among the network's actions.
    fn among_the_networks(&self, path: &Path) -> Path {
        let mut path = path.clone();
        let mut position = self.position(Story::new(self.network), 0);
        for chosen in &mut path.actions {
            let mut steps = Vec::new();
            self.actions(&position, &mut steps);
            position = self.after(&position, steps[*chosen]);
            *chosen = steps[*chosen].0;
        }
        path
    }

    fn position(&self, story: Story<'a>, cue: usize) -> Position<'a> {
        Position { clock: (cue < self.cues.len()).then(|| story.now()), story, cue }
    }

    fn after(
        &self,
        position: &Position<'a>,
        (_, action, is_cue): (usize, Action, bool),
    ) -> Position<'a> {
        let (mut story, cue) = (position.story.clone(), position.cue + usize::from(is_cue));
        story.take(action);
        story.forget_entries();
        self.furthest.fetch_max(cue, Relaxed);
        self.position(story, cue)
    }
}

impl<'a> Model for Script<'a> {
    type State = Position<'a>;
    /// The action's position among the network's, the action, and whether it is the next cue.
    type Action = (usize, Action, bool);

    fn init_states(&self) -> Vec<Position<'a>> {
        vec![self.position(Story::new(self.network), 0)]
    }

    fn actions(&self, position: &Position<'a>, actions: &mut Vec<Self::Action>) {
        let cue = self.cues.get(position.cue).map(|(_, cue)| *cue);
        for (number, (action, choice)) in position.story.choices().into_iter().enumerate() {
            let allowed = match choice.kind {
                ChoiceKind::Wait => cue.is_none_or(|cue| choice.tick < cue.tick),
                ChoiceKind::End => cue.is_none(),
                kind => !kind.is_external(),
            };
            if allowed || cue == Some(&choice) {
                actions.push((number, action, cue == Some(&choice)));
            }
        }
    }

    fn next_state(&self, position: &Position<'a>, step: Self::Action) -> Option<Position<'a>> {
        Some(self.after(position, step))
    }

    fn within_boundary(&self, position: &Position<'a>) -> bool {
        self.network.within_boundary(position.story.world())
    }
}

impl PartialEq for Position<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.story.world(), self.cue, self.clock) == (other.story.world(), other.cue, other.clock)
    }
}

impl Eq for Position<'_> {}

impl Hash for Position<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.story.world(), self.cue, self.clock).hash(hasher);
    }
}
