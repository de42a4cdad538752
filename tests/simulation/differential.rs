//! The same arrivals through the fast loops, and through the built-in protocols' files with the
//! specification's naive ports.
//!
//! The simulator runs as it does for any user, with an observer attached. Times are a few ticks, so
//! that ties abound, and links range from no delay to long enough for a lane of their own.

use crate::dice::{Dice, random_graph, vary_wavelengths};
use burstcheck_network::{Lengths, Network, Offset, Scenario, Signalling};
use burstcheck_signalling::naive_simulation;
use burstcheck_simulator::{Cause, Decision, Losses, Report, Simulation, Step};
use burstcheck_spec::rules::{Pick, Scheme};
use burstcheck_spec::{ProtocolFile, Ticks};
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

/// What a run shows its observer, by burst and fibre, and what it reports.
struct Seen {
    decisions: BTreeMap<(u64, usize), Decision>,
    /// When a reservation was ended early.
    releases: BTreeMap<(u64, usize), u64>,
    in_order: Vec<Decision>,
    report: Report,
}

impl Seen {
    fn of(network: &Network, simulation: fn(&Network) -> Simulation<'_>) -> Seen {
        let mut in_order = Vec::new();
        let mut releases = BTreeMap::new();
        let observer = |step: &Step| match *step {
            Step::Setup(decision) => in_order.push(decision),
            Step::Release { fibre, id, at } => {
                assert_eq!(releases.insert((id.0, fibre), at.0), None)
            }
            _ => unreachable!(),
        };
        let report = simulation(network).observe(observer).run().unwrap();
        let keyed = in_order.iter().map(|one| ((one.setup.id.0, one.fibre), *one));
        let decisions = BTreeMap::from_iter(keyed);
        assert_eq!(decisions.len(), in_order.len());
        Seen { decisions, releases, in_order, report }
    }

    fn last_instant(&self) -> u64 {
        let decided = self.in_order.iter().map(|decision| decision.setup.at.0);
        decided.chain(self.releases.values().copied()).max().unwrap()
    }

    /// Leaves out what the bursts that are not counted do from this instant on.
    fn end_at(&mut self, end: u64) {
        self.decisions.retain(|_, decision| decision.counted || decision.setup.at.0 < end);
        self.releases.retain(|_, at| *at < end);
    }

    fn at_ingress(&self) -> impl Iterator<Item = &Decision> {
        self.decisions.values().filter(|decision| decision.incoming.is_none())
    }
}

/// The same scenario, with its protocol as a file. Without rejects, no row sends a refusal back.
fn as_rows(scenario: &Scenario, folder: &Path) -> Scenario {
    let mut text =
        ProtocolFile::builtin(scenario.resolved_protocol().name()).unwrap().text().to_owned();
    if !scenario.rejects {
        text = text.replace(r#"do = ["upstream ! Failure", "upper ! Close"]"#, "do = []");
        let (edge, core) = text.split_once("[core]").unwrap();
        text = format!("{edge}[core]{}", core.replace(r#"do = ["upstream ! Reject"]"#, "do = []"));
    }
    let path = folder.join("protocol.toml");
    std::fs::write(&path, text).unwrap();
    let mut rows = scenario.clone();
    rows.rejects = true;
    rows.set("protocol", path.to_str().unwrap()).unwrap();
    rows.set("tick", "1ps").unwrap();
    // A switch has no row for a keep-alive that comes while it is still processing a late setup.
    let period = 1 + scenario.t_setup.0 + scenario.mean_burst.0 / 2;
    rows.set("set", &format!("KA_Time={period}ps")).unwrap();
    rows
}

/// Both runs take their traffic from one place, so its offsets and recording are checked here.
fn check_arrivals(network: &Network, seen: &Seen, given: &[Option<u64>]) {
    let scenario = network.scenario();
    let least = |switches: u32| u64::from(switches) * scenario.t_setup.0 + scenario.t_oxc.0;
    let most = network.flows().iter().map(|flow| flow.switches).max().unwrap();
    let waits = u64::from(scenario.resolved_protocol() == Signalling::JumpStart);
    let ack = waits * (scenario.t_setup.0 + 2 * scenario.access_delay.0);
    for (id, Decision { setup, flow, length, .. }) in seen.at_ingress().enumerate() {
        let offset = given.get(id).copied().flatten().unwrap_or(match scenario.offset {
            Offset::Fixed(offset) => offset.0,
            Offset::Constant => least(most),
            _ => least(network.flows()[*flow].switches),
        });
        assert_eq!((setup.id.0, setup.offset.0), (id as u64, offset.max(ack)), "{scenario:?}");
        if let Some(burst) = network.recorded().map(|recorded| recorded[id]) {
            let opened = setup.at.0 - scenario.access_delay.0;
            assert_eq!((opened, *flow, *length), (burst.at.0, burst.flow, burst.length));
        }
    }
    assert!(network.recorded().is_none_or(|recorded| recorded.len() == seen.at_ingress().count()));
}

/// Offered and lost bursts, under keys such as `hop 2`.
pub(crate) type Counts = BTreeMap<String, (u64, u64)>;

fn count_by_hand(network: &Network, seen: &Seen) -> Counts {
    let scenario = network.scenario();
    let mut counts = Counts::new();
    let mut add = |key: String, lost: bool| {
        let count = counts.entry(key).or_default();
        *count = (count.0 + 1, count.1 + u64::from(lost));
    };
    for first in seen.at_ingress().filter(|decision| decision.counted) {
        let flow = network.flows()[first.flow];
        let decision = |fibre| seen.decisions.get(&(first.setup.id.0, fibre));
        let tried = Vec::from_iter(network.route(&flow).map_while(decision));
        let last = tried[tried.len() - 1];
        let least_at_egress = 2 * scenario.t_setup.0 + scenario.t_oxc.0;
        let is_late = !network.is_port() && last.setup.offset.0 < least_at_egress;
        let cause = last.outcome.err().map(|cause| cause.name()).or(is_late.then_some("late"));
        let lost = cause.is_some();
        for (hop, decision) in (1..).zip(&tried) {
            add(format!("hop {hop}"), lost && hop == tried.len());
            add(format!("fibre {}", decision.fibre), lost && hop == tried.len());
        }
        for name in ["no-wavelength", "no-converter", "late"] {
            add(name.into(), cause == Some(name));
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
fn compare(scenario: &Scenario, offsets: &[Option<u64>], folder: &Path) -> BTreeSet<&'static str> {
    let network = Network::new(scenario).unwrap();
    let mut fast = Seen::of(&network, |network| Simulation::new(network));
    let unobserved = Simulation::new(&network).run().unwrap();
    assert_eq!(fast.report, unobserved, "observing changed the result");
    check_arrivals(&network, &fast, offsets);
    let counts = count_reported(&network, &fast.report);
    assert_same(&counts, &count_by_hand(&network, &fast), scenario);

    let with_rows = Network::new(&as_rows(scenario, folder)).unwrap();
    let mut rows = Seen::of(&with_rows, naive_simulation);
    let mut of_rows = count_reported(&with_rows, &rows.report);
    for cause in ["cut", "collided", "misdelivered", "unsent"] {
        assert_eq!(of_rows.remove(cause).unwrap().1, 0, "{cause} in {scenario:?}");
    }
    assert_same(&counts, &of_rows, scenario);
    assert_eq!(fast.report.delay, rows.report.delay, "{scenario:?}");
    // A recording's span is taken from its offsets, to which only the rows add the wait for an ack.
    if network.recorded().is_none() || scenario.resolved_protocol() != Signalling::JumpStart {
        assert_eq!(fast.report.fibres, rows.report.fibres, "{scenario:?}");
        assert_eq!(fast.report.throughput, rows.report.throughput, "{scenario:?}");
    }
    let is_timely = scenario.offset != Offset::Fixed(Ticks(25)) && offsets.is_empty();
    if is_timely && scenario.rejects {
        let violation = rows.report.signalling.as_ref().unwrap().violations().next();
        assert!(violation.is_none(), "{violation:?} in {scenario:?}");
    }

    // Random traffic stops once the counted bursts are over, which each run sees at its own time.
    if network.recorded().is_none() {
        let end = fast.last_instant().min(rows.last_instant());
        fast.end_at(end);
        rows.end_at(end);
    }
    assert_same(&fast.decisions, &rows.decisions, scenario);
    assert_same(&fast.releases, &rows.releases, scenario);
    reached(&fast)
}

fn reached(Seen { in_order, releases, .. }: &Seen) -> BTreeSet<&'static str> {
    let answer = |decision: &Decision| decision.outcome.err().map_or("accepted", Cause::name);
    let mut reached = BTreeSet::from_iter(in_order.iter().map(answer));
    let is_announced = in_order[0].setup.length.is_some();
    reached.extend((is_announced && !releases.is_empty()).then_some("freed by a reject"));
    let is_tie =
        |two: &[Decision]| (two[0].fibre, two[0].setup.at) == (two[1].fibre, two[1].setup.at);
    reached.extend(in_order.windows(2).any(is_tie).then_some("a tie"));
    reached.insert(match in_order.is_sorted_by_key(|decision| decision.setup.at) {
        true => "one lane",
        false => "a lane for each fibre",
    });
    reached
}

fn agree_on(seeds: std::ops::Range<u64>) {
    let folder = tempfile::tempdir().unwrap();
    let mut reached: BTreeMap<&str, u32> = BTreeMap::new();
    for seed in seeds {
        let (scenario, offsets) = random_scenario(seed, folder.path());
        compare(&scenario, &offsets, folder.path())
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
    // Links of a twentieth the length keep the windows full and the rows' run short.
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
        let reached = compare(&scenario, &[], folder.path());
        assert!(
            ["a lane for each fibre", "no-wavelength", "freed by a reject"]
                .iter()
                .all(|what| reached.contains(what)),
            "{reached:?}"
        );
    }
}
