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
    ] {
        let arguments = format!("check-qos --qos erps --wavelengths 1 --break {flaw}");
        Sandbox::new().run(&arguments, 1, &[&format!("violated: {claim}"), "takes wavelength 0"]);
    }
}

#[test]
fn a_search_that_is_cut_short_has_no_verdict() {
    let text = Sandbox::new().run("check-qos --qos rps --max-states 50", 3, &["incomplete"]);
    assert!(!text.contains("holds"), "{text}");
}
