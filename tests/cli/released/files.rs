//! Stored sweeps and divergences lose nothing that a command's output does not show.

use super::with_fixtures;
use serde_json::Value;

#[test]
fn a_sweep_resumes_with_only_its_missing_point() {
    for (arguments, folder, status) in [
        ("grid.toml --by class", "sweep", 0),
        ("checks.toml", "check-sweep", 1),
        ("campaign.toml", "fuzz-sweep", 0),
    ] {
        let sandbox = with_fixtures();
        let [kept, lost] = [1, 2].map(|number| format!("{folder}/points/00000{number}.json"));
        let before = sandbox.read(&kept);
        std::fs::remove_file(sandbox.path(&lost)).unwrap();
        sandbox.run(&format!("sweep {arguments} --out {folder}"), status, &["resuming"]);
        assert_eq!(sandbox.read(&kept), before);
        assert!(sandbox.path(&lost).is_file(), "{lost}");
    }
}

#[test]
fn a_merge_writes_out_the_traces_and_test_cases_of_stored_points() {
    for (folder, point, case) in [
        ("check-sweep", 2, "no-cut-without-cause"),
        ("diverging-sweep", 1, "agrees with the specification"),
    ] {
        let sandbox = with_fixtures();
        let stored = sandbox.read(&format!("{folder}/points/00000{point}.json"));
        let stored: Value = serde_json::from_str(&stored).unwrap();
        let traces = stored["outcome"]["traces"].as_object().unwrap();
        assert_eq!(traces.len(), 1);
        sandbox.run(&format!("merge {folder}"), 1, &[]);
        for (name, text) in traces {
            assert_eq!(sandbox.read(&format!("{folder}/traces/{name}")), text.as_str().unwrap());
        }
        let junit = sandbox.read(&format!("{folder}/junit.xml"));
        assert!(junit.contains(case) && junit.contains("<failure"), "{junit}");
    }
}

/// A program that gives the stored answers is sent the stored operations, and diverges as before.
#[test]
#[cfg(unix)]
fn a_divergence_recurs() {
    let sandbox = with_fixtures();
    sandbox
        .write("parrot", r#"while read -r _; do read -r it <&3; printf '%s\n' "$it"; done 3<$1"#);
    for subject in ["scheduler", "node", "qos"] {
        let file = format!("{subject}-divergence.json");
        let stored: Value = serde_json::from_str(&sandbox.read(&file)).unwrap();
        let answers = stored["replies"].as_array().unwrap().iter().chain([&stored["got"]]);
        sandbox.write("answers", String::from_iter(answers.map(|answer| format!("{answer}\n"))));
        let text =
            sandbox.run(&format!("fuzz --replay {file} --json -- sh parrot answers"), 1, &[]);
        let found: Value = serde_json::from_str(&text).unwrap();
        for key in ["operations", "replies", "expected", "got", "cause"] {
            assert_eq!(found["counterexample"][key], stored[key], "{key} of {file}");
        }
    }
}
