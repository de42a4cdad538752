//! Deflection routes against a list of every simple path.

use crate::parse;
use burstcheck_network::{Network, Routing, Scenario};
use burstcheck_spec::Ticks;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const FOUR_NODES: &str = "topology='ring:4'\ndemands='neighbours'\ndeflection=1\n";

fn network(text: &str) -> Result<Network, String> {
    Network::new(&Scenario::from_toml(text).unwrap()).map_err(|error| error.to_string())
}

/// Every way on from the last switch of `passed` that enters none twice.
fn paths(network: &Network, passed: &[usize], destination: usize) -> Vec<Vec<u32>> {
    let here = passed[passed.len() - 1];
    if here == destination {
        return vec![vec![]];
    }
    let fibres = network.fibres().iter().enumerate();
    let open = fibres.filter(|(_, fibre)| fibre.from == here && !passed.contains(&fibre.to));
    open.flat_map(|(index, fibre)| {
        let rests = paths(network, &[passed, &[fibre.to]].concat(), destination);
        rests.into_iter().map(move |rest| [vec![index as u32], rest].concat())
    })
    .collect()
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn each_is_the_shortest_with_its_first_link(links in prop::collection::vec((0..7, 0..7, 0..4), 0..16), by_hops: bool, order in 1..4u32) {
        let rows: String = links.iter().map(|(a, b, km)| format!("{a} {b} {km}\n")).collect();
        let mut scenario = Scenario::default();
        scenario.routing = if by_hops { Routing::Hops } else { Routing::Km };
        scenario.deflection = order;
        let network = Network::on(parse(format!("from to km\n0 1 2\n{rows}")).unwrap(), &scenario).unwrap();
        let delay = |path: &[u32]| path.iter().map(|&fibre| network.fibres()[fibre as usize].delay.0).sum::<u64>();
        let cost = |path: &[u32]| if by_hops { (path.len() as u64, delay(path)) } else { (delay(path), path.len() as u64) };
        let mut longest = 0;
        for (index, flow) in network.flows().iter().enumerate() {
            let primary: Vec<u32> = network.route(flow).map(|fibre| fibre as u32).collect();
            let passed: Vec<usize> = network.route(flow).map(|fibre| network.fibres()[fibre].from).collect();
            let mut most = primary.len();
            longest = longest.max(delay(&primary));
            for hop in 0..primary.len() {
                let mut left = paths(&network, &passed[..=hop], flow.destination as usize);
                left.retain(|path| path[0] != primary[hop]);
                let routes: Vec<&[u32]> = network.deflections(index, hop).collect();
                for route in &routes {
                    prop_assert!(left.contains(&route.to_vec()));
                    prop_assert_eq!(Some(cost(route)), left.iter().map(|path| cost(path)).min());
                    left.retain(|path| path[0] != route[0]);
                    most = most.max(hop + route.len());
                    longest = longest.max(delay(&primary[..hop]) + delay(route));
                }
                prop_assert!(routes.len() == order as usize || routes.len() < order as usize && left.is_empty());
            }
            prop_assert_eq!(network.deflections(index, primary.len()).count(), 0);
            prop_assert_eq!(flow.offset.0, (most as u64 + 1) * scenario.t_setup.0 + scenario.t_oxc.0);
        }
        prop_assert_eq!(network.longest_delay().0, longest);
    }
}

#[test]
fn on_four_nodes_a_burst_goes_one_link_or_three() {
    for (offset, ticks) in [("least", 24), ("constant", 24), ("primary", 22)] {
        let network = network(&format!("{FOUR_NODES}offset='{offset}'")).unwrap();
        assert_eq!(network.flows().len(), 8);
        for (index, flow) in network.flows().iter().enumerate() {
            let lengths: Vec<usize> = network.deflections(index, 0).map(<[u32]>::len).collect();
            assert_eq!((flow.links, lengths, flow.offset), (1, vec![3], Ticks(ticks * 1_000_000)));
        }
    }
}

#[test]
fn there_are_none_unless_asked_for_or_where_there_is_no_other_way() {
    assert_eq!(network("topology='ring:4'").unwrap().deflections(0, 0).count(), 0);
    let line = network("topology='line:4'\ndeflection=2").unwrap();
    assert!(line.notes().iter().any(|note| note.contains("no burst can be deflected")));
}

#[test]
fn senseless_settings_are_refused_with_the_reason() {
    for (text, reason) in [
        ("topology='ring:4'\ndeflection-threshold=3", "give --deflection 1"),
        (&format!("{FOUR_NODES}deflection-threshold=65"), "more than the 64"),
        ("deflection=1", "one port has no other link"),
        ("topology='torus:20x20'\ndeflection=1", "over the limit"),
    ] {
        let error = network(text).unwrap_err();
        assert!(error.contains(reason), "{error}");
    }
}
