//! What users stored with an earlier release still opens, whole.

use crate::sandbox::Sandbox;

fn with(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    names.iter().for_each(|name| sandbox.copy(&format!("tests/fixtures/format-1/{name}"), name));
    sandbox
}

#[test]
fn a_sweeps_points_merge() {
    let points = [1, 2, 3, 4].map(|number| format!("sweep/points/00000{number}.json"));
    let sandbox =
        with(&[&["sweep/sweep.json"], &points.each_ref().map(String::as_str)[..]].concat());
    let results = sandbox.json("merge sweep", 0);
    let lost = results["points"].as_array().unwrap().iter().map(|point| &point["lost"]);
    assert_eq!(Vec::from_iter(lost), [153, 281, 145, 373]);
}

#[test]
fn a_grid_keeps_its_points_and_their_seeds() {
    let sandbox = with(&["grid.toml", "sweep/points/000004.json"]);
    let stored = sandbox.read("sweep/points/000004.json");
    let seed = &sandbox.json("sweep grid.toml", 0)["points"][3]["scenario"]["seed"];
    assert!(seed.is_u64() && stored.contains(&format!("--seed={seed}")), "{seed}");
}

#[test]
fn a_mechanisms_trace_and_a_divergence_with_classes_replay() {
    let sandbox = with(&["mechanism-trace.json", "qos-divergence.json"]);
    sandbox.run("replay mechanism-trace.json", 1, &["VIOLATES no-misdelivery"]);
    sandbox.run("fuzz --replay qos-divergence.json", 0, &["on 4 operations"]);
}
