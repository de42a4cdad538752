//! The fixed point with deflection, against Zalesky's four nodes solved in closed form.

use crate::of;
use burstcheck_analysis::{Accuracy, Analysis, erlang_b};

const PLAIN: &str = "scheme = 'jet'; t-setup = 0; t-oxc = 0; rejects = false";

fn four_nodes(per_pair: f64, more: &str) -> Analysis {
    let ring = "topology = 'ring:4'; demands = 'neighbours'; wavelengths = 120; deflection = 1";
    of(&format!("{ring}; {PLAIN}; load = {}; {more}", 8.0 * per_pair))
}

/// Equations 3 and 4: the load of a pair and its loss, from the whole load on a link.
fn curve(on_link: f64) -> (f64, f64) {
    let b = erlang_b(on_link, 120);
    let per_pair = on_link / (1.0 + b + (1.0 - b) * b + (1.0 - b).powi(2) * b);
    (per_pair, b.powi(4) - 3.0 * b.powi(3) + 3.0 * b * b)
}

#[test]
fn both_solutions_lie_on_the_papers_curve() {
    for on_link in [80.0, 100.0, 104.0, 150.0, 160.0, 300.0] {
        let (per_pair, loss) = curve(on_link);
        let analysis = four_nodes(per_pair, "");
        let found = analysis.congested.filter(|_| on_link > 120.0).or(analysis.solution).unwrap();
        assert!((found.loss / loss - 1.0).abs() < 1e-6, "{on_link}: {} for {loss}", found.loss);
        assert!((found.fibres[0].intensity - on_link).abs() < 1e-5);
    }
}

#[test]
fn the_four_node_curve_folds_at_97_69_and_101_77() {
    let bistable = |per_pair| {
        let analysis = four_nodes(per_pair, "");
        assert_eq!(analysis.accuracy, Accuracy::Approximate, "{per_pair}");
        analysis.congested.is_some()
    };
    let loads = [97.685, 97.695, 100.0, 101.765, 101.775];
    assert_eq!(loads.map(bistable), [false, true, true, true, false]);
}

#[test]
fn it_stops_folding_at_a_threshold_of_110() {
    let at = |tenths: u32| four_nodes(f64::from(tenths) / 10.0, "deflection-threshold = 110");
    let analyses: Vec<_> = (900..=1100).map(at).collect();
    assert!(analyses.iter().all(|analysis| analysis.congested.is_none()));
    let losses: Vec<_> = analyses.iter().map(|one| one.solution.as_ref().unwrap().loss).collect();
    assert!(losses.windows(2).all(|pair| (0.0..0.001).contains(&(pair[1] - pair[0]))));
    // Equations 11 and 12 give this, where 8 and 9 give 0.0273.
    assert!((losses[200] - 0.0314).abs() < 5e-5, "{}", losses[200]);
}

#[test]
fn on_the_very_fold_it_reports_that_it_did_not_converge() {
    let loads = (0..20_000).map(|step| curve(100.0 + f64::from(step) / 1000.0).0);
    let analysis = four_nodes(loads.fold(0.0, f64::max), "");
    assert_eq!((analysis.accuracy, analysis.solution), (Accuracy::Absent, None));
    assert!(analysis.explanation.contains("did not converge"));
}

#[test]
fn links_that_refuse_all_deflected_bursts_lose_as_without_deflection() {
    for scheme in ["jit", "horizon"] {
        let net = format!(
            "topology = 'torus:3x3'; load = 1500; mean-burst = '5ms'; offset = '30us'; scheme = '{scheme}'"
        );
        let plain = of(&net).solution.unwrap();
        let closed = of(&format!("{net}; deflection = 2; deflection-threshold = 1")).solution;
        for (closed, plain) in closed.unwrap().flows.iter().zip(&plain.flows) {
            assert!((closed / plain - 1.0).abs() < 1e-3, "{scheme}: {closed} against {plain}");
        }
    }
}

#[test]
fn it_converges_from_idle_to_swamped() {
    for net in ["'nsfnet'; deflection = 2", "'torus:4x4'; deflection = 1; mean-burst = '1s'"] {
        let loss = |load| of(&format!("topology = {net}; load = {load}")).solution.unwrap().loss;
        let losses = [1.0, 300.0, 1e3, 1e4, 1e7].map(loss);
        assert!(losses.is_sorted() && losses[0] < 1e-50 && losses[4] > 0.99, "{losses:?}");
    }
}

#[test]
fn deflected_bursts_need_their_offset_and_converters() {
    for more in ["offset = 'primary'", "converters = 'none'"] {
        let ring = format!("topology = 'ring:4'; demands = 'neighbours'; {more}");
        assert_eq!(of(&ring).accuracy, Accuracy::Exact);
        assert_eq!(of(&format!("{ring}; deflection = 1")).accuracy, Accuracy::Absent);
    }
}
