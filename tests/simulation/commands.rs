//! `topology`, `simulate` and `analyze`, as a user runs them.

use serde_json::{Value, json};
use std::process::{Command, Output};

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Folder {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("sub")).unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        Folder(folder)
    }

    pub(crate) fn output(&self, line: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_burstcheck"))
            .env("COLUMNS", "10000")
            .args(line.split(' '))
            .current_dir(self.0.path())
            .output()
            .unwrap()
    }

    /// Standard output and then standard error, after checking the exit status.
    pub(crate) fn run(&self, line: &str, status: i32) -> String {
        let output = self.output(line);
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {text}");
        text
    }

    pub(crate) fn json(&self, line: &str, status: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"), status)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn json_has_the_keys_of_the_contract() {
    let folder = Folder::with(&[]);
    let topology = folder.json("topology D3T(1,19,7)", 0);
    assert_eq!((&topology["nodes"], &topology["links"]), (&json!(20), &json!(30)));
    let simulated = folder.json("simulate --wavelengths 32 --bursts 1e5", 0);
    let [low, mean, high] =
        ["low", "mean", "high"].map(|key| simulated["loss"][key].as_f64().unwrap());
    assert!(0.0 < low && low < mean && mean < high);
    assert_eq!(simulated["classes"][0]["loss"], simulated["loss"]);
    let analysed = folder.json("analyze --wavelengths 1 --load 1 --t-setup 0 --t-oxc 0", 0);
    assert!((analysed["loss"]["mean"].as_f64().unwrap() - 0.5).abs() < 1e-12);
    assert_eq!((analysed["loss"].get("low"), &analysed["model"]), (None, &json!("exact")));
    assert_eq!(analysed["classes"][0]["loss"], analysed["loss"]);
}

#[test]
fn threads_change_nothing_and_the_seed_does() {
    let run = |flags| {
        Folder::with(&[]).json(
            &format!("simulate --topology ring:6 --load 300 --bursts 1e5 --pick random {flags}"),
            0,
        )
    };
    assert_eq!(run("--threads 1"), run("--threads 3"));
    assert_ne!(run("--seed 1")["lost"], run("--seed 2")["lost"]);
}

#[test]
fn a_flag_overrides_the_file_whose_paths_start_at_its_folder() {
    let scenario = "topology = 'net.txt'\ndemands = 'd.csv'\nwavelengths = 1\nload = 9\nt_setup = 0\nt-oxc = '0'";
    let folder = Folder::with(&[
        ("sub/s.toml", scenario),
        ("sub/net.txt", "a b 1\nb c 2"),
        ("sub/d.csv", "a,b,5"),
    ]);
    let loss = folder.json("analyze sub/s.toml --load 3", 0)["loss"]["mean"].as_f64().unwrap();
    assert!((loss - 0.75).abs() < 1e-12, "{loss}");
}

#[test]
fn format_names_the_reader_in_every_command() {
    let folder = Folder::with(&[
        ("net.txt", "0 1 2\n1 2 3\n2 3 4\n3 4 0\n4 0 1"),
        ("d.txt", "0 1 5\n1 2 7"),
    ]);
    assert_eq!(folder.json("topology net.txt --format adjacency-list", 0)["links"], 10);
    for line in [
        "topology net.txt",
        "analyze --topology net.txt --demands d.txt --demands-both-ways true",
        "simulate --topology net.txt --demands d.txt --gain-over ring:5 --bursts 1000",
        "sweep --topology net.txt --load 1,2 --bursts 1000 --out results",
    ] {
        assert!(folder.run(line, 2).contains("--format adjacency-list"), "{line}");
        folder.run(&format!("{line} --format adjacency-list"), 0);
    }
}

#[test]
fn the_event_log_passes_validate_and_a_doctored_one_does_not() {
    let folder = Folder::with(&[]);
    for flags in [
        "--scheme jet --mean-burst 5ms --t-setup 1ms",
        "--scheme horizon --link-km 1000",
        "--scheme jit+ --converters 2 --pick random --mean-burst 5ms",
        "--scheme e-jit --converters none --release explicit",
        "--scheme jit --offset 23us",
        "--scheme e-jit+ --converters 1 --release explicit",
    ] {
        folder.run(&format!("simulate --topology torus:3x4 --wavelengths 4 --load 70 --bursts 8000 --log run.jsonl {flags}"), 0);
        let report = folder.json("validate run.jsonl", 0);
        assert!(
            report["accepts"].as_u64() > Some(1000) && report["refusals"].as_u64() > Some(100),
            "{report}"
        );
        assert_eq!(report["ignored"], json!([]));
    }
    let doctored =
        folder.read("run.jsonl").replacen(r#""wavelength":null"#, r#""wavelength":0"#, 1);
    Folder::with(&[("run.jsonl", &doctored)]).run("validate run.jsonl", 1);
}

#[test]
fn precision_is_reached_or_the_run_says_that_it_was_not() {
    let (folder, line) =
        (Folder::with(&[]), "simulate --wavelengths 48 --bursts 10000 --precision 3%");
    let report = folder.json(line, 0);
    assert!(report["offered"].as_u64() > Some(10_000));
    assert!(
        report["loss"]["high"].as_f64().unwrap() <= 1.03 * report["loss"]["mean"].as_f64().unwrap()
    );
    assert_eq!(folder.json(&format!("{line} --max-bursts 30000"), 3)["precise"], false);
}

#[test]
fn no_loss_gives_a_bound() {
    let text = Folder::with(&[]).run("simulate --load 1 --bursts 1e5", 0);
    assert!(text.contains("< 3.841e-5  (95% bound; no loss was seen)"), "{text}");
}

#[test]
fn chords_gain_over_a_plain_ring() {
    let report = Folder::with(&[]).json("simulate --topology D3T(1,15,5) --gain-over ring:16 --load 250 --wavelengths 16 --bursts 1e5", 0);
    let [theirs, ours, gain] =
        [&report["gain"]["loss"], &report["loss"], &report["gain"]["overall"]]
            .map(|estimate| estimate["mean"].as_f64().unwrap());
    assert!(
        report["gain"]["overall"]["low"].as_f64().unwrap() > 1.5
            && (gain - theirs / ours).abs() < 1e-9
    );
}

#[test]
fn an_absent_model_gives_no_figure() {
    let report = Folder::with(&[]).json("analyze --topology ring:5 --converters none", 3);
    assert_eq!((&report["model"], &report["loss"]["mean"]), (&json!("absent"), &Value::Null));
}

#[test]
fn names_stay_text_in_every_output() {
    let net = "source,target\n=1+1,<script>&\n\"a\"\",b\",\u{1b}[2J\n=1+1,\u{1b}[2J\n";
    let folder = Folder::with(&[("net.csv", net)]);
    let csv = folder.run("simulate --topology net.csv --bursts 1000 --csv", 0);
    assert!(csv.contains(r#"link,,"'=1+1","<script>&","#) && csv.contains(r#""a"",b""#), "{csv}");
    let table = folder.run("simulate --topology net.csv --bursts 1000 --by link,pair", 0);
    let summary = folder.run("topology net.csv --links --svg net.svg", 0);
    let svg = folder.read("net.svg");
    assert!(svg.contains(">&lt;script&gt;&amp;<") && !svg.contains("<script"));
    assert!([csv, table, summary, svg].iter().all(|text| !text.contains('\u{1b}')));
}

#[test]
fn bad_input_names_its_cause() {
    let folder = Folder::with(&[
        ("s.toml", "load = 3\nwavelenghts = 8"),
        ("d.csv", "0,1,1\n0,9,1"),
        ("net.txt", "a b"),
    ]);
    for (line, cause) in [
        ("simulate s.toml", "s.toml:2: unknown key `wavelenghts`; did you mean `wavelengths`?"),
        ("simulate --t-oxc 20", "--t-oxc: expected a duration with a unit"),
        ("simulate --load -1", "--load: expected a number"),
        ("simulate --topology nsfnt", "did you mean `nsfnet`?"),
        ("analyze --topology ring:4 --demands d.csv", "d.csv:2: the topology has no node `9`"),
        ("simulate --mean-burst 1000s --load 0.01", "more than the clock holds"),
        ("simulate --topology nsfnet --mean-burst 10ns --load 900", "over the limit"),
        ("simulate --topology net.txt --log net.txt", "would be overwritten"),
        ("topology net.txt --svg net.txt", "would be overwritten"),
        ("topology missing.gml", "missing.gml: cannot read it"),
    ] {
        let text = folder.run(line, 2);
        assert!(text.contains(cause), "{line}: {text}");
    }
}
