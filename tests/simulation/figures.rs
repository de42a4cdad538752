//! Simulation against closed forms, published figures and an independent simulator.

use burstcheck_analysis::{Accuracy, analyze, erlang_b};
use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::{Report, Simulation};
use std::process::Command;

pub(crate) fn network(settings: &str) -> Network {
    let mut scenario = Scenario::default();
    for (key, value) in settings.split_whitespace().filter_map(|pair| pair.split_once('=')) {
        scenario.set(key, value).unwrap();
    }
    Network::new(&scenario).unwrap()
}

pub(crate) fn simulate(settings: &str) -> Report {
    Simulation::new(&network(settings)).run().unwrap()
}

fn model(settings: &str) -> (Accuracy, f64) {
    let analysis = analyze(&network(settings));
    (analysis.accuracy, analysis.solution.unwrap().loss)
}

#[test]
fn a_model_called_exact_lies_inside_the_interval() {
    for settings in [
        "scheme=jit",
        "scheme=e-jit",
        "scheme=jit lengths=constant pick=random",
        "scheme=jit lengths=hyperexponential long-ratio=20",
        "scheme=e-jit lengths=pareto",
        "scheme=jet offset=constant",
        "scheme=horizon hops=3",
        "scheme=e-jit+ offset=constant",
        "scheme=jit+ hops=4",
        "scheme=jet release=explicit",
        "scheme=jit+ release=explicit",
        "scheme=jit access-delay=30us",
        "scheme=e-jit+ topology=ring:3 load=90 converters=none",
    ] {
        let settings =
            format!("wavelengths=16 load=12 t-setup=5us bursts=1e6 confidence=99.9% {settings}");
        let ((accuracy, exact), loss) = (model(&settings), simulate(&settings).overall.loss);
        assert_eq!(accuracy, Accuracy::Exact, "{settings}");
        assert!(
            loss.low < exact && exact < loss.high && loss.precision() < 0.04,
            "{settings}: {exact}, {loss:?}"
        );
    }
}

#[test]
fn intervals_cover_the_truth_as_often_as_they_claim() {
    for layout in
        ["replications=4 batches=8", "replications=1 batches=20", "replications=5 batches=1"]
    {
        let settings = format!(
            "scheme=jit wavelengths=16 load=10 bursts=20000 threads=1 confidence=90% {layout}"
        );
        let (_, exact) = model(&settings);
        let covers = |seed: &u32| {
            let loss = simulate(&format!("{settings} seed={seed}")).overall.loss;
            (loss.low..=loss.high).contains(&exact)
        };
        // 360 are expected, with a standard deviation of 6.
        let covered = (0..400).filter(covers).count();
        assert!((342..=382).contains(&covered), "{layout}: {covered} of 400");
    }
}

#[test]
fn intervals_hold_where_bursts_of_different_batches_meet() {
    let settings = "topology=ring:6 link-km=200 wavelengths=8 load=40 threads=1 confidence=90%";
    let truth = simulate(&format!("{settings} bursts=4e6 seed=1000")).overall.loss.mean;
    let covers = |seed: &u32| {
        let loss = simulate(&format!("{settings} bursts=40000 seed={seed}")).overall.loss;
        (loss.low..=loss.high).contains(&truth)
    };
    // 180 are expected, with a standard deviation of 4.
    let covered = (0..200).filter(covers).count();
    assert!((168..=193).contains(&covered), "{covered} of 200");
}

/// Teng's scenarios 2, 4 and 6 on one port, as an independent simulation found them to about 2%.
const ONE_PORT: [(&str, f64, [f64; 6]); 3] = [
    ("10ms", 12500.0, [0.0955, 0.0951, 0.0936, 0.0936, 0.0936, 0.0936]),
    ("20us", 1000.0, [0.1730, 0.1585, 0.0998, 0.0998, 0.0955, 0.0974]),
    ("500ns", 50.0, [0.2482, 0.2216, 0.1064, 0.1064, 0.0974, 0.1026]),
];

#[test]
fn one_port_matches_an_independent_simulation_and_tengs_models() {
    let schemes = [
        ("jit", 1.0),
        ("e-jit", 1.0),
        ("jit+", 1.0),
        ("e-jit+", 1.0),
        ("horizon", 2.0),
        ("jet", 4.0),
    ];
    for (time, t_setup, losses) in ONE_PORT {
        for ((scheme, slower), expected) in schemes.into_iter().zip(losses) {
            let settings = format!(
                "scheme={scheme} mean-burst={time} t-oxc={time} t-setup={}ns bursts=2e6",
                t_setup * slower
            );
            let (simulated, (_, modelled)) =
                (simulate(&settings).overall.loss.mean, model(&settings));
            assert!((simulated / expected - 1.0).abs() < 0.02, "{settings}: {simulated}");
            assert!(
                (0.85..1.02).contains(&(modelled / simulated)),
                "{settings}: {modelled}, {simulated}"
            );
        }
    }
}

#[test]
fn jit_plus_and_e_jit_plus_lose_the_same_bursts_when_switches_are_slow() {
    let run = |scheme| {
        simulate(&format!(
            "scheme={scheme} wavelengths=32 mean-burst=50ms t-oxc=10ms t-setup=12.5us bursts=2e6"
        ))
    };
    let (plus, enhanced) = (run("jit+"), run("e-jit+"));
    assert_eq!(plus.overall.lost, enhanced.overall.lost);
    assert!((plus.overall.loss.mean / 0.2334 - 1.0).abs() < 0.01, "{:?}", plus.overall);
}

#[test]
fn the_fixed_point_is_near_simulation_on_networks() {
    for settings in [
        "topology=nsfnet scheme=jit load=600",
        "topology=torus:4x4 scheme=jet load=420 wavelengths=16",
        "topology=eon scheme=horizon load=600",
        "topology=torus:4x4 load=500 wavelengths=16 mean-burst=50ms",
        "topology=torus:4x4 load=500 wavelengths=16 mean-burst=50ms rejects=false",
    ] {
        let ((accuracy, modelled), simulated) =
            (model(settings), simulate(&format!("{settings} bursts=5e5")).overall.loss.mean);
        assert_eq!(accuracy, Accuracy::Approximate);
        assert!((modelled / simulated - 1.0).abs() < 0.1, "{settings}: {modelled}, {simulated}");
    }
}

#[test]
fn utilisation_is_the_carried_load_over_the_wavelengths() {
    let report = simulate("t-setup=0 t-oxc=0 wavelengths=16 load=14 bursts=1e6");
    let carried = 14.0 * (1.0 - erlang_b(14.0, 16)) / 16.0;
    assert!((report.utilisation / carried - 1.0).abs() < 0.005, "{}", report.utilisation);
}

/// The baseline starts empty and drains at the end, so its loss is below the steady state's. On the
/// very bursts that it draws, the two must agree.
#[test]
#[ignore = "needs g++ and BURSTCHECK_SHARED"]
fn nsfnet_loses_what_the_baseline_simulator_does() {
    let (shared, folder) =
        (std::env::var("BURSTCHECK_SHARED").unwrap(), tempfile::tempdir().unwrap());
    let run = |source: &str, arguments: &[&str]| {
        let program = folder.path().join("program");
        assert!(
            Command::new("g++")
                .args(["-O2", source, "-o"])
                .arg(&program)
                .status()
                .unwrap()
                .success()
        );
        Command::new(&program).args(arguments).output().unwrap().stdout
    };
    let (bursts, edges) =
        (folder.path().join("bursts.csv"), format!("{shared}/baseline/nsfnet-untied.txt"));
    let generator = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/simulation/arrivals.cpp");
    std::fs::write(&bursts, run(generator, &["500", "100", "500000"])).unwrap();
    for scheme in ["horizon", "jit"] {
        let output = run(
            &format!("{shared}/baseline/obs_baseline.cpp"),
            &[&edges, scheme, "64", "500", "100", "1", "20", "500000"],
        );
        let theirs =
            serde_json::from_slice::<serde_json::Value>(&output).unwrap()["loss"].as_f64().unwrap();
        let settings =
            format!("topology={edges} scheme={scheme} rejects=false recorded={}", bursts.display());
        let ours = simulate(&settings).overall.loss.mean;
        // Its clock is not rounded to picoseconds, which may decide a few bursts the other way.
        assert!((ours - theirs).abs() < 2e-5, "{scheme}: {theirs}, {ours}");
    }
}
