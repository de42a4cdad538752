//! The same arrivals through the simulator and through the specification's machines.
//!
//! The simulator runs as it does for any user, with an observer attached. Times are a few ticks, so
//! that ties abound, and links range from no delay to long enough for a lane of their own.

use crate::dice::{Dice, random_graph, vary_wavelengths};
use crate::machines::{self, Burst, Decisions, Outcome};
use burstcheck_network::{Lengths, Network, Offset, Scenario};
use burstcheck_simulator::{Decision, Losses, Report, Simulation, Step};
use burstcheck_spec::rules::{Pick, Scheme};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Bursts in crowds and with long silences, some with offsets of their own.
fn random_recording(dice: &mut Dice, nodes: u64, mean: u64) -> (String, Vec<Option<u64>>) {
    let (mut text, mut offsets, mut at) =
        ("time_ps,source,destination,length_ps,offset_ps\n".to_owned(), Vec::new(), 0);
    let gap = dice.pick(&[2, 5, 40]);
    for _ in 0..1200 {
        at += if dice.below(600) == 0 { dice.pick(&[5000, 1 << 34]) } else { dice.below(gap) };
        let source = dice.below(nodes);
        let destination = (source + 1 + dice.below(nodes - 1)) % nodes;
        let offset = (dice.below(3) == 0).then(|| dice.below(mean + 100));
        let cell = offset.map_or(String::new(), |offset| offset.to_string());
        text += &format!("{at},{source},{destination},{},{cell}\n", 1 + dice.below(2 * mean));
        offsets.push(offset);
    }
    (text, offsets)
}

/// A scenario, and the offsets that its recording gives, if it has one.
fn random_scenario(seed: u64, folder: &Path) -> (Scenario, Vec<Option<u64>>) {
    let dice = &mut Dice::new(seed);
    let mut scenario = Scenario::default();
    let mut set = |key: &str, value: &dyn ToString| scenario.set(key, &value.to_string()).unwrap();
    let file = |name: &str, text: &str| {
        std::fs::write(folder.join(name), text).unwrap();
        folder.join(name).display().to_string()
    };
    let (nodes, wavelengths, load) =
        (2 + dice.below(6), dice.pick(&[1, 2, 3, 3, 8, 8, 64, 70]), 1 + dice.below(4));
    let mean = wavelengths * load * dice.pick(&[10, 12, 30, 200]);
    let mut offsets = Vec::new();
    match dice.below(10) {
        0 => set("topology", &"port"),
        1 => [("topology", "line:4"), ("demands", "cross"), ("link-km", "0.0001")]
            .iter()
            .for_each(|(key, value)| set(key, value)),
        kind => {
            set("topology", &file("graph.txt", &random_graph(dice, nodes)));
            if kind < 5 {
                let (text, given) = random_recording(dice, nodes, mean);
                set("recorded", &file("bursts.csv", &text));
                offsets = given;
            }
        }
    }
    set("scheme", &Scheme::ALL[seed as usize % Scheme::ALL.len()]);
    set("protocol", &["e-jit+", "jumpstart"][seed as usize / 6 % 2]);
    set("pick", &if dice.below(2) == 0 { "auto" } else { dice.pick(Pick::ALL).name() });
    set("wavelengths", &wavelengths);
    set("converters", &dice.pick(&["full", "full", "full", "none", "1", "3"]));
    set("release", &dice.pick(&["estimated", "estimated", "estimated", "explicit"]));
    set("rejects", &(dice.below(5) > 0));
    set("offset", &dice.pick(&["least", "least", "least", "constant", "25ps"]));
    set("t-setup", &dice.pick(&["0", "1ps", "7ps", "40ps"]));
    set("t-oxc", &dice.pick(&["0", "2ps", "15ps"]));
    set("access-delay", &dice.pick(&["0", "0", "3ps", "50ps"]));
    set("lengths", &dice.pick(Lengths::ALL));
    set("mean-burst", &format!("{mean}ps"));
    set("load", &(wavelengths * load));
    set("warm-up", &dice.pick(&["0", "100ps"]));
    [("bursts", 800), ("replications", 1), ("seed", seed)]
        .iter()
        .for_each(|(key, value)| set(key, value));
    (scenario, offsets)
}

/// What the sources were asked to send. Offsets are worked out here, not taken from the simulator.
fn arrivals(network: &Network, seen: &[Decision], given: &[Option<u64>]) -> Vec<Burst> {
    let scenario = network.scenario();
    let least = |switches: u32| u64::from(switches) * scenario.t_setup.0 + scenario.t_oxc.0;
    let most = network.flows().iter().map(|flow| flow.switches).max().unwrap();
    let mut first: Vec<_> = seen.iter().filter(|decision| decision.incoming.is_none()).collect();
    first.sort_by_key(|decision| decision.setup.id);
    let burst = |(id, decision): (usize, &&Decision)| {
        assert_eq!(decision.setup.id.0, id as u64);
        let offset = given.get(id).copied().flatten().unwrap_or(match scenario.offset {
            Offset::Fixed(offset) => offset.0,
            Offset::Constant => least(most),
            _ => least(network.flows()[decision.flow].switches),
        });
        let (at, flow, length) = match network.recorded() {
            Some(recorded) => (recorded[id].at.0, recorded[id].flow, recorded[id].length.0),
            None => {
                (decision.setup.at.0 - scenario.access_delay.0, decision.flow, decision.length.0)
            }
        };
        Burst { at, flow, offset, length }
    };
    assert!(network.recorded().is_none_or(|recorded| recorded.len() == first.len()));
    first.iter().enumerate().map(burst).collect()
}

/// Offered and lost bursts, under keys such as `hop 2`.
pub(crate) type Counts = BTreeMap<String, (u64, u64)>;

fn count_by_hand(
    network: &Network,
    bursts: &[Burst],
    counted: &BTreeSet<u64>,
    outcome: &Outcome,
) -> Counts {
    let mut counts = Counts::new();
    let mut add = |key: String, lost: bool| {
        let count = counts.entry(key).or_default();
        *count = (count.0 + 1, count.1 + u64::from(lost));
    };
    for &id in counted {
        let (flow, lost) =
            (network.flows()[bursts[id as usize].flow], !outcome.delivered[id as usize]);
        let tried: Vec<_> = network
            .route(&flow)
            .map_while(|fibre| Some((fibre, outcome.decisions.get(&(id, fibre))?.1)))
            .collect();
        for (hop, (fibre, _)) in (1..).zip(&tried) {
            add(format!("hop {hop}"), lost && hop == tried.len());
            add(format!("fibre {fibre}"), lost && hop == tried.len());
        }
        for cause in ["no-wavelength", "no-converter", "late"] {
            add(cause.into(), lost && cause == tried.last().unwrap().1.err().unwrap_or("late"));
        }
        add(format!("length {}", if network.is_port() { flow.switches } else { flow.links }), lost);
        add(format!("pair {} {}", flow.source, flow.destination), lost);
        add("all".into(), lost);
    }
    counts
}

pub(crate) fn count_reported(network: &Network, report: &Report) -> Counts {
    let mut rows: Vec<(String, Losses)> = vec![("all".into(), report.overall)];
    rows.extend(report.hops.iter().map(|(hop, losses)| (format!("hop {hop}"), *losses)));
    rows.extend(report.fibres.iter().map(|port| (format!("fibre {}", port.fibre), port.losses)));
    rows.extend(report.causes.iter().map(|(cause, losses)| (cause.name().into(), *losses)));
    rows.extend(
        report.path_lengths.iter().map(|(length, losses)| (format!("length {length}"), *losses)),
    );
    rows.extend(
        report
            .pairs(network)
            .map(|pair| (format!("pair {} {}", pair.source, pair.destination), pair.losses)),
    );
    rows.into_iter().map(|(key, losses)| (key, (losses.offered, losses.lost))).collect()
}

pub(crate) fn assert_same<K: Ord + std::fmt::Debug, V: PartialEq + std::fmt::Debug>(
    ours: &BTreeMap<K, V>,
    theirs: &BTreeMap<K, V>,
    scenario: &Scenario,
) {
    for key in ours.keys().chain(theirs.keys()) {
        assert_eq!(
            ours.get(key),
            theirs.get(key),
            "simulator and specification at {key:?} of {scenario:?}"
        );
    }
}

/// Compares every decision, early release and count, and returns what the run reached.
fn compare(scenario: &Scenario, offsets: &[Option<u64>]) -> BTreeSet<&'static str> {
    let network = Network::new(scenario).unwrap();
    let (mut seen, mut releases) = (Vec::new(), BTreeMap::new());
    let observer = |step: &Step| match *step {
        Step::Setup(decision) => seen.push(decision),
        Step::Release { fibre, id, at } => assert_eq!(releases.insert((id.0, fibre), at.0), None),
        _ => unreachable!(),
    };
    let report = Simulation::new(&network).observe(observer).run().unwrap();
    assert_eq!(report, Simulation::new(&network).run().unwrap(), "observing changed the result");

    let key = |decision: &Decision| (decision.setup.id.0, decision.fibre);
    let bursts = arrivals(&network, &seen, offsets);
    let mut outcome =
        machines::run(&network, &bursts, &seen.iter().map(|seen| (key(seen), seen.draw)).collect());
    let counted = seen.iter().filter(|seen| seen.counted).map(|seen| seen.setup.id.0).collect();
    assert_same(
        &count_reported(&network, &report),
        &count_by_hand(&network, &bursts, &counted, &outcome),
        scenario,
    );

    // Random traffic stops once the counted bursts are decided; the machines run the rest out.
    let last =
        seen.iter().map(|seen| seen.setup.at.0).chain(releases.values().copied()).max().unwrap();
    if network.recorded().is_none() {
        outcome.decisions.retain(|_, (setup, _)| setup.at.0 <= last);
        outcome.releases.retain(|_, at| *at <= last);
    }
    let decisions: Decisions = seen
        .iter()
        .map(|seen| (key(seen), (seen.setup, seen.outcome.map_err(|cause| cause.name()))))
        .collect();
    assert_eq!(decisions.len(), seen.len());
    assert_same(&decisions, &outcome.decisions, scenario);
    assert_same(&releases, &outcome.releases, scenario);

    let mut reached: BTreeSet<_> =
        decisions.values().map(|(_, answer)| answer.err().unwrap_or("accepted")).collect();
    reached.extend(
        (!releases.is_empty() && seen[0].setup.length.is_some()).then_some("freed by a reject"),
    );
    reached.extend(
        seen.windows(2)
            .any(|two| (two[0].fibre, two[0].setup.at) == (two[1].fibre, two[1].setup.at))
            .then_some("a tie"),
    );
    reached.insert(if seen.is_sorted_by_key(|seen| seen.setup.at) {
        "one lane"
    } else {
        "a lane for each fibre"
    });
    reached
}

fn agree_on(seeds: std::ops::Range<u64>) {
    let folder = tempfile::tempdir().unwrap();
    let mut reached: BTreeMap<&str, u32> = BTreeMap::new();
    for seed in seeds {
        let (scenario, offsets) = random_scenario(seed, folder.path());
        compare(&scenario, &offsets)
            .into_iter()
            .for_each(|what| *reached.entry(what).or_default() += 1);
    }
    assert!(
        reached.len() == 8 && reached.values().all(|&scenarios| scenarios >= 10),
        "{reached:?}"
    );
}

#[test]
fn random_networks_agree_burst_for_burst() {
    agree_on(0..240);
}

#[test]
fn the_general_loop_gives_the_same_report_when_no_mechanism_acts() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..240 {
        let (mut scenario, _) = random_scenario(seed, folder.path());
        if seed % 5 == 0 && scenario.topology != "port" {
            vary_wavelengths(&mut Dice::new(seed), &mut scenario);
        }
        let plain = Network::new(&scenario).unwrap();
        scenario.set("classes", "0.5,0.5").unwrap();
        let classed = Network::new(&scenario).unwrap();
        let [fast, general] = [&plain, &classed].map(|it| Simulation::new(it).run().unwrap());
        assert_same(&count_reported(&plain, &fast), &count_reported(&classed, &general), &scenario);
        assert_eq!(
            (fast.overall, &fast.fibres, fast.delay, fast.throughput),
            (general.overall, &general.fibres, general.delay, general.throughput),
            "{scenario:?}"
        );
    }
}

#[test]
#[ignore = "takes a minute or two"]
fn many_more_random_networks_agree() {
    agree_on(240..3000);
}

#[test]
fn the_benchmarked_settings_agree() {
    // Links of a twentieth the length keep the windows full and the machines' run short.
    let folder = tempfile::tempdir().unwrap();
    let nsfnet = Network::new(&Scenario::from_toml("topology = 'nsfnet'").unwrap()).unwrap();
    let links = nsfnet.topology().links().iter();
    let text: String = links
        .map(|link| format!("{} {} {}\n", link.ends[0], link.ends[1], link.km.unwrap() / 20.0))
        .collect();
    std::fs::write(folder.path().join("net.txt"), text).unwrap();
    for scheme in ["horizon", "e-jit+"] {
        let mut scenario =
            Scenario::from_toml("load = 500\nbursts = 10_000\nreplications = 1").unwrap();
        scenario.topology = folder.path().join("net.txt").display().to_string();
        scenario.set("scheme", scheme).unwrap();
        let reached = compare(&scenario, &[]);
        assert!(
            ["a lane for each fibre", "no-wavelength", "freed by a reject"]
                .iter()
                .all(|what| reached.contains(what)),
            "{reached:?}"
        );
    }
}
