//! The simulator against the naive network, act for act and count for count, on shared draws.

use super::naive::{Act, Draws, Naive};
use crate::delivery::assert_delays;
use crate::dice::{Dice, random_graph, vary_wavelengths};
use crate::differential::{Counts, assert_same, count_reported};
use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::{Losses, Report, Simulation, Step};
use burstcheck_spec::policies::{Assign, Metric};
use burstcheck_spec::rules::Scheme;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Times are a few ticks, so that ties abound. Many of these make no sense, and are refused.
fn random_scenario(dice: &mut Dice, folder: &Path) -> Scenario {
    let mut scenario = Scenario::default();
    let mut set = |key: &str, value: &dyn ToString| scenario.set(key, &value.to_string()).unwrap();
    let nodes = if dice.below(40) == 0 { 70 } else { 3 + dice.below(6) };
    let demands: String = (0..3 * nodes)
        .map(|row| {
            format!(
                "{},{},{}\n",
                row % nodes,
                (row + 1 + dice.below(nodes - 1)) % nodes,
                1 + dice.below(3)
            )
        })
        .collect();
    for (key, text) in [("topology", random_graph(dice, nodes)), ("demands", demands)] {
        std::fs::write(folder.join(key), text).unwrap();
        set(key, &folder.join(key).display());
    }
    let wavelengths = dice.pick(&[1, 2, 2, 3, 3, 4, 4, 8, 66]);
    let load = wavelengths * (1 + dice.below(6));
    let (gap, ps) = (dice.pick(&[10, 12, 30, 200]), |ticks: u64| format!("{ticks}ps"));
    let mean = gap * load;
    let converting: Vec<_> =
        (0..=dice.below(nodes)).map(|_| dice.below(nodes).to_string()).collect();
    let metrics: Vec<_> =
        Metric::ALL.iter().filter(|_| dice.below(3) == 0).map(|metric| metric.name()).collect();
    let assembly = dice.pick(&["none", "none", "timer", "round-robin"]);
    let policy = dice.pick(Assign::ALL).name();
    for (key, value) in [
        ("wavelengths", wavelengths),
        ("load", load),
        ("replications", 1),
        ("seed", dice.below(1 << 30)),
    ] {
        set(key, &value);
    }
    for (key, ticks) in [
        ("mean-burst", mean),
        ("duration", 700 * gap),
        ("interval", 250 * gap),
        ("warm-up", dice.pick(&[0, 50 * gap])),
        ("ageing-period", dice.pick(&[5, 60]) * gap),
        ("assembly-period", dice.pick(&[8, 30]) * gap),
        ("dba-period", 3 * gap),
        ("dba-timeout", dice.pick(&[20, 200]) * gap),
        ("t-setup", dice.pick(&[0, 1, 7, 40, mean / 2])),
        ("t-oxc", dice.pick(&[0, 2, 15])),
    ] {
        set(key, &ps(ticks));
    }
    set("scheme", &dice.pick(Scheme::ALL));
    set("assign", &dice.pick(&["none", "lwa", "lwa-eo", policy, policy, policy]));
    set("converting-nodes", &dice.pick(&["all", &converting.join(",")]));
    set("offset", &dice.pick(&["least", "least", "primary", "constant", "25ps", &ps(3 * mean)]));
    for (key, choices) in [
        ("converters", &["full", "none", "2"][..]),
        ("pick", &["auto", "auto", "random", "best-fit"]),
        ("release", &["estimated", "estimated", "estimated", "explicit"]),
        ("rejects", &["true", "true", "false"]),
        ("lengths", &["exponential", "constant", "hyperexponential"]),
        ("classes", &["1", "1/6,2/6,3/6"]),
        ("fan-out", &["all", "all", "2"]),
        ("te-groups", &["auto", "2", "3"]),
        ("pwa-increase", &["0.3", "1"]),
        ("pwa-first", &["0.5", "1", "0"]),
        ("route-ties", &["spread", "lowest", "random"]),
        ("ageing-ratio", &["0.9", "0.3"]),
        ("resend", &["false", "false", "true"]),
        ("preempt-margin", &["1", "1.25"]),
        ("preempt-passing", &["false", "true"]),
        ("deflection", &["0", "0", "1", "2"]),
        ("dba-favoured", &["2.5", "10"]),
    ] {
        set(key, &dice.pick(choices));
    }
    set(
        "deflection-threshold",
        &dice.pick(&["none", "none", &wavelengths.div_ceil(2).to_string()]),
    );
    // The naive network knows the usual size only of bursts that are not assembled.
    let sized_hybrid = metrics.len() > 1 && metrics.contains(&"size");
    if !metrics.is_empty() && dice.below(4) > 0 {
        set("preempt", &metrics.join("+"));
    }
    if assembly != "none" && !sized_hybrid {
        set("assembly", &assembly);
        set("shortest-burst", &ps(dice.pick(&[0, mean])));
        set("longest-burst", &dice.pick(&["none", &ps(2 * mean)]));
        set("dba", &(dice.below(2) == 0));
    }
    // Two setups seldom meet in one instant, unless two crowded links of one length merge.
    if dice.below(40) == 0 {
        let links = "source target km\n0 2 0.000001\n1 2 0.000001\n2 3 0.000001\n3 4 0";
        std::fs::write(folder.join("topology"), links).unwrap();
        std::fs::write(folder.join("demands"), "source,target,weight\n0,4,1\n1,4,1").unwrap();
        let crowded = "wavelengths=2 load=2 mean-burst=20ps t-oxc=0 t-setup=1ps duration=30ns interval=10ns converters=none converting-nodes=all preempt=size preempt-margin=1 preempt-passing=true assembly=none dba=false shortest-burst=0 longest-burst=none";
        crowded
            .split(' ')
            .flat_map(|pair| pair.split_once('='))
            .for_each(|(key, value)| set(key, &value));
    } else if dice.below(4) == 0 {
        let own = [0, 1, 2].map(|node| format!("{node}:{}", dice.pick(&["full", "none", "1"])));
        set("node-converters", &dice.pick(&["none", &own.join(",")]));
        vary_wavelengths(dice, &mut scenario);
    }
    scenario
}

/// The reasons for which a random scenario may be refused.
const NONSENSE: &[&str] = &[
    "this policy learns about one fixed route",
    "where every switch converts",
    "which a shared bank cannot do",
    "these nodes get what `converters` says",
    "groups need as many sources and wavelengths",
    "only switches without converters pre-empt",
    "a switch must know when bursts end",
    "jit+ also refuses for the number of reservations",
    "the success ratio comes from learning",
    "all bursts have the same priority",
    "it shortens the period of assembly while LWA learns",
    "the period of assembly is under a hundredth of a burst",
    "it limits deflected bursts, and there are none",
    "busy wavelengths are more than",
];

/// Draws scenarios until one makes sense. Any other error is a fault.
fn sensible_network(seed: u64, folder: &Path) -> Network {
    let mut dice = Dice::new(seed);
    loop {
        let scenario = random_scenario(&mut dice, folder);
        let refusal = match Network::new(&scenario) {
            Ok(network) => match Simulation::new(&network).run() {
                Ok(_) => return network,
                Err(error) => error.to_string(),
            },
            Err(error) => error.to_string(),
        };
        let is_nonsense = NONSENSE.iter().any(|reason| refusal.contains(reason));
        assert!(is_nonsense, "seed {seed}: {refusal}\n{scenario:?}");
    }
}

fn observe(network: &Network) -> (Report, Vec<Act>, Draws) {
    let (mut acts, mut draws) = (Vec::new(), Draws::default());
    let queues = network.scenario().assembly.is_some() || network.scenario().resend;
    let observer = |step: &Step| match *step {
        Step::Setup(seen) => {
            let (setup, answer) = (seen.setup, seen.outcome.map_err(|cause| cause.name()));
            if draws.classes.insert(setup.id.0, seen.class).is_none() && !queues {
                draws.data.push((setup.at.0, seen.flow, seen.length.0));
            }
            draws.picks.insert((setup.id.0, seen.fibre), seen.draw);
            acts.push(Act::Decided { fibre: seen.fibre, flow: seen.flow, setup, answer });
        }
        Step::Release { fibre, id, at } => acts.push(Act::Freed { fibre, id: id.0, at: at.0 }),
        Step::Packet { flow, at, length, turn, .. } => {
            draws.data.push((at.0, flow, length.0));
            draws.turns.insert(flow, turn);
        }
        _ => unreachable!(),
    };
    let report = Simulation::new(network).observe(observer).run().unwrap();
    (report, acts, draws)
}

/// The counts, judged by the light, and the three ratios.
fn count_by_hand(network: &Network, naive: &Naive) -> (Counts, [f64; 3]) {
    let scenario = network.scenario();
    let (start, mut counts, mut sums) = (scenario.warm_up.unwrap().0, Counts::new(), [[0.0; 2]; 3]);
    let counted =
        |id: usize| (start..start + scenario.duration.unwrap().0).contains(&naive.bursts[id].born);
    let mut add = |key: String, offered: bool, lost: bool| {
        let count = counts.entry(key).or_default();
        *count = (count.0 + u64::from(offered), count.1 + u64::from(lost));
    };
    for act in &naive.acts {
        if let Act::Decided { fibre, setup, answer, .. } = act
            && counted(setup.id.0 as usize)
        {
            add(format!("fibre {fibre}"), true, answer.is_err());
        }
    }
    for (id, burst) in naive.bursts.iter().enumerate().filter(|(id, _)| counted(*id)) {
        let (flow, light, first) =
            (network.flows()[burst.flow], naive.light(id), burst.losses.first_key_value());
        let lost = light.last() != Some(&burst.length)
            || burst.losses.values().any(|&cause| cause == "late");
        for &hop in burst.losses.keys().filter(|&&hop| hop < burst.legs.len()) {
            add(format!("fibre {}", burst.route[hop]), false, true);
        }
        let last = first.map_or(light.len(), |(hop, _)| hop + 1);
        (1..=last).for_each(|hop| add(format!("hop {hop}"), true, lost && hop == last));
        for cause in ["no-wavelength", "no-converter", "late", "pre-empted", "withheld"] {
            add(cause.into(), true, first.is_some_and(|(_, &why)| why == cause));
        }
        let (pair, class) = (
            format!("pair {} {}", flow.source, flow.destination),
            format!("class {}", burst.class),
        );
        let period = format!("period {}", (burst.born - start) / scenario.interval.unwrap().0);
        let both = [format!("{pair} {class}"), format!("{period} {class}")];
        for key in ["all".into(), format!("length {}", flow.links), pair, class, period]
            .into_iter()
            .chain(both)
        {
            add(key, true, lost);
        }
        for (sum, amount) in sums.iter_mut().zip([burst.length, light.iter().sum()]) {
            sum[usize::from(lost)] += amount as f64;
        }
        sums[2][usize::from(burst.deflected)] += 1.0;
    }
    counts.retain(|key, count| count.1 > 0 || !["pre-empted", "withheld"].contains(&key.as_str()));
    (counts, sums.map(|[rest, part]| part / (rest + part).max(1.0)))
}

fn count_all_reported(network: &Network, report: &Report) -> (Counts, [f64; 3]) {
    let mut rows: Vec<(String, Losses)> = Vec::new();
    for (class, losses) in report.classes.iter().enumerate() {
        rows.push((format!("class {class}"), *losses));
        let pairs = report.pairs_of_class(network, class);
        rows.extend(pairs.map(|pair| {
            (format!("pair {} {} class {class}", pair.source, pair.destination), pair.losses)
        }));
    }
    for (index, period) in report.periods.iter().enumerate() {
        rows.push((format!("period {index}"), period.losses));
        let classes = period.classes.iter().enumerate();
        rows.extend(
            classes.map(|(class, losses)| (format!("period {index} class {class}"), *losses)),
        );
    }
    let mut counts = count_reported(network, report);
    rows.retain(|(_, losses)| losses.offered > 0);
    counts.extend(rows.into_iter().map(|(key, losses)| (key, (losses.offered, losses.lost))));
    let ratios = report.ratios.unwrap();
    let wasted = ratios.wasted_time.map_or(f64::NAN, |odds| odds.mean / (1.0 + odds.mean));
    (counts, [ratios.dropped_data.mean, wasted, report.deflected.map_or(0.0, |share| share.mean)])
}

fn compare(network: &Network) -> BTreeSet<&'static str> {
    let (scenario, (report, acts, draws)) = (network.scenario(), observe(network));
    assert_eq!(report, Simulation::new(network).run().unwrap(), "observing changed the result");
    let time = |act: &Act| match act {
        Act::Decided { setup, .. } => setup.at.0,
        Act::Freed { at, .. } => *at,
    };
    let naive = Naive::run(network, &draws, acts.iter().map(time).max().unwrap());
    for index in 0..acts.len().max(naive.acts.len()) {
        assert_eq!(acts.get(index), naive.acts.get(index), "act {index} of {scenario:?}");
    }
    let (ours, theirs) = (count_all_reported(network, &report), count_by_hand(network, &naive));
    assert_same(&ours.0, &theirs.0, scenario);
    for (ours, theirs) in ours.1.into_iter().zip(theirs.1) {
        assert!(
            report.overall.loss.mean == 1.0 || (ours - theirs).abs() < 1e-9,
            "{ours} {theirs} {scenario:?}"
        );
    }
    let start = scenario.warm_up.unwrap().0;
    let counted = start..start + scenario.duration.unwrap().0;
    let bursts = (0..naive.bursts.len()).filter(|&id| counted.contains(&naive.bursts[id].born));
    assert_delays(&report, bursts.filter_map(|id| naive.end_to_end(id)).collect(), scenario);
    let mut reached = naive.reached;
    reached.extend(scenario.assign.map(Assign::name));
    if reached.contains("pre-empted") {
        reached.extend(scenario.preempt.iter().flatten().map(|metric| metric.name()));
    }
    reached
}

fn agree_on(seeds: std::ops::Range<u64>) {
    let folder = tempfile::tempdir().unwrap();
    let mut reached: BTreeMap<&str, u32> = BTreeMap::new();
    for seed in seeds {
        for what in compare(&sensible_network(seed, folder.path())) {
            *reached.entry(what).or_default() += 1;
        }
    }
    let wanted = 19 + Assign::ALL.len() + Metric::ALL.len();
    assert!(reached.len() == wanted && reached.values().all(|&runs| runs >= 3), "{reached:?}");
}

#[test]
fn random_scenarios_agree_with_the_naive_rules() {
    agree_on(0..500);
}

#[test]
#[ignore = "takes a minute or two"]
fn many_more_random_scenarios_agree() {
    agree_on(500..4000);
}
