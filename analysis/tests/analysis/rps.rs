//! The Markov chain of RPS, against Erlang B and Lui's Table A.2.

use crate::of;
use burstcheck_analysis::{Accuracy, Rps, erlang_b};

const PORT: &str = "t-setup = 0; t-oxc = 0; classes = '0.3:0.001,0.7'; qos = 'rps'";

fn solved(wavelengths: u32, load: f64, more: &str) -> Rps {
    let erlangs = load * f64::from(wavelengths);
    of(&format!("{PORT}; wavelengths = {wavelengths}; load = {erlangs}; {more}")).rps.unwrap()
}

#[test]
fn it_meets_table_a_2_within_3_percent() {
    let published = [0.0059, 0.02398, 0.06057, 0.11442, 0.17986, 0.25049];
    for (load, published) in [0.5, 0.6, 0.7, 0.8, 0.9, 1.0].into_iter().zip(published) {
        let ours = solved(16, load, "qos-stop = 'spt'").best_effort;
        assert!((ours / published - 1.0).abs() < 0.03, "{load}: {ours}");
    }
}

#[test]
fn it_conserves_traffic_and_agrees_with_its_own_pre_emption_probability() {
    for (wavelengths, load) in [(1, 0.001), (16, 0.3), (16, 0.4), (16, 3.0), (128, 0.8), (128, 1.0)]
    {
        let rps = solved(wavelengths, load, "qos-guard = 0.5");
        let all = erlang_b(load * f64::from(wavelengths), wavelengths);
        assert!(((0.3 * rps.guaranteed + 0.7 * rps.best_effort) / all - 1.0).abs() < 1e-9);
        let allowed = ((0.001 - rps.guaranteed) / 0.0005).clamp(0.0, 1.0);
        assert!((rps.preemption - allowed).abs() < 1e-9, "{rps:?}");
    }
}

#[test]
fn equation_3_6_leaves_out_losses_only_while_best_effort_pre_empts() {
    let [light, bed] = ["", "qos-best-effort = 'bed'"].map(|more| solved(16, 0.3, more));
    assert!(light.preemption == 1.0 && light.best_effort_as_published < 0.1 * light.best_effort);
    assert_eq!((bed.preemption, bed.best_effort_as_published), (0.0, bed.best_effort));
}

#[test]
fn the_hard_stop_holds_the_loss_at_the_threshold_less_its_margin() {
    let held = solved(16, 1.0, "qos-stop = 'spt'; qos-margin = 0.1").guaranteed;
    assert!((held - 0.0009).abs() < 1e-12, "{held}");
}

#[test]
fn it_says_when_it_does_not_apply() {
    let two = "classes = '0.3:0.001,0.7'";
    for (settings, accuracy) in [
        (format!("{PORT}; qos-best-effort = 'bed'"), Accuracy::Exact),
        (format!("{PORT}; qos-best-effort = 'bed'; lengths = 'constant'"), Accuracy::Approximate),
        (format!("{two}; qos = 'erps'"), Accuracy::Approximate),
        (format!("{two}; qos = 'eds'"), Accuracy::Absent),
        (format!("{two}; qos = 'rps-dwg'"), Accuracy::Absent),
        (format!("{PORT}; topology = 'ring:4'"), Accuracy::Absent),
        (format!("{PORT}; qos-memory = 1000"), Accuracy::Absent),
        (format!("{PORT}; wavelengths = 257"), Accuracy::Absent),
        ("classes = '0.1:0.002,0.3:0.005,0.6'; qos = 'rps'".into(), Accuracy::Absent),
    ] {
        let analysis = of(&settings);
        let found = (analysis.accuracy, analysis.rps.is_none());
        assert_eq!(found, (accuracy, accuracy == Accuracy::Absent), "{settings}");
    }
}
