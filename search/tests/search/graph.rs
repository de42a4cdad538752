//! A model that is just a list of edges.

use burstcheck_search::Path;
use proptest::prelude::*;
use stateright::{Model, Property};

/// Edges to this state leave the boundary.
pub(crate) const OUTSIDE: usize = 1 << 30;

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub(crate) inits: Vec<usize>,
    /// For each state, the target and fairness class of each action. No target is an ignored action.
    pub(crate) edges: Vec<Vec<Edge>>,
    pub(crate) marked: Vec<bool>,
}

pub(crate) type Edge = (Option<usize>, Option<u8>);

impl Model for Graph {
    type State = usize;
    type Action = Edge;

    fn init_states(&self) -> Vec<usize> {
        self.inits.clone()
    }

    fn actions(&self, state: &usize, actions: &mut Vec<Edge>) {
        actions.extend(&self.edges[*state]);
    }

    fn next_state(&self, _: &usize, action: Edge) -> Option<usize> {
        action.0
    }

    fn within_boundary(&self, state: &usize) -> bool {
        *state != OUTSIDE
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::always("never marked", |graph: &Graph, state: &usize| !graph.marked[*state]),
            Property::sometimes("sometimes marked", |graph: &Graph, state: &usize| {
                graph.marked[*state]
            }),
            Property::eventually("eventually marked", |graph: &Graph, state: &usize| {
                graph.marked[*state]
            }),
        ]
    }
}

impl Graph {
    /// Starts at state 0, and has no fairness classes.
    pub(crate) fn plain(edges: &[&[usize]], marked: &[usize]) -> Graph {
        Graph {
            inits: vec![0],
            edges: edges
                .iter()
                .map(|targets| targets.iter().map(|&to| (Some(to), None)).collect())
                .collect(),
            marked: (0..edges.len()).map(|state| marked.contains(&state)).collect(),
        }
    }

    /// The steps that stay inside the boundary.
    pub(crate) fn steps(&self, state: usize) -> impl Iterator<Item = (usize, Option<u8>)> {
        self.edges[state]
            .iter()
            .filter_map(|&(to, class)| Some((to.filter(|&to| to != OUTSIDE)?, class)))
    }

    /// The states along a path, and the class of each step.
    pub(crate) fn follow(&self, path: &Path) -> (Vec<usize>, Vec<Option<u8>>) {
        let (mut states, mut classes) = (vec![self.inits[path.init]], Vec::new());
        for &action in &path.actions {
            let (to, class) = self.edges[states[states.len() - 1]][action];
            states.push(to.unwrap());
            classes.push(class);
        }
        (states, classes)
    }
}

pub(crate) fn any_graph() -> impl Strategy<Value = Graph> {
    (1..8usize).prop_flat_map(|size| {
        let target =
            prop_oneof![20 => (0..size).prop_map(Some), 1 => Just(None), 1 => Just(Some(OUTSIDE))];
        let edge = (target, prop::option::weighted(0.8, 0..3u8));
        let edges = prop::collection::vec(
            prop_oneof![1 => Just(vec![]), 12 => prop::collection::vec(edge, 1..4)],
            size,
        );
        (
            prop::collection::vec(0..size, 1..3),
            edges,
            prop::collection::vec(prop::bool::weighted(0.3), size),
        )
            .prop_map(|(inits, edges, marked)| Graph { inits, edges, marked })
    })
}

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}
