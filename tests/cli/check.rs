use crate::sandbox::{Sandbox, expect};
use serde_json::json;

#[test]
fn the_standard_suite_holds_and_is_not_vacuous() {
    let report = Sandbox::new().json("check", 0);
    assert_eq!(report["verdict"], "holds");
    let mut table = String::new();
    for run in report["runs"].as_array().unwrap() {
        let verdicts: Vec<_> = run["properties"]
            .as_array()
            .unwrap()
            .iter()
            .map(|property| &property["verdict"])
            .collect();
        let own = usize::from(run["protocol"] == "e-jit+");
        assert_eq!(verdicts, vec!["holds"; 16 + own]);
        table += &format!(
            "{} {} {} {}\n",
            run["protocol"], run["instance"], run["states"], run["transitions"]
        );
    }
    insta::assert_snapshot!(table);
    // Nothing in E-JIT+ sends Failure downstream, and JIT never has two reservations on a wavelength.
    let gaps = |protocol: usize| {
        ["rows_never_fired", "witnesses_never_reached"]
            .map(|key| report["coverage"][protocol][key].clone())
    };
    assert_eq!(gaps(0), [json!(["core T5c", "destination T5c"]), json!([])]);
    assert_eq!(gaps(1), [json!([]), json!(["second-reservation", "third-reservation"])]);
}

#[test]
#[ignore = "takes minutes and gigabytes"]
fn the_amended_protocols_hold_on_the_wide_instances() {
    let project = crate::sandbox::in_repository("checks/wide.toml");
    expect(
        Sandbox::new().command("check --project").arg(project).output().unwrap(),
        0,
        &["verdict: holds"],
    );
}

#[test]
fn the_published_protocol_is_shown_cutting_a_long_burst() {
    let story = [
        "no faults",
        "opens a long burst",
        "T5b  KA_Timer expires",
        "VIOLATES no-cut-without-cause",
        "verdict: violated",
    ];
    let sandbox = Sandbox::new();
    let text = sandbox.run("check e-jit+ --published --max-states 3000", 1, &story);
    assert!(text.find("VIOLATES") < text.find("line, 3 cores"), "{text}");

    let saved = std::fs::read_dir(sandbox.path("burstcheck-traces")).unwrap().count();
    assert_eq!(saved, text.matches("  violated on instance").count() + 1, "{text}");
    assert_eq!(sandbox.read("burstcheck-traces/.gitignore"), "*\n");

    let report = sandbox.json("check e-jit+ --published --max-states 3000 --traces kept", 1);
    let properties = report["runs"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|run| run["properties"].as_array().unwrap());
    let violations: Vec<_> = properties.filter(|one| one["verdict"] == "violated").collect();
    assert!(violations.len() > saved && violations.iter().all(|one| one["trace"].is_string()));
    assert!(!sandbox.path("kept/.gitignore").exists());
}

#[test]
fn output_and_traces_do_not_depend_on_threads_or_checker() {
    let sandbox = Sandbox::new();
    let check = |flags: &str| {
        sandbox.json(
            &format!(
                "check e-jit+ --published --layout fork --cores 2 --bursts 2 --losses 1 {flags}"
            ),
            1,
        )
    };
    let alone = check("--threads 1");
    assert!(alone["runs"][0]["states"].as_u64() > Some(5_000));
    // A trace's name is a digest of its content.
    assert_eq!(alone, check("--threads 5"));
    let whole = check("--no-reduce");
    assert_eq!(whole, check("--checker stateright"));
    assert_eq!(alone["runs"][0]["properties"], whole["runs"][0]["properties"]);
    assert_eq!([&alone, &whole].map(|report| report["runs"][0]["reduced"].clone()), [true, false]);
}

#[test]
fn a_copy_of_a_built_in_checks_the_same_in_any_encoding() {
    let sandbox = Sandbox::new();
    let counts = |subject: &str, status| {
        sandbox.json(&format!("check {subject} --cores 2 --losses 1"), status)["runs"][0]["states"]
            .clone()
    };
    for (flags, status) in [("", 0), ("--published", 1), ("--without keepalive", 1)] {
        let text = sandbox.run(&format!("spec jumpstart --format toml {flags}"), 0, &[]);
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        sandbox.write(
            "mine.toml",
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
        );
        assert_eq!(counts("mine.toml", status), counts(&format!("jumpstart {flags}"), status));
    }
}

#[test]
fn bad_input_exits_2_and_names_the_cause() {
    let sandbox = Sandbox::new();
    let typo = sandbox.run("spec e-jit+", 0, &[]).replacen("to = \"IDLE\"", "to = \"IDEL\"", 1);
    let line = 1 + typo.lines().position(|line| line.contains("IDEL")).unwrap();
    let place = format!("typo.toml:{line}:");
    sandbox.write("typo.toml", typo);
    sandbox.write("empty.toml", "");
    for (arguments, words) in [
        ("check typo.toml", &[&place[..], "^^^^ did you mean `IDLE`"][..]),
        ("check empty.toml", &["empty.toml", "missing key `format`"]),
        ("check absent.toml", &["cannot read absent.toml"]),
        ("check ejit", &["did you mean `e-jit+`"]),
        ("check --without evict", &["did you mean `evict-stale`"]),
        ("check --cores 0", &["cores must be from 1 to 8, not 0"]),
        ("check --bursts 9", &["holds 6 bursts at once, not 9"]),
        ("check --bursts many", &["a number or `forever`"]),
        ("check --set KA_Hld=3", &["did you mean `KA_Hold`"]),
        ("check --t-setup 4000000000", &["t-setup must be from 0 to 100"]),
        ("check --scheme jitt", &["did you mean `jit`"]),
        ("check --property collision", &["did you mean `no-collision`"]),
        ("spec e-jit+ --cores 2", &["only --format promela"]),
    ] {
        sandbox.run(arguments, 2, words);
    }
}

#[test]
fn a_trace_that_cannot_be_saved_does_not_hide_the_verdict() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    sandbox.run(
        "check e-jit+ --published --cores 1 --traces file/traces",
        1,
        &["warning: cannot write", "VIOLATES"],
    );
}

#[test]
fn teng_s_equivalences_hold() {
    Sandbox::new().run(
        "equivalence",
        0,
        &["jet accepts, horizon refuses", "horizon accepts, jit+ refuses", "verdict: holds"],
    );
}
