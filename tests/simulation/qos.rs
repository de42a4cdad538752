//! Quality of service in the simulator: against the specification, Erlang B and Lui's figures.

use crate::commands::Folder;
use crate::figures::{network, simulate};
use burstcheck_analysis::erlang_b;
use burstcheck_simulator::{Estimate, GroupReport, Report, Simulation, Standing, Step};
use burstcheck_spec::qos::{Draws, Guarantee, Policy, Port, QosScheme};
use std::collections::HashSet;

/// Lui's link (5.2.1) and network (5.3.1).
const LINK: &str = "scheme=jet wavelengths=16 t-setup=0 t-oxc=0 classes=0.3:0.001,0.7";
const THREE: &str = "classes=0.1:0.002,0.3:0.005,0.6";
const NSFNET: &str = "topology=nsfnet scheme=jet wavelengths=8 t-setup=0 t-oxc=0 load=80 \
                      classes=0.2:0.05,0.3:0.1,0.5 qos=erps";

fn losses(report: &Report) -> Vec<f64> {
    report.classes.iter().map(|class| class.loss.mean).collect()
}

/// Best effort's loss under RPS, in a run that holds class 0 to its threshold and obeys Erlang B.
fn best_effort_under_rps(erlangs: f64, bursts: &str) -> Estimate {
    let report =
        simulate(&format!("{LINK} qos=rps load={erlangs} bursts={bursts} confidence=99.9%"));
    let (all, exact) = (report.overall.loss, erlang_b(erlangs, 16));
    assert!((0.00097..0.00101).contains(&losses(&report)[0]), "{erlangs}: {:?}", losses(&report));
    assert!(all.low < exact && exact < all.high, "{erlangs}: {exact}, {all:?}");
    report.classes[1].loss
}

#[test]
fn rps_gives_table_a2_and_the_losses_of_erlang_b() {
    for (load, published) in [(0.6, 0.02398), (0.8, 0.11442), (1.0, 0.25049)] {
        let found = best_effort_under_rps(16.0 * load, "2e6");
        assert!((found.mean / published - 1.0).abs() < 0.03, "{load}: {found:?}");
    }
}

/// At load 0.5 the table's 0.0059 is itself 2.6% below what Erlang B implies. So the simulated
/// loss is held to that figure, and to the table's own interval.
#[test]
fn rps_at_half_load_gives_what_erlang_b_implies_and_table_a2_allows() {
    let found = best_effort_under_rps(8.0, "1e7");
    let implied = (erlang_b(8.0, 16) - 0.3 * 0.001) / 0.7;
    assert!((found.mean / implied - 1.0).abs() < 0.03, "{implied}: {found:?}");
    assert!(found.low < 0.00616 && 0.00564 < found.high, "{found:?}");
}

/// Lui 5.2.2.2 has class 0 close to its threshold here, though best effort never pre-empts.
#[test]
fn under_the_ratio_rule_a_class_gives_away_what_it_can_afford_as_the_chain_says() {
    let bed = format!("{LINK} qos=rps qos-best-effort=bed load=9.6 bursts=1e6");
    assert_eq!(simulate(&bed).classes[0].lost, 0);
    let ratio = format!("{bed} qos-guaranteed=ratio");
    let chain = burstcheck_analysis::analyze(&network(&ratio)).rps.unwrap();
    for (simulated, solved) in
        losses(&simulate(&ratio)).into_iter().zip([chain.guaranteed, chain.best_effort])
    {
        assert!((simulated / solved - 1.0).abs() < 0.04, "{simulated} {chain:?}");
    }
    assert!((0.00098..0.001).contains(&chain.guaranteed), "{chain:?}");
}

#[test]
fn the_variants_that_never_idle_a_wavelength_lose_what_erlang_b_says() {
    for variant in ["qos=erps", "qos=rps qos-stop=spt", "qos=rps qos-best-effort=bed"] {
        let settings = format!("{LINK} {THREE} {variant} load=14 bursts=4e5 confidence=99.9%");
        let (all, exact) = (simulate(&settings).overall.loss, erlang_b(14.0, 16));
        assert!(
            all.low < exact && exact < all.high && all.precision() < 0.06,
            "{variant}: {all:?}"
        );
    }
}

#[test]
fn utilisations_at_load_one_are_as_published() {
    for (qos, published) in [("rps", 0.83), ("eds", 0.40), ("eds-dwg", 0.48)] {
        // Early drop swings for a long time, so its figure needs runs of a million bursts each.
        let found = simulate(&format!("{LINK} qos={qos} load=16 bursts=4e6")).utilisation;
        assert!((found - published).abs() < 0.015, "{qos}: {found}");
    }
}

#[test]
fn under_overload_every_variant_but_plain_rps_protects_the_highest_class() {
    for qos in ["rps", "erps", "rps-swg", "rps-dwg", "rps-eswg", "rps-edwg"] {
        let lost = losses(&simulate(&format!("{LINK} {THREE} qos={qos} load=26 bursts=6e5")));
        assert_eq!(lost[0] < 0.0021, qos != "rps", "{qos}: {lost:?}");
        assert!(lost[1] > 0.005, "{qos}: {lost:?}");
    }
}

#[test]
fn a_long_extra_offset_hides_the_lower_class_from_the_higher() {
    let settings = "classes=0.5,0.5 qos=extra-offset extra-offset=2ms load=24 bursts=4e5";
    let report = simulate(&format!("{LINK} {settings} confidence=99.9%"));
    let (high, alone) = (report.classes[0].loss, erlang_b(12.0, 16));
    assert!(high.low < alone && alone < high.high && losses(&report)[1] > 0.5, "{high:?}");
}

/// With the hard stop no chance is drawn on, so the steps of a run are enough to replay it.
#[test]
fn every_port_of_a_network_decides_as_the_specification_and_each_loss_counts_once() {
    let settings = "t-setup=10us t-oxc=5us link-km=1 grouping=opg-nc qos-stop=spt replications=1";
    let network = network(&format!("{NSFNET} {settings} bursts=3e4"));
    let (scenario, mut steps) = (network.scenario(), Vec::new());
    let report = Simulation::new(&network).observe(|step| steps.push(*step)).run().unwrap();
    let groups = |fibre| report.groups.iter().filter(move |group| group.fibre == fibre);
    let port = |fibre| {
        let thresholds = groups(fibre).filter_map(|group| group.threshold);
        let guarantees = thresholds.map(|most| Guarantee::new((most * 1e9 + 1e-4) as u32, 0, 0));
        let policy = Policy::new(QosScheme::Erps, guarantees.collect());
        Port::new(policy, scenario.scheme, scenario.timing(), scenario.wavelengths)
    };
    let mut ports: Vec<Port> = (0..network.fibres().len()).map(port).collect();
    let (mut counted, mut lost, mut victim, mut victims) =
        (HashSet::new(), HashSet::new(), None, 0);
    let mut cancellations = HashSet::new();
    for (index, step) in steps.iter().enumerate() {
        let mut cancelled = false;
        if let Step::Release { fibre, id, at } = *step {
            let fibre = network.fibres()[fibre];
            cancelled = cancellations.contains(&(id, fibre.from, at.0));
            cancellations.insert((id, fibre.to, at.0 + scenario.t_setup.0 + fibre.delay.0));
        }
        match (*step, steps.get(index + 1)) {
            (Step::Release { fibre, id, at }, Some(Step::Setup(next)))
                if (next.fibre, next.setup.at) == (fibre, at) && !cancelled =>
            {
                (victim, victims) = (Some(id), victims + 1);
            }
            (Step::Release { fibre, id, at }, _) => ports[fibre].release(id, at),
            (Step::Setup(got), _) => {
                let bundle = (got.class, network.flows()[got.flow].links);
                let own = |g: &GroupReport| g.threshold.is_none() || g.bundles.contains(&bundle);
                let (label, pick) =
                    (groups(got.fibre).position(own).unwrap(), scenario.resolved_pick());
                let right =
                    ports[got.fibre].setup(&got.setup, label, pick, Draws::default()).unwrap();
                assert_eq!((got.outcome.ok(), victim.take()), (right.wavelength(), right.victim()));
                counted.extend(got.counted.then_some(got.setup.id));
                lost.extend(right.victim().or(got.outcome.is_err().then_some(got.setup.id)));
            }
            _ => {}
        }
    }
    assert!(victims > 1000, "{victims}");
    assert_eq!(report.overall.lost as usize, lost.intersection(&counted).count());
}

/// An observer sends a replication through the general loop.
#[test]
fn the_faster_loop_counts_exactly_what_the_general_one_does() {
    let schemes = QosScheme::ALL.iter().map(|qos| format!("qos={qos} link-km=2 t-setup=9us"));
    let others = [
        "topology=nsfnet",
        "topology=port load=9 t-setup=5us",
        "link-km=0",
        "link-km=0 mean-burst=2ns lengths=constant",
        "link-km=0.0001 mean-burst=700ps t-setup=1ps",
        "link-km=5 t-setup=20us t-oxc=30us lengths=pareto pick=random",
        "link-km=5 t-setup=20us rejects=false grouping=opg-nc",
        "link-km=30 scheme=jit t-setup=40us offset=constant access-delay=1ms",
        "link-km=1 scheme=jit+ t-setup=40us fan-out=2",
    ];
    for settings in schemes.chain(others.map(String::from)) {
        let common = "topology=ring:9 load=70 bursts=3e4 replications=1";
        let network = network(&format!("{NSFNET} {common} {settings}"));
        let mut general = Simulation::new(&network).observe(|_| {}).run().unwrap();
        let faster = Simulation::new(&network).run().unwrap();
        general.simulated = faster.simulated;
        assert!(general == faster && faster.overall.lost > 1000, "{settings}");
    }
}

/// The thresholds and bundles of the guaranteed groups on the first link of a line of six nodes.
fn groups_on_a_line(settings: &str) -> Vec<(f64, Vec<(usize, u32)>)> {
    let groups = simulate(&format!("{NSFNET} topology=line:6 bursts=100 {settings}")).groups;
    let first = groups.into_iter().filter(|group| group.fibre == 0);
    first.filter_map(|group| Some((group.threshold?, group.bundles))).collect()
}

#[test]
fn no_grouping_holds_a_bundle_to_less_than_its_route_needs() {
    let needs =
        |(class, hops): (usize, u32)| 1.0 - [0.95_f64, 0.9][class].powf(1.0 / f64::from(hops));
    let waste = |settings: &str, groups: usize| {
        let found = groups_on_a_line(settings);
        let slack = found.iter().flat_map(|(most, all)| all.iter().map(move |&one| (one, *most)));
        let slack: Vec<f64> =
            slack.map(|(one, most)| (needs(one) - most) * [0.2, 0.3][one.0]).collect();
        assert_eq!((found.len(), slack.len()), (groups, 10), "{settings}");
        assert!(slack.iter().all(|&slack| slack > -1e-12), "{settings}: {found:?}");
        slack.iter().sum::<f64>()
    };
    let rising = [("bundle", 10), ("opg-nc", 4), ("opg-sc", 4), ("fpg", 4), ("class", 2)]
        .map(|(grouping, groups)| waste(&format!("grouping={grouping}"), groups));
    assert!(rising[0].abs() < 1e-12 && rising.is_sorted_by(|a, b| a < b), "{rising:?}");
    assert_eq!(groups_on_a_line("grouping=fpg fpg-hops=4")[0].1, [(0, 5)]);
}

#[test]
fn a_flow_is_met_only_if_its_bursts_show_it() {
    let standings = |settings: &str| {
        let network = network(&format!("{NSFNET} {settings}"));
        let flows = Simulation::new(&network).run().unwrap().class_flows(&network);
        let count = |wanted| flows.iter().filter(|flow| flow.standing == Some(wanted)).count();
        assert!(flows.iter().all(|f| !(f.unsatisfied && f.standing == Some(Standing::Met))));
        [Standing::Met, Standing::Missed, Standing::Undecided].map(count)
    };
    assert_eq!(standings("load=1 bursts=500"), [0, 0, 364]);
    assert_eq!(standings("load=1 bursts=1e6"), [364, 0, 0]);
    assert!(standings("load=400 bursts=5e5")[1] > 100);
}

/// Every route of a triangle is one link, so each flow's true loss is Erlang B.
#[test]
fn flows_a_hair_over_their_threshold_are_seldom_called_met() {
    let threshold = 0.999 * erlang_b(6.0, 8);
    let fooled = (0..100).filter(|seed| {
        let triangle = format!("topology=ring:3 wavelengths=8 load=36 classes=1:{threshold}");
        let network = network(&format!("{LINK} {triangle} bursts=2e4 threads=1 seed={seed}"));
        let flows = Simulation::new(&network).run().unwrap().class_flows(&network);
        assert!(
            flows.len() == 6 && flows.iter().any(|flow| flow.losses.loss.high < 1.5 * threshold)
        );
        flows.iter().any(|flow| flow.standing == Some(Standing::Met))
    });
    assert!(fooled.count() <= 5);
}

#[test]
fn upgrading_costs_best_effort_and_degrading_pays_it() {
    let run = |adapt: &str| {
        let settings = "grouping=opg-sc duration=1s adapt-cycle=50ms replications=1";
        simulate(&format!("{NSFNET} {settings} adapt={adapt}"))
    };
    let [up, none, down] = ["plu", "none", "pld"].map(run);
    let done = [&up, &down].map(|report| report.adaptation.unwrap());
    assert!(
        done[0].upgrades > 0 && done[1].degrades > 0 && done[0].degrades + done[1].upgrades == 0
    );
    let [up, none, down] = [&up, &none, &down].map(losses);
    assert!(up[0] < none[0] && none[0] < down[0], "{up:?} {none:?} {down:?}");
    assert!(up[2] > none[2] && none[2] > down[2], "{up:?} {none:?} {down:?}");
}

const RUN: &str = "simulate --topology ring:5 --wavelengths 4 --load 30 --classes 0.3:0.02,0.7";

#[test]
fn verdicts_are_in_the_table_the_json_and_the_csv() {
    let folder = Folder::with(&[]);
    let line = format!("{RUN} --qos erps --adapt both --duration 40ms --interval 20ms");
    let json = folder.json(&format!("{line} --threads 1"), 0);
    assert_eq!(json["by_flow"], folder.json(&format!("{line} --threads 3"), 0)["by_flow"]);
    let flows = |of: &serde_json::Value| {
        ["met", "missed", "undecided"]
            .map(|key| of["flows"][key].as_u64().unwrap())
            .iter()
            .sum::<u64>()
    };
    assert_eq!([&json, &json["classes"][0], &json["by_time"][1]].map(flows), [20_u64; 3]);
    assert_eq!(json["by_flow"].as_array().unwrap().len(), 40);
    assert!(json["by_flow"][0]["verdict"].is_string() && json["by_flow"][1]["verdict"].is_null());
    assert_eq!(json["by_group"][0]["bundles"], serde_json::json!([{"class": 0, "hops": 2}]));
    let table = folder.run(&line, 0);
    assert!(
        table.contains("meet their threshold") && table.contains("best effort  is "),
        "{table}"
    );
    let csv = String::from_utf8(folder.output(&format!("{line} --csv")).stdout).unwrap();
    let widths: HashSet<usize> = csv.lines().map(|line| line.split(',').count()).collect();
    assert!(widths.len() == 1 && csv.contains(",verdict,") && csv.contains("\nflow,"), "{csv}");
}

#[test]
fn logs_of_every_scheme_validate() {
    let folder = Folder::with(&[]);
    for qos in QosScheme::ALL {
        folder.run(&format!("{RUN} --qos {qos} --scheme jet --bursts 4000 --log run.jsonl"), 0);
        folder.run("validate run.jsonl", 0);
    }
}

#[test]
fn senseless_combinations_are_refused_with_a_reason() {
    let folder = Folder::with(&[]);
    for (flags, reason) in [
        ("--qos rps --classes 0.3,0.7", "no class has a loss threshold"),
        ("--qos rps --classes 0.3:1e-12,0.7", "billionths"),
        ("--qos rps --classes 0.3:0.1,0.6", "must sum to 1"),
        ("--qos rps --classes 0.3:1,0.7", "between 0 and 1"),
        ("--qos rsp", "did you mean `rps`"),
        ("--qos rps --converters none", "full conversion"),
        ("--qos rps --deflection 1", "deflected bursts leave it"),
        ("--qos extra-offset --scheme jit", "wins nothing"),
        ("--qos extra-offset --classes 1", "needs classes"),
        ("--qos eds --adapt both", "give --qos erps"),
        ("--qos erps --adapt plu --grouping class", "nowhere to move"),
        ("--qos erps --grouping opg-sc --levels 2 --classes 0.5:0.1,0.5:0.2", "a level for each"),
        ("--qos erps --grouping fpg --fpg-hops 3,2", "must rise"),
        ("--by group", "only under a scheme"),
    ] {
        let classes = if flags.contains("--classes") { "" } else { " --classes 0.3:0.02,0.7" };
        let text = folder.run(&format!("simulate --topology ring:5 {flags}{classes}"), 2);
        assert!(text.contains(reason), "{flags}: {text}");
    }
    let text = folder.run(&format!("{RUN} --qos-stop spt --bursts 999"), 0);
    assert!(text.contains("qos-stop has no effect"), "{text}");
}
