//! Ports with classes: the engine agrees with the specification, and planted bugs are found.

use crate::{assert_mentions, run};
use burstcheck_checker::fuzz::qos::{self, Answer, QosScheduler};
use burstcheck_checker::fuzz::{Fault, Options, PickRule, PortSettings, Saved, Verdict};
use burstcheck_conformance::engine::EngineQos;
use burstcheck_spec::qos::{BestEffort, Draws, Guaranteed, Outcome, Policy, Port, QosScheme};
use burstcheck_spec::rules::{Pick, Scheme, Setup};
use burstcheck_spec::{BurstId, Ticks};

#[test]
fn the_engine_agrees_under_every_rule_of_every_scheme() {
    let options = Options::default().everything().pick(Pick::NextFit).operations(300_000);
    let options = Guaranteed::ALL.iter().copied().fold(options, Options::guaranteed);
    let report = qos::random(&mut EngineQos::default(), &[], &options);
    report.assert_agrees();
    assert!(report.reached.iter().all(|(_, count)| *count > 0), "{:?}", report.reached);
    let rules = |qos: &QosScheme| {
        report.reached.iter().filter(|(name, _)| name.starts_with(&format!("{qos}: "))).count()
    };
    assert_eq!(Vec::from_iter(QosScheme::ALL.iter().map(rules)), [7, 7, 7, 10, 8, 8, 4, 4]);
}

/// The specification's port, with one thing changed.
struct Mutant {
    bug: &'static str,
    port: Option<Port>,
}

impl QosScheduler for Mutant {
    fn reset(&mut self, port: &PortSettings, policy: &Policy) -> Result<(), Fault> {
        let mut policy = policy.clone();
        let each = policy.guarantees.iter_mut();
        match self.bug {
            "spares only above the threshold" => each.for_each(|own| own.threshold += 1),
            "ignores the guard" => each.for_each(|own| own.guard = 0),
            "one wavelength too many" => each.for_each(|own| own.wavelengths += 1),
            "ignores bed" => policy.best_effort = BestEffort::Preempts,
            "ignores the ratio" => policy.guaranteed = Guaranteed::Always,
            "never forgets" => policy.memory = None,
            "is rps" => policy.scheme = QosScheme::Rps,
            "is rps-swg" => policy.scheme = QosScheme::RpsSwg,
            "is rps-dwg" => policy.scheme = QosScheme::RpsDwg,
            _ => {}
        }
        self.port = Some(Port::new(policy, port.scheme, port.timing, port.wavelengths));
        Ok(())
    }

    fn setup(&mut self, setup: &Setup, class: usize, draws: Draws) -> Result<Answer, Fault> {
        let port = self.port.as_mut().unwrap();
        let chance = draws.chance.saturating_sub((self.bug == "chance off by one").into());
        let ruling = port.ruling(setup, class, chance).unwrap();
        let mut outcome = port.choose(setup, class, &ruling, Pick::Lauc, 0).unwrap();
        if let Some(victim) = outcome.victim() {
            let held = port.held.iter().flatten().find(|held| held.id == victim).unwrap();
            match self.bug {
                "takes the last victim" => outcome = *ruling.allowed.last().unwrap(),
                "spares high wavelengths" if outcome.wavelength().unwrap().0 >= 16 => {
                    outcome = Outcome::Dropped
                }
                "spares low classes"
                    if (8..port.policy().guarantees.len()).contains(&held.class) =>
                {
                    outcome = Outcome::Dropped
                }
                "spares a burst under way" if held.interval.from < setup.at => {
                    outcome = Outcome::Dropped;
                }
                _ => {}
            }
        }
        let group = if self.bug == "counts in its own group" { class } else { ruling.group };
        port.apply(setup, class, group, outcome).unwrap();
        match (self.bug, outcome) {
            ("victim not counted", Outcome::Preempts { class, .. }) => port.counts[class].lost -= 1,
            ("victim offered twice", Outcome::Preempts { class, .. }) => {
                port.counts[class].offered += 1;
            }
            _ => {}
        }
        Ok(outcome.into())
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault> {
        self.port.iter_mut().filter(|_| self.bug != "no release").for_each(|p| p.release(id, at));
        Ok(())
    }
}

#[test]
fn planted_bugs_are_found_shrunk_and_replayed() {
    use QosScheme::*;
    let options = Options::default().scheme(Scheme::Jet).operations(20_000);
    qos::random(&mut Mutant { bug: "none", port: None }, &[], &options).assert_agrees();
    for (bug, scheme) in [
        ("spares only above the threshold", Rps),
        ("ignores the guard", Rps),
        ("ignores the guard", Eds),
        ("ignores bed", Rps),
        ("chance off by one", Rps),
        ("takes the last victim", Rps),
        ("spares a burst under way", Rps),
        ("victim not counted", Rps),
        ("victim offered twice", Rps),
        ("no release", Rps),
        ("ignores the ratio", Rps),
        ("ignores the ratio", Erps),
        ("never forgets", Rps),
        ("is rps", Erps),
        ("is rps-swg", RpsEswg),
        ("is rps-dwg", RpsEdwg),
        ("one wavelength too many", RpsSwg),
        ("one wavelength too many", RpsDwg),
        ("counts in its own group", EdsDwg),
    ] {
        let mut mutant = Mutant { bug, port: None };
        let mut options = options.clone().extremes(bug == "never forgets");
        if bug == "ignores the ratio" {
            options = options.guaranteed(Guaranteed::Ratio);
        }
        let found = qos::random(&mut mutant, &[scheme], &options).counterexample.expect(bug);
        assert!(found.operations().len() <= 14, "{bug}:\n{found}");
        let saved = Saved::read(found.to_json().as_bytes()).unwrap();
        assert_eq!(saved.replay_qos(&mut mutant).unwrap().verdict, Verdict::Diverges, "{bug}");
        saved.replay_qos(&mut EngineQos::default()).unwrap().assert_agrees();
    }
}

#[test]
fn wide_ports_and_many_classes_come_early_enough_for_a_slow_program() {
    for (bug, seed) in [("spares high wavelengths", 1), ("spares low classes", 2)] {
        let options = Options::default().scheme(Scheme::Jet).seed(seed).operations(1500);
        let report = qos::random(&mut Mutant { bug, port: None }, &[QosScheme::Rps], &options);
        assert_eq!(report.verdict, Verdict::Diverges, "{bug}");
    }
}

#[test]
fn any_pick_allows_any_victim_of_the_right_class() {
    let options = Options::default().pick(PickRule::Any).operations(10_000);
    let mut mutant = Mutant { bug: "takes the last victim", port: None };
    qos::random(&mut mutant, &[], &options).assert_agrees();
}

#[test]
fn a_saved_run_that_breaks_the_protocol_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), "fuzz --qos erps --operations 2000", &[], 0);
    let saved = r#"{"format": "burstcheck-divergence", "version": 1, "subject": "qos-scheduler",
        "operations": [{"op": "reset", "qos": "rps", "scheme": "jet", "pick": "lauc",
            "wavelengths": 1, "t_setup": 0, "t_oxc": 0, "best_effort": "bep", "guarantees": []},
        {"op": "setup", "id": 1, "at": 0, "offset": 0, "length": 1, "class": 1, "chance": 0}]}"#;
    std::fs::write(folder.path().join("saved.json"), saved).unwrap();
    let text = run(folder.path(), "fuzz --replay saved.json", &[], 2);
    assert_mentions(&text, &["saved.json: operation 2: there is no class 1"]);
}

#[test]
#[ignore = "needs python3"]
fn the_python_adapter_agrees_until_it_is_broken() {
    let folder = tempfile::tempdir().unwrap();
    let adapter = concat!(env!("CARGO_MANIFEST_DIR"), "/adapters/qos.py");
    let flags = "fuzz --qos rps,erps,eds --scheme jet --pick first-fit,any --operations 20000";
    let all = format!("{flags} --unannounced --extremes --qos-guaranteed always,ratio");
    run(folder.path(), &all, &["python3", adapter], 0);
    let wrong = std::fs::read_to_string(adapter).unwrap().replace("way) == 1", "way) >= 1");
    std::fs::write(folder.path().join("theirs.py"), wrong).unwrap();
    let text = run(folder.path(), flags, &["python3", "theirs.py"], 1);
    assert_mentions(&text, &["is in the way on wavelength 0", "burstcheck fuzz --replay"]);
}
