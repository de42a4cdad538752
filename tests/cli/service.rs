//! Protocols that lie to their upper layers, or hold on too long, do not hold.

use crate::sandbox::Sandbox;
use serde_json::Value;
use std::collections::BTreeSet;

pub(crate) fn violated(report: &Value) -> BTreeSet<&str> {
    let runs = report["runs"].as_array().unwrap().iter();
    let properties = runs.flat_map(|run| run["properties"].as_array().unwrap());
    let violated = properties.filter(|property| property["verdict"] == "violated");
    violated.map(|property| property["name"].as_str().unwrap()).collect()
}

fn with_fault(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy(&format!("tests/fixtures/faults/{name}.toml"), "p.toml");
    sandbox
}

#[test]
fn the_standard_suite_refutes_each_wrong_protocol() {
    for (name, property) in [
        ("source-completes-after-failure", "no-false-success"),
        ("dest-fails-every-good-burst", "no-false-failure"),
        ("dest-never-offers", "destination-informed"),
        ("core-holds-50-ticks", "freed-promptly"),
        ("source-never-releases", "close-travels"),
        ("keepalive-threshold", "no-cut-without-cause"),
    ] {
        let sandbox = with_fault(name);
        let report = sandbox.json(&format!("check p.toml --fail-fast --property {property}"), 1);
        let trace = &report["runs"].as_array().unwrap().last().unwrap()["properties"][0]["trace"];
        let trace = trace.as_str().unwrap();
        sandbox.run(&format!("replay {trace}"), 1, &[&format!("VIOLATES {property}")]);
    }
}

#[test]
fn the_standard_suite_has_a_round_trip_longer_than_the_offset() {
    // The limit spares the large instances, which do not show it.
    let flags = "--property no-cut-without-cause --max-states 20000";
    let report = with_fault("edge-ignores-round-trip").json(&format!("check p.toml {flags}"), 1);
    assert_eq!(violated(&report), ["no-cut-without-cause"].into());
}

#[test]
fn a_pin_that_passed_before_the_service_was_judged_still_passes() {
    let sandbox = with_fault("source-never-releases");
    let pin =
        "--cores 1 --jitter 1 --offset 6 --expect configured-before-burst,no-cut-without-cause";
    let words = ["close-travels", "not counted", "exactly as expected"];
    sandbox.run(&format!("check p.toml {pin} --junit j.xml"), 0, &words);
    assert!(!sandbox.read("j.xml").contains("<failure"));
    // A pin that names a newer property knows of them all.
    sandbox.run(&format!("check p.toml {pin},close-travels"), 1, &["not as expected"]);
}

#[test]
fn a_pin_is_not_failed_by_a_newer_instance() {
    let sandbox = with_fault("keepalive-threshold");
    let text =
        sandbox.read("p.toml").replace(r#"["upstream ! Failure"]"#, r#"["upstream ! Release"]"#);
    sandbox.write("p.toml", text);
    let flags = "--lengths short,long --property no-cut-without-cause,no-unspecified-reception";
    let report =
        sandbox.json(&format!("check p.toml {flags} --expect no-unspecified-reception"), 0);
    assert!(violated(&report).contains("no-cut-without-cause"));
}

#[test]
fn a_waiver_is_printed_with_its_reason() {
    let sandbox = with_fault("core-holds-50-ticks");
    let text = sandbox.read("p.toml");
    sandbox.write("p.toml", format!("{text}\n[waivers]\nfreed-promptly = \"We <keep> it warm\"\n"));
    let words = ["WAIVED: We <keep> it warm", "within the bounds above; freed-promptly is waived"];
    sandbox.run("check p.toml --cores 1 --junit j.xml", 0, &words);
    assert!(sandbox.read("j.xml").contains("waived: We &lt;keep&gt; it warm"));
    let report = sandbox.json("check p.toml --cores 1", 0);
    assert_eq!(report["coverage"][0]["waived"][0]["reason"], "We <keep> it warm");
    sandbox.run("check p.toml --cores 1 --property freed-promptly", 1, &[]);

    sandbox.write("p.toml", format!("free_within = 50\n{text}"));
    sandbox.run("check p.toml --cores 1", 0, &[]);
    sandbox.write("p.toml", format!("free_within = 49\n{text}"));
    sandbox.run("check p.toml --cores 1", 1, &["than free_within allows"]);

    sandbox.write("p.toml", format!("waivers = {{ freed = \"x\" }}\n{text}"));
    sandbox.run("check p.toml", 2, &["p.toml:1: unknown property `freed`"]);
    sandbox.write("p.toml", format!("waivers = {{ told-once = \" \" }}\n{text}"));
    sandbox.run("check p.toml", 2, &["p.toml:1", "a waiver needs a reason"]);
}

#[test]
fn lengths_are_numbers_too_and_another_run_is_not_called_the_suite() {
    let sandbox = with_fault("keepalive-threshold");
    sandbox.run("check p.toml --switches 1", 0, &["This is not the standard suite"]);
    sandbox.run("check p.toml --switches 1 --lengths 1,2,unannounced", 0, &["lengths 1/2/unann"]);
    sandbox.run("check p.toml --switches 1 --lengths 4", 1, &["opens a burst of length 4"]);
    let report = sandbox.json("check p.toml --switches 1 --lengths every", 1);
    assert_eq!(report["coverage"][0]["standard_suite"], false);
    sandbox.run("check p.toml --lengths 0", 2, &["a length must be from 1 to 100"]);
    sandbox.run("check --mechanism learning --lengths 2", 2, &["not for mechanisms"]);
    let check =
        "protocol = 'p.toml'\ninstance = { switches = 1 }\nsettings = { lengths = [4, 'short'] }";
    sandbox.write("project.toml", format!("format = 1\n[[checks]]\n{check}\n"));
    sandbox.run("check --project project.toml", 1, &["only length 4 and short"]);
}

#[test]
fn a_notice_that_misleads_is_refuted() {
    let sandbox = Sandbox::new();
    sandbox.run("new right.toml --from jumpstart", 0, &[]);
    let right = sandbox.read("right.toml");
    for (old, new, flags, property) in [
        ("Transmission_Complete", "Close", "--cores 1", "destination-informed"),
        ("Failure", "Close", "--losses 1", "destination-informed"),
        ("Connected", "Failure", "--cores 1", "no-false-failure"),
    ] {
        let (before, after) = right.rsplit_once(&format!("upper ! {old}")).unwrap();
        sandbox.write("p.toml", format!("{before}upper ! {new}{after}"));
        assert_eq!(violated(&sandbox.json(&format!("check p.toml {flags}"), 1)), [property].into());
    }
}
