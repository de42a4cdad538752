//! `reproduce` and its files, and the forms of `analyze` that its studies rest on.

use crate::sandbox::Sandbox;
use serde_json::Value;

#[test]
fn copied_files_run_as_they_are_and_edits_are_never_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.run("reproduce --list", 0, &["teng-port", "lui-two-classes.toml"]);
    sandbox.run("reproduce teng-path --copy mine", 0, &["Copied 13 files", "sweep"]);
    sandbox.run("sweep mine/teng-three-nodes.toml --bursts 2000", 0, &["wavelengths"]);
    sandbox.run("reproduce teng-path --copy mine", 0, &[]);
    sandbox.write("mine/teng-path-2.toml", "load = 1");
    sandbox.run("reproduce --copy mine", 2, &["teng-path-2.toml differs"]);
    assert_eq!(sandbox.read("mine/teng-path-2.toml"), "load = 1");
    assert!(!sandbox.path("mine/teng-port-1.toml").exists());
}

#[test]
fn mistakes_are_refused_before_anything_runs() {
    let sandbox = Sandbox::new();
    sandbox.run("reproduce deflexion", 2, &["did you mean `deflection`"]);
    sandbox.write("file", "");
    sandbox.run("reproduce --report file/report.html", 2, &["cannot write"]);
    sandbox.run("reproduce --report .", 2, &["cannot write"]);
}

/// `verdicts.txt` has a line for each claim: its study, its name and its finding.
#[test]
#[ignore = "runs every study, which takes some five minutes of CPU"]
fn every_claim_keeps_its_verdict_and_every_control_fails() {
    let sandbox = Sandbox::new();
    let json = sandbox.json("reproduce", 0);
    let claims = json["claims"].as_array().unwrap();
    let line = |claim: &Value| {
        ["study", "id", "finding"].map(|key| claim[key].as_str().unwrap()).join(" ")
    };
    let found = Vec::from_iter(claims.iter().map(line));
    let pinned = Vec::from_iter(include_str!("verdicts.txt").lines());
    let changed = Vec::from_iter(found.iter().filter(|line| !pinned.contains(&line.as_str())));
    assert!(changed.is_empty() && found.len() == pinned.len(), "{changed:#?}");
    let report = sandbox.read("burstcheck-report.html");
    for claim in claims {
        let id = claim["id"].as_str().unwrap();
        let readings = claim["readings"].as_array().unwrap();
        assert!(readings.is_empty() || claim["control"]["verdict"] == "differs", "{id}");
        let mut evidence = claim["evidence"].as_array().unwrap().iter();
        assert!(evidence.all(|check| check["verdict"] == "reproduced"), "{id}");
        assert!(report.contains(&format!("id=\"{id}\"")), "{id}");
    }
    let ejit = claims.iter().find(|claim| claim["id"] == "ejit-beats-jit+").unwrap();
    let failed =
        ejit["checks"].as_array().unwrap().iter().filter(|one| one["verdict"] == "differs");
    assert!({ failed }.all(|one| one["measured"]["mean"] == 1.0));
}

#[test]
fn every_released_claim_is_still_pinned() {
    let pinned = Vec::from_iter(include_str!("verdicts.txt").split_whitespace());
    for id in include_str!("released-claims.txt").lines() {
        assert!(pinned.contains(&id), "{id}");
    }
}

const EXACT: &str = "analyze --scheme jet --t-setup 0 --t-oxc 0";

#[test]
fn analyze_gives_both_solutions_of_a_bistable_network() {
    let sandbox = Sandbox::new();
    let four = format!(
        "{EXACT} --topology ring:4 --demands neighbours --wavelengths 120 --load 800 --deflection 1"
    );
    let json = sandbox.json(&four, 0);
    for row in [&json, &json["by_pair"][0], &json["by_link"][7]] {
        let [idle, congested] = ["loss", "congested"].map(|key| row[key]["mean"].as_f64().unwrap());
        assert!(congested > 5.0 * idle, "{idle} and {congested}");
    }
    sandbox.run(&format!("{four} --by pair"), 0, &["bistable", "if congested"]);
    sandbox.run(&format!("{four} --csv"), 0, &[",congested\n"]);
    let cured = sandbox.json(&format!("{four} --deflection-threshold 110"), 0);
    assert!(cured["bistable"] == false && cured.get("congested").is_none());
}

#[test]
fn analyze_says_beside_a_number_that_it_is_unreliable() {
    let sandbox = Sandbox::new();
    let port = "analyze --scheme jet --pick random --wavelengths 16 --load 6 --mean-burst 10us --t-setup 10us --t-oxc 1us";
    sandbox.run(port, 0, &["8.433e-4 (unreliable", "leaves voids", "by route"]);
    sandbox.run(&format!("{port} --csv"), 0, &["unreliable: offsets differ"]);
}

#[test]
fn analyze_gives_each_class_and_both_forms_of_best_efforts_loss() {
    let sandbox = Sandbox::new();
    let port = format!("{EXACT} --wavelengths 16 --load 6.4 --classes 0.3:0.001,0.7");
    let json = sandbox.json(&format!("{port} --qos rps"), 0);
    assert_eq!(json["classes"][0]["loss"]["mean"], json["rps"]["guaranteed"]);
    assert_eq!(json["classes"][1]["loss"]["mean"], json["rps"]["best_effort"]);
    sandbox.run(&format!("{port} --qos rps"), 0, &["conserving traffic", "equation 3.6"]);
    let absent = sandbox.json(&format!("{port} --qos eds"), 3);
    assert_eq!(absent["classes"][1]["loss"], serde_json::json!({"mean": null}));
}
