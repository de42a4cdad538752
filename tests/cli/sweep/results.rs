//! What a sweep of simulations writes.

use super::{names, with_study};
use crate::sandbox::{Sandbox, expect};

#[test]
fn each_point_is_what_its_command_prints() {
    let sandbox = with_study();
    let results = sandbox.json("sweep study.toml", 0);
    assert_eq!(results["burstcheck"], env!("CARGO_PKG_VERSION"));
    let (json, points) = (sandbox.read("study-results/results.json"), &results["points"]);
    assert_eq!(points.as_array().unwrap().len(), 6);
    for point in points.as_array().unwrap() {
        let command = format!("{} --json", point["command"].as_str().unwrap());
        let printed = expect(sandbox.shell(&command).output().unwrap(), 0, &[]);
        // As text, so that the last digit of every number counts.
        let bare = |text: &str| text.split_whitespace().collect::<String>();
        assert!(bare(&json).contains(&bare(&printed)[1..]), "{command}");
    }
    assert_eq!(points[0]["scenario"]["seed"], points[3]["scenario"]["seed"]);
    assert_ne!(points[0]["scenario"]["seed"], points[1]["scenario"]["seed"]);
}

#[test]
fn tables_are_tidy_and_charts_have_a_series_for_each_case() {
    let sandbox = with_study();
    let csv = sandbox.run("sweep study.toml --csv --out out", 0, &[]);
    let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0][..8], ["point", "case", "scheme", "t-setup", "load", "loss", "low", "high"]);
    assert_eq!(rows[5][..5], ["5", "JET", "jet", "4us", "12"]);
    for column in ["analysis", "seed", "wavelengths", "burstcheck"] {
        let at = rows[0].iter().position(|name| *name == column).unwrap();
        assert!(!rows[1][at].is_empty(), "{column}");
    }
    assert_eq!(sandbox.read("out/by_hop.csv").lines().count(), 1 + 6 * 2);
    let chart = sandbox.read("out/loss-by-load.svg");
    assert!(
        [">JIT<", ">JET<", ">analysis<", "load (Erlangs)"].iter().all(|text| chart.contains(text))
    );
    sandbox.run("merge out --x case", 0, &["loss-by-case.svg"]);
    sandbox.run("merge out --x laod", 2, &["did you mean `load`"]);
}

#[test]
fn too_many_series_are_split_among_charts() {
    let sandbox = Sandbox::new();
    let keys = "--scheme jit,jet,horizon --wavelengths 1..3 --load 1..4 --bursts 100";
    sandbox.run(&format!("sweep {keys} --by hop"), 0, &["36 points"]);
    let files = names(&sandbox, "sweep-results");
    assert_eq!(files.iter().filter(|name| name.starts_with("loss-by-load-")).count(), 3);
    assert!(!files.contains(&"by_link.csv".into()));
    assert!(sandbox.read("sweep-results/loss-by-load-2.svg").contains("wavelengths 2"));
}

#[test]
fn classes_and_results_over_time_come_along() {
    let sandbox = Sandbox::new();
    let keys = "--classes 0.3:0.001,0.7 --load 60,70 --duration 4ms --interval 1ms";
    sandbox.run(&format!("sweep {keys} --out out"), 0, &["2 points"]);
    assert_eq!(sandbox.read("out/classes.csv").lines().count(), 1 + 2 * 2);
    assert_eq!(sandbox.read("out/by_time.csv").lines().count(), 1 + 2 * 4 * 3);
    assert!(sandbox.read("out/loss-of-class-1-over-time.svg").contains(">load 70<"));
    assert!(sandbox.read("out/loss-of-class-0-by-load.svg").contains("Loss of class 0"));
}

#[test]
fn names_stay_text() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.toml", "bursts = 100\nload = [1, 2]\n[[case]]\nname = \"=1,\\\"<b>\\u001b\"\n");
    assert!(!sandbox.run("sweep a.toml", 0, &[]).contains('\u{1b}'));
    assert!(sandbox.read("a-results/results.csv").contains("1,\"'=1,\"\"<b>\\u{1b}\",1,"));
    assert!(sandbox.read("a-results/loss-by-load.svg").contains("&lt;b&gt;"));
}

#[test]
fn mistakes_are_found_before_anything_is_written() {
    let sandbox = with_study();
    sandbox.write("bad.toml", "\nscheme = ['jit', 'jot']");
    for (arguments, cause) in [
        ("", "give a scenario file"),
        ("bad.toml", "bad.toml:2: scheme"),
        ("--topology eon,nsfent --shard 1/2", "point 2 (topology nsfent)"),
        ("--load 5..1", "--load: the range runs backwards"),
        ("study.toml --shard 3/2", "I from 1 to N"),
        ("study.toml --max-states 5", "[[checks]]"),
        ("study.toml --out .", "not a sweep's folder"),
    ] {
        sandbox.run(&format!("sweep {arguments}"), 2, &[cause]);
    }
    sandbox.run("sweep study.toml --dry-run --shard 2/4", 0, &["point 2 (JIT", "point 6 (JET"]);
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 4);
}

#[test]
fn a_point_that_cannot_run_does_not_stop_the_others() {
    let sandbox = Sandbox::new();
    sandbox.run("sweep --load 1e9 --bursts 100", 2, &["1 of 1 point could not be run"]);
    sandbox.run(
        "sweep --load 1e9,1 --bursts 100",
        2,
        &["point 1 (load 1000000000): ", "--partial"],
    );
    sandbox.run("merge sweep-results --partial", 3, &["1 of 2 points in"]);
}

#[test]
fn a_precision_that_is_not_reached_is_the_exit_status() {
    let arguments = "sweep --load 1,90 --bursts 1000 --precision 1% --max-bursts 2000";
    Sandbox::new().run(arguments, 3, &["precision asked for was not reached"]);
}

#[test]
fn a_second_solution_and_a_missed_threshold_are_not_hidden() {
    let sandbox = Sandbox::new();
    let four = "--topology ring:4 --demands neighbours --t-setup 0 --t-oxc 0 --wavelengths 120";
    let line = format!("sweep {four} --deflection 1 --load 700,800 --bursts 1000 --out four");
    sandbox.run(&line, 0, &["point 2: analysis has a second, congested solution"]);
    assert!(sandbox.read("four/results.csv").contains(",congested,"));
    let line = "sweep --classes 0.3:0.001,0.7 --load 10,90 --bursts 2e4 --out classes";
    sandbox.run(line, 0, &["point 2: class 0 missed its threshold"]);
}

#[test]
fn a_repeated_flag_loses_no_points_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.run("sweep --scheme jit --scheme jet", 2, &["--scheme is given twice"]);
    assert_eq!(sandbox.json("analyze --load x --load 3", 0)["scenario"]["load"], 3.0);
}

#[test]
#[cfg(unix)]
fn a_campaign_notices_a_changed_program_beside_its_unchanged_files() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "fuzz.toml",
        "format = 1\n[[fuzz]]\nscheme = 'jet'\ncommand = ['mine', 'fuzz.toml']",
    );
    let refuser = "#!/bin/sh\nwhile read line; do case $line in\n*setup\\\",*) echo '{\"wavelength\":null}';;\n*) echo '{}';;\nesac; done";
    let sweep = |program: &str| {
        sandbox.write("bin/mine", program);
        let script = "chmod +x bin/mine; PATH=$PWD/bin:$PATH burstcheck sweep fuzz.toml";
        sandbox.shell(script).output().unwrap()
    };
    expect(sweep(refuser), 1, &["diverges"]);
    expect(sweep("#!/bin/sh"), 2, &["mine on the PATH"]);
}

#[test]
fn charts_take_a_title_and_labels_as_text() {
    let sandbox = with_study();
    let words = "--title <b>Mine --x-label Offered --y-label Dropped --label JIT=Just --label utilisation=Busy";
    sandbox.run(&format!("sweep study.toml --out out {words}"), 0, &[]);
    let [loss, utilisation] =
        ["loss", "utilisation"].map(|name| sandbox.read(&format!("out/{name}-by-load.svg")));
    for text in [">&lt;b&gt;Mine<", ">Offered<", ">Dropped<", ">Just<", ">JET<", ">Loss by load; "]
    {
        assert!(loss.contains(text), "{text}");
    }
    assert!(utilisation.contains(">Busy<") && !utilisation.contains("Dropped"));
    sandbox.run("merge out --label JETT=x", 0, &["warning: --label", "`JET`"]);
    sandbox.run("merge out --label JET", 2, &["NAME=TEXT"]);
    let merge = ["--title='<b>Mine' --x-label=Offered", "--label='JIT=Just'"];
    sandbox.run(&format!("sweep study.toml --out far --slurm --dry-run {words}"), 0, &merge);
}
