//! A protocol's rows in the simulator. `differential` holds them to the fast loops.

mod commands;
mod costs;
mod faults;
mod properties;

use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::{Cause, Error, Judgement, Losses, Report, SignallingReport};
use burstcheck_spec::{ProtocolFile, Selection};

/// Nine switches on links of 20us, which lose about one burst in eight to contention.
const BUSY: &str = "topology=torus:3x3 link-km=4 wavelengths=4 load=40 bursts=2000 replications=1";
/// Two switches 100us apart, so that the least offset is 22us.
const PAIR: &str = "topology=line:2 link-km=20 lengths=constant load=2 bursts=2000 replications=1";

/// Runs the rows under settings such as `load=4 jitter=2us`, of which later ones count.
fn attempt(settings: &str, files: &[(&str, &str)]) -> Result<Report, Error> {
    let folder = tempfile::tempdir().unwrap();
    let mut scenario = Scenario::from_toml("run-rows = true").unwrap();
    for setting in settings.split_whitespace() {
        let (key, value) = setting.split_once('=').unwrap();
        scenario.set(key, value).unwrap();
    }
    for (key, text) in files {
        let path = folder.path().join(format!("{key}.txt"));
        std::fs::write(&path, text).unwrap();
        scenario.set(key, path.to_str().unwrap()).unwrap();
    }
    burstcheck_signalling::simulation(&Network::new(&scenario).unwrap()).run()
}

fn run(settings: &str) -> Report {
    attempt(settings, &[]).unwrap()
}

fn run_file(settings: &str, protocol: &str) -> Report {
    attempt(settings, &[("protocol", protocol)]).unwrap()
}

fn ejit() -> String {
    ProtocolFile::builtin("e-jit+").unwrap().text().to_owned()
}

/// E-JIT+ with one more amendment, which has this text.
fn amended(text: &str) -> String {
    let text = format!("{}\n[[amendments]]\nname = 'mine'\nreason = 'A test.'\n{text}", ejit());
    let file = ProtocolFile::parse("mine.toml", text.as_bytes()).unwrap();
    assert!(file.compile(&Selection::default()).unwrap().amendments().contains(&"mine".into()));
    text
}

fn signalling(report: &Report) -> &SignallingReport {
    report.signalling.as_ref().unwrap()
}

fn violated(report: &Report) -> Vec<&str> {
    signalling(report).violations().map(|property| &property.name[..]).collect()
}

fn judgement<'a>(report: &'a Report, name: &str) -> &'a Judgement {
    signalling(report).properties.iter().find(|property| property.name == name).unwrap()
}

fn lost_as(report: &Report, wanted: Cause) -> Losses {
    report.causes.iter().find(|(cause, _)| *cause == wanted).unwrap().1
}

/// The mean delay, in whole microseconds.
fn delay(report: &Report) -> f64 {
    (report.delay.unwrap().estimate.mean * 1e9).round() / 1e3
}
