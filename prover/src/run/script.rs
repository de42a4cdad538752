//! From a run that the search found to one in whole numbers, on one clock.
//!
//! Each move is put at the instant that it has on the one clock. With folded links the run then
//! ends sooner at the nodes upstream, so those go on by themselves, with no more faults.

use super::Counterexample;
use super::scenario::{Action, Scenario, Turn};
use crate::network::{Move, Plan};
use crate::polyhedra::vector::dot;
use crate::symbolic::Form;
use crate::times::{Length, Scale, Space};
use burstcheck_models::parts::{At, Fraction, MAX_SLOTS};
use burstcheck_models::{Checkable, Choice, Story, Test};
use burstcheck_spec::Value;
use num_traits::CheckedAdd;
use stateright::Model;

/// The most steps of a confirmation.
const LONGEST: usize = 100_000;

/// A run by the clocks of a plan's frame, in units.
pub(crate) struct Run {
    /// The values of the free names, after their common denominator.
    pub(crate) values: Vec<i64>,
    pub(crate) steps: Vec<RunStep>,
}

pub(crate) enum RunStep {
    /// A length of `None` is unannounced.
    Move { delay: Fraction, at: At, what: Move<Option<Fraction>>, pick: u8 },
    /// Time passes up to an instant at which a property is to be judged.
    Wait(Fraction),
    /// The bursts change slots: each comes from this one.
    Sort(Vec<u8>),
}

/// A move at an instant of the one clock.
struct Cue<T> {
    instant: T,
    /// How many of the run's bursts were opened before its own.
    burst: usize,
    depth: u8,
    what: Move<Option<T>>,
    pick: u8,
}

impl Run {
    /// Plays the run, and returns it if it violates the property.
    pub(crate) fn confirm(
        &self,
        space: &Space,
        plan: &Plan<Form>,
        property: &'static str,
    ) -> Option<Counterexample> {
        let (cues, stops) = self.cues(space, plan)?;
        let time = |units: Fraction| space.scale.unit.times(units);
        let mut times = space.times_at(&plan.shape, &self.values);
        for cue in &cues {
            if let Move::Open { length: Some(length), .. } = cue.what {
                let length =
                    length.map_or(Length::Unannounced, |length| Length::Exactly(time(length)));
                times.lengths.extend((!times.lengths.contains(&length)).then_some(length));
            }
        }
        let given = times.each(|_| true).into_iter().map(|(_, given)| given);
        let all: Vec<_> = given.chain(stops.iter().copied().map(time)).collect();
        let scale = Scale::of(all.iter().copied())?;
        let ticks = |units: Fraction| scale.count(time(units)).map(i64::unsigned_abs);
        let in_ticks = |Cue { instant, burst, depth, what, pick }: Cue<Fraction>| {
            Some(Cue {
                instant: ticks(instant)?,
                burst,
                depth,
                what: what.map(|length| length.and_then(ticks)),
                pick,
            })
        };
        let cues: Vec<Cue<u64>> = cues.into_iter().map(in_ticks).collect::<Option<_>>()?;
        let stops = stops.into_iter().map(ticks).collect::<Option<_>>()?;
        let scenario = Scenario::of(&plan.shape, &times, scale.unit, stops).ok()?;
        let steps = play(&scenario, &cues, property)?;
        Some(Counterexample { property, times, tick: scale.unit, steps })
    }

    /// In order, from instant 0; and every instant at which a wait must end.
    fn cues(
        &self,
        space: &Space,
        plan: &Plan<Form>,
    ) -> Option<(Vec<Cue<Fraction>>, Vec<Fraction>)> {
        let origin = |depth: u8| {
            let folded = (1..=depth).filter(|&link| plan.frame.folds(link));
            let delays =
                folded.map(|link| dot(&space.delays.t_link[usize::from(link) - 1], &self.values));
            Fraction::new(delays.sum(), self.values[0].into())
        };
        // The burst in each slot, and the depth of its first switch.
        let mut slots = vec![(0, 0); plan.shape.bounds.slots() as usize];
        let (mut cues, mut opened) = (Vec::new(), 0);
        let mut now = Fraction::from(0);
        let mut stops = Vec::new();
        for step in &self.steps {
            match *step {
                RunStep::Wait(delay) => {
                    now = now.checked_add(&delay)?;
                    stops.extend(
                        (0..plan.shape.bounds.cores as u8 + 2)
                            .filter_map(|depth| now.checked_add(&origin(depth))),
                    );
                }
                RunStep::Sort(ref order) => {
                    slots = order.iter().map(|&slot| slots[usize::from(slot)]).collect()
                }
                RunStep::Move { delay, at, what, pick } => {
                    if let Move::Open { route, .. } = what {
                        slots[usize::from(at.slot)] = (opened, plan.shape.route(route).entry);
                        opened += 1;
                    }
                    let (burst, entry) = slots[usize::from(at.slot)];
                    now = now.checked_add(&delay)?;
                    let instant = now.checked_add(&origin(at.depth.max(entry - 1)))?;
                    cues.push(Cue { instant, burst, depth: at.depth, what, pick });
                }
            }
        }
        cues.sort_by_key(|cue| cue.instant);
        let start = cues.first().map_or(0.into(), |cue| cue.instant);
        stops.extend(cues.iter().map(|cue| cue.instant));
        stops.retain(|&stop| stop >= start);
        stops.iter_mut().for_each(|stop| *stop -= start);
        cues.iter_mut().for_each(|cue| cue.instant -= start);
        Some((cues, stops))
    }
}

/// Takes each cue at its instant, and otherwise only what is due, until the property is violated.
fn play(scenario: &Scenario, mut cues: &[Cue<u64>], property: &str) -> Option<Vec<Choice>> {
    let Test::Never(is_broken) = &scenario.goals.iter().find(|goal| goal.name == property)?.test
    else {
        return None;
    };
    let (mut story, mut steps) = (Story::of(scenario), Vec::new());
    let mut bursts = [usize::MAX; MAX_SLOTS];
    while !is_broken(scenario, story.state()) {
        let mut actions = Vec::new();
        scenario.actions(story.state(), &mut actions);
        let action = match cues.split_first().filter(|(cue, _)| cue.instant == story.now()) {
            Some((cue, later)) => {
                cues = later;
                let what = cue.what.map(Value::from);
                let is_cued = |turn: &Turn| {
                    (turn.at.depth, turn.what, turn.pick) == (cue.depth, what, cue.pick)
                        && (matches!(what, Move::Open { .. })
                            || bursts[usize::from(turn.at.slot)] == cue.burst)
                };
                let turn = actions.iter().filter_map(|action| action.0).find(is_cued)?;
                bursts[usize::from(turn.at.slot)] = cue.burst;
                Action(Some(turn))
            }
            // Of the moves with one cause, the first is the one with no fault.
            None => *actions.iter().find(|action| action.0.is_none_or(|turn| turn.is_due))?,
        };
        steps.push(Scenario::choice(&story, &action));
        story.take(action);
        story.forget_entries();
        if steps.len() > LONGEST || !scenario.within_boundary(story.state()) {
            return None;
        }
    }
    Some(steps)
}
