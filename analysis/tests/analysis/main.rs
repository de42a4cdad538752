//! The models against exact arithmetic and small cases worked out separately.

mod deflection;
mod rps;

use burstcheck_analysis::{Accuracy, Analysis, analyze, erlang_b};
use burstcheck_network::{Network, Scenario};

fn of(settings: &str) -> Analysis {
    analyze(&Network::new(&Scenario::from_toml(&settings.replace("; ", "\n")).unwrap()).unwrap())
}

#[test]
fn erlang_b_matches_rational_arithmetic() {
    for (erlangs, servers, exact) in [
        (1.0, 1, 5.0000000000000e-1),
        (32.0, 32, 1.2863315541452e-1),
        (16.0, 64, 1.0269523243213e-19),
        (9000.0, 10000, 2.0916197944193e-26),
        (10000.0, 10000, 7.9365632488057e-3),
        (20000.0, 10000, 5.0004998001598e-1),
    ] {
        assert!((erlang_b(erlangs, servers) / exact - 1.0).abs() < 1e-11, "{erlangs} on {servers}");
    }
    assert_eq!([erlang_b(0.0, 5), erlang_b(1.0, 10_000), erlang_b(3.0, 0)], [0.0, 0.0, 1.0]);
}

#[test]
fn each_scheme_holds_its_wavelength_for_its_own_time() {
    // The mean offset is 5.5 * 1 + 20 microseconds, and the mean burst 100.
    for (scheme, held) in [("jit", 125.5), ("e-jit", 124.5), ("jet", 120.0)] {
        let intensity =
            of(&format!("scheme = '{scheme}'; load = 100")).solution.unwrap().fibres[0].intensity;
        assert!((intensity - held).abs() < 1e-9, "{scheme}: {intensity}");
    }
    let horizon = of("scheme = 'horizon'; load = 100").solution.unwrap().fibres[0].intensity;
    assert!(120.0 < horizon && horizon < 120.1, "{horizon}");
}

#[test]
fn a_port_is_offered_what_survives_the_one_before() {
    let line = "topology = 'line:3'; demands = 'cross'; load = 8; wavelengths = 3; t-setup = 0; t-oxc = 0; rejects = false";
    let first = erlang_b(4.0, 3);
    let second = erlang_b(4.0 + 2.0 * (1.0 - first), 3);
    let expected = (first + (1.0 - (1.0 - first) * (1.0 - second)) + 2.0 * second) / 4.0;
    assert!((of(line).solution.unwrap().loss - expected).abs() < 1e-9);
}

#[test]
fn the_iteration_converges_from_idle_to_swamped() {
    for topology in ["ring:30", "torus:5x5", "arpanet"] {
        for burst in ["100us", "10s"] {
            let loss = |load| {
                of(&format!("topology = '{topology}'; mean-burst = '{burst}'; load = {load}"))
                    .solution
                    .unwrap()
                    .loss
            };
            let losses = [1.0, 300.0, 1e3, 1e4, 1e5, 1e7].map(loss);
            assert!(losses.is_sorted() && losses[0] < 1e-50 && losses[5] > 0.99, "{losses:?}");
        }
    }
}

#[test]
fn it_says_how_far_to_trust_it() {
    for (settings, accuracy) in [
        ("scheme = 'jit'", Accuracy::Exact),
        ("scheme = 'horizon'; hops = 4", Accuracy::Exact),
        ("scheme = 'horizon'", Accuracy::Approximate),
        ("scheme = 'jet'", Accuracy::Approximate),
        ("scheme = 'jit'; topology = 'ring:4'", Accuracy::Approximate),
        ("scheme = 'jit+'; t-oxc = '9us'", Accuracy::Absent),
        ("topology = 'ring:4'; converters = 2", Accuracy::Absent),
        ("topology = 'ring:4'; offset = '22us'", Accuracy::Absent),
    ] {
        let analysis = of(settings);
        assert_eq!(
            (analysis.accuracy, analysis.solution.is_none()),
            (accuracy, accuracy == Accuracy::Absent),
            "{settings}"
        );
    }
}

#[test]
fn no_mechanism_gets_the_figure_of_a_network_without_it() {
    let sparse = "topology = 'ring:4'; demands = 'neighbours'; converters = 'none'";
    assert_eq!(of(sparse).accuracy, Accuracy::Exact);
    for more in [
        "assign = 'pwa'",
        "preempt = 'size'",
        "resend = true",
        "assembly = 'timer'",
        "fan-out = 1",
        "duration = '2s'; load-steps = '1s:90'",
        "classes = '0.3,0.7'; qos = 'extra-offset'",
    ] {
        let analysis = of(&format!("{sparse}; {more}"));
        assert_eq!((analysis.accuracy, analysis.solution), (Accuracy::Absent, None), "{more}");
    }
    let explanation = of("topology = 'ring:4'; converting-nodes = '1'").explanation;
    assert!(explanation.contains("no model of converting-nodes = 1"), "{explanation}");
}
