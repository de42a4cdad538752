//! Sweeps that grow or are edited, and folders of other builds.

use super::verdicts::with_project;
use super::{names, same_results, with_study};
use crate::sandbox::{BINARY, Sandbox, expect, in_repository};
use serde_json::Value;

/// The folder of the one sweep that `out` held before.
fn earlier(sandbox: &Sandbox, out: &str) -> String {
    let mut all = sandbox.path(&format!("{out}/earlier")).read_dir().unwrap();
    let name = all.next().unwrap().unwrap().file_name();
    assert!(all.next().is_none());
    format!("{out}/earlier/{}", name.display())
}

/// Copies in a frozen sweep's folder, and the file that it was made from.
fn with_frozen(format: &str, file: &str, folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let fixtures = in_repository(&format!("tests/fixtures/{format}"));
    let mut paths = vec![fixtures.join(file), fixtures.join(folder)];
    while let Some(path) = paths.pop() {
        match path.read_dir() {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => sandbox.write(
                path.strip_prefix(&fixtures).unwrap().to_str().unwrap(),
                std::fs::read(&path).unwrap(),
            ),
        }
    }
    sandbox
}

fn edit(sandbox: &Sandbox, file: &str, change: impl FnOnce(&mut Value)) {
    let mut value = serde_json::from_str(&sandbox.read(file)).unwrap();
    change(&mut value);
    sandbox.write(file, value.to_string());
}

#[test]
fn a_sweep_grows_by_its_new_points_alone() {
    let sandbox = with_study();
    sandbox.run("sweep study.toml --out a", 0, &[]);
    let before = sandbox.read("a/results.csv");
    let at_once = "for i in 1 2 3; do burstcheck sweep study.toml --load 4..20:4 --out a --shard $i/3 & done; wait";
    assert!(!expect(sandbox.shell(at_once).output().unwrap(), 0, &[]).contains("error"));
    assert_eq!(names(&sandbox, "a/points").len(), 10);
    assert!(!sandbox.path("a/results.csv").exists());
    assert!(!sandbox.run("merge a", 0, &["10 points"]).contains("duplicate"));
    sandbox.run("sweep study.toml --load 4..20:4 --out whole", 0, &[]);
    same_results(&sandbox, "a", "whole");

    let earlier = earlier(&sandbox, "a");
    assert_eq!(sandbox.read(&format!("{earlier}/results.csv")), before);
    assert_eq!(sandbox.run(&format!("merge {earlier} --csv"), 0, &[]), before);
    std::fs::remove_dir_all(sandbox.path("a/earlier")).unwrap();
    sandbox.run("sweep study.toml --load 8,20 --out a", 0, &["already has 4 of 4"]);
}

#[test]
fn the_points_of_a_changed_file_run_again_and_the_old_ones_stay() {
    let sandbox = with_study();
    sandbox.run("sweep study.toml --out a", 0, &[]);
    let before = sandbox.read("a/results.csv");
    let demands = sandbox.read("demands.csv");
    sandbox.write("demands.csv", demands.replace('2', "9"));
    sandbox.run("sweep study.toml --out a", 0, &["`demands` file has changed", "has 0 of 6"]);
    assert_ne!(sandbox.read("a/results.csv"), before);
    sandbox.write("demands.csv", demands);
    sandbox.run("sweep study.toml --out a", 0, &["has 6 of 6"]);
    assert_eq!(sandbox.read("a/results.csv"), before);
}

#[test]
fn a_build_with_another_built_in_protocol_decides_its_checks_again() {
    let sandbox = with_project();
    sandbox.run("sweep ci/project.toml --out a", 0, &[]);
    let text = std::fs::read_to_string(in_repository("spec/protocols/e-jit+.toml")).unwrap();
    let manifest: Value = serde_json::from_str(&sandbox.read("a/sweep.json")).unwrap();
    assert_eq!(manifest["protocols"]["e-jit+"], text);

    // The same program, but for a letter of a comment in that protocol.
    let mut program = std::fs::read(BINARY).unwrap();
    let comment = text.find("# ").unwrap() + 2;
    for start in 0..program.len() {
        if program[start..].starts_with(text.as_bytes()) {
            program[start + comment] = b'~';
        }
    }
    sandbox.write("bytes", program);
    // A file that this process has written may still be open in a child of another test.
    let other = "cp bytes other && chmod +x other && ./other sweep ci/project.toml --out a";
    let words = ["`built-in e-jit+` file has changed", "has 1 of 2"];
    expect(sandbox.shell(other).output().unwrap(), 0, &words);
}

#[test]
fn no_verdict_of_another_build_is_resumed() {
    for (format, file, folder) in
        [("format-1", "campaign.toml", "fuzz-sweep"), ("format-2", "campaign.toml", "grown-sweep")]
    {
        let sandbox = with_frozen(format, file, folder);
        edit(&sandbox, &format!("{folder}/points/000001.json"), |record| {
            record["outcome"]["status"] = "failed".into();
            record["outcome"]["result"]["verdict"] = "diverges".into();
        });
        sandbox.run(&format!("sweep {file} --shard 1/2 --out part"), 0, &[]);
        sandbox.run(&format!("merge {folder} part"), 2, &["another build"]);
        sandbox.run(&format!("sweep {file} --out {folder}"), 0, &["another build", "has 0 of"]);
    }
}

#[test]
fn a_grown_folder_of_format_2_merges_and_so_does_its_earlier_sweep() {
    let sandbox = with_frozen("format-2", "campaign.toml", "grown-sweep");
    let seeds = |folder: &str| {
        let results = sandbox.json(&format!("merge {folder}"), 0);
        Vec::from_iter(results["points"].as_array().unwrap().iter().map(|one| one["seed"].clone()))
    };
    assert_eq!(seeds("grown-sweep"), [1, 2, 3]);
    assert_eq!(seeds(&earlier(&sandbox, "grown-sweep")), [2, 3]);
}

#[test]
fn simulations_of_format_1_stand_beside_new_ones() {
    let sandbox = with_frozen("format-1", "grid.toml", "sweep");
    std::fs::remove_file(sandbox.path("sweep/points/000002.json")).unwrap();
    sandbox.run("sweep grid.toml --by class --shard 2/4 --out part", 0, &[]);
    sandbox.run("merge sweep part --out both", 0, &["4 points"]);
    sandbox.run("sweep grid.toml --by class --out sweep", 0, &["has 3 of 4"]);
    same_results(&sandbox, "sweep", "both");
}

#[test]
fn a_simulation_of_format_1_runs_again_if_its_file_was_read_otherwise() {
    let sandbox = with_frozen("format-1-files", "", "");
    edit(&sandbox, "sweep/points/000001.json", |record| {
        record["outcome"]["extras"]["analysis"]["loss"] = 0.026.into();
    });
    sandbox.run("sweep grid.toml --by cause --out sweep", 0, &["has 1 of 2"]);
    assert_ne!(sandbox.json("merge sweep", 0)["points"][0]["analysis"]["loss"], 0.026);
}
