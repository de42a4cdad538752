//! A point's numbers depend on the point alone.

use burstcheck_network::Network;
use burstcheck_simulator::Simulation;
use burstcheck_study::{Grid, Point, run};
use std::collections::BTreeSet;

fn points(text: &str) -> Vec<Point> {
    Grid::from_toml(text).unwrap().points().unwrap()
}

fn seeds(text: &str) -> BTreeSet<u64> {
    points(text).iter().map(|point| point.scenario.seed).collect()
}

#[test]
fn the_rule_never_changes() {
    assert_eq!(seeds(""), [152_922_061_975_521].into());
}

#[test]
fn only_the_traffic_changes_the_seed() {
    let switches = "scheme = ['jit', 'jet']\npick = ['lauc', 'random']\nt-setup = [0, '1us']\n\
                    wavelengths = [8, 16]\nconverters = ['full', 2]\nhops = ['auto', '1..10']";
    assert_eq!(seeds(switches), seeds(""));
    assert_eq!(seeds("topology = ['a.gml', 'elsewhere/a.gml']").len(), 1);
    let traffic = "load = '1..50'\nseed = '1..50'\nmean-burst = ['1us', '2us']\n\
                   topology = ['eon', 'nsfnet']";
    assert_eq!(seeds(traffic).len(), 10_000);
}

#[test]
fn schemes_see_the_same_arrivals() {
    let grid = points(
        "topology = 'ring:5'\nscheme = ['jit', 'jet']\nload = 500\nbursts = 9000\nwarm-up = '1ms'",
    );
    let [jit, jet] = &run(&grid, None, |_| {}).unwrap()[..] else { panic!("two points") };
    let offered = |outcome: &burstcheck_study::Outcome| -> Vec<u64> {
        outcome.report.pairs(&outcome.network).map(|pair| pair.losses.offered).collect()
    };
    assert_eq!(offered(jit), offered(jet));
    assert_ne!(jit.report.overall.lost, jet.report.overall.lost);
}

#[test]
fn order_threads_and_neighbours_change_nothing() {
    let mut grid = points("load = '50..80:10'\nbursts = 10_000");
    let first = run(&grid, Some(3), |_| {}).unwrap();
    grid.reverse();
    for (point, outcome) in grid.iter().zip(run(&grid, Some(1), |_| {}).unwrap()) {
        assert_eq!(outcome.report, first[point.index].report);
    }
    let alone = Network::new(&points("load = 70\nbursts = 10_000")[0].scenario).unwrap();
    assert_eq!(Simulation::new(&alone).run().unwrap(), first[2].report);
}

#[test]
fn a_failure_names_its_point() {
    let error = run(&points("topology = ['port', 'ring:1']\nbursts = 1000"), None, |_| {});
    assert!(error.unwrap_err().to_string().starts_with("point 2 (topology ring:1): "));
}
