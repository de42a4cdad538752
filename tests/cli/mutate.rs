//! `burstcheck mutate`.

use crate::sandbox::{Sandbox, in_repository};
use serde_json::Value;

const CORE_T5A: &str = "--machine core --row T5a --cores 1";

fn changes(report: &Value, key: &str) -> Vec<String> {
    let mutants = report[key].as_array().unwrap().iter();
    mutants.map(|mutant| mutant["change"].as_str().unwrap().to_owned()).collect()
}

fn decided(report: &Value) -> u64 {
    report["killed"].as_u64().unwrap() + changes(report, "survivors").len() as u64
}

#[test]
fn survivors_pass_check_and_a_new_property_kills_them() {
    let sandbox = Sandbox::new();
    sandbox.run("new mine.toml", 0, &[]);
    let text = sandbox.read("mine.toml");
    let text = text.split("[[properties]]").next().unwrap();
    sandbox.write("mine.toml", text);
    let mutate = format!("mutate mine.toml {CORE_T5A}");
    let before = sandbox.json(&format!("{mutate} --save left"), 0);
    let survivors = changes(&before, "survivors");
    assert_eq!(before["mutants"], decided(&before));
    assert_eq!(survivors[0], "drop `upper ! Close`");
    let line = before["survivors"][0]["line"].as_u64().unwrap();
    assert_eq!(text.lines().nth(line as usize - 1).unwrap(), r#"do = ["upper ! Close"]"#);
    sandbox.run(&mutate, 0, &[&format!("mine.toml:{line}"), "not the standard suite"]);
    for number in 1..=survivors.len() {
        sandbox.run(&format!("check left/mutant-{number}.toml --cores 1"), 0, &[]);
    }

    for (name, form) in [
        (
            "closes",
            "for = 'each burst b, each core c'\nalways = 'b@c.told(Open) and b@c in IDLE implies b@c.told(Close)'",
        ),
        (
            "can-close",
            "for = 'some burst b, some core c'\nreachable = 'b.announced and b@c.told(Close)'",
        ),
    ] {
        sandbox.write("mine.toml", format!("{text}\n[[properties]]\nname = '{name}'\n{form}\n"));
        let after = sandbox.json(&mutate, 0);
        assert!(changes(&after, "survivors").iter().all(|change| !change.contains("upper")));
        assert!(after["killed_by"][name].as_u64().unwrap() >= 5, "{after}");
    }
}

#[test]
fn the_threads_change_nothing() {
    let on = |threads| {
        Sandbox::new().json(&format!("mutate --machine source --cores 1 --threads {threads}"), 0)
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_protocol_that_already_fails_gets_no_score() {
    let sandbox = Sandbox::new();
    let command = "mutate e-jit+ --without keepalive-hold";
    sandbox.run(command, 1, &["already violates no-cut-without-cause", "verdict: violated"]);
    assert_eq!(sandbox.json(command, 1)["mutants"], 0);
    sandbox.run("mutate --row T9", 2, &["unknown row `T9`"]);
    sandbox.run("mutate --max-states 10", 3, &["its own check is incomplete"]);
}

#[test]
fn an_unfinished_search_neither_kills_nor_spares() {
    let sandbox = Sandbox::new();
    sandbox.run("new mine.toml", 0, &[]);
    // The original just fits the model, and one tick more does not.
    let text = sandbox.read("mine.toml");
    let hold = r#"do = ["start KA_Timer = KA_Hold"]"#;
    sandbox.write("mine.toml", text.replace(hold, r#"do = ["start KA_Timer = 254"]"#));
    let report = sandbox.json("mutate mine.toml --machine destination --row T4 --cores 1", 0);
    let overflowed = changes(&report, "overflowed");
    assert_eq!(overflowed, ["`start KA_Timer = 254` becomes `start KA_Timer = 254 + 1`"]);
    assert_eq!(report["mutants"], decided(&report));

    // More frequent keep-alives are harmless, but take more states than the original does.
    let states = &sandbox.json("check e-jit+ --cores 1", 0)["runs"][0]["states"];
    let command = format!("mutate --machine source --row T4 --cores 1 --max-states {states}");
    let report = sandbox.json(&command, 3);
    let undecided = changes(&report, "undecided");
    assert!(undecided.iter().any(|change| change.ends_with("KA_Time - 1`")), "{report}");
    assert_eq!(report["mutants"], decided(&report) + undecided.len() as u64);
    sandbox.run(&command, 3, &["reached the state limit", "incomplete: killed"]);
}

#[test]
fn one_small_instance_kills_most_mutants_and_none_of_the_listed_survivors() {
    for (name, least) in [("e-jit+", 348), ("jumpstart", 546)] {
        let command = format!("mutate {name} --cores 2 --losses 1 --errors 1 --closes 1");
        let report = Sandbox::new().json(&command, 0);
        assert!(report["killed"].as_u64() >= Some(least), "{name}: {}", report["killed"]);

        let in_words = |mutant: &Value| {
            let [machine, row, change] =
                ["machine", "row", "change"].map(|key| mutant[key].as_str().unwrap());
            format!("{machine} {row}: {change}")
        };
        let found: Vec<_> = report["survivors"].as_array().unwrap().iter().map(in_words).collect();
        let list = std::fs::read_to_string(in_repository(&format!("checks/survivors/{name}.toml")));
        let list: toml::Table = list.unwrap().parse().unwrap();
        for group in list["survivors"].as_array().unwrap() {
            assert!(!group["harmless"].as_str().unwrap().is_empty());
            for mutant in group["mutants"].as_array().unwrap() {
                assert!(found.iter().any(|one| Some(&one[..]) == mutant.as_str()), "{mutant}");
            }
        }
    }
}
