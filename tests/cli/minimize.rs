use crate::sandbox::Sandbox;

/// The least value, after checking that the trace from one tick below replays.
fn least(arguments: &str) -> u64 {
    let sandbox = Sandbox::new();
    let report = sandbox.json(&format!("minimize {arguments}"), 0);
    sandbox.run(&format!("replay {}", report["trace"].as_str().unwrap()), 1, &[]);
    report["minimum"].as_u64().unwrap()
}

#[test]
fn equation_3_1_is_exact_without_queueing() {
    for (cores, t_setup, t_oxc) in [(1, 1, 1), (2, 1, 3), (3, 2, 1)] {
        assert_eq!(
            least(&format!(
                "offset --cores {cores} --t-setup {t_setup} --t-oxc {t_oxc} --bursts 2"
            )),
            cores * t_setup + t_oxc
        );
    }
}

#[test]
fn queueing_adds_t_setup_for_each_other_burst() {
    for (cores, bursts, t_setup) in [(1, 2, 1), (2, 2, 2), (1, 3, 1), (2, 3, 2)] {
        let instance = format!(
            "--cores {cores} --bursts {bursts} --wavelengths {bursts} --t-setup {t_setup} --lengths short"
        );
        assert_eq!(
            least(&format!("offset --queueing {instance}")),
            (cores + bursts - 1) * t_setup + 1
        );
    }
}

#[test]
fn the_hold_time_outlasts_one_more_period_than_is_lost() {
    for protocol in ["e-jit+", "jumpstart"] {
        for (lost, period) in [(0, 2), (1, 2), (2, 2), (3, 2), (1, 5)] {
            assert_eq!(
                least(&format!(
                    "ka-hold {protocol} --cores 2 --keepalive-losses {lost} --set KA_Time={period}"
                )),
                (lost + 1) * period + 1
            );
        }
    }
}

#[test]
fn no_value_is_not_a_minimum() {
    let sandbox = Sandbox::new();
    assert!(sandbox.json("minimize offset --published --max 5", 1)["minimum"].is_null());
    assert!(sandbox.json("minimize offset --max-states 20", 3)["minimum"].is_null());
    sandbox.run("minimize ofset", 2, &["did you mean `offset`"]);
    sandbox.run("minimize offset --cores 0", 2, &["cores must be"]);
}
