//! Routes against Floyd and Warshall's method.

use crate::parse;
use burstcheck_network::{Network, Routing, Scenario};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const FAR: (u64, u64) = (u64::MAX / 4, 0);

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_reachable_pair_has_a_shortest_route(links in prop::collection::vec((0..9, 0..9, 0..4), 0..16), by_hops: bool) {
        let rows: String = links.iter().map(|(a, b, km)| format!("{a} {b} {km}\n")).collect();
        let mut scenario = Scenario::default();
        scenario.routing = if by_hops { Routing::Hops } else { Routing::Km };
        let network = Network::on(parse(format!("from to km\n0 1 2\n{rows}")).unwrap(), &scenario).unwrap();
        let cost = |fibre: usize| if by_hops { (1, network.fibres()[fibre].delay.0) } else { (network.fibres()[fibre].delay.0, 1) };
        let sum = |a: (u64, u64), b: (u64, u64)| (a.0 + b.0, a.1 + b.1);
        let mut best = [[FAR; 9]; 9];
        for (index, fibre) in network.fibres().iter().enumerate() {
            best[fibre.from][fibre.to] = cost(index);
        }
        for (via, a, b) in (0..729).map(|i| (i / 81, i / 9 % 9, i % 9)).filter(|(_, a, b)| a != b) {
            best[a][b] = best[a][b].min(sum(best[a][via], best[via][b]));
        }
        prop_assert_eq!(network.flows().len(), best.as_flattened().iter().filter(|&&cost| cost < FAR).count());
        for flow in network.flows() {
            prop_assert_eq!(network.route(flow).map(cost).fold((0, 0), sum), best[flow.source as usize][flow.destination as usize]);
            prop_assert_eq!(network.route(flow).count(), flow.links as usize);
        }
    }
}

#[test]
fn ties_are_spread_over_a_torus() {
    let network = Network::new(&Scenario::from_toml("topology = 'torus:6x6'").unwrap()).unwrap();
    let mut routes = vec![0; network.fibres().len()];
    network
        .flows()
        .iter()
        .flat_map(|flow| network.route(flow))
        .for_each(|fibre| routes[fibre] += 1);
    // A perfect balance would be 27 on each.
    assert!(routes.iter().all(|count| (22..=32).contains(count)), "{routes:?}");
}
