//! Shards, and their merging.

use super::{same_results, with_study};
use crate::sandbox::expect;
use serde_json::json;

#[test]
fn merged_shards_equal_one_run() {
    let sandbox = with_study();
    sandbox.run("sweep study.toml --out whole --threads 1", 0, &[]);
    let at_once =
        "for i in 0 1 2 3 4 5 6; do burstcheck sweep study.toml --shard $i/7 & done; wait";
    assert!(!expect(sandbox.shell(at_once).output().unwrap(), 0, &[]).contains("error"));
    sandbox.run("merge study-results", 0, &["6 points"]);
    same_results(&sandbox, "whole", "study-results");

    sandbox.run("sweep study.toml --shard 2/2 --out copied/b --threads 5", 0, &[]);
    sandbox.run("sweep study.toml --shard 1/2 --out copied/a", 0, &[]);
    sandbox.run("merge copied", 0, &[]);
    same_results(&sandbox, "whole", "copied");
}

#[test]
fn missing_and_duplicate_shards_are_named() {
    let sandbox = with_study();
    for (shard, out) in [("1/4", "a"), ("3/4", "a"), ("3/4", "b")] {
        sandbox.run(&format!("sweep study.toml --shard {shard} --out {out}"), 0, &[]);
    }
    let words = ["shards 2/4, 4/4", "missing 3 of 6 points: 2, 4, 6", "duplicate: shard 3/4"];
    sandbox.run("merge a b", 3, &words);
    assert!(!sandbox.path("a/results.csv").exists());
    let printed = sandbox.command("merge a b --json").output().unwrap().stdout;
    let gaps: serde_json::Value = serde_json::from_slice(&printed).unwrap();
    assert_eq!(
        (&gaps["missing_shards"], &gaps["duplicate_shards"]),
        (&json!(["2/4", "4/4"]), &json!(["3/4"]))
    );

    sandbox.run("sweep study.toml --shard 2/2 --out b", 0, &[]);
    sandbox.run("merge a b --out all", 0, &["duplicate: shard 3/4", "6 points"]);
    assert_eq!(sandbox.read("all/results.csv").lines().count(), 7);

    // Another machine may round a real number differently, but must count the same.
    let mut point: serde_json::Value =
        serde_json::from_str(&sandbox.read("b/points/000003.json")).unwrap();
    let high = &mut point["outcome"]["result"]["loss"]["high"];
    *high = high.as_f64().unwrap().next_up().into();
    sandbox.write("b/points/000003.json", point.to_string());
    sandbox.run("merge a b --out all", 0, &["6 points"]);
    let lost = &mut point["outcome"]["result"]["lost"];
    *lost = (lost.as_u64().unwrap() + 1).into();
    sandbox.write("b/points/000003.json", point.to_string());
    sandbox.run("merge a b", 2, &["point 3", "different results"]);
}

#[test]
fn different_sweeps_are_never_mixed() {
    let sandbox = with_study();
    sandbox.run("sweep study.toml --shard 1/2 --out a", 0, &[]);
    for (flags, why) in [
        ("--wavelengths 9", "`wavelengths` was 8 and is now 9"),
        ("--seed 2", "`seed` was"),
        ("--load 9", "it has 6 points, not 2"),
    ] {
        sandbox.run(&format!("sweep study.toml --out a {flags}"), 2, &["another sweep", why]);
    }
    for (file, key) in [("net.csv", "topology"), ("demands.csv", "demands")] {
        let before = sandbox.read(file);
        sandbox.write(file, before.replace('2', "3"));
        let why = format!("the `{key}` file has changed");
        sandbox.run(&format!("sweep study.toml --shard 2/2 --out {key}"), 0, &[]);
        sandbox.run(&format!("merge a {key}"), 2, &[&why]);
        sandbox.write(file, before);
    }
    // A comment, or another way to the same files, makes no other sweep.
    sandbox.write("study.toml", sandbox.read("study.toml") + "# a comment");
    sandbox.run("sweep a/../study.toml --out a", 0, &["already has 3 of 6"]);

    sandbox.write("a/points/stray.json", sandbox.read("topology/points/000002.json"));
    sandbox.run("merge a", 2, &["stray.json is a point of another sweep"]);
    sandbox.write("a/sweep.json", r#"{"format": 3}"#);
    sandbox.run("merge a", 2, &["has format 3"]);
    sandbox.run("merge nowhere", 2, &["cannot read the folder nowhere"]);
}
