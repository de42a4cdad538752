//! `traces/mechanisms/` and its pictures. `scripts/regenerate` rewrites them.

use crate::generated::assert_current;
use crate::sandbox::{Sandbox, in_repository};
use burstcheck_models::mechanisms::Property;

/// The file, the property or witness, and the flags of `check` after the mechanism.
#[rustfmt::skip]
const TRACES: &[(&str, &str, &str)] = &[
    ("learning/no-nack", "updated-at-least-once", "--variant no-nack --errors 1"),
    ("learning/never-mark", "feedback-is-true", "--variant never-mark --cores 3 --errors 1"),
    ("learning/mark-everywhere", "marked-once", "--variant mark-everywhere --errors 1"),
    ("learning/unmarked-refusal", "feedback-is-true", "--variant unmarked-refusal --cores 2 --errors 1"),
    ("learning/wording-e-jit+end", "no-collision", "--scheme e-jit+end --bursts 2"),
    ("learning/witness-ack", "ack", "--cores 2"),
    ("learning/witness-marked-nack", "marked-nack", "--cores 3 --errors 1 --converting odd"),
    ("pre-emption/no-eviction", "no-misdelivery", "--variant wci-only,no-eviction --layout fork --cores 2 --bursts 2 --losses 1 --errors 1 --extra-offset 0 --lengths long"),
    ("pre-emption/victim-evicts-winner", "no-cut-without-cause", "--variant wci-only,cancel-behind-setup --t-relay 1 --layout fork --cores 2 --bursts 2 --lengths short"),
    ("pre-emption/forward-victim-setup", "cancellation-frees", "--variant wci-only,forward-victim-setup --layout merge --bursts 2"),
    ("pre-emption/no-cancellation-no-expiry", "reservations-freed", "--variant wci-only,no-cancellation,no-expiry --layout fork --cores 2 --bursts 2 --extra-offset 0"),
    ("pre-emption/no-expiry", "reservations-freed", "--variant wci-only,no-expiry --layout fork --cores 2 --bursts 2 --losses 1 --extra-offset 0"),
    ("pre-emption/pre-empt-passing", "no-truncation", "--variant wci-only,pre-empt-passing --layout merge --bursts 2"),
    ("pre-emption/lingering-cross-connect", "no-misdelivery", "--variant wci-only,lingering-cross-connect --layout fork --bursts 3 --extra-offset 0 --lengths short"),
    ("pre-emption/forward-all-feedback", "updated-at-most-once", "--variant wci-only,forward-all-feedback --layout fork --cores 2 --bursts 2 --errors 1 --lengths short"),
    ("pre-emption/nack-after-feedback", "updated-at-most-once", "--variant nack-after-feedback --bursts 2 --errors 1"),
    ("pre-emption/ack-on-setup", "feedback-is-true", "--variant wci-only,ack-on-setup --layout merge --bursts 2"),
    ("pre-emption/ack-and-nack", "updated-at-most-once", "--variant wci-only,ack-on-setup,forward-all-feedback,nack-after-feedback --layout merge --bursts 2 --offset 6 --extra-offset 0"),
    ("pre-emption/limit-two-losses", "no-misdelivery", "--layout fork --bursts 2 --losses 2 --extra-offset 0"),
    ("pre-emption/limit-slow-relay", "no-misdelivery", "--layout fork --bursts 2 --losses 1 --t-relay 5 --extra-offset 0"),
    ("pre-emption/witness-pre-emption", "pre-emption", "--layout merge --bursts 2"),
    ("pre-emption/witness-lost-cancellation", "lost-cancellation", "--variant wci-only --layout fork --cores 2 --bursts 2 --losses 1 --extra-offset 0"),
    ("pre-emption/witness-crossed-reject", "cancellation-crosses-reject", "--variant wci-only --layout fork --cores 2 --bursts 2 --errors 1 --lengths short"),
    ("pre-emption/witness-eviction", "eviction", "--variant wci-only --layout fork --cores 2 --bursts 2 --t-relay 1 --lengths short"),
    ("pre-emption/witness-unlearned", "cancelled-unlearned", "--variant wci-only --layout fork --cores 2 --bursts 2 --lengths short"),
    ("pre-emption/witness-early-success", "success-then-pre-empted", "--variant wci-only --layout fork --cores 2 --bursts 2 --errors 1 --lengths short"),
    ("deflection/primary-offset", "no-overtaking", "--variant primary-offset --errors 1 --t-setup 2"),
    ("deflection/limit-slow-retry", "no-overtaking", "--t-retry 1 --bursts 2"),
    ("deflection/witness-at-source", "deflection-at-source", "--bursts 2"),
    ("deflection/witness-at-core", "deflection-at-core", "--layout merge --bursts 2"),
    ("deflection/witness-delivery", "deflected-delivery", "--errors 1"),
];

/// The traces that the manual draws, whose timelines are kept too.
const DRAWN: [&str; 2] = ["pre-emption/no-eviction", "deflection/primary-offset"];

const INDEX: &str = "# Traces of mechanisms

Each file is a shortest run to what it shows, from `burstcheck check --mechanism` with the folder's
name and the flags below. [The manual](../../docs/mechanisms.md) explains them.
`scripts/regenerate` rewrites the traces and this page.

| Trace | Shows | Property or witness | Flags |
|---|---|---|---|
";

/// Checks one trace against `check`, replays it, and returns its line of the index.
fn trace(&(file, name, flags): &(&str, &str, &str)) -> String {
    let (sandbox, mechanism) = (Sandbox::new(), file.split('/').next().unwrap());
    let status = i32::from(!file.contains("witness"));
    let report =
        sandbox.json(&format!("check --mechanism {mechanism} {flags} --witnesses"), status);
    let list = &report["runs"][0][if status == 0 { "witnesses" } else { "properties" }];
    let found = list.as_array().unwrap().iter().find(|item| item["name"] == name).unwrap();
    let saved = found["trace"].as_str().unwrap_or_else(|| panic!("no trace for {file}"));
    assert_current(&format!("traces/mechanisms/{file}.json"), &sandbox.read(saved));
    let replayed = sandbox.json(&format!("replay {saved} --svg t.svg"), status);
    if DRAWN.contains(&file) {
        let stem = file.replace('/', "-");
        assert_current(&format!("docs/generated/{stem}.svg"), &sandbox.read("t.svg"));
        insta::assert_snapshot!(stem, sandbox.run(&format!("replay {saved}"), status, &[]));
    }
    let conclusion = replayed["conclusion"].as_str().unwrap();
    format!("| [{file}]({file}.json) | {conclusion} | `{name}` | `{flags}` |\n")
}

#[test]
fn every_property_can_fail_and_every_trace_is_current() {
    for property in Property::ALL {
        assert!(
            TRACES.iter().any(|trace| trace.1 == property.name()),
            "nothing refutes {property}"
        );
    }
    let index: String = TRACES.iter().map(trace).collect();
    assert_current("traces/mechanisms/README.md", &format!("{INDEX}{index}"));
    let count = |folder| {
        std::fs::read_dir(in_repository("traces/mechanisms").join(folder)).unwrap().count()
    };
    let stored: usize = ["learning", "pre-emption", "deflection"].map(count).iter().sum();
    assert_eq!(stored, TRACES.len(), "a stray file");
}
