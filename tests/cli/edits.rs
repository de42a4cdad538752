//! `new`, optional amendments, and what the commands say of an edit that is not in force.

use crate::sandbox::Sandbox;

#[test]
fn a_discarded_edit_is_reported_beside_the_verdict() {
    let sandbox = Sandbox::new();
    for (file, amendment, [line, amendment_line]) in [
        ("edit-to-guard-discarded.toml", "refuse-when-full", [144, 425]),
        ("new-row-discarded.toml", "core-keepalive-timeout", [188, 311]),
    ] {
        sandbox.copy(&format!("tests/fixtures/faults/{file}"), file);
        let places = [line, amendment_line].map(|line| format!("{file}:{line}"));
        let words = ["warning: ", amendment, &places[0], &places[1]];
        for command in ["check", "minimize offset"] {
            let command = format!("{command} {file} --cores 1");
            let text = sandbox.run(&command, 0, &words);
            assert!(text.lines().nth_back(1).unwrap().starts_with("warning: "), "{text}");
            let warning = &sandbox.json(&command, 0)["warnings"][0];
            assert_eq!(warning["amendment"], amendment);
            assert_eq!(warning["line"], line);
            assert_eq!(warning["amendment_line"], amendment_line);
        }
        sandbox.run(&format!("new flat-{file} --from {file}"), 0, &words);
    }
    assert_eq!(sandbox.json("check e-jit+ --cores 1", 0)["warnings"], serde_json::json!([]));
}

#[test]
fn new_writes_the_protocol_in_force_and_never_overwrites() {
    let sandbox = Sandbox::new();
    let states = |subject: &str, status| {
        let report = sandbox.json(&format!("check {subject} --cores 2 --losses 1"), status);
        report["runs"][0]["states"].as_u64().unwrap()
    };
    for (file, from, status) in
        [("a.toml", "e-jit+", 0), ("b.toml", "jumpstart", 0), ("c.toml", "e-jit+ --published", 1)]
    {
        sandbox.run(&format!("new {file} --from {from}"), 0, &["Wrote"]);
        assert!(!sandbox.read(file).contains("[[amendments"));
        assert_eq!(states(file, status), states(from, status));
    }
    let before = sandbox.read("b.toml");
    sandbox.run("new b.toml", 2, &["b.toml already exists"]);
    assert_eq!(sandbox.read("b.toml"), before);
    sandbox.run("new d.toml --from jumpstrat", 2, &["did you mean `jumpstart`"]);
    assert!(!sandbox.path("d.toml").exists());
}

#[test]
fn an_optional_amendment_reaches_projects_traces_and_timelines() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/format-2/protocol.toml", "tiny.toml");
    sandbox.write(
        "p.toml",
        "format = 1\n[[checks]]\nprotocol = 'tiny.toml'\nwith = ['linger']\ninstance = { cores = 1 }",
    );
    for arguments in ["tiny.toml --with linger --cores 1", "--project p.toml"] {
        let run = &sandbox.json(&format!("check {arguments}"), 1)["runs"][0];
        assert_eq!(run["amendments"], serde_json::json!(["always-end", "linger"]));
        let mut properties = run["properties"].as_array().unwrap().iter();
        let trace = properties.find_map(|property| property["trace"].as_str()).unwrap();
        sandbox.run(&format!("replay {trace}"), 1, &["with linger", "source open", "tiny.toml:21"]);
    }
    let row = &sandbox.json("spec tiny.toml", 0)["machines"][0]["rows"][0];
    assert!(row["file"] == "tiny.toml" && row["line"] == 21, "{row}");
    sandbox.run("check --with lingr", 2, &["unknown amendment `lingr`"]);
}
