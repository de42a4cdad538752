//! Lost messages, jitter and queues, and the protocols that must be stopped.

use super::*;

#[test]
fn each_link_loses_messages_at_the_rate_given() {
    // The one message of a burst, its Setup, crosses three links.
    let report = run(&format!("{PAIR} message-loss=0.1 bursts=8000 confidence=0.999"));
    let cut = lost_as(&report, Cause::Cut).loss;
    let expected = 1.0 - 0.9_f64.powi(3);
    assert!(cut.low < expected && expected < cut.high && cut.high - cut.low < 0.08, "{cut:?}");
    assert_eq!(violated(&report), [""; 0]);
}

#[test]
fn two_lost_messages_misdeliver_unless_the_far_end_releases() {
    let settings = format!("{BUSY} release=explicit message-loss=0.1 link-km=1 bursts=6000");
    let report = run(&settings);
    let misdelivered = lost_as(&report, Cause::Misdelivered);
    assert!(misdelivered.lost > 10, "{misdelivered:?}");
    let timeline = judgement(&report, "no-misdelivery").timeline.as_ref().unwrap();
    for words in ["never get Release", "never get Setup", "follows the cross-connect of", "BREAKS"]
    {
        assert!(timeline.contains(words), "no `{words}` in {timeline}");
    }
    let repaired = run(&format!("{settings} with=release-from-the-far-end"));
    assert_eq!(lost_as(&repaired, Cause::Misdelivered).lost, 0);
}

#[test]
fn jitter_cuts_bursts_unless_there_is_a_guard_time() {
    for protocol in ["e-jit+", "jumpstart"] {
        let settings = format!("{BUSY} protocol={protocol} jitter=2us");
        let bare = run(&settings);
        assert!(lost_as(&bare, Cause::Cut).lost > 1000);
        assert!(violated(&bare).contains(&"configured-before-burst"));
        let guarded = run(&format!("{settings} with=guard-time set=Guard=10us release=explicit"));
        assert_eq!((lost_as(&guarded, Cause::Cut).lost, violated(&guarded)), (0, vec![]));
    }
}

#[test]
fn each_setup_ahead_in_a_queue_needs_that_much_more_offset() {
    let bursts = "time_us,source,destination,length_us\n0,0,1,9\n0,0,1,9\n0,0,1,9\n";
    let late = |settings: &str| {
        let report = attempt(&format!("topology=line:2 {settings}"), &[("recorded", bursts)]);
        lost_as(&report.unwrap(), Cause::Late).lost
    };
    assert_eq!(late("queueing=false"), 0);
    assert_eq!([22, 23, 24].map(|us| late(&format!("queueing=true offset={us}us"))), [2, 1, 0]);
}

#[test]
fn an_overloaded_processor_is_named() {
    let report = run(&format!("{PAIR} queueing=true t-setup=50us load=200 bursts=6000"));
    assert!(report.notes.iter().any(|note| note.contains("faster than it can process")));
}

#[test]
fn faults_are_the_same_on_any_number_of_threads() {
    let settings = format!("{BUSY} replications=3 message-loss=0.05 jitter=1us queueing=true");
    let [one, three] = [1, 3].map(|threads| run(&format!("{settings} threads={threads}")));
    assert!(one == three && !violated(&one).is_empty());
}

fn refusal(settings: &str, protocol: &str) -> String {
    attempt(settings, &[("protocol", protocol)]).unwrap_err().to_string()
}

#[test]
fn a_flood_is_stopped_with_its_rows() {
    let why = refusal(&format!("{PAIR} tick=1ps"), &ejit());
    assert!(why.contains("floods") && why.contains("source row T4"), "{why}");
    assert!(!why.contains("row T1"), "{why}");
    assert!(refusal(&format!("{PAIR} tick=1us flood-limit=10"), &ejit()).contains("floods"));
    run(&format!("{PAIR} tick=1us bursts=20"));
}

#[test]
fn a_loop_that_only_contention_starts_is_stopped_with_its_rows() {
    let spins = |wait: u32| {
        amended(&format!(
            r#"
            [amendments.core]
            states = ["SPINNING"]
            [[amendments.edits]]
            machine = "core"
            row = "T2c"
            append = ["start KA_Timer = 0"]
            to = {{ old = "IDLE", new = "SPINNING" }}
            [[amendments.rows]]
            machine = "core"
            id = "Spin"
            from = "SPINNING"
            on = "timeout KA_Timer"
            do = ["start KA_Timer = {wait}"]
            to = "SPINNING"
            "#
        ))
    };
    for (wait, words) in [(0, "loops in zero time"), (1, "floods")] {
        let why = refusal(&format!("{BUSY} flood-limit=20"), &spins(wait));
        assert!(why.contains(words) && why.contains("core row Spin"), "{why}");
    }
}

#[test]
fn a_time_that_the_clock_cannot_hold_names_its_row() {
    let why = refusal(&format!("{PAIR} set=KA_Hold=4000000000 tick=1s"), &ejit());
    assert!(why.contains("T3 (") && why.contains("cannot hold"), "{why}");
}
