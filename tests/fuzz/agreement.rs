//! The engine agrees with the specification, and the runs that say so reached what they should.

use crate::{amended_protocols, run};
use burstcheck_checker::fuzz::{self, Options, Verdict, node};
use burstcheck_conformance::engine::{EngineNode, EngineScheduler};
use burstcheck_engine::InstructionSet;
use burstcheck_spec::Role;
use burstcheck_spec::rules::{Pick, Scheme};
use stateright::{Checker, Model};

fn has_batches() -> bool {
    InstructionSet::available().any(|set| set == InstructionSet::Avx2)
}

#[test]
fn ports_agree_on_random_operations() {
    let options = Options::default().everything().operations(400_000);
    let mut engine = EngineScheduler::default();
    let report = fuzz::schedulers(&mut engine, &options);
    report.assert_agrees();
    let [(_, in_runs), (_, in_batches)] = engine.reached();
    assert!(in_runs > 200_000, "{in_runs}");
    assert_eq!(in_batches > 10_000, has_batches(), "{in_batches}");
    assert!(report.reached.iter().all(|(_, count)| *count > 0), "{:?}", report.reached);
    assert!(report.count("longest_run") > Some(1 << 16));
}

#[test]
fn a_bug_that_shows_only_in_runs_is_caught_and_shrunk() {
    let mut engine = EngineScheduler::default();
    // A run of three or more forgets the reservations that it finds on wavelength 1.
    engine.planted_bug = Some(|port, run| {
        let (on, at) = (burstcheck_engine::Wavelength(1), run[0].setup.at);
        for (id, _) in Vec::from_iter(port.reservations(on).filter(|_| run.len() >= 3)) {
            port.release_on(id, at, on).unwrap();
        }
    });
    let options = Options::default().scheme(Scheme::EJitPlus).operations(4_000);
    let found = fuzz::schedulers(&mut engine, &options).counterexample.unwrap();
    crate::assert_mentions(found.reason(), &["given the last 3 setups as a run"]);
    assert!(found.operations().len() <= 9, "{found}");
}

#[test]
fn ports_agree_on_every_short_sequence() {
    let mut engine = EngineScheduler::default();
    let report = fuzz::every_sequence(&mut engine, 3, &Options::default().everything());
    report.assert_agrees();
    // Rules, ports, sequences, and a reset before each.
    assert_eq!(report.operations, 36 * 4 * 19u64.pow(3) * 4);
}

#[test]
#[ignore = "takes a minute or more"]
fn ports_agree_on_every_sequence_of_four() {
    let options = Options::default().everything();
    fuzz::every_sequence(&mut EngineScheduler::default(), 4, &options).assert_agrees();
}

#[test]
fn an_enumeration_that_is_cut_short_has_no_verdict() {
    let options = Options::default().operations(100);
    let report = fuzz::every_sequence(&mut EngineScheduler::default(), 3, &options);
    assert_eq!(report.verdict, Verdict::Incomplete);
}

#[test]
fn every_hard_case_comes_within_four_thousand_operations() {
    for (seed, &scheme) in (0..60).zip(Scheme::ALL.iter().cycle()) {
        let options = Options::default().seed(seed).scheme(scheme).operations(4_000);
        let report = fuzz::schedulers(&mut EngineScheduler::default(), &options);
        report.assert_agrees();
        let queues = matches!(scheme, Scheme::EJitPlus | Scheme::Horizon | Scheme::Jet);
        for (name, count) in &report.reached {
            let possible = match name.as_str() {
                "unannounced" => false,
                "voids_filled" => scheme == Scheme::Jet,
                "deep_queues" | "releases_in_mid_queue" => queues,
                _ => true,
            };
            // E-JIT can queue a burst or two within t_setup.
            let either = scheme == Scheme::EJit && name == "releases_in_mid_queue";
            assert!(either || possible == (*count > 0), "{name} is {count}: {scheme}, seed {seed}");
        }
        assert!(report.count("longest_run") > Some(1_000), "{scheme}, seed {seed}");
    }
}

#[test]
fn the_seed_decides_the_run() {
    let reached = |seed| {
        let options = Options::default().pick(Pick::Random).seed(seed).operations(2_000);
        fuzz::schedulers(&mut EngineScheduler::default(), &options).reached
    };
    assert_eq!(reached(7), reached(7));
    assert_ne!(reached(7), reached(8));
}

#[test]
fn nodes_agree_on_random_inputs_and_reach_every_row_soon() {
    let protocols = amended_protocols();
    for (seed, operations) in [(1, 100_000), (2, 10_000), (3, 10_000)] {
        let options = Options::default().seed(seed).operations(operations);
        let report = node::random(&mut EngineNode::default(), &protocols, Role::ALL, &options);
        report.assert_agrees();
        let rows = protocols
            .iter()
            .flat_map(|protocol| protocol.machines())
            .map(|machine| machine.rows().len());
        assert_eq!(report.count("rows_reached"), Some(rows.sum::<usize>() as u64), "seed {seed}");
        assert!(report.count("timer_ties") > Some(0) && report.count("stray_messages") > Some(0));
    }
}

#[test]
fn nodes_agree_on_every_transition_of_the_smaller_graphs() {
    for network in crate::networks(5) {
        let checked = network.clone().checker().spawn_bfs().join();
        let report = node::every_transition(
            &mut EngineNode::default(),
            &[network],
            Role::ALL,
            &Options::default(),
        );
        report.assert_agrees();
        assert_eq!(report.count("states"), Some(checked.unique_state_count() as u64));
    }
}

#[test]
#[ignore = "searches the whole standard suite"]
fn nodes_agree_on_every_transition_of_the_standard_suite() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), "fuzz --graph", &[], 0);
}

#[test]
fn the_command_tests_ports_and_nodes() {
    let folder = tempfile::tempdir().unwrap();
    let text = run(folder.path(), "fuzz --operations 20000 --json --junit out/report.xml", &[], 0);
    let json: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(
        (json["verdict"].as_str(), json["operations"].as_u64()),
        (Some("agrees"), Some(20_000))
    );
    assert!(json["reached"]["voids_filled"].as_u64() > Some(0));
    assert_eq!(json["reached"]["setups_in_batches"].as_u64() > Some(0), has_batches());
    assert!(json["reached"]["jumpstart edge E3"].as_u64() > Some(0));
    let junit = std::fs::read_to_string(folder.path().join("out/report.xml")).unwrap();
    crate::assert_mentions(&junit, &["tests=\"1\"", "failures=\"0\""]);
}

#[test]
fn the_help_names_every_scheme() {
    let names = Vec::from_iter(Scheme::ALL.iter().map(|scheme| scheme.name()));
    let (last, others) = names.split_last().unwrap();
    let list = format!("{} or {last}", others.join(", "));
    for command in ["check", "fuzz", "simulate", "validate"] {
        let help = crate::run(&std::env::temp_dir(), &format!("{command} --help"), &[], 0);
        crate::assert_mentions(&help, &[&list]);
    }
}
