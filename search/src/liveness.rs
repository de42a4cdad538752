//! Liveness under weak fairness.
//!
//! A property fails if some run stays for ever among the states where it is pending. Such a run
//! either ends in a state with no successor or settles in one strongly connected component of those
//! states. A component has a weakly fair run exactly when each class is either taken by an edge
//! inside it or disabled in one of its states: a run through all its edges then serves them all.

use crate::bfs::{Space, explore};
use crate::components::{Region, for_each_component};
use crate::lasso::{Hop, cycle_through, shortest_walk};
use crate::limits::{Budget, Stop};
use crate::outcome::{Finding, Path};
use crate::states::States;
use crate::task::{Kind, Liveness, Task};
use rayon::prelude::*;
use stateright::Model;

/// A finding for each goal. If a limit is reached, it is noted in the space's outcome.
pub(crate) fn decide<M, S>(
    task: &Task<'_, M>,
    space: &mut Space<M::State, S>,
    budget: &Budget<'_>,
) -> Vec<Finding>
where
    M: Model<State: Clone + Eq + Sync> + Sync,
    S: States<M::State>,
{
    let goals = &task.goals;
    if !goals.is_empty() && space.outcome.stop.is_none() {
        space.outcome.stop = budget.afford(space.ids.len() * 2 * size_of::<u32>()).err();
    }
    if goals.is_empty() || space.outcome.stop.is_some() {
        return vec![Finding::Unknown; goals.len()];
    }
    space.graph.rank_targets(&space.ids);
    let look = |(number, goal): (usize, &Liveness<'_, _>)| {
        counterexample(task, space, number, goal, budget)
    };
    let results: Vec<_> = goals.par_iter().enumerate().with_max_len(1).map(look).collect();
    space.outcome.stop = results.iter().find_map(|result| result.as_ref().err().copied());
    let finding = |result| match result {
        Ok(Some(path)) => Finding::Found(path),
        Ok(None) => Finding::Absent,
        Err(_) => Finding::Unknown,
    };
    results.into_iter().map(finding).collect()
}

fn counterexample<M, S>(
    task: &Task<'_, M>,
    space: &Space<M::State, S>,
    goal: usize,
    &Liveness { name, kind, avoided, is_fair, .. }: &Liveness<'_, M::State>,
    budget: &Budget<'_>,
) -> Result<Option<Path>, Stop>
where
    M: Model<State: Clone + Eq + Sync> + Sync,
    S: States<M::State>,
{
    let model = task.model;
    let graph = &space.graph;
    let region = Region { graph, goal, avoided };
    let roots = 0..if kind == Kind::Eventually { space.roots as u32 } else { graph.states() };

    // Of the components in which a run can stay, the one with the state nearest the start.
    let mut nearest: Option<(u32, Vec<u32>)> = None;
    // Edges mostly lead to higher ranks, so starting from the top keeps the stack short and local.
    for_each_component(&region, roots.clone().rev(), budget, |members, is_member| {
        if can_stay(&region, kind, is_fair, members, is_member) {
            let entry = members.iter().copied().min().unwrap_or(u32::MAX);
            if nearest.as_ref().is_none_or(|(best, _)| entry < *best) {
                nearest = Some((entry, members.to_vec()));
            }
        }
    })?;
    let Some((entry, mut members)) = nearest else {
        return Ok(None);
    };
    if task.reduction.is_some() {
        return confirm::<M, S>(task, space.path_to(task, entry, None)?, name, budget).map(Some);
    }
    members.sort_unstable();

    let mut path = match kind {
        Kind::Eventually => {
            let starts = roots.filter(|&root| region.contains(root));
            let hops = shortest_walk(&region, starts, |_| true, |state| state == entry, budget)?;
            space.path(task, &hops.iter().map(|hop| hop.from).chain([entry]).collect::<Vec<_>>())
        }
        _ => space.path_to(task, entry, None)?,
    };
    if !graph.edges(entry).is_empty() {
        path.cycle_start = Some(path.actions.len());
        let action = |hop: Hop| {
            let position = (hop.edge - graph.edges(hop.from).start) as usize;
            space.steps(model, hop.from).nth(position).expect("the graph has the model's edges").0
        };
        path.actions
            .extend(cycle_through(&region, entry, &members, budget)?.into_iter().map(action));
    }
    Ok(Some(path))
}

/// A reduction only suspects. This looks for a real counterexample from where `stem` ends.
fn confirm<M, S>(
    task: &Task<'_, M>,
    stem: Path,
    name: &str,
    budget: &Budget<'_>,
) -> Result<Path, Stop>
where
    M: Model<State: Clone + Eq + Sync> + Sync,
    S: States<M::State>,
{
    let step = |state: M::State, &position: &usize| {
        let mut actions = Vec::new();
        task.model.actions(&state, &mut actions);
        task.model.next_state(&state, actions.swap_remove(position)).expect("a path has its steps")
    };
    let end = stem.actions.iter().fold(task.init_states().swap_remove(stem.init), step);
    let start = || end.clone();
    let task = task.unreduced_from(&start, name);
    let (mut space, _) = explore::<M, S>(&task, budget);
    let found = decide(&task, &mut space, budget).into_iter().find_map(|finding| match finding {
        Finding::Found(path) => Some(path),
        Finding::Absent | Finding::Unknown => None,
    });
    let rest = found.ok_or(space.outcome.stop.unwrap_or(Stop::Unreducible))?;
    let cycle_start = rest.cycle_start.map(|start| stem.actions.len() + start);
    Ok(Path { init: stem.init, actions: [stem.actions, rest.actions].concat(), cycle_start })
}

/// Whether a run that counts can stay in a component for ever.
#[inline]
fn can_stay(
    region: &Region<'_>,
    kind: Kind,
    is_fair: bool,
    members: &[u32],
    is_member: &dyn Fn(u32) -> bool,
) -> bool {
    let (graph, is_progress) = (region.graph, kind == Kind::Progress);
    if let [state] = *members {
        if graph.edges(state).is_empty() {
            return !is_progress;
        } else if !graph.edges(state).any(|edge| region.follow(edge) == Some(state)) {
            return false;
        }
    }
    let mut starved = !region.avoided;
    for &state in members {
        let inside = graph.edges(state).filter(|&edge| region.follow(edge).is_some_and(is_member));
        starved &= graph.enabled(state) & !inside.fold(0, |taken, edge| taken | graph.class(edge));
    }
    !is_fair || starved == 0
}
