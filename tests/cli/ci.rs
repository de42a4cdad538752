use crate::sandbox::Sandbox;

const FAULTY: &str = "check e-jit+ --without keepalive-hold --cores 1";

#[test]
fn a_pinned_fault_must_be_there_and_alone() {
    let sandbox = Sandbox::new();
    sandbox.run(
        &format!("{FAULTY} --expect no-cut-without-cause"),
        0,
        &["violated on instance 1, as expected"],
    );
    sandbox.run(
        &format!("{FAULTY} --expect no-cut-without-cause,no-collision"),
        1,
        &["EXPECTED TO BE VIOLATED"],
    );
    sandbox.run(
        "check e-jit+ --published --cores 1 --expect no-cut-without-cause",
        1,
        &["VIOLATES no-unspecified-reception"],
    );
    sandbox.run(&format!("{FAULTY} --expect no-cut-without-cause --max-states 5"), 3, &[]);
    sandbox.run(
        &format!("{FAULTY} --expect no-collision --property liveness"),
        2,
        &["not among the properties checked"],
    );
}

#[test]
fn junit_tells_failures_from_incomplete_searches() {
    let sandbox = Sandbox::new();
    let junit = |arguments: &str, status| {
        sandbox.run(&format!("{arguments} --junit out/junit.xml"), status, &[]);
        let text = sandbox.read("out/junit.xml");
        ["<testcase", "<failure", "<error"].map(|tag| text.matches(tag).count())
    };
    assert_eq!(junit(FAULTY, 1), [17, 2, 0]);
    assert!(sandbox.read("out/junit.xml").contains("KA_Timer expires"));
    assert_eq!(junit(&format!("{FAULTY} --expect no-cut-without-cause"), 0), [17, 0, 0]);
    assert_eq!(junit("check e-jit+ --cores 1 --expect no-collision", 1), [17, 1, 0]);
    assert_eq!(junit("check e-jit+ --max-states 5 --cores 1", 3), [17, 0, 17]);
}

#[test]
fn a_project_of_format_1_runs_with_paths_from_its_own_folder() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/format-1/project.toml", "ci/project.toml");
    sandbox.copy("tests/fixtures/format-1/protocol.toml", "ci/protocol.toml");
    let report = sandbox.json("check --project ci/project.toml", 0);
    let summary = |run: &serde_json::Value| {
        format!("{} {} {}", run["check"], run["instance"], run["verdict"]).replace('"', "")
    };
    assert_eq!(
        report["runs"].as_array().unwrap().iter().map(summary).collect::<Vec<_>>(),
        [
            "ours line, 2 cores, bursts for ever (2 at once), 1 wavelength, no faults, KA_Hold 4 holds",
            "ours fork, 2 cores, bursts for ever (2 at once), 1 wavelength, no faults, KA_Hold 4 holds",
            "known fault line, 1 core, 1 burst, 1 wavelength, 1 loss violated",
        ]
    );
}

#[test]
fn a_mistake_in_a_project_names_its_line() {
    let sandbox = Sandbox::new();
    for (text, words) in [
        (
            "format = 1\n[[checks]]\nprotocol = 'e-jit+'\ninstance = { core = 2 }",
            ["p.toml:4", "did you mean `cores`"],
        ),
        (
            "format = 1\n[[checks]]\nprotocol = 'e-jit+'\nexpect = ['deadlock']",
            ["p.toml:4", "did you mean `no-deadlock`"],
        ),
        (
            "format = 1\n[[checks]]\nprotocol = 'e-jit+'\ninstance = { bursts = 'ever' }",
            ["p.toml:4", "a number or \"forever\""],
        ),
        (
            "format = 1\n[[checks]]\nprotocol = 'e-jit+'\nproperties = []",
            ["p.toml:2", "nothing would be checked"],
        ),
        ("format = 1\n[[checks]]\nprotocol = 'gone.toml'", ["p.toml:2", "cannot read gone.toml"]),
        ("format = 1\nchecks = []", ["p.toml:1", "no checks"]),
        ("format = 3\nnovelty = 1", ["p.toml:1", "newer"]),
    ] {
        sandbox.write("p.toml", text);
        sandbox.run("check --project p.toml", 2, &words);
    }
    sandbox.run("check --project p.toml --cores 2", 2, &["cannot be used with"]);
}
