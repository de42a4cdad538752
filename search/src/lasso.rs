//! Builds the walks that make up a liveness counterexample.

use crate::components::Region;
use crate::limits::{Budget, Stop};
use std::collections::VecDeque;
use std::collections::hash_map::{Entry, HashMap};

/// An edge, and the state that it leaves.
#[derive(Clone, Copy)]
pub(crate) struct Hop {
    pub(crate) from: u32,
    pub(crate) edge: u32,
}

/// The fewest hops in the region, through `allowed` states, from one of `starts` to a `wanted` one.
pub(crate) fn shortest_walk(
    region: &Region<'_>,
    starts: impl Iterator<Item = u32>,
    allowed: impl Fn(u32) -> bool,
    wanted: impl Fn(u32) -> bool,
    budget: &Budget<'_>,
) -> Result<Vec<Hop>, Stop> {
    let mut queue: VecDeque<u32> = starts.collect();
    let mut reached: HashMap<u32, Option<Hop>> = queue.iter().map(|&start| (start, None)).collect();
    let mut next_check = 0;
    while let Some(from) = queue.pop_front() {
        if wanted(from) {
            let mut hops: Vec<Hop> =
                std::iter::successors(reached[&from], |hop| reached[&hop.from]).collect();
            hops.reverse();
            return Ok(hops);
        }
        if reached.len() >= next_check {
            // Enough for the map and the queue to double.
            next_check = 2 * reached.len();
            budget.limits.check_clock()?;
            budget.afford(next_check * 64)?;
        }
        for edge in region.graph.edges(from) {
            if let Some(target) = region.follow(edge).filter(|&target| allowed(target))
                && let Entry::Vacant(vacant) = reached.entry(target)
            {
                vacant.insert(Some(Hop { from, edge }));
                queue.push_back(target);
            }
        }
    }
    unreachable!("walks are only sought where the components say that there is one")
}

/// A cycle from `entry` within the sorted `members` of its component. Unless the region avoids a
/// class, it is weakly fair.
pub(crate) fn cycle_through(
    region: &Region<'_>,
    entry: u32,
    members: &[u32],
    budget: &Budget<'_>,
) -> Result<Vec<Hop>, Stop> {
    let graph = region.graph;
    let is_member = |state: u32| members.binary_search(&state).is_ok();
    let edge_from = |from: u32, wanted: &dyn Fn(u32, u32) -> bool| {
        let fits = |&edge: &u32| {
            region.follow(edge).is_some_and(|target| is_member(target) && wanted(edge, target))
        };
        graph.edges(from).find(fits).map(|edge| Hop { from, edge })
    };
    let end_of = |hops: &[Hop], start: u32| {
        hops.last().and_then(|hop| graph.target(hop.edge)).unwrap_or(start)
    };

    let mut cycle: Vec<Hop> = Vec::new();
    // The classes that have been enabled in every state so far, and never taken.
    let mut starved = if region.avoided == 0 { graph.enabled(entry) } else { 0 };
    while starved != 0 {
        let here = end_of(&cycle, entry);
        let serving = |state: u32| edge_from(state, &|edge, _| graph.class(edge) & starved != 0);
        let relieves =
            |state: u32| starved & !graph.enabled(state) != 0 || serving(state).is_some();
        let mut hops = shortest_walk(region, [here].into_iter(), is_member, relieves, budget)?;
        hops.extend(serving(end_of(&hops, here)));
        for hop in &hops {
            starved &= graph.enabled(hop.from) & !graph.class(hop.edge);
        }
        starved &= graph.enabled(end_of(&hops, here));
        cycle.extend(hops);
    }
    let here = end_of(&cycle, entry);
    if cycle.is_empty() || here != entry {
        let closing = |state: u32| edge_from(state, &|_, target| target == entry);
        let hops = shortest_walk(
            region,
            [here].into_iter(),
            is_member,
            |state| closing(state).is_some(),
            budget,
        )?;
        let last = closing(end_of(&hops, here));
        cycle.extend(hops.into_iter().chain(last));
    }
    Ok(cycle)
}
