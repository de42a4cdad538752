//! `burstcheck prove`.

use crate::sandbox::{Sandbox, in_repository};
use serde_json::{Value, json};

const REAL: &str = "--t-setup 12.5us --t-oxc 10ms --set KA_Time=20ms";
const SIX: &str = "--free offset,t_setup,t_oxc,t_link,KA_Time,KA_Hold";
const FROZEN: &str = "tests/fixtures/format-2/dense-trace.json";

fn property<'a>(report: &'a Value, name: &str) -> &'a Value {
    let properties = report["runs"][0]["properties"].as_array().unwrap();
    properties.iter().find(|property| property["name"] == name).unwrap()
}

/// A folder with E-JIT+ as `p.toml`.
fn with_a_copy() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("new p.toml --from e-jit+", 0, &[]);
    sandbox
}

fn with_edit(old: &str, new: &str) -> Sandbox {
    let sandbox = with_a_copy();
    let text = sandbox.read("p.toml");
    assert!(text.contains(old));
    sandbox.write("p.toml", text.replacen(old, new, 1));
    sandbox
}

#[test]
fn the_papers_switch_is_safe_under_every_fault() {
    let instance = "--cores 3 --t-link 1ms,5ms,12.5ms,3ms --losses 1 --errors 1 --closes 1";
    let report =
        Sandbox::new().json(&format!("prove e-jit+ {instance} {REAL} --set KA_Hold=21ms"), 0);
    assert_eq!((&report["verdict"], &report["safe_when"]), (&json!("holds"), &json!([[]])));
    assert_eq!(property(&report, "close-travels")["verdict"], "holds");
    assert_eq!(property(&report, "wavelengths-freed")["verdict"], "not-judged");
}

#[test]
fn the_safe_region_is_a_formula() {
    let (sandbox, command) = (Sandbox::new(), format!("prove e-jit+ --cores 3 {SIX}"));
    let formula = "safe exactly when offset >= 3*t_setup + t_oxc and KA_Hold > KA_Time\n";
    sandbox.run(&command, 1, &[formula, "protects no-cut-without-cause"]);
    let report = sandbox.json(&command, 1);
    assert_eq!(report["safe_when"], json!([["offset >= 3*t_setup + t_oxc", "KA_Hold > KA_Time"]]));
    assert_eq!(report["protects"]["KA_Hold > KA_Time"][0], "no-cut-without-cause");
    assert_eq!(property(&report, "no-collision")["verdict"], "holds-where-safe");
    let within = format!("{command} --where offset>=3*t_setup+t_oxc,KA_Time<KA_Hold<=2*KA_Time");
    assert_eq!(sandbox.json(&within, 0)["safe_when"], json!([[]]));
    assert_eq!(
        sandbox.json(&format!("{command} --where KA_Hold<KA_Time"), 1)["safe_when"],
        json!([])
    );
}

#[test]
fn a_bound_on_a_duration_has_its_unit() {
    let command = format!("prove e-jit+ --cores 2 {REAL} --t-link 1ms --free offset,KA_Hold");
    Sandbox::new().run(&command, 1, &["when offset >= 10.025ms and KA_Hold > 20ms\n"]);
    let safe_when = json!([["offset >= 0.010025", "KA_Hold > 0.02"]]);
    assert_eq!(Sandbox::new().json(&command, 1)["safe_when"], safe_when);
}

#[test]
fn a_violation_replays_in_real_units() {
    let sandbox = Sandbox::new();
    let command =
        format!("prove e-jit+ --cores 2 {REAL} --t-link 1ms,5ms,12.5ms --set KA_Hold=19ms");
    let report = sandbox.json(&command, 1);
    let trace = property(&report, "no-cut-without-cause")["trace"].as_str().unwrap();
    let words = ["30.025ms  core1", "sets KA_Timer to 29.0125ms", "VIOLATES no-cut-without-cause"];
    sandbox.run(&format!("replay {trace} --svg t.svg"), 1, &words);
    assert!(sandbox.read("t.svg").contains(">30.025ms<"));
    assert_eq!(sandbox.json(&format!("replay {trace}"), 1)["verdict"], "violated");
    sandbox.run(&format!("explore --trace {trace}"), 2, &["whole ticks"]);
}

#[test]
fn a_frozen_trace_replays_and_a_damaged_one_is_refused() {
    let sandbox = Sandbox::new();
    let text = std::fs::read_to_string(in_repository(FROZEN)).unwrap();
    sandbox.write("t.json", &text);
    sandbox.run("replay t.json --embedded", 1, &["VIOLATES no-cut-without-cause", "10.0125ms"]);
    sandbox.run("replay t.json e-jit+", 0, &["no run violates it"]);
    for (old, new, words) in [
        ("\"10ms\"", "\"9ms\"", "does not fit"),
        ("\"10ms\"", "\"10\"", "bare ticks"),
        ("\"10ms\"", "\"ten\"", "not a valid trace"),
        ("\"tick\": \"12.5us\"", "\"tick\": \"0s\"", "exact arithmetic"),
    ] {
        assert!(text.contains(old));
        sandbox.write("t.json", text.replacen(old, new, 1));
        sandbox.run("replay t.json --embedded", 2, &[words]);
    }
}

#[test]
fn a_bad_question_says_what_to_change() {
    for (flags, words) in [
        ("--t-oxc 10ms --t-setup 1 --t-link 1ms", "--t-setup 1 is in bare ticks"),
        (&format!("{REAL} --t-link 1ms"), "--set KA_Hold=..."),
        (&format!("{REAL} --set KA_Hold=21ms"), "give it one with --t-link"),
        ("--free t_link,t_oxc --where t_link*t_oxc<4", "multiplies two unknowns"),
        ("--free t_link --where t_link<1,t_link>2", "the region is empty"),
        ("--free t_link --where t_lnk<1", "t_link"),
        ("--free KA_Hld", "KA_Hold"),
        ("--free t_oxc --t-oxc 2", "both free and given"),
        ("--t-link 1,2,3", "needs 1 or 2"),
        ("--t-link 0", "above 0"),
        ("--t-link 5parsecs", "12.5us"),
    ] {
        Sandbox::new().run(&format!("prove e-jit+ --cores 1 {flags}"), 2, &[words]);
    }
    let sandbox = with_edit("start KA_Timer = KA_Time", "start KA_Timer = KA_Time * t_link");
    sandbox.run(
        "prove p.toml --cores 1 --free KA_Time,t_link",
        2,
        &["row T3 of the source multiplies"],
    );
    with_edit("KA_Hold > KA_Time", "KA_Hold > Period").run(
        "prove p.toml",
        2,
        &["p.toml: line ", "Period"],
    );
}

#[test]
fn machines_that_loop_in_no_time_do_not_outrun_the_limits() {
    let sandbox = with_edit(
        r#""start KA_Timer = KA_Time", "downstream ! Keepalive""#,
        r#""start KA_Timer = 0""#,
    );
    let times = "--t-setup 2 --t-oxc 2 --t-link 1 --lengths 7 --offset 0 --jitter 1";
    let limits = "--max-states 30000 --max-memory 1G";
    sandbox.run(
        &format!("prove p.toml --layout merge --cores 2 --bursts 2 {times} {limits}"),
        1,
        &["VIOLATES no-cut-without-cause"],
    );
}

#[test]
fn a_search_that_cannot_end_never_holds() {
    let sandbox = Sandbox::new();
    for (flags, why) in [
        ("--bursts 2 --max-states 10", "state limit"),
        ("--bursts 2 --max-seconds 0", "time limit"),
        ("--cores 2 --set KA_Hold=1100000000000000000 --offset 900000000000000000", "too large"),
    ] {
        let report = sandbox.json(&format!("prove e-jit+ {flags}"), 3);
        assert!(report["runs"][0]["incomplete"].as_str().unwrap().contains(why), "{report}");
        assert_eq!(
            (&report["verdict"], &report["safe_when"]),
            (&json!("incomplete"), &Value::Null)
        );
        assert_eq!(property(&report, "no-collision")["verdict"], "incomplete");
    }
    sandbox.run(
        "prove e-jit+ --t-oxc 4000000000000000000",
        3,
        &["incomplete: the times are too large"],
    );
    sandbox.run(
        "prove e-jit+ --cores 1 --property liveness",
        3,
        &["none of these properties is judged"],
    );
}

#[test]
fn a_bound_on_a_ratio_is_stated_and_leaves_the_rest_open() {
    let sandbox = with_a_copy();
    let property = "[[properties]]\nname = \"lit\"\nfor = \"each burst b\"\nalways = \"b@destination.lit implies not b.refused\"\n";
    sandbox.write("p.toml", sandbox.read("p.toml") + property);
    let command = "prove p.toml --cores 1 --free t_link";
    sandbox.run(command, 3, &["provided that t_link < "]);
    let report = sandbox.json(command, 3);
    assert_eq!(
        (&report["safe_when"], &report["safe_within_ratio_bounds"]),
        (&Value::Null, &json!([[]]))
    );
    sandbox.run(&format!("{command} --where t_link<=KA_Time"), 0, &[]);
}

#[test]
fn a_files_own_properties_are_judged_or_said_not_to_be() {
    let sandbox = with_a_copy();
    let own = std::fs::read_to_string(in_repository("tests/fixtures/properties.toml")).unwrap();
    sandbox.write("p.toml", sandbox.read("p.toml") + &own);
    let report = sandbox.json("prove p.toml --cores 1 --t-link 1.5", 1);
    for (name, verdict) in [
        ("connected-when-lit", "holds"),
        ("freed-in-time", "holds"),
        ("not-always-idle", "violated"),
        ("not-instant", "violated"),
        ("completion-arrives", "not-judged"),
        ("two-reservations", "not-judged"),
    ] {
        assert_eq!(property(&report, name)["verdict"], verdict, "{name}");
    }
    assert_eq!(property(&report, "output-is-reserved")["vacuous"], false);
}

#[test]
fn threads_change_nothing() {
    let sandbox = Sandbox::new();
    let with =
        |threads| sandbox.json(&format!("prove e-jit+ --bursts 2 {SIX} --threads {threads}"), 1);
    assert_eq!(with(1), with(3));
}

#[test]
#[ignore = "takes half a minute"]
fn both_built_ins_hold_for_all_that_they_assume() {
    let report = Sandbox::new().json("prove", 0);
    assert_eq!(report["safe_when"], json!([[]]));
    assert!(report["runs"].as_array().unwrap().len() >= 12);
}
