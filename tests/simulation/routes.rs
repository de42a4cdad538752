//! Routes from a file, in each loop of the simulator and in the analysis.

use crate::figures::{network, simulate};

/// The two routes to node 0 run through nodes 2 and 3 in opposite directions.
#[test]
fn every_loop_and_the_analysis_follow_routes_that_cross() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        format!("{name}={}", folder.path().join(name).display())
    };
    let routes = file("routes", "1 2 3 4 0\n3 2 1 0");
    let demands = file("demands", "source,target,weight\n1,0,1\n3,0,1");
    let ring = format!("topology=ring:5 wavelengths=4 load=4 bursts=4000 {routes} {demands}");
    let built = network(&ring);
    let mut expected = Vec::from_iter(built.flows().iter().flat_map(|flow| built.route(flow)));
    expected.sort_unstable();
    assert_eq!(expected.len(), 7);
    for keys in ["", "classes=0.3:0.1,0.7 qos=rps", "duration=20ms"] {
        let report = simulate(&format!("{ring} {keys}"));
        let used = Vec::from_iter(report.fibres.iter().map(|port| port.fibre));
        assert_eq!(used, expected, "{keys}");
    }
    let ports = burstcheck_analysis::analyze(&built).solution.unwrap().fibres;
    let loaded = (0..ports.len()).filter(|&fibre| ports[fibre].intensity > 0.0);
    assert_eq!(Vec::from_iter(loaded), expected);
}

#[test]
fn wasted_links_count_the_hops_before_each_loss() {
    let report =
        simulate("topology=line:4 wavelengths=2 load=6 converters=none assign=random bursts=2e4");
    let wasted: u64 = report.hops.iter().map(|(hop, all)| (*hop as u64 - 1) * all.lost).sum();
    let delivered =
        report.path_lengths.iter().map(|(links, all)| *links as u64 * (all.offered - all.lost));
    let expected = wasted as f64 / delivered.sum::<u64>() as f64;
    let found = report.ratios.unwrap().wasted_links.unwrap().mean;
    assert!(wasted > 0 && (found / expected - 1.0).abs() < 1e-9, "{found} {expected}");
}
