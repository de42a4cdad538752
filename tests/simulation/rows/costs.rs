//! Messages, dark time and delay, against figures worked out by hand.

use super::*;

fn dark(report: &Report) -> f64 {
    (signalling(report).dark_time.mean * 1e9).round() / 1e3
}

#[test]
fn a_burst_costs_its_messages_on_each_link_and_the_time_before_its_light() {
    // A Setup and three Keepalives cross three links, and Horizon holds from t-oxc before the light.
    let report = run(&format!("{PAIR} set=KA_Time=30us"));
    assert_eq!((signalling(&report).messages.mean, dark(&report)), (12.0, 20.0));
    assert!((signalling(&report).dark_share.mean - 20.0 / 120.0).abs() < 1e-12);
    assert_eq!(delay(&report), 22.0 + 100.0 + 100.0);

    // JIT holds from the setup on. An unannounced burst adds a Release.
    let report = run(&format!("{PAIR} scheme=jit protocol=e-jit+ release=explicit"));
    assert_eq!((signalling(&report).messages.mean, dark(&report)), (6.0, 22.0));
}

#[test]
fn two_way_reservation_adds_a_round_trip_to_the_delay_and_to_the_dark_time() {
    let [one_way, two_way] =
        ["jet", "tell-and-wait"].map(|name| run(&format!("{PAIR} protocol={name}")));
    assert_eq!((delay(&one_way), dark(&one_way)), (222.0, 20.0));
    assert_eq!((delay(&two_way), dark(&two_way)), (222.0 + 200.0, 22.0 + 200.0));
}

#[test]
fn the_optional_repairs_cost_what_the_manual_says() {
    let guarded = run(&format!("{PAIR} with=guard-time set=Guard=7us"));
    assert_eq!((delay(&guarded), dark(&guarded)), (222.0 + 7.0, 20.0 + 2.0 * 7.0));
    let answered = run(&format!("{PAIR} with=release-from-the-far-end release=explicit"));
    assert_eq!((delay(&answered), dark(&answered)), (222.0, 22.0 + 200.0));
}

#[test]
fn a_plain_number_counts_ticks_where_it_is_a_time() {
    assert_eq!(delay(&run(&format!("{PAIR} with=guard-time tick=30us"))), 222.0 + 2.0 * 30.0);
    assert_eq!(delay(&run(&format!("{PAIR} with=guard-time tick=30us set=Guard=1"))), 252.0);
    let report = run(&format!("{PAIR} with=guard-time"));
    assert_eq!(delay(&report), 222.0 + 2.0 * 100.0);
    assert!(report.notes.iter().any(|note| note.contains("Guard") && note.contains("100us")));
}

#[test]
fn a_retry_counts_in_the_delay() {
    let retries = amended(
        r#"
        [amendments.source]
        states = ["BACKOFF"]
        [[amendments.edits]]
        machine = "source"
        row = "T2b"
        old = "upper ! Connection_Failure"
        new = ["start Setup_Timer = 15"]
        to = { old = "IDLE", new = "BACKOFF" }
        [[amendments.rows]]
        machine = "source"
        id = "R"
        from = "BACKOFF"
        on = "timeout Setup_Timer"
        do = ["downstream ! Setup(Burst_Time, Burst_Delay, 0)", "start Setup_Timer = Burst_Delay"]
        to = "SETUP_PROCEEDING"
        "#,
    );
    let bursts = "time_us,source,destination,length_us\n0,0,1,100\n10,0,1,100\n";
    let files = [("protocol", &retries[..]), ("recorded", bursts)];
    let report = attempt("topology=line:2 link-km=20 wavelengths=1 tick=10us", &files).unwrap();
    // The second is refused after 1us, and tries again 150us later.
    assert_eq!((report.overall.lost, signalling(&report).retries.mean), (0, 0.5));
    assert_eq!(delay(&report), (222.0 + 151.0 + 222.0) / 2.0);
    assert_eq!(violated(&report), [""; 0]);
}

#[test]
fn traffic_that_changes_and_classes_give_the_counts_of_the_fast_loops() {
    let traffic = "topology = 'ring:5' \n wavelengths = 4 \n load = 20 \n load-steps = '2ms:40'
        duration = '4ms' \n interval = '1ms' \n fan-out = 2 \n classes = '0.3,0.7' \n link-km = 4
        qos = 'extra-offset' \n converting-nodes = '1,3' \n replications = 2";
    let [fast, rows] = [false, true].map(|runs| {
        let scenario = Scenario::from_toml(&format!("{traffic} \n run-rows = {runs}")).unwrap();
        burstcheck_signalling::simulation(&Network::new(&scenario).unwrap()).run().unwrap()
    });
    assert!(fast.signalling.is_none() && violated(&rows).is_empty() && fast.overall.lost > 100);
    assert_eq!((&fast.classes, &fast.periods), (&rows.classes, &rows.periods));
}
