//! Validating recorded logs.

use crate::{assert_mentions, run};
use burstcheck_checker::fuzz::{self, Fault, Options, PickRule, PortSettings, Scheduler};
use burstcheck_checker::validate::{self, Settings};
use burstcheck_conformance::engine::EngineScheduler;
use burstcheck_engine::{BurstId, Converters, Port, Scheme, Setup, Ticks, Timing, Wavelength};
use serde_json::{Value, json};

/// The engine, with a log of what it did. The fuzzer holds every line to the oracle.
#[derive(Default)]
struct Recorder(EngineScheduler, Vec<Value>);

fn reset_line(scheme: Scheme, pick: PickRule, wavelengths: u32, timing: Timing) -> Value {
    json!({"op": "reset", "scheme": scheme, "pick": pick, "wavelengths": wavelengths,
           "t_setup": timing.t_setup, "t_oxc": timing.t_oxc})
}

fn setup_line(setup: &Setup, draw: u64, wavelength: Option<Wavelength>) -> Value {
    json!({"op": "setup", "id": setup.id, "at": setup.at, "offset": setup.offset,
           "length": setup.length, "draw": draw, "wavelength": wavelength})
}

impl Scheduler for Recorder {
    fn reset(&mut self, port: &PortSettings) -> Result<(), Fault> {
        self.1.push(reset_line(port.scheme, port.pick, port.wavelengths, port.timing));
        self.0.reset(port)
    }

    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Fault> {
        self.0.setup(setup, draw).inspect(|taken| self.1.push(setup_line(setup, draw, *taken)))
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault> {
        self.1.push(json!({"op": "release", "id": id, "at": at}));
        self.0.release(id, at)
    }
}

fn violation(lines: &[Value]) -> Option<u64> {
    let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
    validate::log(text.as_bytes(), &Settings::default()).unwrap().violation.map(|found| found.line)
}

/// Changes the decision on the last line in each way, and expects that line to be named.
#[track_caller]
fn assert_changes_are_caught(lines: &[Value], any_pick: bool) {
    let (mut lines, last) = (lines.to_vec(), lines.len() - 1);
    let Some(right) = lines[last].get("wavelength").map(Value::as_u64) else { return };
    let others = [None, Some(0), Some(1), Some(2)].into_iter().filter(|other| *other != right);
    for wrong in others.filter(|other| !any_pick || other.is_none() || right.is_none()) {
        lines[last]["wavelength"] = json!(wrong);
        assert_eq!(violation(&lines), Some(lines.len() as u64), "{}", lines[last]);
    }
}

#[test]
fn the_oracles_decisions_pass_and_no_others() {
    let mut recorder = Recorder::default();
    fuzz::schedulers(&mut recorder, &Options::default().everything().operations(60_000))
        .assert_agrees();
    assert_eq!(violation(&recorder.1), None);
    for episode in recorder.1.chunk_by(|_, next| next["op"] != "reset") {
        for length in [5, 19, 40].into_iter().filter(|length| *length <= episode.len()) {
            assert_changes_are_caught(&episode[..length], episode[0]["pick"] == "any");
        }
    }
}

#[test]
fn conversion_is_judged_across_the_ports_of_a_switch() {
    let (scheme, timing) = (Scheme::Jet, Timing::new(Ticks(1), Ticks(1)));
    for count in [0, 2] {
        let mut lines = vec![reset_line(scheme, scheme.default_pick().into(), 3, timing)];
        lines[0]["converters"] = json!(count);
        let mut ports = vec![Port::new(scheme, timing, 3).unwrap(); 2];
        let mut bank = Converters::shared(count, scheme, timing).unwrap();
        for id in 0..120 {
            let setup = Setup::new(
                BurstId(id),
                Ticks(id),
                Ticks(1 + id * id % 11),
                Some(Ticks(1 + id * 5 % 9)),
            );
            let (port, incoming) = (id as usize % 2, Wavelength(id as u32 / 7 % 3));
            let mut line =
                setup_line(&setup, 0, bank.setup(&mut ports[port], &setup, incoming, 0).unwrap());
            (line["port"], line["incoming"]) = (json!(port), json!(incoming));
            lines.push(line);
            assert_changes_are_caught(&lines, false);
            if id % 4 == 0 {
                ports[port]
                    .release(setup.id, setup.at)
                    .and(bank.release(setup.id, setup.at))
                    .unwrap();
                lines.push(json!({"op": "release", "port": port, "id": id, "at": id}));
            }
        }
        assert_eq!(violation(&lines), None);
    }
}

#[test]
fn a_converter_belongs_to_the_port_that_booked_it() {
    let settings = json!({"op": "reset", "scheme": "jet", "wavelengths": 2, "t_setup": 0, "t_oxc": 0, "converters": 1});
    let burst = |port: &str, id: u64, wavelength: u64| json!({"port": port, "id": id, "at": 0, "offset": 0, "length": 9, "incoming": 0, "wavelength": wavelength});
    let second_conversion = |between: Value| {
        violation(&[
            settings.clone(),
            burst("a", 1, 0),
            burst("a", 2, 1),
            burst("b", 1, 0),
            between,
            burst("b", 3, 1),
        ])
    };
    let release = |port: &str| json!({"op": "release", "port": port, "id": 2, "at": 0});
    assert_eq!(second_conversion(release("b")), Some(6));
    assert_eq!(second_conversion(release("a")), None);
    let mut reset_a = settings.clone();
    reset_a["port"] = "a".into();
    assert_eq!(second_conversion(reset_a), None);
}

/// What validating under JET on one wavelength comes to, in a few words.
fn outcome(log: impl AsRef<[u8]>) -> String {
    let mut settings = Settings::default();
    (settings.scheme, settings.wavelengths) = (Some(Scheme::Jet), Some(1));
    (settings.t_setup, settings.t_oxc) = (Some(Ticks(1)), Some(Ticks(2)));
    match validate::log(log.as_ref(), &settings) {
        Ok(report) => format!(
            "{} events, violation {:?}",
            report.events,
            report.violation.map(|found| found.line)
        ),
        Err(error) => error.to_string(),
    }
}

const TABLE: &str = "id,at,offset,length,wavelength\n1,10,5,7,0\n2,11,5,7,\n3,12,5,7,0\n";

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let utf16 =
        Vec::from_iter(format!("\u{feff}{TABLE}").encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(outcome(utf16), "3 events, violation Some(4)");
    for (text, line) in [
        (format!("\u{feff}{}", TABLE.trim_end()), 4),
        (TABLE.replace('\n', "\r\n"), 4),
        (TABLE.replace('\n', "\r"), 4),
        (TABLE.replace('\n', "\n\n"), 7),
        (TABLE.replacen('\n', "\n# run 1, seed 2\n", 1), 5),
        (TABLE.replace(',', " ; ").to_uppercase(), 4),
        (TABLE.replace(',', "\t").replace("\t0", "\t0.0"), 4),
        (format!("Run 7, at noon\n\n{TABLE}"), 6),
        (TABLE.replace('\n', ",\"a,\nb\"\n").replacen("a,\nb", "note", 1), 7),
    ] {
        assert_eq!(outcome(&text), format!("3 events, violation Some({line})"), "{text:?}");
    }
}

#[test]
fn what_cannot_be_read_is_named_with_its_line() {
    let setup = r#"{"id":1,"at":10,"offset":5,"length":7,"wavelength":0}"#;
    for (log, complaint) in [
        (String::new(), "line 1: found neither"),
        (format!("1,0,50,10,0\n{TABLE}"), "line 1: found neither"),
        (
            format!("{setup}\n{}", setup.replace('{', r#"{"pick":"lauc","#)),
            "line 2: `pick` differs",
        ),
        ("id,at,offset,length,wavelength\n".to_owned(), "no setup to check"),
        (TABLE.replace("length", "lenght"), "line 1: the header has no column `length`"),
        (TABLE.replace("11", "11.5"), "line 3: `at` is `11.5`"),
        (TABLE.replace("11", "9"), "line 3: `at` goes back from 10 to 9"),
        (TABLE.replace("11", "18446744073709551615"), "line 3: a time does not fit"),
        (TABLE.replace("7,\n", "7\n"), "line 3: the row has 4 cells"),
        (TABLE.replace("7,\n", "7,-1\n"), "line 3: `wavelength` is `-1`"),
        (TABLE.replace("11", "\"11"), "never closed"),
        (format!("{setup}\n{}", &setup[..20]), "line 2: EOF"),
        (setup.replace("wavelength", "lambda"), "line 1: `wavelength` is missing"),
        (setup.replace("10", "010"), "line 1: invalid number"),
        (setup.replace("10", "18446744073709551616"), "line 1: `at` is `1.8"),
        (format!("{setup}{setup}"), "line 1: trailing characters"),
        (setup.replace("10", "1.5"), "line 1: `at` is `1.5e0`"),
        (setup.replace("\"id\"", "\"at\""), "`at` is given twice"),
        (setup.replace('{', r#"{"op":"setpu","#), "did you mean `setup`"),
        (r#"{"op":"reset","version":2}"#.to_owned(), "version 2"),
        ("x".repeat(2 << 20), "line 1: the line is longer"),
    ] {
        assert_mentions(&outcome(&log), &[complaint]);
    }
}

#[test]
fn the_command_names_the_line_and_the_rule() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("log.csv"), TABLE).unwrap();
    let flags = "validate log.csv --scheme jet --wavelengths 1 --t-setup 1 --t-oxc 2";
    let text = run(folder.path(), flags, &[], 1);
    assert_mentions(&text, &["log.csv, line 4", "3,12,5,7,0", "holds [13, 22) for burst 1"]);
    assert_mentions(&run(folder.path(), "validate log.csv", &[], 2), &["line 2", "--scheme"]);
    std::fs::write(folder.path().join("log.csv"), TABLE.replace("3,12", "3,19")).unwrap();
    assert_mentions(
        &run(folder.path(), &format!("{flags} --json"), &[], 0),
        &["\"verdict\": \"holds\""],
    );
}

#[test]
fn a_verdict_is_written_as_junit() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let validate = "validate a&b.csv --scheme jit --wavelengths 1 --t-setup 0 --t-oxc 0 --junit";
    for (wavelength, status, words) in [("0", 0, "failures=\"0\""), ("", 1, "<failure message=")] {
        let log = format!("op,id,at,offset,length,wavelength\nsetup,1,10,5,7,{wavelength}\n");
        std::fs::write(folder.join("a&b.csv"), log).unwrap();
        crate::run(folder, &format!("{validate} out.xml"), &[], status);
        let junit = std::fs::read_to_string(folder.join("out.xml")).unwrap();
        crate::assert_mentions(&junit, &[words, "every decision in a&amp;b.csv\""]);
    }
    let refusal = crate::run(folder, &format!("{validate} a&b.csv"), &[], 2);
    crate::assert_mentions(&refusal, &["would be overwritten"]);
}
