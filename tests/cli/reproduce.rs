//! `reproduce` and its files, and the forms of `analyze` that its studies rest on.

use crate::sandbox::Sandbox;

#[test]
fn copied_files_run_as_they_are_and_edits_are_never_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.run("reproduce --list", 0, &["teng-port", "lui-two-classes.toml"]);
    sandbox.run("reproduce teng-path --copy mine", 0, &["Copied 8 files", "sweep"]);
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

#[test]
#[ignore = "runs a whole study"]
fn e_jit_plus_loses_the_very_bursts_that_jit_plus_does() {
    let sandbox = Sandbox::new();
    let json = sandbox.json("reproduce e-jit+", 0);
    let claim = &json["claims"][0];
    assert_eq!([&claim["id"], &claim["paper"]], ["ejit-beats-jit+", "e-jit+"]);
    assert_eq!(claim["verdict"], "differs");
    assert!(claim["published"].is_string() && claim["measured"].is_string());
    assert!(claim["checks"].as_array().unwrap().iter().all(|one| one["measured"]["mean"] == 1.0));
    assert!(sandbox.read("burstcheck-report.html").contains("id=\"ejit-beats-jit+\""));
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
