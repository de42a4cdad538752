//! Routes against Floyd and Warshall's method.

use crate::parse;
use burstcheck_network::{Network, RouteTies, Routing, Scenario};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const FAR: (u64, u64) = (u64::MAX / 4, 0);

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_reachable_pair_has_a_shortest_route(links in prop::collection::vec((0..9, 0..9, 0..4), 0..16), by_hops: bool, ties in prop::sample::select(RouteTies::ALL)) {
        let rows: String = links.iter().map(|(a, b, km)| format!("{a} {b} {km}\n")).collect();
        let mut scenario = Scenario::default();
        scenario.routing = if by_hops { Routing::Hops } else { Routing::Km };
        scenario.route_ties = ties;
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

/// The nodes of each flow's route.
fn all_routes(network: &Network) -> Vec<Vec<usize>> {
    let nodes = |flow: &burstcheck_network::Flow| {
        let onward = network.route(flow).map(|fibre| network.fibres()[fibre].to);
        [flow.source as usize].into_iter().chain(onward).collect()
    };
    network.flows().iter().map(nodes).collect()
}

#[test]
fn ties_go_to_the_lowest_node_or_by_the_seed() {
    let routes = |keys: &str| {
        let scenario = Scenario::from_toml(&format!("topology = 'torus:4x4'\n{keys}")).unwrap();
        all_routes(&Network::new(&scenario).unwrap())
    };
    let lowest = routes("route-ties = 'lowest'");
    assert!(lowest.contains(&vec![0, 1, 2, 6, 10]) && lowest.contains(&vec![10, 6, 2, 1, 0]));
    let drawn = |keys: &str| routes(&format!("route-ties = 'random'\n{keys}"));
    assert_ne!(drawn("seed = 1"), drawn("seed = 2"));
    assert_eq!(drawn("seed = 2"), drawn("seed = 1\nroute-seed = 2"));
}

fn with_routes(text: &str) -> Result<Network, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("routes.txt"), text).unwrap();
    let scenario = Scenario::from_toml("topology = 'ring:5'\nroutes = 'routes.txt'").unwrap();
    Network::new(&scenario.beside(folder.path())).map_err(|error| error.to_string())
}

#[test]
fn listed_routes_are_followed_even_where_they_cross() {
    let network = with_routes("# the long ways\n1 2 3 4 0\r\n\n3, 2, 1, 0,,\n2 -> 1 -> 0").unwrap();
    let to_0 = [vec![1, 2, 3, 4, 0], vec![2, 1, 0], vec![3, 2, 1, 0], vec![4, 0]];
    assert_eq!(all_routes(&network)[..4], to_0);
    assert_eq!((network.flows()[0].links, network.flows()[0].switches), (4, 5));
    assert_eq!(network.longest_delay().0, 4 * network.fibres()[0].delay.0);
    assert!(network.notes().iter().any(|note| note.contains("17 pairs")), "{:?}", network.notes());
}

#[test]
fn a_bad_file_of_routes_is_refused_at_its_line() {
    for (text, cause) in [
        ("0 1\n0 2", "routes.txt:2: no link joins `0` and `2`"),
        ("0 1 9", "routes.txt:1: the topology has no node `9`"),
        ("0 1 0", "routes.txt:1: the route passes `0` twice"),
        ("3", "routes.txt:1: a route needs two nodes"),
        ("0 1\n0 4 3 2 1", "routes.txt:2: an earlier line gives another route from `0` to `1`"),
        ("0,1\n#N/A,1,2", "routes.txt:2: the topology has no node `#N/A`"),
        ("# none", "routes.txt: it lists no route"),
    ] {
        let error = with_routes(text).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
