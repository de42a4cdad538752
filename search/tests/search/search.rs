use crate::graph::{Graph, any_graph, seeded};
use burstcheck_search::{Finding, Limits, Search, Stop, second_opinion};
use proptest::prelude::*;
use stateright::{Model, Property};
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The textbook search: states, transitions, and the path to the first marked state.
fn naive(graph: &Graph) -> (u64, u64, Option<Vec<usize>>) {
    let (mut queue, mut parents, mut transitions) = (Vec::new(), HashMap::new(), 0);
    let mut reach = |queue: &mut Vec<usize>, state, parent| {
        parents.entry(state).or_insert_with(|| {
            queue.push(state);
            parent
        });
    };
    graph.inits.iter().for_each(|&init| reach(&mut queue, init, None));
    let mut next = 0;
    while let Some(&state) = queue.get(next) {
        for (target, _) in graph.steps(state) {
            transitions += 1;
            reach(&mut queue, target, Some(state));
        }
        next += 1;
    }
    let path = queue.iter().find(|&&state| graph.marked[state]).map(|&state| {
        let mut path: Vec<_> = std::iter::successors(Some(state), |state| parents[state]).collect();
        path.reverse();
        path
    });
    (queue.len() as u64, transitions, path)
}

fn check(graph: &Graph, threads: usize) {
    let outcome = Search::new(graph).threads(threads).run();
    for name in ["never marked", "sometimes marked"] {
        let path = match outcome.finding(name).unwrap() {
            Finding::Found(path) => Some(graph.follow(path).0),
            Finding::Absent => None,
            Finding::Unknown => panic!("the search stopped: {:?}", outcome.stop),
        };
        assert_eq!((outcome.states, outcome.transitions, path), naive(graph));
    }
}

/// Wide enough to take many batches.
fn large() -> Graph {
    const SIZE: usize = 200_000;
    let target =
        |state: usize, salt: usize| (state * (2 * salt + 3) + state * state % 1013 + salt) % SIZE;
    Graph {
        inits: vec![0],
        edges: (0..SIZE)
            .map(|state| (0..4).map(|salt| (Some(target(state, salt)), Some(salt as u8))).collect())
            .collect(),
        marked: (0..SIZE).map(|state| state % 50_000 == 49_999).collect(),
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn counts_and_paths_are_those_of_the_textbook_search(graph in any_graph(), threads in 1..3usize) {
        check(&graph, threads);
    }
}

#[test]
fn the_outcome_is_the_same_at_any_number_of_threads() {
    let graph = large();
    check(&graph, 3);
    for max_states in [None, Some(70_000)] {
        let mut limits = Limits::default();
        limits.max_states = max_states;
        let run = |threads| {
            Search::new(&graph)
                .fairness(&|_, action| action.1)
                .limits(limits.clone())
                .threads(threads)
                .run()
        };
        assert!(run(1).states >= 70_000);
        assert_eq!(run(1), run(2));
        assert_eq!(run(1), run(7));
    }
}

#[test]
fn stateright_counts_the_same() {
    let theirs = second_opinion(large(), 2, &Limits::default()).unwrap();
    let (states, transitions, _) = naive(&large());
    assert_eq!((theirs.states, theirs.transitions), (states, transitions));
    assert_eq!(Vec::from_iter(theirs.discoveries), ["never marked", "sometimes marked"]);
}

/// Counts up to a bound, in states that own heap memory and all have one hash.
#[derive(Clone)]
struct Counter(u64);

#[derive(Clone, PartialEq, Eq)]
struct Colliding(Box<u64>);

impl Hash for Colliding {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Model for Counter {
    type State = Colliding;
    type Action = ();

    fn init_states(&self) -> Vec<Colliding> {
        vec![Colliding(Box::new(1))]
    }

    fn actions(&self, state: &Colliding, actions: &mut Vec<()>) {
        actions.extend((*state.0 < self.0).then_some(()));
    }

    fn next_state(&self, state: &Colliding, (): ()) -> Option<Colliding> {
        Some(Colliding(Box::new(*state.0 + 1)))
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("below 500", |_, state: &Colliding| *state.0 < 500)]
    }
}

#[test]
fn states_with_one_hash_are_told_apart() {
    let outcome = Search::new(&Counter(600)).run();
    assert_eq!(outcome.states, 600);
    assert!(
        matches!(outcome.finding("below 500"), Some(Finding::Found(path)) if path.actions.len() == 499)
    );
    assert_eq!(
        second_opinion(Counter(600), 1, &Limits::default()).unwrap().states,
        1,
        "stateright merges them"
    );
}

#[test]
fn a_state_limit_is_exact() {
    let run = |most| {
        let mut limits = Limits::default();
        limits.max_states = Some(most);
        let outcome = Search::new(&Counter(100)).limits(limits).run();
        (outcome.states, outcome.stop, outcome.findings[0].1.clone())
    };
    assert_eq!(run(100), (100, None, Finding::Absent));
    assert_eq!(run(99), (99, Some(Stop::States), Finding::Unknown));
    assert_eq!(run(0), (0, Some(Stop::States), Finding::Unknown));
}

#[test]
fn a_stopped_search_calls_nothing_absent() {
    let graph = Graph { marked: vec![false; 200_000], ..large() };
    let mut limits: [Limits; 4] = Default::default();
    limits[0].max_states = Some(10);
    limits[1].max_memory = Some(1);
    limits[2].deadline = Some(Instant::now());
    limits[3].interrupt.store(true, Ordering::Relaxed);
    for (limits, stop) in
        limits.into_iter().zip([Stop::States, Stop::Memory, Stop::Time, Stop::Interrupted])
    {
        assert_eq!(second_opinion(graph.clone(), 2, &limits), Err(stop));
        let outcome = Search::new(&graph).limits(limits).run();
        assert_eq!(outcome.stop, Some(stop));
        assert!(outcome.findings.iter().all(|(_, finding)| *finding == Finding::Unknown));
    }
}
