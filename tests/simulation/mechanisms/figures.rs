//! What the mechanisms must do, from closed forms and from reasoning.

use crate::figures::{network, simulate};
use burstcheck_analysis::erlang_b;
use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::{Cause, Simulation, Step};
use std::collections::{BTreeMap, BTreeSet};

#[test]
fn each_step_of_load_settles_at_its_own_erlang_loss() {
    let report = simulate(
        "scheme=jet t-setup=0 t-oxc=0 wavelengths=8 load=4 load-steps=1s:12,2s:6 duration=3s interval=1s confidence=99.9%",
    );
    for (period, load) in report.periods.iter().zip([4.0, 12.0, 6.0]) {
        let (loss, exact) = (period.losses.loss, erlang_b(load, 8));
        assert!(
            loss.low < exact && exact < loss.high && (loss.mean / exact - 1.0).abs() < 0.05,
            "{loss:?} {exact}"
        );
        assert!((period.utilisation / (load * (1.0 - exact) / 8.0) - 1.0).abs() < 0.01);
    }
    assert_eq!(report.periods.len(), 3);
}

#[test]
fn classes_have_their_shares_and_priority_orders_their_losses() {
    let report = simulate(
        "topology=ring:6 wavelengths=4 load=12 converters=none assign=random scheme=jet classes=1/6,2/6,3/6 preempt=priority preempt-passing=true bursts=1e5",
    );
    for (class, share) in report.classes.iter().zip([1.0 / 6.0, 2.0 / 6.0, 0.5]) {
        assert!((class.offered as f64 / 1e5 - share).abs() < 0.005);
    }
    assert!(report.classes.windows(2).all(|two| two[0].loss.high < two[1].loss.low));
}

#[test]
fn sources_that_learn_part_ways_and_first_fit_does_worst() {
    let loss = |policy: &str| {
        let settings =
            "topology=torus:4x4 scheme=jit wavelengths=16 load=40 converters=none bursts=4e4";
        simulate(&format!("{settings} assign={policy}")).overall.loss
    };
    let random = loss("random");
    assert!(loss("first-fit").low > random.high);
    for policy in ["first-fit-te", "pwa", "pwa-link", "pwa-te", "pwa-link-te", "lwa"] {
        assert!(loss(policy).high < random.low, "{policy}");
    }
}

#[test]
fn deflection_helps_a_light_load_and_needs_its_longer_offset() {
    let run = |more: &str| {
        simulate(&format!(
            "topology=ring:4 demands=neighbours scheme=jet wavelengths=8 load=24 bursts=1e5 {more}"
        ))
    };
    let late =
        |more| run(more).causes.iter().find(|(cause, _)| *cause == Cause::Late).unwrap().1.lost;
    assert!(run("deflection=1").overall.loss.high < run("").overall.loss.low / 2.0);
    assert!(late("deflection=1") == 0 && late("deflection=1 offset=primary") > 500);
}

#[test]
fn assembly_keeps_all_the_data_and_round_robin_spaces_the_bursts() {
    let network = network(
        "topology=line:4 load=12 assembly=round-robin assembly-period=3ms duration=300ms warm-up=0 replications=1",
    );
    let (mut data, mut starts) = ([0, 0], BTreeSet::new());
    let observer = |step: &Step| match *step {
        Step::Packet { length, .. } => data[0] += length.0,
        Step::Setup(seen) if seen.incoming.is_none() => {
            data[1] += seen.length.0;
            starts.extend((network.flows()[seen.flow].source == 0).then_some(seen.setup.at.0));
        }
        _ => {}
    };
    Simulation::new(&network).observe(observer).run().unwrap();
    assert!(data[1] <= data[0] && data[1] as f64 > 0.98 * data[0] as f64, "{data:?}");
    let starts = Vec::from_iter(starts);
    assert!(
        starts.len() > 290
            && starts.windows(2).all(|two| (two[1] - two[0]).abs_diff(1_000_000_000) < 5)
    );
}

#[test]
fn half_the_sources_change_destinations_and_each_keeps_one_in_every_group() {
    let network = network(
        "topology=stand-in demands=topology fan-out=3 redraw-every=10ms redraw-share=0.5 duration=100ms warm-up=0 replications=1",
    );
    let mut used: BTreeMap<u32, BTreeMap<u64, BTreeSet<u32>>> = BTreeMap::new();
    let observer = |step: &Step| match step {
        Step::Setup(seen) if seen.incoming.is_none() && seen.counted => {
            let (flow, period) = (network.flows()[seen.flow], seen.setup.at.0 / 10_000_000_000);
            used.entry(flow.source)
                .or_default()
                .entry(period)
                .or_default()
                .insert(flow.destination);
        }
        _ => {}
    };
    Simulation::new(&network).observe(observer).run().unwrap();
    for triple in used.values().flat_map(BTreeMap::values) {
        assert_eq!(
            (triple.len(), BTreeSet::from_iter(triple.iter().map(|node| node / 3)).len()),
            (3, 3)
        );
    }
    let steady =
        used.values().filter(|periods| periods.values().all(|triple| *triple == periods[&0]));
    assert_eq!((used.len(), steady.count()), (12, 6));
}

#[test]
fn timers_start_out_of_step() {
    let run = |warm_up| {
        simulate(&format!("topology=line:4 wavelengths=2 load=1.2 mean-burst=20us scheme=jet assembly=timer bursts=9000 replications=30 warm-up={warm_up}")).overall.loss
    };
    let (early, late) = (run("auto"), run("2s"));
    assert!(early.low < late.high && late.low < early.high, "{early:?} {late:?}");
}

#[test]
fn no_wavelength_is_lit_for_longer_than_the_time_that_counts() {
    let report = simulate("resend=true wavelengths=4 load=40 bursts=2000");
    assert!(report.utilisation > 0.9 && report.utilisation <= 1.0, "{}", report.utilisation);
    assert!(report.notes.iter().any(|note| note.contains("grow without end")));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("packets.csv");
    std::fs::write(&path, "time_ms,source,destination,length_ms\n0,0,1,1\n3,0,1,3").unwrap();
    let report = simulate(&format!(
        "topology=line:2 wavelengths=1 t-setup=0 t-oxc=0 assembly=timer interval=4ms recorded={}",
        path.display()
    ));
    // One burst, lit from 6 to 10 ms.
    let lit: Vec<_> = report.periods.iter().map(|period| period.utilisation).collect();
    assert_eq!((report.utilisation, &lit[..]), (0.4, &[0.0, 0.5, 0.5][..]));
}

#[test]
fn a_winner_is_not_refused_for_its_victims_reservation() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bursts.csv");
    let rows = "time,source,destination,length,offset\n0us,1,3,10us,2ms\n10us,0,3,1000us,1ms";
    std::fs::write(&path, rows).unwrap();
    let settings = "topology=line:4 wavelengths=1 scheme=jet preempt=size converting-nodes=2";
    let report = simulate(&format!("{settings} recorded={}", path.display()));
    assert_eq!(report.overall.lost, 1);
}

#[test]
fn destinations_are_drawn_by_weight() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("demands.csv");
    std::fs::write(&path, "0,1,9\n0,2,1").unwrap();
    let report = simulate(&format!(
        "topology=line:3 fan-out=1 redraw-every=10us bursts=4e4 demands={}",
        path.display()
    ));
    assert!((report.path_lengths[0].1.offered as f64 / 4e4 - 0.9).abs() < 0.02);
}

#[test]
fn threads_change_nothing() {
    let settings = "topology=stand-in demands=topology wavelengths=4 load=12 mean-burst=500us converting-nodes=c4 assign=lwa assembly=timer dba=true resend=true preempt=size+hops duration=200ms interval=50ms replications=5";
    let [one, three] = [1, 3].map(|threads| simulate(&format!("{settings} threads={threads}")));
    assert!(one == three && one.overall.lost > 0);
}

#[test]
fn what_makes_no_sense_is_refused_with_the_reason() {
    for (settings, reason) in [
        ("assign=pwa", "first wavelength does not matter"),
        ("topology=port assign=pwa converters=none", "one port has none"),
        ("converting-nodes=9", "converting-nodes: the topology has no node `9`"),
        ("converting-nodes=1 converters=none", "that is none"),
        ("assign=lwa converters=4", "a shared bank cannot"),
        ("assign=pwa converters=none deflection=1", "one fixed route"),
        ("assign=pwa-te converters=none te-groups=7", "7 groups need as many sources"),
        ("preempt=size", "only switches without converters"),
        ("preempt=size converters=none scheme=jit+", "jit+ also refuses"),
        ("preempt=size converters=none release=explicit", "when bursts end"),
        ("preempt=success converters=none", "comes from learning"),
        ("preempt=priority converters=none", "give --classes"),
        ("preempt=size+size", "twice"),
        ("preempt=sise", "did you mean `size`"),
        ("classes=0.3,0.6", "they sum to 0.9"),
        ("classes=0.3:1,0.7", "between 0 and 1"),
        ("classes=0.3,0.7:0.1", "best effort goes last"),
        ("classes=nan,1", "above 0"),
        ("load-steps=2s:9,1s:3", "in order of time"),
        ("load-steps=2s:9 duration=2s", "beyond the last step"),
        ("interval=1ms", "give --duration"),
        ("interval=1us duration=1s", "over the limit"),
        ("duration=1s precision=5%", "fixed duration"),
        ("duration=1ps", "no burst started"),
        ("redraw-every=1ms", "give --fan-out"),
        ("longest-burst=1ms", "give --assembly"),
        ("assembly=timer shortest-burst=2ms longest-burst=1ms", "above longest-burst"),
        ("assembly=timer longest-burst=1ns", "a hundredth of the mean packet"),
        ("assembly=timer resend=true assembly-period=1ns", "resent hundreds of times"),
        ("assembly=timer dba=true", "while LWA learns"),
    ] {
        let run = || -> Result<_, Box<dyn std::error::Error>> {
            let mut scenario = Scenario::from_toml("topology = 'ring:6' \n bursts = 1000")?;
            for (key, value) in settings.split(' ').filter_map(|pair| pair.split_once('=')) {
                scenario.set(key, value)?;
            }
            Ok(Simulation::new(&Network::new(&scenario)?).run()?)
        };
        let error = run().expect_err(settings).to_string();
        assert!(error.contains(reason), "{settings}: {error}");
    }
}
