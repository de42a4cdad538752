//! How far each analytical model is from simulation, and that `analyze` says when it is far.

use crate::commands::Folder;
use crate::dice::Dice;
use crate::figures::{network, simulate};
use burstcheck_analysis::{Accuracy, Analysis, analyze};
use burstcheck_simulator::Estimate;
use std::collections::BTreeMap;

const SCENARIOS: usize = 400;
/// Each with about the load, for each wavelength, that fills its busiest link.
const NETWORKS: [(&str, f64); 8] = [
    ("line:4", 7.0),
    ("line:8", 16.0),
    ("ring:6", 8.3),
    ("ring:12", 7.3),
    ("nsfnet", 9.0),
    ("torus:4x4", 28.0),
    ("eon", 12.0),
    ("arpanet", 11.0),
];

fn ordinary_scenario(dice: &mut Dice) -> String {
    let (topology, full) = if dice.below(5) < 2 { ("port", 1.0) } else { dice.pick(&NETWORKS) };
    let wavelengths = dice.pick(&[4, 8, 16, 32, 64]);
    let load = full * f64::from(wavelengths) * (10 + dice.below(91)) as f64 / 100.0;
    let mut settings = format!("topology={topology} wavelengths={wavelengths} load={load:.2}");
    for (key, choices) in [
        ("scheme", &["jit", "e-jit", "jit+", "e-jit+", "horizon", "jet", "jet"][..]),
        ("pick", &["auto", "auto", "auto", "random", "first-fit", "next-fit"]),
        (
            "lengths",
            &[
                "exponential",
                "exponential",
                "exponential",
                "constant",
                "hyperexponential",
                "pareto",
            ],
        ),
        ("rejects", &["true", "false"]),
        ("mean-burst", &["10us", "30us", "100us", "1ms", "10ms"]),
        ("t-setup", &["0", "100ns", "1us", "1us", "3us", "10us"]),
        ("t-oxc", &["0", "1us", "20us"]),
    ] {
        settings += &format!(" {key}={}", dice.pick(choices));
    }
    if topology == "port" && dice.below(4) == 0 {
        let [rule, best_effort] = [dice.pick(&["always", "ratio"]), dice.pick(&["bep", "bed"])];
        settings += &format!(
            " classes=0.3:0.01,0.7 qos=rps qos-guaranteed={rule} qos-best-effort={best_effort}"
        );
    } else if topology != "port" && !topology.starts_with("line") && dice.below(5) < 2 {
        settings += &format!(" deflection={}", dice.pick(&[1, 1, 2]));
        if dice.below(2) == 0 {
            settings += &format!(" deflection-threshold={}", wavelengths * 3 / 4);
        }
    }
    settings
}

fn model_name(settings: &str, analysis: &Analysis) -> &'static str {
    match () {
        () if analysis.rps.is_some() => "The chain of RPS",
        () if analysis.accuracy == Accuracy::Exact => "One port, exact",
        () if settings.contains("deflection") => "Deflection",
        () if !settings.contains("=port") => "Networks",
        () if settings.contains("=jet") => "One port, JET",
        () => "One port, Horizon, JIT+ and E-JIT+",
    }
}

/// The factor between a model's figure and the nearest end of a simulation's interval.
fn at_least(model: f64, simulated: Estimate) -> f64 {
    (simulated.low / model).max(model / simulated.high).max(1.0)
}

struct Point {
    /// Simulated loss over the model's. For the chain, that of best effort.
    ratio: f64,
    is_flagged: bool,
}

/// Adds to `faults` each figure that is off by over a factor of two with no warning.
fn compare(settings: &str, analysis: &Analysis, model: f64, faults: &mut Vec<String>) -> Point {
    let bursts = (400.0 / model).clamp(1e5, 2e6) as u64;
    let report = simulate(&format!("{settings} bursts={bursts} replications=2 threads=1"));
    let simulated = report.classes.last().unwrap().loss;
    let mut figures = vec![("all".to_owned(), model, simulated)];
    figures.extend(
        analysis.rps.map(|rps| ("class 0".to_owned(), rps.guaranteed, report.classes[0].loss)),
    );
    if !analysis.uneven {
        let network = network(settings);
        let losses = &analysis.solution.as_ref().unwrap().flows;
        for &(length, found) in &report.path_lengths {
            let own = network.flows().iter().zip(losses).filter(|(flow, _)| {
                length == if network.is_port() { flow.switches } else { flow.links } as usize
            });
            let own = Vec::from_iter(own.map(|(_, loss)| *loss));
            figures.push((
                format!("length {length}"),
                own.iter().sum::<f64>() / own.len() as f64,
                found.loss,
            ));
        }
    }
    let is_flagged = !analysis.unreliable.is_empty();
    for (name, model, simulated) in figures {
        if !is_flagged && at_least(model, simulated) > 2.0 {
            faults.push(format!("{settings}: {name} is {model:e}, against {simulated:?}"));
        }
    }
    Point { ratio: simulated.mean / model, is_flagged }
}

fn row(name: &str, points: &[Point]) -> String {
    let cells = |is_flagged| {
        let own = points.iter().filter(|point| point.is_flagged == is_flagged);
        let mut ratios = Vec::from_iter(own.map(|point| point.ratio));
        ratios.sort_by(f64::total_cmp);
        let (Some(least), Some(most)) = (ratios.first(), ratios.last()) else {
            return "0 | |".to_owned();
        };
        format!("{} | {:.2} | {least:.2} to {most:.2}", ratios.len(), ratios[ratios.len() / 2])
    };
    format!("| {name} | {} | {} |", cells(false), cells(true))
}

#[test]
#[ignore = "simulates 400 scenarios"]
fn no_model_is_off_by_a_factor_of_two_without_saying_so_and_the_manual_has_the_errors() {
    let dice = &mut Dice::new(1);
    let mut models: BTreeMap<&str, Vec<Point>> = BTreeMap::new();
    let mut faults = Vec::new();
    while models.values().map(Vec::len).sum::<usize>() < SCENARIOS {
        let settings = ordinary_scenario(dice);
        let analysis = analyze(&network(&settings));
        let Some(solution) = &analysis.solution else { continue };
        let model = analysis.rps.map_or(solution.loss, |rps| rps.best_effort);
        if (1e-4..0.35).contains(&model) {
            let point = compare(&settings, &analysis, model, &mut faults);
            models.entry(model_name(&settings, &analysis)).or_default().push(point);
        }
    }
    let table = Vec::from_iter(models.iter().map(|(name, points)| row(name, points))).join("\n");
    assert!(faults.is_empty(), "{}\n{table}", faults.join("\n"));
    let flagged = models.values().flatten().filter(|point| point.is_flagged).count();
    assert!(flagged < SCENARIOS / 3, "a warning on {flagged} scenarios says too little");
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/analyze.md"));
    assert!(manual.unwrap().contains(&table), "docs/analyze.md should have\n{table}");
}

/// Simulated loss over the model's, where the model warns with these words.
fn ratio_under_warning(settings: &str, words: &str) -> f64 {
    let analysis = analyze(&network(settings));
    assert!(
        matches!(analysis.unreliable[..], [only] if only.contains(words)),
        "{:?}",
        analysis.unreliable
    );
    simulate(&format!("{settings} bursts=1e5")).overall.loss.mean / analysis.solution.unwrap().loss
}

#[test]
fn voids_that_stay_empty_are_warned_of_beside_the_number() {
    let port =
        "scheme=jet pick=random wavelengths=16 load=6 mean-burst=10us t-setup=10us t-oxc=1us";
    assert!(ratio_under_warning(port, "many times higher") > 5.0);
    let flags = format!("--{}", port.replace(' ', " --"));
    let json = Folder::with(&[]).json(&format!("analyze {flags}"), 0);
    assert!(json["unreliable"][0].is_string() && json["uneven"] == true, "{json:#}");
    assert!(analyze(&network(&format!("{port} offset=constant"))).unreliable.is_empty());
}

#[test]
fn deflection_is_warned_of_in_the_direction_in_which_it_errs() {
    let nsfnet = "topology=nsfnet load=500 scheme=jet";
    assert!(ratio_under_warning(&format!("{nsfnet} deflection=1"), "several times higher") > 1.2);
    assert!(analyze(&network(nsfnet)).unreliable.is_empty());
    let four = "topology=ring:4 demands=neighbours scheme=jet t-setup=0 t-oxc=0 wavelengths=120 deflection=1";
    assert!(ratio_under_warning(&format!("{four} load=820"), "many times lower") < 0.5);
}

#[test]
fn a_stream_that_passes_straight_through_is_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    let demands = folder.path().join("demands.csv");
    std::fs::write(&demands, "source,target,weight\n0,7,1").unwrap();
    let line = format!(
        "topology=line:8 scheme=jit t-setup=0 wavelengths=16 load=7 demands={}",
        demands.display()
    );
    assert!(ratio_under_warning(&line, "many times lower") < 0.5);
}
