use crate::sandbox::{Sandbox, expect};

#[test]
fn a_trace_of_format_1_replays_with_no_other_file() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/format-1/trace.json", "t.json");
    sandbox.run(
        "replay t.json --svg t.svg --itf t.itf.json",
        1,
        &["VIOLATES no-cut-without-cause", "used the copy in the trace"],
    );
    assert!(
        sandbox.read("t.svg").contains("violates no-cut-without-cause")
            && sandbox.read("t.itf.json").contains("#bigint")
    );
    assert_eq!(sandbox.json("replay t.json e-jit+", 0)["verdict"], "repaired");
    sandbox.run("replay t.json jumpstart", 2, &["t.json: step", "does not fit"]);
}

#[test]
fn replay_follows_the_file_unless_told_to_use_its_own_copy() {
    let sandbox = Sandbox::new();
    let sound = sandbox.run("spec e-jit+", 0, &[]);
    sandbox.write("mine.toml", sound.replace("KA_Time + 1", "KA_Time"));
    let report = sandbox.json("check mine.toml --cores 1", 1);
    let replay =
        format!("replay {}", report["runs"][0]["properties"][2]["trace"].as_str().unwrap());
    sandbox.run(&replay, 1, &[]);
    sandbox.write("mine.toml", &sound);
    sandbox.run(&replay, 0, &["mine.toml has changed", "does not recur"]);
    sandbox.run(&format!("{replay} --embedded"), 1, &[]);
    sandbox.write("mine.toml", sound.replace("Setup_Timer", "Offset_Timer"));
    sandbox.run(&replay, 2, &["step 5 does not fit", "unknown timer `Setup_Timer`"]);
}

#[test]
fn an_unreadable_trace_gets_a_clear_error() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/format-1/trace.json", "t.json");
    let good = sandbox.read("t.json");
    for (text, words) in [
        (good[..500].to_owned(), ["cut short", "line"]),
        (good.replacen("\"wait\"", "\"wiat\"", 1), ["did you mean `wait`", "line"]),
        (
            good.replacen("\"burstcheck_trace\": 1", "\"burstcheck_trace\": 2, \"novelty\": 0", 1),
            ["format 2", "newer burstcheck"],
        ),
        (good.replacen("\"cores\": 1", "\"cores\": 999", 1), ["cores must be", "999"]),
        ("[1, 2]".to_owned(), ["not a trace", "burstcheck_trace"]),
    ] {
        sandbox.write("bad.json", text);
        for command in ["replay", "explore --port 0 --trace"] {
            sandbox.run(&format!("{command} bad.json"), 2, &["bad.json", words[0], words[1]]);
        }
    }
}

#[test]
#[cfg(unix)]
fn the_printed_command_draws_the_fault_whatever_the_names() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mine.toml",
        sandbox.run("spec e-jit+ --published", 0, &[]).replacen(
            "name = \"e-jit+\"",
            "name = \"../$(touch x)\"",
            1,
        ),
    );
    let text = expect(
        sandbox
            .command("check mine.toml --cores 1 --traces")
            .arg("it's $(touch x)")
            .output()
            .unwrap(),
        1,
        &[],
    );
    let command = text.lines().find_map(|line| line.trim().strip_prefix("Draw it:")).unwrap();
    expect(
        sandbox.shell(command).output().unwrap(),
        1,
        &["Wrote it's $(touch x)/touch-x--no-cut-without-cause"],
    );
    assert!(!sandbox.path("x").exists());
}

/// Requires that a value is of a type, as Apalache's reader of ITF does.
#[track_caller]
fn assert_typed(value: &serde_json::Value, of: &str) {
    let inside = |open: &str| of.strip_prefix(open).map(|rest| &rest[..rest.len() - 1]);
    if let Some(item) = inside("Seq(") {
        value.as_array().unwrap().iter().for_each(|value| assert_typed(value, item));
    } else if let Some(fields) = inside("[") {
        let mut depth = 0;
        let fields = Vec::from_iter(fields.split(|c| {
            depth += i32::from(c == '[') - i32::from(c == ']');
            c == ',' && depth == 0
        }));
        assert_eq!(value.as_object().unwrap().len(), fields.len(), "{value} as {of}");
        for (name, of) in fields.iter().map(|field| field.trim().split_once(": ").unwrap()) {
            assert_typed(&value[name], of);
        }
    } else {
        let fits = match of {
            "Bool" => value.is_boolean(),
            "Str" => value.is_string(),
            "Int" => value["#bigint"].as_str().is_some_and(|digits| digits.parse::<i64>().is_ok()),
            _ => of == "(Str -> Int)" && value["#map"].is_array(),
        };
        assert!(fits, "{value} as {of}");
    }
}

#[test]
fn every_value_of_an_itf_trace_is_of_its_variables_type() {
    let sandbox = Sandbox::new();
    for trace in [
        "traces/e-jit+/published.json",
        "traces/jumpstart/published.json",
        "tests/fixtures/format-1/mechanism-trace.json",
    ] {
        sandbox.copy(trace, "t.json");
        sandbox.run("replay t.json --itf t.itf.json", 1, &[]);
        let itf: serde_json::Value = serde_json::from_str(&sandbox.read("t.itf.json")).unwrap();
        let types = itf["#meta"]["varTypes"].as_object().unwrap();
        assert_eq!(itf["vars"], serde_json::json!(Vec::from_iter(types.keys())));
        for state in itf["states"].as_array().unwrap() {
            assert_eq!(state.as_object().unwrap().len(), types.len() + 1);
            types.iter().for_each(|(name, of)| assert_typed(&state[name], of.as_str().unwrap()));
        }
    }
}
