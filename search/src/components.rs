//! Strongly connected components of part of the graph, by Tarjan's method without recursion.

use crate::graph::Graph;
use crate::limits::{Budget, Stop};
use crate::memory::{grow, growth};

/// The states and edges that a counterexample may use.
pub(crate) struct Region<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) goal: usize,
    /// A bit for each class of edge that is left out.
    pub(crate) avoided: u64,
}

impl Region<'_> {
    #[inline]
    pub(crate) fn contains(&self, state: u32) -> bool {
        self.graph.is_pending(state, self.goal)
    }

    /// Where an edge leads, if it stays in the region.
    #[inline]
    pub(crate) fn follow(&self, edge: u32) -> Option<u32> {
        self.graph
            .target(edge)
            .filter(|&target| self.graph.class(edge) & self.avoided == 0 && self.contains(target))
    }
}

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

struct Frame {
    state: u32,
    next_edge: u32,
    /// The earliest place on the stack that is known to be reachable from the state.
    lowest: u32,
}

/// Calls `visit` on each component that can be reached in the region from `roots`, with a test for
/// membership of it.
pub(crate) fn for_each_component(
    region: &Region<'_>,
    roots: impl Iterator<Item = u32>,
    budget: &Budget<'_>,
    mut visit: impl FnMut(&[u32], &dyn Fn(u32) -> bool),
) -> Result<(), Stop> {
    let graph = region.graph;
    budget.afford(graph.states() as usize * size_of::<u32>())?;
    // For a state on the stack, its place there counted from 1.
    let mut places = vec![UNSEEN; graph.states() as usize];
    let (mut stack, mut frames, mut entered) = (Vec::<u32>::new(), Vec::<Frame>::new(), 0);
    for root in roots.filter(|&root| region.contains(root)) {
        let mut entering = Some(root).filter(|&root| places[root as usize] == UNSEEN);
        loop {
            if let Some(state) = entering.take() {
                const STRIDE: usize = 1 << 12;
                if entered % STRIDE == 0 {
                    budget.limits.check_clock()?;
                    budget.afford(growth(&stack, STRIDE) + growth(&frames, STRIDE))?;
                    grow(&mut stack, STRIDE);
                    grow(&mut frames, STRIDE);
                }
                entered += 1;
                stack.push(state);
                places[state as usize] = stack.len() as u32;
                frames.push(Frame {
                    state,
                    next_edge: graph.edges(state).start,
                    lowest: stack.len() as u32,
                });
            }
            let Some(frame) = frames.last_mut() else { break };
            if frame.next_edge < graph.edges(frame.state).end {
                match region.follow(frame.next_edge).map(|target| (target, places[target as usize]))
                {
                    Some((target, UNSEEN)) => entering = Some(target),
                    Some((_, place)) => frame.lowest = frame.lowest.min(place),
                    None => {}
                }
                frame.next_edge += 1;
                continue;
            }
            let (place, lowest) = (places[frame.state as usize], frame.lowest);
            frames.pop();
            if let Some(parent) = frames.last_mut() {
                parent.lowest = parent.lowest.min(lowest);
            }
            if lowest == place {
                visit(&stack[place as usize - 1..], &|state| {
                    (place..DONE).contains(&places[state as usize])
                });
                stack.drain(place as usize - 1..).for_each(|member| places[member as usize] = DONE);
            }
        }
    }
    Ok(())
}
