//! The per-hop QoS claims hold, are not vacuous, and fail on a broken rule.

use crate::sandbox::Sandbox;

fn assert_holds_with_every_witness(arguments: &str, runs: usize) {
    let found = Sandbox::new().json(&format!("check-qos {arguments}"), 0);
    assert_eq!(found["runs"].as_array().unwrap().len(), runs);
    for run in found["runs"].as_array().unwrap() {
        for claim in run["properties"].as_array().unwrap() {
            let witnesses = claim["witnesses"].as_object().unwrap();
            let met = witnesses.values().all(|count| count.as_u64() > Some(0));
            assert!(claim["verdict"] == "holds" && met && !witnesses.is_empty(), "{run:#}");
        }
    }
}

#[test]
fn the_claims_hold_for_every_scheme() {
    assert_holds_with_every_witness("", 8);
    assert_holds_with_every_witness("--qos erps --scheme horizon", 1);
    assert_holds_with_every_witness("--qos-guaranteed ratio", 2);
}

#[test]
#[ignore = "takes a minute or more"]
fn the_claims_hold_on_larger_ports() {
    assert_holds_with_every_witness("--offsets 3", 8);
    assert_holds_with_every_witness("--wavelengths 3 --qos erps", 1);
    assert_holds_with_every_witness("--scheme jit+,e-jit+,horizon,jet --t-oxc 1", 32);
}

#[test]
fn each_broken_rule_violates_its_claim() {
    for (flaw, claim) in [
        ("one-of-several", "no-collision"),
        ("own-class", "best-effort-restrained"),
        ("at-threshold", "best-effort-restrained"),
        ("no-priority", "higher-class-first"),
        ("uncounted-victim", "counted-once"),
        ("no-ratio --qos-guaranteed ratio", "guaranteed-restrained"),
    ] {
        let arguments = format!("check-qos --qos erps --wavelengths 1 --break {flaw}");
        Sandbox::new().run(&arguments, 1, &[&format!("violates {claim}"), "takes wavelength 0"]);
    }
}

#[test]
fn the_ratio_rule_is_kept_in_a_trace_and_refused_where_it_does_not_apply() {
    let sandbox = Sandbox::new();
    let flags = "--qos rps --wavelengths 1 --qos-guaranteed ratio --break no-ratio";
    let found = sandbox.json(&format!("check-qos {flags}"), 1);
    let trace = found["runs"][0]["properties"][3]["trace"].as_str().unwrap();
    sandbox.run(&format!("replay {trace}"), 1, &["violates guaranteed-restrained"]);
    sandbox.run("check-qos --qos eds --qos-guaranteed ratio", 2, &["eds does not"]);
    sandbox.run("check-qos --break no-ratio", 2, &["give --qos-guaranteed ratio"]);
}

#[test]
fn a_search_that_is_cut_short_has_no_verdict() {
    let text = Sandbox::new().run("check-qos --qos rps --max-states 50", 3, &["incomplete"]);
    assert!(!text.contains("holds"), "{text}");
}

#[test]
fn a_violation_has_a_trace_that_replays_and_a_junit_failure() {
    let sandbox = Sandbox::new();
    let flags = "--qos erps --wavelengths 1 --break no-priority --junit out.xml";
    let found = sandbox.json(&format!("check-qos {flags}"), 1);
    let trace = found["runs"][0]["properties"][2]["trace"].as_str().unwrap();
    sandbox.run(&format!("replay {trace} --svg t.svg"), 1, &["violates higher-class-first"]);
    assert!(sandbox.read("out.xml").contains("<failure"));
    sandbox.write("wide.json", sandbox.read(trace).replace(r#""offsets": 2"#, r#""offsets": 99"#));
    sandbox.run("replay wide.json", 2, &["offsets must be from 1 to 8"]);
}

#[test]
fn stateright_agrees_and_memory_is_limited() {
    let sandbox = Sandbox::new();
    sandbox.run("check-qos --qos erps --wavelengths 1 --checker stateright", 0, &["holds"]);
    sandbox.run("check-qos --qos erps --max-memory 1K", 3, &["reached the memory limit"]);
    let many_goals = "--mechanism pre-emption --deflection 1 --cores 1 --bursts 1";
    sandbox.run(&format!("check {many_goals} --checker stateright"), 0, &["holds"]);
}
