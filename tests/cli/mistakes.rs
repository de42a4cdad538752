//! A mistake gets a message that says what was probably meant, and never one that misleads.
#![cfg(unix)]

use crate::manners::parses;
use crate::sandbox::Sandbox;

/// A file under `tests/fixtures` or elsewhere, its name here, and the command that takes it.
const FILES: [(&str, &str, &str); 12] = [
    ("tests/fixtures/format-2/protocol.toml", "mine.toml", "check"),
    ("tests/fixtures/format-2/project.toml", "burstcheck.toml", "check --project"),
    ("tests/fixtures/format-2/campaign.toml", "campaign.toml", "sweep"),
    ("scenarios/nsfnet.toml", "one.toml", "simulate"),
    ("scenarios/schemes.toml", "many.toml", "sweep"),
    ("tests/fixtures/format-1/trace.json", "fault.json", "replay"),
    ("tests/fixtures/format-1/node-divergence.json", "found.json", "fuzz --replay"),
    ("tests/fixtures/format-1/logs/bank.jsonl", "run.jsonl", "validate"),
    ("tests/fixtures/format-1/logs/plain.csv", "run.csv", "validate"),
    ("network/tests/inputs/nodes-and-edges.gml", "net.gml", "topology"),
    ("tests/fixtures/format-1/scenarios/links.csv", "links.csv", "topology"),
    ("adapters/scheduler.py", "mine.py", "fuzz -- python3"),
];

/// Each place for a file, and those of the files that belong there.
const PLACES: [(&str, &[&str]); 12] = [
    ("check", &["mine.toml"]),
    ("prove --project", &["burstcheck.toml"]),
    ("explore --port 0", &["mine.toml"]),
    ("replay", &["fault.json"]),
    ("simulate", &["one.toml"]),
    ("sweep --dry-run", &["one.toml", "many.toml", "burstcheck.toml", "campaign.toml"]),
    ("topology", &["net.gml", "links.csv"]),
    ("validate", &["run.jsonl", "run.csv"]),
    ("fuzz --replay", &["found.json"]),
    ("merge", &[]),
    ("fuzz", &[]),
    ("", &[]),
];

#[test]
fn every_kind_of_file_in_every_wrong_place_gets_a_command_that_takes_it() {
    let sandbox = Sandbox::new();
    FILES.iter().for_each(|(from, name, _)| sandbox.copy(from, name));
    let mut tips = std::collections::BTreeSet::new();
    let mut failures = Vec::new();
    for (place, belonging) in PLACES {
        for (_, name, taker) in FILES.iter().filter(|(_, name, _)| !belonging.contains(name)) {
            let output = sandbox.command(&format!("{place} {name}")).output().unwrap();
            let text = String::from_utf8(output.stderr).unwrap();
            let tip = text.lines().find_map(|line| Some(line.split_once("/burstcheck ")?.1));
            let command = place.split(' ').next().unwrap();
            let is_right = |tip: &&str| {
                let is_own = tip.starts_with(&format!("{command} ")) && tip.ends_with(name);
                *tip == format!("{taker} {name}") || is_own && *tip != format!("{place} {name}")
            };
            match tip.filter(is_right).filter(|_| output.status.code() == Some(2)) {
                Some(tip) => drop(tips.insert(format!("burstcheck {tip}"))),
                None => failures.push(format!("{place} {name}: {text}")),
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
    tips.iter().for_each(|tip| parses(&sandbox, tip));
}

#[test]
fn a_second_trace_a_folder_and_results_are_named_for_what_they_are() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/format-1/trace.json", "a.json");
    sandbox.copy("tests/fixtures/format-2/dense-trace.json", "b.json");
    sandbox.run(
        "replay a.json b.json",
        2,
        &["b.json is a trace", "one at a time", "replay b.json"],
    );
    sandbox.run("sweep --bursts 100 --out done", 0, &[]);
    sandbox.run("sweep done", 2, &["the folder of a sweep", "merge done"]);
    sandbox.run("replay done/results.json", 2, &["a file of results"]);
    sandbox.run("validate done/results.csv", 2, &["a file of results"]);
}

#[test]
fn a_broken_file_in_the_right_place_keeps_its_own_error() {
    let sandbox = Sandbox::new();
    for (command, name, content, error) in [
        ("check", "a.toml", "format = 2\nscheme = 'jet'", "missing key"),
        ("check", "a.txt", "format = 2\nname = mine", "not valid TOML"),
        ("simulate", "b.toml", "load = 'much'", "b.toml:1: load"),
        ("validate", "c.csv", "po,id,at,offset\nsetup,1,x,2", "c.csv, line"),
    ] {
        sandbox.write(name, content);
        assert!(!sandbox.run(&format!("{command} {name}"), 2, &[error]).contains("tip:"));
    }
}

#[test]
fn a_name_gets_its_synonym_or_its_meaning_or_the_list_but_no_far_guess() {
    let sandbox = Sandbox::new();
    sandbox.run("new mine.toml", 0, &[]);
    sandbox.write("other.toml", sandbox.read("mine.toml") + "\n[[invariants]]\n");
    sandbox.write("channels.toml", "channels = 8");
    sandbox.write("colour.toml", "colour = 8");
    for (line, advice) in [
        ("simulate --scheme lauc-vf", "the scheme `jet` with the pick `lauc`"),
        ("fuzz --scheme LAUC", "the scheme `horizon` with the pick `lauc`"),
        ("simulate --scheme just-in-time", "that is `jit`"),
        ("simulate --scheme jumpstart", "that is a protocol"),
        ("simulate --lengths poisson", "that is `exponential`"),
        ("simulate --channels 8", "that is `--wavelengths`"),
        ("simulate --cores 2", "that is `--threads`"),
        ("simulate channels.toml", "that is `wavelengths`"),
        ("simulate colour.toml", "lists the keys"),
        ("simulate --by weather", "possible values: hop"),
        ("check jit", "that is a scheme, which --scheme takes"),
        ("check pre-emption", "`check --mechanism`"),
        ("check other.toml", "that is `properties`"),
        ("check --layout ring", "Valid: line, merge, fork"),
        ("check --layout star", "valid: line, merge, fork"),
        ("check --load 3", "a flag of: simulate, analyze, sweep"),
        ("verify", "that is `check`"),
    ] {
        let text = sandbox.run(line, 2, &[advice]);
        assert!(!text.contains("did you mean") && !text.contains("similar"), "{text}");
    }
    for (line, meant) in [
        ("chekc", "check"),
        ("check --publised", "--published"),
        ("check EJIT+", "e-jit+"),
        ("simulate --by lnk", "link"),
        ("simulate --topology ring", "ring:16"),
    ] {
        sandbox.run(line, 2, &[&format!("did you mean `{meant}`?")]);
    }
}

#[test]
fn a_real_time_where_ticks_are_counted_leads_to_prove() {
    let sandbox = Sandbox::new();
    for line in [
        "check --t-oxc 20us",
        "check --set KA_Time=20ms",
        "check --lengths 100us",
        "minimize offset --t-link 1.5ms",
    ] {
        sandbox.run(line, 2, &["whole ticks", "`burstcheck prove`"]);
    }
    sandbox.run("check --cores two", 2, &["expected a whole number"]);
    sandbox.write("p.toml", "format = 2\n[[checks]]\nprotocol = 'e-jit+'\nsettings.t_oxc = '20us'");
    sandbox.run("check --project p.toml", 2, &["[[proofs]] take real times"]);
}

#[test]
fn a_surprising_loss_comes_with_its_reason() {
    let sandbox = Sandbox::new();
    let simulate = |flags: &str, notes: &[&str]| {
        sandbox.run(&format!("simulate --bursts 1000 {flags}"), 0, notes)
    };
    simulate("--offset 1us", &["every setup was late", "21us on the longest route"]);
    simulate("--topology line:6 --offset 23us", &["of the lost bursts had a setup that was late"]);
    simulate("--load 0.8", &["in Erlangs over the whole network", "about 51 Erlangs"]);
    sandbox.run("analyze --topology nsfnet --load 0.8", 0, &["in Erlangs over the whole network"]);
    sandbox.run("simulate --load 80%", 2, &["in Erlangs over the whole network"]);
    for flags in ["--offset 30us --load 70", "--load 0.8 --wavelengths 1"] {
        let text = simulate(flags, &[]);
        assert!(!text.contains("was late") && !text.contains("whole network"), "{text}");
    }
}

#[test]
fn a_damaged_workbook_gets_an_error_and_no_word_of_a_panic() {
    let sandbox = Sandbox::new();
    let mut book =
        std::fs::read(crate::sandbox::in_repository("network/tests/inputs/gnpy.xls")).unwrap();
    // calamine overflows on the record that has this byte.
    book[2392] = 1;
    sandbox.write("damaged.xls", book);
    let text = sandbox.run("topology damaged.xls", 2, &["this workbook is damaged"]);
    assert_eq!(text.lines().count(), 1, "{text}");
}

#[test]
fn a_project_lists_a_discarded_edit_once() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/faults/edit-to-guard-discarded.toml", "mine.toml");
    let entry = |list| format!("[[{list}]]\nprotocol = 'mine.toml'\ninstance.cores = 1\n");
    sandbox.write(
        "p.toml",
        format!("format = 2\n{}", ["checks", "proofs", "proofs"].map(entry).concat()),
    );
    for command in ["check", "prove"] {
        let report = sandbox.json(&format!("{command} --project p.toml --max-states 1"), 3);
        assert_eq!(report["warnings"].as_array().unwrap().len(), 1, "{command}");
    }
}
