//! Lists of checks, and fuzzing campaigns.

use super::same_results;
use crate::sandbox::Sandbox;

pub(super) const PROJECT: &str = "
format = 1

[[checks]]
protocol = 'mine.toml'
instance = { cores = 1 }

[[checks]]
name = 'a known fault'
protocol = 'e-jit+'
without = ['keepalive-hold']
expect = ['no-cut-without-cause']
instance = { cores = 1 }
";

pub(super) const CAMPAIGN: &str = "
format = 1

[[fuzz]]
scheme = ['jit', 'jet']
seed = '1..2'
operations = 500
";

pub(super) fn with_project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("ci/project.toml", PROJECT);
    sandbox.copy("spec/protocols/jumpstart.toml", "ci/mine.toml");
    sandbox
}

#[test]
fn sharded_checks_say_what_check_says() {
    let sandbox = with_project();
    let whole = sandbox.json("sweep ci/project.toml --out whole", 0);
    let plain = sandbox.json("check --project ci/project.toml --traces traces", 0);
    for (key, value) in plain.as_object().unwrap() {
        assert_eq!(whole[key], *value, "{key}");
    }
    sandbox.run("sweep ci/project.toml --shard 1/2 --out parts", 0, &[]);
    sandbox.run("merge parts --partial", 3, &["shard 2/2", "incomplete"]);
    assert!(sandbox.read("parts/results.json").contains("\n  \"verdict\": \"incomplete\""));
    assert!(sandbox.read("parts/junit.xml").contains("errors=\"1\""));
    sandbox.run("sweep ci/project.toml --shard 2/2 --out parts", 0, &[]);
    sandbox.run("merge parts", 0, &["violated, as expected"]);
    same_results(&sandbox, "whole", "parts");

    sandbox.write("ci/mine.toml", sandbox.read("ci/mine.toml") + "\n");
    sandbox.run(
        "sweep ci/project.toml --out parts",
        0,
        &["`protocol` file has changed", "has 1 of 2"],
    );
    sandbox.run("check --project ci/project.toml --only 3", 2, &["the last check is 2"]);
}

#[test]
fn a_check_with_no_verdict_is_tried_again_and_a_failure_keeps_its_trace() {
    let sandbox = with_project();
    sandbox.write("ci/project.toml", PROJECT.replace("expect = ", "# "));
    sandbox.run("sweep ci/project.toml --max-states 3", 3, &["incomplete"]);
    let text = sandbox.run("sweep ci/project.toml", 1, &["violated, NOT AS EXPECTED"]);
    let trace = text.split_whitespace().find(|word| word.contains("/traces/")).unwrap();
    let replayed = sandbox.command(&format!("replay {trace}")).output().unwrap();
    assert!(String::from_utf8_lossy(&replayed.stdout).contains("no-cut-without-cause"));
    assert!(sandbox.read("project-results/junit.xml").contains("<failure"));
    sandbox.run("sweep ci/project.toml --wavelengths 2", 2, &["for a sweep of simulations"]);
}

#[test]
fn a_sharded_campaign_equals_a_whole_one_and_keeps_a_divergence() {
    let sandbox = Sandbox::new();
    let refuser = r#"while read -r line; do
        case $line in *'"op":"setup"'*) echo '{"wavelength":null}';; *) echo '{}';; esac; done"#;
    sandbox.write("ours/refuser.sh", refuser);
    let theirs = "[[fuzz]]\nname = 'refuser'\nscheme = 'jit'\ncommand = ['sh', 'refuser.sh']";
    sandbox.write("ours/fuzz.toml", format!("{CAMPAIGN}{theirs}"));
    let whole = sandbox.json("sweep ours/fuzz.toml --out whole", 1);
    assert_eq!(
        (&whole["verdict"], &whole["points"][3]["verdict"]),
        (&"diverges".into(), &"agrees".into())
    );
    let alone = sandbox.json("fuzz --scheme jet --seed 2 --operations 500", 0);
    assert_eq!(whole["points"][3]["reached"], alone["reached"]);

    sandbox.run("sweep ours/fuzz.toml --shard 2/2 --out parts", 0, &[]);
    sandbox.run("sweep ours/fuzz.toml --shard 1/2 --out parts", 1, &["divergence"]);
    sandbox.run("merge parts", 1, &["parts/traces/fuzz-5.json"]);
    same_results(&sandbox, "whole", "parts");
    sandbox.run("fuzz --replay parts/traces/fuzz-5.json -- sh ours/refuser.sh", 1, &["diverges"]);

    sandbox.write("ours/refuser.sh", format!("{refuser}\n"));
    sandbox.run(
        "sweep ours/fuzz.toml --out parts",
        1,
        &["`refuser.sh` file has changed", "has 4 of 5"],
    );

    // The divergence moves up with its point.
    sandbox.write("ours/fuzz.toml", format!("{}{theirs}", CAMPAIGN.replace("1..2", "1..3")));
    sandbox.run("sweep ours/fuzz.toml --out parts", 1, &["has 5 of 7", "parts/traces/fuzz-7.json"]);
    sandbox.run("sweep ours/fuzz.toml --out grown", 1, &[]);
    same_results(&sandbox, "grown", "parts");
    let junit = sandbox.read("parts/junit.xml");
    let names = junit.split("<testcase name=\"").skip(1).map(|case| case.split('"').next());
    assert_eq!(names.collect::<std::collections::BTreeSet<_>>().len(), 7, "{junit}");
}

#[test]
fn a_bad_campaign_is_refused_with_its_line() {
    let sandbox = Sandbox::new();
    for (from, to, cause) in [
        ("scheme", "schema", "a.toml:4: unknown key `schema`; did you mean `scheme`"),
        ("'jet'", "'jot'", "a.toml:4: invalid value 'jot'"),
        ("'1..2'", "[]", "seed: the list is empty"),
        ("format = 1", "format = 2", "a.toml:2: this campaign has format 2"),
        ("operations = 500", "command = 'sh x'", "command: expected a list"),
    ] {
        sandbox.write("a.toml", CAMPAIGN.replace(from, to));
        sandbox.run("sweep a.toml", 2, &[cause]);
    }
}
