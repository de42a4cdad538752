//! `check --mechanism`, and `replay` of what it saves.

mod generated;

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

const SMALL: &str = "check --mechanism pre-emption --layout fork --bursts 2 --losses 1";
const TRACE: &str = "traces/mechanisms/pre-emption/no-eviction.json";

#[test]
fn each_standard_suite_holds_and_reaches_every_witness() {
    let report = Sandbox::new().run("check --mechanism learning,pre-emption,deflection", 0, &[]);
    assert_eq!(report.matches("witnesses never reached: none").count(), 3, "{report}");
    insta::assert_snapshot!(report);
}

#[test]
fn the_sound_variants_hold() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SMALL} --errors 1 --variant nack-frees,wci-only"), 0, &[]);
    // With no loss, a cancellation that keeps pace with setups needs no eviction.
    let paced = "--variant wci-only,cancel-behind-setup,no-eviction --t-relay 1";
    let fork = "--layout fork --cores 2 --bursts 2 --converting none";
    sandbox.run(&format!("check --mechanism pre-emption {fork} {paced}"), 0, &[]);
}

#[test]
fn time_for_further_ports_is_needed_once_on_a_route() {
    let slow = "check --mechanism deflection --cores 2 --deflection 2 --errors 6 --t-retry 1";
    Sandbox::new().run(&format!("{slow} --offset 8"), 1, &["VIOLATES no-overtaking"]);
    Sandbox::new().run(&format!("{slow} --offset 9"), 0, &[]);
}

#[test]
fn json_keeps_the_contract_and_stateright_agrees() {
    let sandbox = Sandbox::new();
    let faulty = format!("{SMALL} --variant no-eviction");
    let report = sandbox.json(&format!("{faulty} --threads 1"), 1);
    assert_eq!(report, sandbox.json(&format!("{faulty} --threads 2 --checker stateright"), 1));
    let run = &report["runs"][0];
    assert_eq!(
        json!([report["verdict"], run["protocol"], run["variants"], run["incomplete"]]),
        json!(["violated", "pre-emption", ["no-eviction"], null])
    );
    assert!(run["states"].as_u64() < run["transitions"].as_u64() && run["instance"].is_string());
    let misdelivery = &run["properties"][1];
    assert_eq!(misdelivery["name"], "no-misdelivery");
    let replayed = sandbox.json(&format!("replay {}", misdelivery["trace"].as_str().unwrap()), 1);
    assert_eq!(replayed["claim"], json!({ "violates": "no-misdelivery" }));
}

#[test]
fn a_limit_leaves_it_incomplete_and_junit_says_which() {
    let sandbox = Sandbox::new();
    let junit = |flags: &str, status| {
        sandbox.run(&format!("{SMALL} {flags} --junit junit.xml"), status, &[]);
        ["<testcase", "<failure", "<error"]
            .map(|tag| sandbox.read("junit.xml").matches(tag).count())
    };
    assert_eq!(junit("--max-states 50", 3), [11, 0, 11]);
    assert_eq!(junit("--variant pre-empt-passing", 1), [11, 1, 0]);
    assert_eq!(junit("--variant pre-empt-passing --expect no-truncation", 0), [11, 0, 0]);
    assert_eq!(junit("--variant pre-empt-passing --property marked-once", 0), [1, 0, 0]);
}

#[test]
fn a_project_mixes_protocols_and_mechanisms() {
    let sandbox = Sandbox::new();
    let project = "format = 1\n[[checks]]\nprotocol = 'jumpstart'\ninstance = { cores = 1 }\n\
        [[checks]]\nmechanism = 'deflection'\nvariants = ['primary-offset']\n\
        expect = ['no-overtaking']\ninstance = { errors = 1 }\noptions = { deflection = 2 }\n";
    sandbox.write("p.toml", project);
    sandbox.run("check --project p.toml", 0, &["order 2", "violated on instance 1, as expected"]);
    for (from, to, words) in [
        ("mechanism = 'deflection'", "protocol = 'e-jit+'", "p.toml:5: `variants` and `options`"),
        ("mechanism = 'deflection'", "", "either a `protocol` or a `mechanism`"),
        ("expect", "published = true\nexpect", "belong to a `protocol`"),
        ("{ deflection", "{ deflexion", "did you mean `deflection`"),
    ] {
        sandbox.write("p.toml", project.replace(from, to));
        sandbox.run("check --project p.toml", 2, &[words]);
    }
}

#[test]
fn what_makes_no_sense_is_refused_with_the_reason() {
    for (flags, reason) in [
        ("--mechanism preemption", "did you mean `pre-emption`"),
        ("--mechanism learning --variant no-expiry", "a variant of pre-emption, not of learning"),
        ("--mechanism learning --variant primary-offset", "a variant of deflection"),
        ("--mechanism learning --closes 1", "`closes` is modelled for protocols"),
        ("--mechanism learning --jitter 1", "`jitter` is modelled for protocols"),
        ("--mechanism learning --lengths short,long,unannounced", "carry their length"),
        ("--mechanism learning --bursts 4", "3 bursts at once"),
        ("--mechanism learning --cores 5", "cores must be from 1 to 4"),
        ("--mechanism learning --t-setup 90", "offset must be from 0 to 100"),
        ("--mechanism learning --t-retry 1", "there is none"),
        ("--mechanism learning --property liveness", "learning has no liveness property"),
        ("--mechanism deflection --deflection 0", "deflection must be from 1 to 2"),
        ("--mechanism pre-emption --scheme e-jit+end", "unsafe wording"),
        ("--mechanism learning e-jit+", "cannot be used with"),
        ("--mechanism learning --published", "cannot be used with"),
        ("--variant no-expiry", "--mechanism"),
        ("e-jit+ --t-relay 1", "--mechanism"),
        ("--property marked-once", "e-jit+ has no marked-once property"),
    ] {
        Sandbox::new().run(&format!("check {flags}"), 2, &[reason]);
    }
}

#[test]
fn an_edited_trace_is_run_afresh_and_never_believed() {
    let sandbox = Sandbox::new();
    sandbox.copy(TRACE, "t.json");
    sandbox.run("replay t.json e-jit+", 2, &["has no protocol or amendments"]);
    let original: Value = serde_json::from_str(&sandbox.read("t.json")).unwrap();
    for (pointer, value, words) in [
        ("/mechanism/variants", json!([]), "does not fit the mechanism"),
        ("/claim/violates", json!("no-collision"), "has not shown no-collision"),
        ("/steps/0/wavelength", json!(7), "step 1 does not fit"),
        ("/steps", json!([]), "no steps"),
        ("/mechanism/bounds/cores", json!(4_000_000_000_u32), "cores must be from 1 to 4"),
        ("/mechanism/bounds/t_setup", json!(4_000_000_000_u32), "t-setup must be from"),
        ("/burstcheck_trace", json!(2), "newer"),
    ] {
        let mut edited = original.clone();
        *edited.pointer_mut(pointer).unwrap() = value;
        sandbox.write("t.json", edited.to_string());
        sandbox.run("replay t.json", 2, &["t.json", words]);
    }
}
