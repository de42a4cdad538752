//! Proofs in JUnit, project files, sweeps and pictures.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

const HOLD: &str = "prove e-jit+ --cores 1 --free KA_Time,KA_Hold";
const CUT: &str = "no-cut-without-cause";

/// How many cases pass, fail, are errors and are skipped.
#[track_caller]
fn junit(sandbox: &Sandbox, arguments: &str, status: i32) -> [usize; 4] {
    sandbox.run(&format!("{arguments} --junit junit.xml"), status, &[]);
    let text = sandbox.read("junit.xml");
    let [all, failures, errors, skipped] =
        ["<testcase", "<failure", "<error", "<skipped"].map(|tag| text.matches(tag).count());
    [all - failures - errors - skipped, failures, errors, skipped]
}

fn with_project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/format-2/project.toml", "p.toml");
    sandbox
}

#[test]
fn junit_passes_only_what_was_proved() {
    let sandbox = Sandbox::new();
    let three = format!("--property no-collision,{CUT},wavelengths-freed");
    let plain = format!("prove e-jit+ --cores 1 --t-oxc 2 {three}");
    assert_eq!(junit(&sandbox, &plain, 0), [2, 0, 0, 1]);
    assert!(sandbox.read("junit.xml").contains("not judged"));
    assert_eq!(junit(&sandbox, &format!("{plain} --max-states 2"), 3), [0, 0, 3, 1]);
    assert_eq!(junit(&sandbox, &format!("{plain} --expect {CUT}"), 1), [1, 1, 0, 1]);
    assert_eq!(junit(&sandbox, &format!("{HOLD} --property liveness"), 3), [0, 0, 1, 3]);

    assert_eq!(junit(&sandbox, &format!("{HOLD} {three}"), 1), [0, 1, 0, 2]);
    assert!(sandbox.read("junit.xml").contains("KA_Timer expires"));
    // Where the pinned fault shows, the search stops before it could find a collision.
    assert_eq!(junit(&sandbox, &format!("{HOLD} {three} --expect {CUT}"), 3), [1, 0, 1, 1]);
    assert_eq!(
        junit(&sandbox, &format!("{HOLD} --property {CUT} --expect {CUT}"), 0),
        [1, 0, 0, 0]
    );
}

#[test]
fn junit_skips_what_is_waived_or_vacuous() {
    let sandbox = Sandbox::new();
    sandbox.copy("spec/protocols/e-jit+.toml", "p.toml");
    let own = "[waivers]\ntold-once = 'our reason'\n[[properties]]\nname = 'idle'\n\
        whenever = '1 == 2'\neventually = '1 == 1'\nwithin = 't_link'";
    sandbox.write("p.toml", sandbox.read("p.toml") + own);
    junit(&sandbox, "prove p.toml --cores 1 --t-oxc 2", 0);
    let report = sandbox.read("junit.xml");
    assert!(report.contains("waived: our reason") && report.contains("vacuous"), "{report}");
}

#[test]
fn a_project_runs_its_checks_and_its_proofs() {
    let sandbox = with_project();
    let report = sandbox.json("check --project p.toml", 0);
    let runs = report["runs"].as_array().unwrap();
    let verdicts = runs.iter().map(|run| json!([run["check"], run["verdict"]]));
    let expected =
        [["in ticks", "holds"], ["our network", "holds"], ["a short hold cuts bursts", "violated"]];
    assert_eq!(json!(verdicts.collect::<Vec<_>>()), json!(expected));
    assert_eq!(json!([report["verdict"], report["as_expected"]]), json!(["violated", true]));
    assert_eq!(report["proofs"][1]["safe_when"], json!([["KA_Hold > KA_Time"]]));
    assert_eq!(sandbox.json("prove --project p.toml", 0)["runs"], json!(runs[1..]));
    assert_eq!(sandbox.json("check --project p.toml --only 2", 0)["runs"], json!([runs[1]]));
    sandbox.run("check --project p.toml --only 4", 2, &["the last proof is 3"]);

    sandbox.write("p.toml", sandbox.read("p.toml").replace("10.025ms", "10.024ms"));
    sandbox.run("check --project p.toml", 1, &["checks: holds", "verdict: not as expected"]);
    assert_eq!(sandbox.json("check --project p.toml", 1)["as_expected"], false);
    assert_ne!(junit(&sandbox, "check --project p.toml", 1)[1], 0);
}

#[test]
fn a_mistake_in_a_proof_names_its_line() {
    let sandbox = with_project();
    let project = sandbox.read("p.toml");
    for (old, new, words) in [
        ("format = 2", "format = 1", ["p.toml:1", "write `format = 2`"]),
        ("t_setup =", "t_set =", ["p.toml:14", "did you mean `t_setup`"]),
        ("\"10ms\"", "\"10 minutes\"", ["p.toml:15", "expected a duration"]),
        ("\"10ms\"", "10", ["p.toml:8", "bare ticks"]),
        (
            "expect = [\"no-cut-without-cause",
            "expect = [\"no-cut",
            ["p.toml:23", "unknown property"],
        ),
        (
            "protocol = \"jumpstart\"",
            "mechanism = \"pre-emption\"",
            ["p.toml:19", "needs a `protocol`"],
        ),
    ] {
        sandbox.write("p.toml", project.replace(old, new));
        sandbox.run("check --project p.toml", 2, &words);
    }
    sandbox.write("p.toml", "format = 1\n[[checks]]\nprotocol = 'e-jit+'");
    sandbox.run("prove --project p.toml", 2, &["lists no proofs"]);
}

#[test]
fn a_sweep_of_proofs_says_what_the_project_says() {
    let sandbox = with_project();
    sandbox.run("sweep p.toml --max-states 2", 3, &["incomplete"]);
    assert!(sandbox.read("p-results/junit.xml").contains("the proof is complete"));
    sandbox.run("sweep p.toml", 0, &["not judged", "1 check and 2 proofs"]);
    assert!(sandbox.read("p-results/results.csv").contains("KA_Hold > KA_Time"));
    let swept: Value = serde_json::from_str(&sandbox.read("p-results/results.json")).unwrap();
    let plain = sandbox.json("check --project p.toml --traces traces", 0);
    for key in ["verdict", "as_expected", "runs", "proofs"] {
        assert_eq!(swept[key], plain[key], "{key}");
    }
}

#[test]
fn a_check_is_never_resumed_as_a_proof() {
    let sandbox = Sandbox::new();
    let table = "protocol = 'e-jit+'\ninstance = { cores = 1 }";
    sandbox.write("p.toml", format!("format = 2\n[[checks]]\n{table}"));
    sandbox.run("sweep p.toml", 0, &[]);
    sandbox.write("p.toml", format!("format = 2\n[[proofs]]\n{table}"));
    sandbox.run("sweep p.toml", 0, &["has 0 of 1", "1 proof"]);
}

#[test]
fn a_picture_needs_two_free_names_and_a_finished_search() {
    let sandbox = Sandbox::new();
    for (arguments, words) in [
        ("e-jit+ --free offset", "this proof has 1: offset"),
        ("e-jit+ --t-oxc 2", "this proof has none"),
        ("e-jit+ --free offset,t_oxc,t_link", "this proof has 3"),
        ("--free offset,t_oxc", "one protocol"),
    ] {
        sandbox.run(&format!("prove {arguments} --svg r.svg"), 2, &[words]);
    }
    sandbox.run(&format!("{HOLD} --max-states 2 --svg r.svg"), 3, &["r.svg is not written"]);
    assert!(!sandbox.path("r.svg").exists());
}

#[test]
fn a_picture_shades_exactly_the_safe_part() {
    let sandbox = Sandbox::new();
    let times = "--t-oxc 10ms --t-link 1ms --set KA_Time=20ms --set KA_Hold=21ms";
    sandbox.run(
        &format!("prove e-jit+ --cores 2 {times} --free offset,t_setup --svg r.svg"),
        1,
        &[],
    );
    let picture = sandbox.read("r.svg");
    for words in ["offset (ms)", "t_setup (ms)", "offset &gt;= 2*t_setup + 10ms", "protects no-cut"]
    {
        assert!(picture.contains(words), "{words}");
    }
    // The first three areas are the whole window, what was searched, and what is safe.
    let corners = |path: &str| -> Vec<f64> {
        let outline = path.split('z').next().unwrap();
        outline.split([' ', 'L']).map(|number| number.parse().unwrap()).collect()
    };
    let areas: Vec<_> = picture.split("<path d=\"M").skip(1).take(3).map(corners).collect();
    let [left, bottom, _, _, right, top, ..] = areas[0][..] else { panic!("{picture}") };
    let in_ms = |corner: &[f64]| {
        let offset = 20.0 * (corner[0] - left) / (right - left);
        [offset, 5.0 * (bottom - corner[1]) / (bottom - top)].map(f64::round)
    };
    assert_eq!(
        Vec::from_iter(areas[2].chunks(2).map(in_ms)),
        [[10.0, 0.0], [20.0, 0.0], [20.0, 5.0]]
    );
}
