//! Properties that a protocol file states itself.

use crate::sandbox::Sandbox;
use crate::service::violated;

const EXAMPLES: &str = include_str!("../fixtures/properties.toml");

fn with_properties(properties: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let text = sandbox.run("spec e-jit+", 0, &[]);
    sandbox.write("p.toml", format!("{text}\n{properties}\n"));
    sandbox
}

fn with_property(keys: &str) -> Sandbox {
    with_properties(&format!("[[properties]]\nname = 'mine'\n{keys}"))
}

#[test]
fn the_true_hold_and_the_false_have_traces_that_replay() {
    let sandbox = with_properties(EXAMPLES);
    let report = sandbox.json("check p.toml --bursts 2 --offset 4 --junit j.xml", 1);
    let wrong = ["not-always-complete", "not-always-idle", "not-for-ever", "not-instant"];
    assert_eq!(violated(&report), wrong.into());
    assert_eq!(sandbox.read("j.xml").matches("<failure").count(), wrong.len());
    for property in report["runs"][0]["properties"].as_array().unwrap() {
        let name = property["name"].as_str().unwrap();
        if let Some(trace) = property["trace"].as_str() {
            let status = i32::from(name != "two-reservations");
            sandbox.run(&format!("replay {trace} --svg t.svg --itf t.json"), status, &[name]);
        } else {
            assert!(!wrong.contains(&name) && name != "two-reservations");
        }
    }
    let pinned = format!("--expect {} --checker stateright", wrong.join(","));
    sandbox.run(&format!("check p.toml --bursts 2 --offset 4 {pinned}"), 0, &["as expected"]);
}

#[test]
fn properties_only_look_on() {
    // Two that are violated, and stay owed, must hide no later burst's fault.
    let flags = "--without core-keepalive-timeout --bursts forever --in-flight 1 --losses 1";
    let plain = with_properties("").json(&format!("check p.toml {flags}"), 1);
    let watched = with_properties(EXAMPLES).json(&format!("check p.toml {flags}"), 1);
    let built_in = |name: &&str| name.parse::<burstcheck_models::Property>().is_ok();
    assert_eq!(violated(&plain), violated(&watched).into_iter().filter(built_in).collect());
    let stuck = "--without core-keepalive-timeout --losses 1 --property no-deadlock";
    with_properties(EXAMPLES).run(&format!("check p.toml {stuck}"), 1, &[]);
}

#[test]
fn what_must_be_reachable_need_be_so_on_one_instance_only() {
    let sandbox = with_property("reachable = 'some burst b, some switch s: b@s.link == 1'");
    sandbox.run("check p.toml --layout line,merge", 1, &["violated: no instance reaches it"]);
    sandbox.run("check p.toml --layout line --expect mine", 0, &[]);
    sandbox.run("check p.toml --layout line,fork --fail-fast", 0, &["mine on instance 2"]);
    sandbox.run("check p.toml --layout fork --max-states 2", 3, &[]);
}

#[test]
fn a_premise_that_never_occurs_is_reported() {
    for keys in [
        "always = 'each burst b: b.lost_message implies b.faulty'",
        "always = 'each burst b: some switch s: b.lost_message implies b@s.on_route'",
        "for = 'each burst b'\nwhenever = 'b.lost_message'\neventually = 'b.faulty'",
    ] {
        let sandbox = with_property(keys);
        sandbox.run("check p.toml --cores 1", 0, &["VACUOUS", "; mine is vacuous"]);
        assert_eq!(sandbox.json("check p.toml --cores 1", 0)["coverage"][0]["vacuous"][0], "mine");
        assert!(!sandbox.run("check p.toml --losses 1", 0, &[]).contains("acuous"));
    }
}

#[test]
fn a_cross_connect_that_takes_no_time_is_finished_at_once() {
    let sandbox =
        with_property("always = 'each burst b, each switch s: b@s.lit implies b@s.connected'");
    sandbox.run("check p.toml --cores 1 --t-oxc 0 --offset 3 --property mine", 0, &[]);
    sandbox.run("check p.toml --cores 1 --t-oxc 0 --offset 0 --property mine", 1, &[]);
}

#[test]
fn minimize_finds_the_tightest_bound() {
    let sandbox = with_property(
        "for = 'each burst b'\nwhenever = 'b@source.lit'\neventually = 'b@destination.lit or b@destination.passed'\n\
         within = 'KA_Hold - 3'",
    );
    let found = sandbox.json("minimize KA_Hold p.toml --cores 2 --property mine", 0);
    assert_eq!(found["minimum"], 3 + 3);
    sandbox.run(
        &format!("replay {}", found["trace"].as_str().unwrap()),
        1,
        &["in time for burst A"],
    );
}

#[test]
fn a_mistake_gets_its_line_and_cause() {
    let many = "whenever = 'b.sent'\neventually = 'b.sent'";
    for (keys, cause) in [
        ("always = 'b.sent'", "`b` does not name a burst"),
        ("always = 'each burst b: b@c.lit'", "`c` does not name a node"),
        ("always = 'each burst b: b@source in IDEL'", "did you mean `IDLE`?"),
        ("always = 'each burst b: b@source.Output == 1'", "unknown variable or timer `Output`"),
        ("always = 'each burst b: b@source.reserved'", "only a switch has `reserved`"),
        ("always = 'each burst b: b@source.KA_Timer'", "a value, not a fact"),
        ("always = 'each burst b: b@source.told(Done)'", "unknown notice"),
        ("always = 'each burst b, each switch s: b == s'", "`s` does not name a burst"),
        ("always = 'each burst KA_Time: KA_Time > 1'", "already has a meaning"),
        ("always = 'each burst b b.sent'", "expected `:`"),
        ("always = '(1 < 2'", "expected `)`"),
        ("always = '1 < 2'\nwithin = 3", "`within` needs `whenever`"),
        ("for = 'each burst b'\nreachable = 'b.sent and not b.sent'", "write `some burst`"),
        ("whenever = '1 < 2'", "not one kind of property"),
        (&format!("for = 'some burst b'\n{many}"), "`for` takes `each`"),
        (&format!("for = 'each burst b'\n{many}\nwithin = 300"), "from 0 to 254"),
    ] {
        with_property(keys).run("check p.toml --cores 1", 2, &["p.toml:", cause]);
    }
    let taken = with_properties("[[properties]]\nname = 'no-collision'\nalways = '1 < 2'");
    taken.run("check p.toml --cores 1", 2, &["p.toml:", "the name of a built-in property"]);
}
