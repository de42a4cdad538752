use crate::graph::{Graph, any_graph, seeded};
use burstcheck_search::{Finding, Liveness, Path, Search};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use stateright::{Checker, Model};
use std::collections::BTreeSet;

const NAMES: [&str; 3] = ["eventually marked", "marked again and again", "class 0 again and again"];
const ALL_CLASSES: u8 = 0b111;

fn lassos(graph: &Graph) -> [Option<Path>; 3] {
    let outcome = Search::new(graph)
        .threads(1)
        .fairness(&|_, action| action.1)
        .liveness(Liveness::resolves(NAMES[1], |&state: &usize| !graph.marked[state]))
        .liveness(Liveness::progress(NAMES[2], 0))
        .run();
    NAMES.map(|name| match outcome.finding(name).unwrap() {
        Finding::Found(path) => Some(path.clone()),
        Finding::Absent => None,
        Finding::Unknown => panic!("the search stopped: {:?}", outcome.stop),
    })
}

fn closure<T: Ord + Copy>(
    starts: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Vec<T>,
) -> BTreeSet<T> {
    let (mut seen, mut todo) = (BTreeSet::new(), Vec::from_iter(starts));
    while let Some(item) = todo.pop() {
        if seen.insert(item) {
            todo.extend(next(item));
        }
    }
    seen
}

fn is_stuck(graph: &Graph, state: usize) -> bool {
    graph.edges[state].iter().all(|edge| edge.0.is_none())
}

/// The classes that a step serves: its own, and those that are disabled where it starts.
fn served(graph: &Graph, state: usize, class: Option<u8>) -> u8 {
    let bit = |class: Option<u8>| class.map_or(0, |class| 1 << class);
    let enabled = graph.edges[state]
        .iter()
        .filter(|edge| edge.0.is_some())
        .fold(0, |bits, edge| bits | bit(edge.1));
    bit(class) | (ALL_CLASSES & !enabled)
}

/// With no components: tries every walk, tracking the classes that it has served.
fn brute_force(graph: &Graph) -> [bool; 3] {
    let unmarked = |state: &usize| !graph.marked[*state];
    let targets = |state| graph.steps(state).map(|step| step.0);
    let can_stay = |&start: &usize| {
        let step = |(state, so_far): (usize, u8)| -> Vec<_> {
            graph
                .steps(state)
                .filter(|step| unmarked(&step.0))
                .map(|(to, class)| (to, so_far | served(graph, state, class)))
                .collect()
        };
        unmarked(&start)
            && (is_stuck(graph, start)
                || closure(step((start, 0)), step).contains(&(start, ALL_CLASSES)))
    };
    let can_stall = |&start: &usize| {
        let step = |state| -> Vec<_> {
            graph.steps(state).filter(|step| step.1 != Some(0)).map(|step| step.0).collect()
        };
        closure(step(start), step).contains(&start)
    };
    let reachable = closure(graph.inits.clone(), |state| targets(state).collect());
    let never_marked = closure(graph.inits.iter().copied().filter(unmarked), |state| {
        targets(state).filter(unmarked).collect()
    });
    [
        never_marked.iter().any(can_stay),
        reachable.iter().any(can_stay),
        reachable.iter().any(can_stall),
    ]
}

fn assert_is_counterexample(graph: &Graph, which: usize, path: &Path) {
    let (states, classes) = graph.follow(path);
    let (last, start) = (states[states.len() - 1], path.cycle_start.unwrap_or(classes.len()));
    if path.cycle_start.is_some() {
        assert!(start < classes.len() && states[start] == last, "the cycle must close");
    }
    if which == 2 {
        return assert!(path.cycle_start.is_some() && !classes[start..].contains(&Some(0)));
    }
    assert!(states[if which == 0 { 0 } else { start }..].iter().all(|&state| !graph.marked[state]));
    let served = (start..classes.len())
        .fold(0, |bits, step| bits | served(graph, states[step], classes[step]));
    assert!(
        served == ALL_CLASSES || (path.cycle_start.is_none() && is_stuck(graph, last)),
        "the run must be fair"
    );
}

#[test]
fn verdicts_match_brute_force_and_every_lasso_is_real() {
    let mut runner = proptest::test_runner::TestRunner::new(seeded(0));
    let (mut violations, mut saved_by_fairness) = ([0; 3], 0);
    const CASES: usize = 3_000;
    for _ in 0..CASES {
        let graph = any_graph().new_tree(&mut runner).unwrap().current();
        let (found, expected) = (lassos(&graph), brute_force(&graph));
        assert_eq!(found.each_ref().map(Option::is_some), expected, "{graph:?}");
        for (which, path) in
            found.iter().enumerate().filter_map(|(which, path)| Some((which, path.as_ref()?)))
        {
            assert_is_counterexample(&graph, which, path);
            violations[which] += 1;
        }
        let edges = graph
            .edges
            .iter()
            .map(|edges| edges.iter().map(|edge| (edge.0, None)).collect())
            .collect();
        saved_by_fairness += usize::from(brute_force(&Graph { edges, ..graph })[1] && !expected[1]);
    }
    assert!(
        violations.iter().all(|count| (CASES / 10..CASES * 9 / 10).contains(count)),
        "{violations:?}"
    );
    assert!(saved_by_fairness > CASES / 30, "{saved_by_fairness}");
}

/// We find the counterexample, and stateright does not.
fn check_missed(graph: Graph, expected: &[usize]) {
    let [Some(path), ..] = lassos(&graph) else { panic!("no counterexample") };
    assert_eq!(graph.follow(&path).0, expected);
    assert!(graph.checker().spawn_bfs().join().discovery(NAMES[0]).is_none());
}

#[test]
fn a_cycle_that_stateright_misses() {
    check_missed(Graph::plain(&[&[1], &[2], &[1, 3], &[]], &[3]), &[0, 1, 2, 1]);
}

#[test]
fn a_join_that_stateright_misses() {
    check_missed(Graph::plain(&[&[1, 2], &[3], &[3], &[]], &[1]), &[0, 2, 3]);
}

#[test]
fn weak_fairness_helps_only_an_action_that_stays_enabled() {
    let mut graph = Graph::plain(&[&[1, 2], &[0], &[]], &[2]);
    graph.edges[0][1].1 = Some(1);
    assert!(lassos(&graph)[0].is_some());
    graph.edges[1].push((Some(2), Some(1)));
    assert!(lassos(&graph)[0].is_none());
}

#[test]
fn a_long_cycle_needs_no_deep_recursion() {
    const SIZE: usize = 50_000;
    let edges = (0..SIZE).map(|state| vec![(Some((state + 1) % SIZE), None)]).collect();
    let graph = Graph { inits: vec![0], edges, marked: vec![false; SIZE] };
    assert_eq!(lassos(&graph)[0].as_ref().map(|path| path.actions.len()), Some(SIZE));
}

/// The way out is always open, but a run need not take it to be fair.
#[test]
fn a_class_that_lets_a_run_pass_is_not_owed_a_turn() {
    let passes = |edges| {
        let graph = Graph { inits: vec![0], edges: vec![edges], marked: vec![false] };
        let goal = Liveness::resolves("goal", |_: &usize| true).or_takes(0);
        Search::new(&graph).fairness(&|_, action| action.1).liveness(goal).run().rules_out("goal")
    };
    assert!(passes(vec![(Some(0), Some(0))]));
    assert!(!passes(vec![(Some(0), Some(0)), (Some(0), None)]));
}
