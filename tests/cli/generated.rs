//! The files that the product makes of itself: `traces/` and `docs/generated/`.
//!
//! These tests fail when one is stale. `scripts/regenerate` rewrites them.

use crate::sandbox::{Sandbox, in_repository};
use burstcheck_models::Property;
use std::collections::BTreeSet;

/// Traces besides those of the amendments: the file, the flags of `check`, the property or witness,
/// and how the index begins its sentence.
const TRACES: [(&str, &str, &str, &str); 19] = [
    (
        "e-jit+/published",
        "--published --cores 1",
        "no-cut-without-cause",
        "As published, with a long burst",
    ),
    (
        "e-jit+/held-for-ever",
        "--without core-keepalive-timeout --bursts forever --losses 1",
        "wavelengths-freed",
        "With no keep-alive timeout at cores and one lost Release",
    ),
    (
        "e-jit+/wording-jit+either",
        "--scheme jit+either --bursts 2",
        "no-collision",
        "If JIT+ admits on either of its conditions",
    ),
    (
        "e-jit+/wording-e-jit+end",
        "--scheme e-jit+end --bursts 2",
        "no-collision",
        "If E-JIT+ compares the burst's end with the horizon",
    ),
    (
        "e-jit+/wording-e-jit+no-oxc",
        "--scheme e-jit+no-oxc --bursts 2",
        "configured-before-burst",
        "If the horizon leaves out `t_oxc`",
    ),
    (
        "e-jit+/limit-two-losses",
        "--layout fork --cores 2 --bursts 2 --losses 2 --closes 1 --fail-fast",
        "no-misdelivery",
        "As amended, when a Release and the next Setup are both lost",
    ),
    (
        "e-jit+/limit-queueing",
        "--queueing --bursts 2 --wavelengths 2",
        "no-cut-without-cause",
        "As amended, when setups queue at the offset of equation 3.1",
    ),
    (
        "e-jit+/limit-jitter",
        "--jitter 1 --offset 6",
        "configured-before-burst",
        "As amended, when a Setup lags by a tick",
    ),
    ("e-jit+/witness-delivery", "--cores 2", "delivery", "With no fault"),
    ("e-jit+/witness-contention", "--bursts 2", "contention", "With two bursts on one wavelength"),
    ("e-jit+/witness-keep-alive", "--cores 1", "keep-alive", "During a long burst"),
    ("e-jit+/witness-error", "--errors 1", "error-crc_error", "With a budget of one error"),
    (
        "e-jit+/witness-refusal-upstream",
        "--layout merge --cores 2 --bursts 2",
        "refusal-upstream",
        "Where two sources merge",
    ),
    (
        "e-jit+/witness-third-reservation",
        "--bursts 3 --offset 4",
        "third-reservation",
        "Beyond what JIT+ allows",
    ),
    (
        "jumpstart/published",
        "--published --losses 1",
        "source-terminates",
        "As the prose has it, with a lost setup",
    ),
    (
        "jumpstart/limit-two-losses",
        "--layout fork --cores 2 --bursts 2 --losses 2 --closes 1 --fail-fast",
        "no-misdelivery",
        "As amended, when a Release and the next Setup are both lost",
    ),
    (
        "jumpstart/limit-jitter",
        "--jitter 1 --cores 2 --offset 6",
        "no-cut-without-cause",
        "As amended, when messages lag by a tick",
    ),
    ("jumpstart/witness-delivery", "--cores 2", "delivery", "With no fault"),
    (
        "jumpstart/witness-contention",
        "--bursts 2",
        "contention",
        "With two bursts on one wavelength",
    ),
];

const INDEX: &str = "# Traces

Each file is a shortest run to what it shows, on its instance. `burstcheck replay FILE` prints it,
`--svg OUT` draws it, and `burstcheck explore --trace FILE` opens it in a browser.
`scripts/regenerate` rewrites the traces and this page. Learning, pre-emption and deflection have
[their own](mechanisms/README.md).

| Trace | Shows | Property or witness | Instance |
|---|---|---|---|
";

fn is_regenerating() -> bool {
    std::env::var_os("BURSTCHECK_REGENERATE").is_some()
}

pub(crate) fn assert_current(path: &str, text: &str) {
    let file = in_repository(path);
    if is_regenerating() {
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(&file, text).unwrap();
    }
    assert!(
        std::fs::read_to_string(file).is_ok_and(|stored| stored == text),
        "{path} is stale; run scripts/regenerate"
    );
}

/// Checks one trace against `check`, replays it, and returns its line of the index.
fn trace(file: &str, flags: &str, name: Option<&str>, opening: &str) -> String {
    let (sandbox, protocol) = (Sandbox::new(), file.split('/').next().unwrap());
    let status = i32::from(!file.contains("witness"));
    let report = sandbox.json(&format!("check {protocol} {flags} --witnesses"), status);
    let run = report["runs"].as_array().unwrap().last().unwrap();
    let mut items =
        ["properties", "witnesses"].into_iter().flat_map(|key| run[key].as_array().unwrap());
    let found = items
        .find(|item| name.map_or(item["verdict"] == "violated", |name| item["name"] == name))
        .unwrap();
    let saved = found["trace"].as_str().unwrap_or_else(|| panic!("no trace for {file}"));
    assert_current(&format!("traces/{file}.json"), &sandbox.read(saved));
    insta::assert_snapshot!(
        file.replace('/', "-"),
        sandbox.run(&format!("replay {saved}"), status, &[])
    );
    let conclusion = sandbox.json(&format!("replay {saved}"), status)["conclusion"].clone();
    let [conclusion, name, instance] =
        [&conclusion, &found["name"], &run["instance"]].map(|value| value.as_str().unwrap());
    format!("| [{file}]({file}.json) | {opening}, {conclusion}. | `{name}` | {instance} |\n")
}

#[test]
fn every_amendment_is_needed_and_every_trace_is_current() {
    let mut index = String::from(INDEX);
    // Harm to the light shows the need better than a fault in the service.
    let graver = Property::ALL.iter().filter(|property| property.is_original());
    let graver = graver.map(ToString::to_string).collect::<Vec<_>>().join(",");
    for protocol in ["e-jit+", "jumpstart"] {
        for amendment in
            Sandbox::new().json(&format!("spec {protocol}"), 0)["amendments"].as_array().unwrap()
        {
            // With no instance flag this is the standard suite, which must fail.
            let name = amendment["name"].as_str().unwrap();
            if amendment["optional"] == true {
                continue;
            }
            index += &trace(
                &format!("{protocol}/without-{name}"),
                &format!("--without {name} --property {graver} --fail-fast"),
                None,
                &format!("Without `{name}`"),
            );
        }
        for (file, flags, name, opening) in
            TRACES.iter().filter(|trace| trace.0.starts_with(protocol))
        {
            index += &trace(file, flags, Some(name), opening);
        }
        let stored = std::fs::read_dir(in_repository("traces").join(protocol)).unwrap();
        let stored: BTreeSet<_> =
            stored.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        assert!(
            stored.iter().all(|file| index.contains(&format!("({protocol}/{file})"))),
            "a stray file among {stored:?}"
        );
    }
    assert_current("traces/README.md", &index);
}

#[test]
fn the_manual_s_tables_and_diagrams_are_current() {
    let sandbox = Sandbox::new();
    for protocol in ["e-jit+", "jumpstart"] {
        for (format, extension) in [("table", "md"), ("dot", "dot"), ("svg", "svg")] {
            assert_current(
                &format!("docs/generated/{protocol}.{extension}"),
                &sandbox.run(&format!("spec {protocol} --format {format}"), 0, &[]),
            );
        }
    }
    let report = sandbox.json("check e-jit+ --published --cores 1", 1);
    sandbox.run(
        &format!(
            "replay {} --svg cut.svg",
            report["runs"][0]["properties"][2]["trace"].as_str().unwrap()
        ),
        1,
        &[],
    );
    assert_current("docs/generated/e-jit+-cut.svg", &sandbox.read("cut.svg"));
    sandbox.copy("traces/e-jit+/limit-two-losses.json", "t.json");
    sandbox.run("replay t.json --svg t.svg", 1, &[]);
    assert_current("docs/generated/e-jit+-misdelivery.svg", &sandbox.read("t.svg"));
    sandbox.run("analyze --topology nsfnet --scheme jit --load 600 --svg map.svg", 0, &[]);
    assert_current("docs/generated/nsfnet-loss.svg", &sandbox.read("map.svg"));
}
